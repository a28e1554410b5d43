package engine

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
	crew      *crew // nil until the first launch
	flights   map[*Reader]*flight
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
	for s.queue.size > 0 {
		switch r := s.queue.first(); {
		case !r.is(stale) || r.is(disposed):
			s.takeTurn(r)
		case p.behind[r]:
			s.setAside(r)
		case !r.is(Parallel):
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
	s.queue.pop().flags |= queued
	p.floor, p.aside = p.horizon(r.level), append(p.aside, r)
	if s.queue.size == 0 {
		return
	}
	s.todo = append(s.todo, r)
	for len(s.todo) > 0 {
		for next := range pop(&s.todo).Readers() {
			s.steps++
			if !p.behind[next] && !next.is(Action) {
				p.behind[next], s.todo = true, append(s.todo, next)
			}
		}
	}
}

// putBack returns to the queue the rules that were set aside.
func (s *scheduler) putBack() {
	p := &s.parallel
	for _, r := range p.aside {
		s.queue.push(r)
	}
	p.aside, p.floor, p.behind = nil, 0, nil
}

// launchNew launches the parallel rules that have been made since a savepoint, before a reader
// can pull them one by one. No rule is running, and any that they wake are left in the queue.
func (s *scheduler) launchNew(since int) {
	p := &s.parallel
	for i, end := since, len(s.journal.entries); i < end; i++ {
		if r := s.journal.entries[i].starts(); r != nil && r.is(Parallel) && p.flights[r] == nil {
			if s.queue.size > 0 {
				s.horizon = min(s.horizon, s.queue.lowest)
			}
			p.launching = r
			s.pull(r)
			p.launching = nil
			if p.flights[r] != nil {
				r.flags |= fresh
			}
		}
	}
}

// launchMade follows the turn of a rule, which may have made parallel ones.
func (s *scheduler) launchMade() {
	if p := &s.parallel; s.pulse == fullPulse && len(s.journal.entries) > p.seen {
		since := max(p.seen, s.journal.next)
		p.seen = len(s.journal.entries)
		s.launchNew(since)
	}
}

// runParallel is runNested for a parallel rule. It runs whichever halves are due.
func (s *scheduler) runParallel(r *Reader) (changed bool) {
	p := &s.parallel
	if p.flights[r] == nil {
		s.runBody(r, funcBody(r.firstHalf))
		if r.is(discard) {
			return false
		}
		waitedFor := len(s.stack) > 1 // by its owner, which was settled first
		if r == p.launching && !waitedFor && !r.is(cyclic|disposed) && len(s.loops.frames) == 0 && !s.revisits.any() {
			r.flags |= dirty
			r.stamp = 0
			return false
		}
	}
	f := p.flights[r]
	delete(p.flights, r)
	if err := f.wait(s.config.Errors); err != nil {
		s.job.abort(err)
	}

	// An equality function may read, but what it reads is no source.
	t := s.track
	outer, outerTrail := t.current.Load(), t.trail
	t.resume(r, trail{})
	r.stamp = s.stamp
	changed = s.tracing.bodyOf(r).Run()
	if changed {
		s.journal.saveValue(&r.Cell)
	}
	s.job.check()
	t.resume(outer, outerTrail)
	return changed
}

// land finishes the run of r, if that is under way. A disposal must not cut a run in two.
func (s *scheduler) land(r *Reader) {
	if s.parallel.flights[r] != nil && !r.is(onStack) {
		s.pullNested(r)
	}
}

// firstHalf reads the sources of a parallel rule, and launches its compute.
func (r *Reader) firstHalf() (changed bool) {
	compute := r.body.(ParallelBody).Prepare()
	if g := r.graph; g.job.failure == nil && !r.is(discard) {
		p := &g.sched.parallel
		if p.crew == nil {
			p.crew, p.flights = new(crew), make(map[*Reader]*flight)
			g.crew.Store(p.crew)
		}
		p.flights[r] = p.crew.launch(r, compute)
	}
	return false
}

// endFlights is for a pulse that is closing. It waits for the computes whose results nobody took.
func (s *scheduler) endFlights() {
	s.parallel.crew.dismiss()
	s.root.graph.crew.Store(nil)
	s.parallel = parallel{}
}
