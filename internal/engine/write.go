package engine

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/plan"
)

// A Staging says what has been written to a cell for the coming pulse.
type Staging uint8

// The stagings.
const (
	Unstaged Staging = iota // nothing
	Modified                // only by Modify
	Assigned                // by a Set
)

// BeginWrite begins a write. It returns what is staged for c, or why c cannot be written now.
func BeginWrite(c *Cell) (Staging, error) {
	g := GraphOf(c)
	if phases[g.job.phase].write == refuse || g.tx.outer != nil || g.track.Away() || c.Is(disposed) {
		if err := checkWritable(c); err != nil {
			return Unstaged, err
		}
	}
	g.journal.CountWrite()
	switch {
	case c.Is(assigned):
		return Assigned, nil
	case c.Is(staged):
		return Modified, nil
	}
	return Unstaged, nil
}

// CheckWriting says why the running code cannot write to c, or to any other cell, if so. The caller holds the graph.
func (g *Graph) CheckWriting(c *Cell) error {
	if writer, refused := g.readOnly(); refused {
		return g.config.Errors.ReadOnly(c.Blame(), writer)
	}
	return nil
}

func checkWritable(c *Cell) error {
	if err := GraphOf(c).CheckWriting(c); err != nil {
		return err
	}
	if c.Is(disposed) {
		return GraphOf(c).config.Errors.Disposed(c.Blame(), "set")
	}
	return nil
}

// Stage comes before the body of c takes a write for the coming pulse.
func Stage(c *Cell, how Staging) {
	g := GraphOf(c)
	if g.tracing.tracer != nil {
		g.tracing.asked(c)
	}
	if !c.Is(staged) {
		g.journal.Log(journal.Entry{Op: journal.Write, Cell: c})
	} else if g.tx.progress != calling { // an action can fail alone, and the write before must then stand
		g.journal.Log(journal.Entry{Op: journal.Restage, Subject: restager(c)})
	}
	c.Set(staged)
	if how == Assigned {
		c.Set(assigned)
	}
}

// restager returns a function that stages again what is staged for c now.
func restager(c *Cell) func() {
	restage, flags := c.Body().(WritableBody).Restager(), c.Among(staged|assigned)
	return func() {
		restage(c.Body())
		c.Clear(assigned)
		c.Set(flags)
	}
}

// Conflict dooms the coming pulse, and not the job that is writing, as c has been set to two values. It returns the failure.
func Conflict(c *Cell, first, second any) error {
	g := GraphOf(c)
	err := g.config.Errors.Conflict(c.Blame(), first, second)
	g.tx.conflicts = append(g.tx.conflicts, err)
	g.OnUndo(func() { list.Truncate(&g.tx.conflicts, len(g.tx.conflicts)-1) })
	return err
}

// write applies the staged write of c, and reports whether that is a change.
func (s *scheduler) write(c *Cell) (changed bool) {
	if c.Is(disposed) {
		return false
	}
	s.job.comparing = c
	switch {
	case s.tracing.tracer != nil:
		changed = s.tracing.step(c, Set, c.Body().(WritableBody).Apply)
	case c.Is(reader):
		changed = c.Body().(WritableBody).Apply()
	default:
		changed = c.Body().Run()
	}
	s.job.comparing = nil
	if changed {
		s.journal.SaveValue(c)
	}
	if c.Is(reader) {
		s.overrule(c.AsReader())
	}
	return changed
}

// overrule ends the turn of a rule that was set.
func (s *scheduler) overrule(r *Reader) {
	if r.Is(fresh) || s.keeps(r) {
		s.journal.Log(journal.Entry{Op: journal.Learn, Cell: &r.Cell})
	}
	s.loops.suspect = s.loops.suspect || !r.Is(Writable)
	s.markClean(r)
	r.SetStamp(s.stamp)
}

// SetFired records that an event cell has left its rest value, or gone back.
func SetFired(c *Cell, now bool) {
	g := GraphOf(c)
	g.journal.SaveFlags(c)
	c.Clear(fired)
	if now {
		c.Set(fired)
		g.journal.Log(journal.Entry{Op: journal.Fire, Cell: c})
		g.sched.noteFiring()
	}
}

// reset sends the events back to rest.
func (s *scheduler) reset(firings []plan.Firing) {
	for _, f := range firings {
		c := f.Cell
		if !c.Is(fired) {
			continue
		}
		if s.tracing.tracer != nil {
			s.tracing.step(c, Reset, func() bool { return resetEvent(c) })
		} else {
			resetEvent(c)
		}
		s.journal.SaveValue(c)
		if c.Is(disposed) {
			s.journal.Log(journal.Entry{Op: journal.Reset, Cell: c})
		}
		s.wake(c.FirstReader())
	}
}

func resetEvent(c *Cell) (changed bool) {
	SetFired(c, false)
	c.Body().(EventBody).Reset()
	return true
}
