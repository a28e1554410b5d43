package engine

import "github.com/cells/cells/internal/goroutine"

// A Staging says what has been written to a cell for the coming pulse.
type Staging uint8

// The stagings.
const (
	Unstaged Staging = iota // nothing
	Modified                // only by Modify
	Assigned                // by a Set
)

// Staging begins a write. It returns what is staged for c, or why c cannot be written now.
func (c *Cell) Staging() (Staging, error) {
	g := c.graph
	if phases[g.job.phase].write == refuse || g.tx.outer != nil || g.track.is(away) || c.is(disposed) {
		if err := c.checkWritable(); err != nil {
			return Unstaged, err
		}
	}
	g.journal.writes++
	switch {
	case c.is(assigned):
		return Assigned, nil
	case c.is(staged):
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

func (c *Cell) checkWritable() error {
	if err := c.graph.CheckWriting(c); err != nil {
		return err
	}
	if c.is(disposed) {
		return c.graph.config.Errors.Disposed(c.Blame(), "set")
	}
	return nil
}

// Stage comes before the body of c takes a write for the coming pulse.
func (c *Cell) Stage(how Staging) {
	g := c.graph
	if g.tracing.tracer != nil {
		g.tracing.asked(c)
	}
	if !c.is(staged) {
		g.journal.log(entry{op: opWrite, cell: c})
	} else if g.tx.progress != calling { // an action can fail alone, and the write before must then stand
		g.journal.log(entry{op: opRestage, subject: c.restager()})
	}
	c.flags |= staged
	if how == Assigned {
		c.flags |= assigned
	}
}

// restager returns a function that stages again what is staged for c now.
func (c *Cell) restager() func() {
	restage, flags := c.body.(WritableBody).Restager(), c.flags&(staged|assigned)
	return func() {
		restage(c.body)
		c.flags = c.flags&^assigned | flags
	}
}

// Conflict dooms the coming pulse, and not the job that is writing.
func (g *Graph) Conflict(err error) {
	g.tx.conflicts = append(g.tx.conflicts, err)
	g.OnUndo(func() { truncate(&g.tx.conflicts, len(g.tx.conflicts)-1) })
}

// A Route is the way that a Set has to go.
type Route uint8

// The routes.
const (
	Called Route = iota // it is to be staged inside [Graph.Try]
	Joined              // it is part of the work in progress, and can be staged as it is
	Alone               // it is a whole instant, and has its first pulse to itself
)

// BeginSet finds the shortest route for a Set. One that is Alone has no need of staging:
// the caller changes the value itself, running no user code, and calls EndSet or DropSet.
func (c *Cell) BeginSet() Route {
	g, me := c.graph, goroutine.Current()
	if g.lock.HeldBy(me) {
		switch {
		case g.job.phase != batching:
			return Joined
		case c.canSetAtOnce() && g.job.failure == nil && !g.journal.pending() && g.batch.script == nil && g.tx.outer == nil && !g.track.is(away):
			return Alone
		}
		return Called
	}
	if _, vacant := entered.Vacant(me); !vacant {
		if entered.Get(me) != nil {
			return Called
		}
	}
	g.lock.Lock(me)
	if !c.canSetAtOnce() {
		g.lock.Unlock()
		return Called
	}
	return Alone
}

func (c *Cell) canSetAtOnce() bool {
	return !c.is(OwnEquality) && c.graph.plan.empty() && c.graph.tracing.tracer == nil
}

// EndSet carries out the Set that BeginSet began.
func (c *Cell) EndSet() error { return c.graph.transact(nil, c) }

// DropSet ends a Set that BeginSet began, and that changes nothing.
func (c *Cell) DropSet() {
	if !c.graph.batch.open {
		c.graph.lock.Unlock()
	}
}

// write applies the staged write of c, and reports whether that is a change.
func (s *scheduler) write(c *Cell) (changed bool) {
	if c.is(disposed) {
		return false
	}
	s.job.comparing = c
	switch {
	case s.tracing.tracer != nil:
		changed = s.tracing.step(c, Set, c.body.(WritableBody).Apply)
	case c.is(reader):
		changed = c.body.(WritableBody).Apply()
	default:
		changed = c.body.Run()
	}
	s.job.comparing = nil
	if changed {
		s.journal.saveValue(c)
	}
	if c.is(reader) {
		s.overrule(c.asReader())
	}
	return changed
}

// overrule ends the turn of a rule that was set.
func (s *scheduler) overrule(r *Reader) {
	if r.is(fresh) || s.keeps(r) {
		s.journal.log(entry{op: opLearn, cell: &r.Cell})
	}
	s.loops.suspect = s.loops.suspect || !r.is(Writable)
	s.markClean(r)
	r.stamp = s.stamp
}

// Fired reports whether an event cell is away from rest.
func (c *Cell) Fired() bool { return c.is(fired) }

// SetFired records that an event cell has left its rest value, or gone back.
func (c *Cell) SetFired(now bool) {
	g := c.graph
	g.journal.saveFlags(c)
	c.flags &^= fired
	if now {
		c.flags |= fired
		g.journal.log(entry{op: opFire, cell: c})
		g.sched.firing = true
	}
}

// reset sends the events back to rest.
func (s *scheduler) reset(firings []firing) {
	for _, f := range firings {
		c := f.cell
		if !c.is(fired) {
			continue
		}
		if s.tracing.tracer != nil {
			s.tracing.step(c, Reset, c.reset)
		} else {
			c.reset()
		}
		s.journal.saveValue(c)
		if c.is(disposed) {
			s.journal.log(entry{op: opReset, cell: c})
		}
		s.wake(c.readers)
	}
}

func (c *Cell) reset() (changed bool) {
	c.SetFired(false)
	c.body.(EventBody).Reset()
	return true
}
