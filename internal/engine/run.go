package engine

import "github.com/cells/cells/internal/engine/shortcut"

// This file runs the woken rules, level by level.

// drain passes on the change of c, if that is not nil, and runs every rule that has been woken.
func (s *scheduler) drain(c *Cell) {
	if c != nil || s.queue.Len() > 0 {
		s.propagate(c)
	}
	s.horizon = noHorizon
	if s.revisits.any() {
		s.revisit()
	}
}

// propagate is drain for the rules in the queue.
func (s *scheduler) propagate(c *Cell) {
	if shortcut.On {
		s.propagateQuickly(c)
		return
	}
	if c != nil {
		s.wake(c.FirstReader())
	}
	for s.queue.Len() > 0 {
		s.settleFirst(s.queue.First())
	}
	s.horizon = noHorizon
}

// settleFirst deals with r, which is first in the queue.
func (s *scheduler) settleFirst(r *Reader) {
	if r.Among(Parallel|disposed) == Parallel && r.Is(stale) && s.parallel.flights[r] == nil {
		s.lookAhead()
	} else {
		s.takeTurn(r)
	}
}

// takeTurn takes one step toward getting r, which is first, off the queue.
func (s *scheduler) takeTurn(r *Reader) {
	if !r.Is(stale) || r.Is(disposed) {
		s.queue.Pop().Clear(stale)
		return
	}
	s.horizon = s.parallel.horizon(r.Level())
	s.pull(r) // it stays in the queue, where a rollback would find it
	s.launchMade()
}

// runNested runs a rule in the midst of any other.
func (s *scheduler) runNested(r *Reader) bool {
	if r.Is(Parallel) {
		return s.runParallel(r)
	}
	return s.runBody(r, s.tracing.bodyOf(r))
}

// runBody runs body, and takes what that reads for the sources of r.
func (s *scheduler) runBody(r *Reader, body Body) bool {
	if s.depth >= s.config.MaxDepth {
		s.job.abort(s.config.Errors.TooDeep(r.Blame(), s.config.MaxDepth))
	}
	if r.Is(scoped) {
		s.endRunScope(r)
	}
	t := s.track
	outer, outerAt := t.Nest(r)
	r.SetStamp(s.stamp)
	s.depth++
	s.runs++
	changed := body.Run()
	if changed {
		s.journal.SaveValue(&r.Cell)
	}
	s.endRun(r)
	s.depth--
	t.Resume(outer, outerAt)
	return changed
}

func (s *scheduler) endRun(r *Reader) {
	s.job.check() // a rule may have recovered the unwinding, or failed without one
	if s.track.ReadDifferently() {
		if s.guesses.relied != nil {
			s.refuseWrongGuess(r)
		}
		s.track.End(r)
	}
}

// learn runs a rule that was set before its first run, only to find its sources.
func (s *scheduler) learn(r *Reader) {
	s.push(r)
	r.Set(discard)
	s.runNested(r)
	s.popFrame()
}
