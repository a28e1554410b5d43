package engine

import "github.com/cells/cells/internal/engine/journal"

// This file settles the calls in a batch, one by one.

// instant is transact for a call in a batch. If it fails, it undoes the batch.
func (g *Graph) instant(call func() error) error {
	if call != nil && g.job.failure == nil {
		g.stageInstant(call)
	}
	if g.job.failure != nil {
		g.abandonBatch()
		return g.job.failure
	}
	if !g.unfinished() {
		return nil
	}
	return g.settleSet(nil)
}

// unfinished reports whether another pulse is called for.
func (g *Graph) unfinished() bool { return g.journal.Pending() || g.plan.Due() }

// settleSet runs the pulses that follow a lone Set, or if that is nil, the staged writes.
func (g *Graph) settleSet(set *Cell) error { return g.guard(func() { g.settleInstant(set) }) }

// stageInstant runs a call as the function of an Update. A panic of its own goes on.
func (g *Graph) stageInstant(call func() error) {
	returned := false
	defer func() {
		g.job.enter(batching)
		if !returned && g.job.unwinding {
			g.job.endUnwinding(recover())
		} else if !returned {
			g.job.fail(errInterrupted)
		}
	}()
	g.job.enter(updating)
	g.job.reject(call())
	if g.job.failure != nil {
		g.job.reject(g.tx.conflict(0))
	}
	returned = true
}

// catchUp settles what a read in a batch has left to do, if anything.
func (g *Graph) catchUp() {
	if g.job.failure == nil && g.instant(nil) != nil {
		g.job.unwind()
	}
}

// catchUpWith is catchUp for a read of c. An action that reads c for the first time gets what
// that leaves, so it need not run again. Only a firing would be lost on it.
func (g *Graph) catchUpWith(c *Cell) {
	_, isEvent := c.Body().(EventBody)
	first := g.track.Place(c) == 0
	g.catchUp()
	if first && !isEvent {
		delete(g.batch.touched, c)
	}
}

// guard runs pulses of a batch, in the midst of its function. If they fail, it undoes the batch.
func (g *Graph) guard(pulses func()) (err error) {
	if g.batch.touched != nil {
		g.track.Index()
	}
	var outer interlude
	outer.begin(&g.track, &g.job)
	defer func() {
		if !outer.over {
			g.sched.caught(recover())
			g.sched.cancel()
			g.track.DropReads(outer.reads)
			g.abandonBatch()
			err, g.job.unwinding = g.job.failure, false
			outer.end(&g.track, &g.job)
		}
	}()
	pulses()
	outer.end(&g.track, &g.job)
	return nil
}

// settleInstant runs pulses until none is called for.
func (g *Graph) settleInstant(set *Cell) {
	if g.transcribing() {
		g.batch.script.note(g)
		defer g.batch.script.mute()()
	}
	if g.sched.restoration != nil {
		g.continueRestoration()
	}
	for pulses := 1; ; pulses++ {
		g.pulse(set)
		if g.sched.restoration != nil && !g.unfinished() {
			g.history.tick()
			g.continueRestoration()
		}
		if !g.unfinished() {
			break
		}
		set = nil
		if pulses == g.config.MaxPulses {
			g.job.abort(g.config.unsettled(g.stillChanging()))
		}
	}
	g.history.tick() // so that those pulses are shown to no rule
}

// advance follows a pulse in a batch. It does as much of a commit as the next
// pulse needs, and keeps only the entries that a rollback or the commit will.
func (g *Graph) advance() {
	j := &g.journal
	j.Filter(j.Next(), func(_ int, e *journal.Entry) (keep bool) {
		switch {
		case e.Op&journal.OfAPulse != 0:
			g.retire(e)
			if e.Op == journal.Fire && e.Cell.Is(fired) {
				e.Cell.Body().(EventBody).Record(g.history.clock)
			}
			return false
		case e.Op == journal.Dispose: // it loses its edges, or each later change would visit it
			r := e.Cell.AsReader()
			j.SaveFlags(&r.Cell)
			g.plan.ReviewLoop(r)
			if r != g.agenda.Running() {
				j.SaveEdges(r)
				r.Rewire(nil)
			}
		}
		return true
	})
	j.Advance()
}

// pullForEvents runs the lazy rules that this pulse has reached, if an action or
// constraint reads them. By the end of the batch the events would be gone.
func (s *scheduler) pullForEvents() {
	var reached, awaited []*Reader
	visit := func(c *Cell) (isAwaited bool) {
		for r := range c.Readers() {
			s.steps++
			isAwaited = isAwaited || r.Is(s.deferred) && !r.Is(disposed)
			if r.Is(Lazy) && r.Is(stale) && !r.Is(seen|disposed) {
				r.Set(seen)
				reached = append(reached, r)
			}
		}
		return isAwaited
	}
	for _, c := range s.journal.NewValues() {
		visit(c)
	}
	for i := 0; i < len(reached); i++ { //nolint:intrange // it grows
		if visit(&reached[i].Cell) {
			awaited = append(awaited, reached[i])
		}
	}
	for _, r := range reached {
		r.Clear(seen)
	}
	since := s.journal.Len()
	for _, r := range awaited {
		s.pull(r)
	}
	s.compute(nil, since)
}
