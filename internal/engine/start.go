package engine

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/shortcut"
)

// This file gives new rules their first runs.

// startConstraints lets the new constraints go first, as they do in their level.
// It returns c, unless it has had to pass on its change.
func (s *scheduler) startConstraints(c *Cell, since int) *Cell {
	j := s.journal
	for i := since; i < j.Len(); i++ {
		if r := j.Entries()[i].Starts(); r != nil && r.Is(Constraint) {
			if c != nil {
				s.wake(c.FirstReader())
				c = nil
			}
			s.startConstraint(r)
		}
	}
	return c
}

// startRules runs the other new rules. They go last: all else is final by then, so their reads pull nothing.
func (s *scheduler) startRules(since int) {
	s.startBetween(since, s.journal.Len(), 1)
	if s.parallel.crew == nil {
		return
	}
	for i := since; i < s.journal.Len(); i++ { // those that have been computing meanwhile
		if r := s.journal.Entries()[i].Starts(); r != nil && r.Is(Parallel) {
			s.startMaker(r, 1)
		}
	}
}

// startBetween starts the rules that some entries of the journal have made, oldest first.
func (s *scheduler) startBetween(from, to, generation int) {
	j := s.journal
	s.launchNew(from)
	s.drain(nil)
	launched := j.Len()
	for i := from; i < to; i++ {
		switch e := &j.Entries()[i]; {
		case e.Op == journal.Learn && !e.Cell.Is(disposed):
			s.startMaker(e.Cell.AsReader(), generation)
		case e.Starts() == nil, e.Cell.Is(Action):
		case generation > s.config.MaxDepth:
			s.job.abort(s.config.Errors.TooDeep(e.Cell.Blame(), s.config.MaxDepth))
		case generation == 1 || s.parallel.flights[e.Cell.AsReader()] == nil:
			s.startMaker(e.Cell.AsReader(), generation)
		}
	}
	if launched > to { // a parallel rule has made more as it read its sources
		s.startBetween(to, launched, generation+1)
	}
}

// startMaker starts r, and then the rules that it makes. So components that each include two
// of themselves reach MaxDepth down one line, and not after a level with 2^MaxDepth of them.
func (s *scheduler) startMaker(r *Reader, generation int) {
	made := s.journal.Len()
	switch {
	case !r.Is(fresh):
		s.learn(r)
	case r.Is(Constraint):
		s.startConstraint(r)
	case shortcut.On && s.justStarts(r):
		s.runPlain(r)
	default:
		s.pull(r)
	}
	s.drain(nil)
	if s.journal.Len() > made {
		s.startBetween(made, s.journal.Len(), generation+1)
	}
}

func (s *scheduler) startConstraint(r *Reader) {
	if r.Is(s.deferred) {
		s.agenda.Wait(r)
		return
	}
	if s.queue.Len() > 0 {
		s.horizon = s.queue.Lowest()
	}
	s.pull(r)
}
