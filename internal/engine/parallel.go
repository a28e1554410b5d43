package engine

import (
	"github.com/cells/cells/internal/engine/crew"
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/track"
)

// A parallel rule runs in two halves. The first reads its sources, and launches a compute
// on another goroutine. The second waits for that, and keeps the result. In between the
// rule counts as dirty, so whatever reads it pulls it, and thereby waits.

// A ParallelBody is the body of a rule with the [Parallel] flag. Its Run is the second half.
type ParallelBody interface {
	// Prepare reads the rule's sources, and returns the work that needs no graph.
	Prepare() (compute func())
}

// parallel has the parallel rules that are under way in the open pulse.
type parallel struct {
	crew      *crew.Crew // nil until the first launch
	flights   map[*Reader]*crew.Flight
	launching *Reader // its pull is to stop after the first half
	seen      int     // the journal's entries before this one are not for launchMade

	aside  []*Reader        // taken off the queue, as they would have to wait
	floor  int32            // the lowest of their levels
	behind map[*Reader]bool // those launched by this lookAhead, and the rules that they may yet change
}

// horizon lowers a horizon to the rules that have been set aside.
func (p *parallel) horizon(level int32) int32 {
	if len(p.aside) > 0 {
		return min(p.floor, level)
	}
	return level
}

// lookAhead is for a parallel rule at the head of the queue. It launches that and
// every other that is ready, by running all the rules that need not wait for those.
// Earlier flights are waited for at their turn, so the order never depends on how long they take.
func (s *scheduler) lookAhead() {
	p := &s.parallel
	p.behind = make(map[*Reader]bool)
	for s.queue.Len() > 0 {
		switch r := s.queue.First(); {
		case !r.Is(stale) || r.Is(disposed):
			s.takeTurn(r)
		case p.behind[r]:
			s.setAside(r)
		case !r.Is(Parallel):
			s.takeTurn(r)
		default:
			p.launching = r
			s.takeTurn(r)
			p.launching, p.behind[r] = nil, p.flights[r] != nil
		}
	}
	s.putBack()
}

// setAside takes r, which is first, off the queue. It keeps its flag, so that no change puts it back.
func (s *scheduler) setAside(r *Reader) {
	p := &s.parallel
	s.queue.Pop().Set(queued)
	p.floor, p.aside = p.horizon(r.Level()), append(p.aside, r)
	if s.queue.Len() == 0 {
		return
	}
	s.todo = append(s.todo, r)
	for len(s.todo) > 0 {
		for next := range list.Pop(&s.todo).Readers() {
			s.steps++
			if !p.behind[next] && !next.Is(Action) {
				p.behind[next], s.todo = true, append(s.todo, next)
			}
		}
	}
}

// putBack returns to the queue the rules that were set aside.
func (s *scheduler) putBack() {
	p := &s.parallel
	for _, r := range p.aside {
		s.queue.Push(r)
	}
	p.aside, p.floor, p.behind = nil, 0, nil
}

// launchNew launches the parallel rules that have been made since a savepoint, before a reader
// can pull them one by one. No rule is running, and any that they wake are left in the queue.
func (s *scheduler) launchNew(since int) {
	p := &s.parallel
	for i, end := since, s.journal.Len(); i < end; i++ {
		if r := s.journal.Entries()[i].Starts(); r != nil && r.Is(Parallel) && p.flights[r] == nil {
			if s.queue.Len() > 0 {
				s.horizon = min(s.horizon, s.queue.Lowest())
			}
			p.launching = r
			s.pull(r)
			p.launching = nil
			if p.flights[r] != nil {
				r.Set(fresh)
			}
		}
	}
}

// launchMade follows the turn of a rule, which may have made parallel ones.
func (s *scheduler) launchMade() {
	if p := &s.parallel; s.pulse == fullPulse && s.journal.Len() > p.seen {
		since := max(p.seen, s.journal.Next())
		p.seen = s.journal.Len()
		s.launchNew(since)
	}
}

// runParallel is runNested for a parallel rule. It runs whichever halves are due.
func (s *scheduler) runParallel(r *Reader) (changed bool) {
	p := &s.parallel
	if p.flights[r] == nil {
		s.runBody(r, funcBody(func() bool { return s.launch(r) }))
		if r.Is(discard) {
			return false
		}
		waitedFor := len(s.stack) > 1 // by its owner, which was settled first
		if r == p.launching && !waitedFor && !r.Is(cyclic|disposed) && len(s.loops.frames) == 0 && !s.revisits.any() {
			r.Set(dirty)
			r.SetStamp(0)
			return false
		}
	}
	f := p.flights[r]
	delete(p.flights, r)
	switch touched, value, stack := f.Wait(); {
	case touched:
		s.job.abort(s.config.Errors.InCompute(r.Blame()))
	case value != nil:
		s.job.abort(s.config.Errors.Panic(r.Blame(), value, stack))
	}

	// An equality function may read, but what it reads is no source.
	t := s.track
	outer, outerAt := t.Running(), t.Position()
	t.Resume(r, track.Position{})
	r.SetStamp(s.stamp)
	changed = s.tracing.bodyOf(r).Run()
	if changed {
		s.journal.SaveValue(&r.Cell)
	}
	s.job.check()
	t.Resume(outer, outerAt)
	return changed
}

// land finishes the run of r, if that is under way. A disposal must not cut a run in two.
func (s *scheduler) land(r *Reader) {
	if s.parallel.flights[r] != nil && !r.Is(onStack) {
		s.pullNested(r)
	}
}

// launch is the first half: it reads the sources of a parallel rule, and launches its compute.
func (s *scheduler) launch(r *Reader) (changed bool) {
	compute := r.Body().(ParallelBody).Prepare()
	if s.job.failure != nil || r.Is(discard) {
		return false
	}
	p := &s.parallel
	if p.crew == nil {
		p.crew, p.flights = new(crew.Crew), make(map[*Reader]*crew.Flight)
		s.crew.Store(p.crew)
	}
	p.flights[r] = p.crew.Launch(compute)
	return false
}

// endFlights is for a pulse that is closing. It waits for the computes whose results nobody took.
func (s *scheduler) endFlights() {
	s.parallel.crew.Dismiss()
	s.crew.Store(nil)
	s.parallel = parallel{}
}
