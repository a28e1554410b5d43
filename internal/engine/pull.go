package engine

import (
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/shortcut"
)

// A frame is a reader that is being pulled.
type frame struct {
	reader *Reader
	next   *node.Edge // the source to settle next
}

// unsettled reports whether c must be pulled before its value can be trusted.
func (s *scheduler) unsettled(c *Cell) bool {
	return c.MayBeStale(s.horizon) && (c.Is(stale) && !c.Is(disposed) || s.mayChange(c.AsReader()))
}

// mayChange is the rest of unsettled.
func (s *scheduler) mayChange(r *Reader) bool {
	if r.Is(disposed) {
		// Whoever reads it now gets an outdated value, which is right only if the disposal stands.
		// One made in this pulse stands or falls with it anyway.
		if r.Is(stale) && s.pulse == readPulse && !r.Detached() && !s.journal.Holding() && !s.journal.JustDisposed(r) {
			s.journal.SetHolding(true)
		}
		return r.Is(onStack) && (r.Stamp() == s.stamp || r.Is(cyclic)) // it is still running, or its loop is being gone round
	}
	return r.Is(onStack) || r.Stamp() != s.stamp && !s.reach.misses(r)
}

// pullNested settles r for the running rule.
func (s *scheduler) pullNested(r *Reader) {
	if running := s.track.Running(); running != nil && !running.Is(onStack) { // frameRunning, without the call
		s.frame(running)
	}
	done := false
	defer func() {
		// Record a panic here, before a rule further out can recover it.
		if !done && s.job.failure == nil {
			if value := recover(); value != nil {
				s.caught(value)
				s.job.unwind()
			}
		}
	}()
	s.pull(r)
	done = true
}

// frameRunning gives a frame to the running rule, which may have none until it needs one.
func (s *scheduler) frameRunning() {
	if r := s.track.Running(); r != nil && !r.Is(onStack) {
		s.frame(r)
	}
}

func (s *scheduler) frame(running *Reader) {
	s.endSweep()
	s.push(running)
	s.depth = max(s.depth, 1)
}

// pull settles r: it settles the sources in the order they were read until one
// has changed, and then runs r.
func (s *scheduler) pull(r *Reader) {
	if shortcut.On && !r.Is(onStack) && s.justRuns(r) {
		s.runPlain(r)
	} else {
		s.walk(r, false)
	}
}

// atDepthLimit reports whether a rule that ran now could not run another inside it.
func (s *scheduler) atDepthLimit() bool { return s.depth > 0 && s.depth+1 >= s.config.MaxDepth }

// walk is pull in full. Its stack is a slice, so a chain may be of any length. If it is tentative,
// it gives up where it would close a loop through a reader further out, since nothing has really read r.
func (s *scheduler) walk(r *Reader, tentative bool) {
	base := len(s.stack)
	s.approach(r)
	for len(s.stack) > base {
		f := &s.stack[len(s.stack)-1]
		var source *Reader
		if !f.reader.Is(dirty) {
			source = s.nextUnsettled(f, r)
		} else if s.atDepthLimit() && s.parallel.flights[f.reader] == nil { // one in flight has made its reads
			source = s.guessNext(f, r)
		}
		switch {
		case shortcut.On && source == nil && len(s.loops.frames) == 0 && s.justRuns(f.reader):
			r := list.Pop(&s.stack).reader
			r.Clear(onStack)
			s.runPlain(r)
		case source == nil:
			s.conclude(f.reader)
		case shortcut.On && onlyInDoubt(&source.Cell):
			s.descend(source)
		case tentative && source.Is(onStack) && s.loops.find(s.stack, source) < base:
			for len(s.stack) > base {
				s.popFrame()
			}
		default:
			s.approach(source)
		}
	}
}

// nextUnsettled returns the next source that f must wait for, or nil. The pull began at goal.
func (s *scheduler) nextUnsettled(f *frame, goal *Reader) *Reader {
	for f.next.Used() && !f.reader.Is(disposed) {
		s.steps++
		if (f.reader.Level() > s.horizon || f.reader.Is(headRule)) && s.narrow(f, goal) {
			continue
		}
		source := f.next.Source()
		f.next = f.next.Next()
		if s.unsettled(source) {
			return source.AsReader()
		}
	}
	return nil
}

// approach begins to pull r.
func (s *scheduler) approach(r *Reader) {
	if r.Is(onStack) {
		s.closeLoop(r)
		return
	}
	mayGo := r.Is(owned) && s.parallel.flights[r] == nil && !s.justMade(r)
	going := mayGo && s.settleOwners(r)
	switch {
	case going && s.canPassOver(r):
		if s.batching() && r.Is(stale) && !r.Is(disposed) {
			s.agenda.Skip(r)
		}
		s.markClean(r)
		r.SetStamp(s.stamp)
	case s.unsettled(&r.Cell): // settling its owner may have settled it
		s.push(r)
	}
}

func (s *scheduler) push(r *Reader) {
	r.Set(onStack)
	s.stack = append(s.stack, frame{r, r.FirstSource()})
}

func (s *scheduler) popFrame() {
	r := list.Pop(&s.stack).reader
	r.Clear(onStack | discard)
	if len(s.loops.frames) > len(s.stack) && s.loops.pop(r) {
		s.revisits.provisional = nil
	}
}

// conclude settles the reader on top of the stack, whose sources have been seen to.
func (s *scheduler) conclude(r *Reader) {
	if r.Is(s.deferred) { // an owner, or an action in doubt; it runs later
		s.journal.SaveFlags(&r.Cell)
		r.Clear(doubtful)
		r.SetStamp(s.stamp)
		s.popFrame()
		return
	}
	leftLoop, doubted := r.Among(shaken|discard) == shaken, r.Is(doubtful)
	mustRun := (r.Is(dirty) || leftLoop) && !r.Is(disposed)
	if mustRun && r.Among(Lazy|notified) == Lazy && r.FirstReader() != nil { // a Set may have left it stale
		s.loops.suspect = true
	}
	if mustRun && r.Is(cyclic) {
		s.shake(r)
	}
	s.markClean(r)
	changed := false
	if mustRun {
		if s.revisits.provisional != nil {
			delete(s.revisits.provisional, r)
		}
		if r.Is(cyclic) {
			changed = s.runMember(r)
		} else {
			changed = s.runNested(r)
		}
	} else if !r.Is(disposed) {
		r.SetStamp(s.stamp)
		if s.loops.inside(len(s.stack) - 2) {
			s.revisits.add(r, doubted)
		}
	}
	s.finishPull(r, changed)
}

// finishPull takes a settled rule off the stack, and passes on its change.
func (s *scheduler) finishPull(r *Reader, changed bool) {
	if s.loops.inside(len(s.stack)-1) && !s.revisits.provisional[r] {
		s.loops.noteTurn(r, len(s.journal.Values()))
	}
	if changed {
		if r.Is(Lazy) || s.pulse == readPulse {
			s.confirm(&r.Cell)
		} else {
			s.wake(r.FirstReader())
		}
		if s.revisits.provisional != nil {
			s.revisits.reopen()
		}
	}
	s.popFrame()
}

// markClean clears the marks that made r wait. A rollback clears those of the
// rules in the queue; for the others they are saved.
func (s *scheduler) markClean(r *Reader) {
	if r.Is(Lazy | fresh) {
		s.journal.SaveFlags(&r.Cell)
	}
	r.Clear(staleness)
}
