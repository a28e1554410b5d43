package engine

import "slices"

// This file ends a batch. It finds which actions are really due, and runs the constraints.

func (g *Graph) closeBatch() {
	a := &g.agenda
	for rounds, judged := 0, false; ; rounds++ {
		if rounds == g.config.MaxPulses+2 {
			g.job.abort(g.config.unsettled(g.stillChanging()))
		}
		// The Repeats that constraints call for are for after the commit.
		if g.journal.pending() || g.plan.due() && !judged {
			g.settleInstant(nil)
		}
		g.acquit()
		switch {
		case g.journal.pending(), g.resumeSkipped(): // what the review has left to do may make an owner due
			judged = false
		case len(a.constraints) > 0:
			g.judge()
			judged = true
		default:
			truncate(&a.skipped, 0)
			a.insisted = nil
			return
		}
	}
}

// acquit takes off the agenda each action that the batch woke, if none of its sources differs from the start.
func (g *Graph) acquit() {
	a, n := &g.agenda, g.batch.actions
	g.job.phase = idle // what its reads leave to do is for closeBatch
	if r := a.running; r != nil && !r.is(queued|disposed) {
		a.add(r, 0)
	}
	for i := n; i < len(a.actions); i++ {
		switch r := a.actions[i]; {
		case r.is(fresh | disposed), a.insisted != nil && a.insisted[r]:
		case r == a.running:
			r.flags &^= stale
			r.flags |= g.reviewRunning()
		case r.is(dirty):
			r.flags &^= stale
			r.flags |= g.review(r)
		}
	}
	a.dropClean(n)
}

// review says how stale an action is, by the start of the batch.
func (g *Graph) review(r *Reader) (verdict Flags) {
	// A lazy source that changed on the way, and is stale again, must be compared now.
	var last *edge
	for e := &r.first; e.used(); e = e.next {
		if e.source.is(stale) && e.source.flags&(saved|disposed) == saved {
			last = e
		}
	}
	for e := &r.first; e.used(); e = e.next {
		g.sched.steps++
		if last != nil {
			g.update(e.source)
			if r.is(disposed) { // by that run, and it has lost its edges
				return 0
			}
		}
		if g.differs(e.source) {
			return dirty
		}
		if e == last {
			last = nil
		}
		if e.source.is(stale) && !e.source.is(disposed) {
			verdict = doubtful
		}
	}
	return verdict
}

// reviewRunning is review for the action that is running the batch. Only what
// has changed since the action read it counts.
func (g *Graph) reviewRunning() Flags {
	j := &g.journal
	for looked := 0; g.batch.touched != nil && looked < len(j.values)+len(j.marks); { // a lazy rule that runs may change more
		looked = len(j.values) + len(j.marks)
		for _, place := range g.savedReads() {
			c := g.track.reads[place-1]
			g.update(c)
			if g.batch.touched[c] && g.differs(c) {
				return dirty
			}
		}
	}
	return 0
}

// savedReads returns, in order, the places of the running action's reads that the batch has changed or made stale.
func (g *Graph) savedReads() (places []int) {
	note := func(c *Cell) {
		g.sched.steps++
		if g.track.places[c] > 0 {
			places = append(places, g.track.places[c])
		}
	}
	for _, c := range g.journal.values {
		note(c)
	}
	for _, m := range g.journal.marks {
		note(m.cell)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// differs reports whether c has changed since the last savepoint.
func (g *Graph) differs(c *Cell) bool {
	if !c.is(saved) {
		return false
	}
	g.job.phase, g.job.comparing = frozen, c
	differs := c.body.Store().Differs()
	g.job.phase, g.job.comparing = idle, nil
	g.job.check()
	return differs
}

// resumeSkipped has the next pulse run the rules that were passed over for an
// owner which is not due after all. It reports whether there are any.
func (g *Graph) resumeSkipped() bool {
	a, before := &g.agenda, len(g.plan.repeats)
	if len(a.skipped) == 0 {
		return false
	}
	a.skipped = slices.DeleteFunc(a.skipped, func(r *Reader) bool {
		for owner := r.Scope().owner; owner != nil; owner = owner.Scope().owner {
			if owner.is(g.sched.deferred) && owner.is(dirty) {
				return false
			}
		}
		g.plan.repeats = append(g.plan.repeats, r)
		return true
	})
	return len(g.plan.repeats) > before
}

// judge runs the constraints that have been waiting, in a pulse of their own.
func (g *Graph) judge() {
	s, a := &g.sched, &g.agenda
	s.deferred, g.batch.judging = Action, true
	s.open(fullPulse)
	for _, r := range slices.Backward(a.constraints) {
		r.flags &^= queued
		if !r.is(fresh) {
			s.enqueue(r)
		}
	}
	for _, r := range a.constraints {
		if r.flags&(fresh|disposed) == fresh {
			s.startConstraint(r)
		}
	}
	truncate(&a.constraints, 0)
	s.compute(nil, g.journal.next)
	g.endPulse(true)
	g.advance()
	g.history.clock++ // so that what fires next is news to an action that this pulse has made
	s.deferred, g.batch.judging = Action|Constraint, false
}
