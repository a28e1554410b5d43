package engine

import (
	"slices"

	"github.com/cells/cells/internal/engine/node"
)

// This file ends a batch. It finds which actions are really due, and runs the constraints.

func (g *Graph) closeBatch() {
	a := &g.agenda
	for rounds, checked := 0, false; ; rounds++ {
		if rounds == g.config.MaxPulses+2 {
			g.job.abort(g.config.unsettled(g.stillChanging()))
		}
		// The Repeats that constraints call for are for after the commit.
		if g.journal.Pending() || g.plan.Due() && !checked {
			g.settleInstant(nil)
		}
		g.dropUnchanged()
		again := g.journal.Pending() || g.resumeSkipped()
		switch {
		case again: // what the review has left to do may make an owner due
			checked = false
		case len(a.Constraints()) > 0:
			g.checkConstraints()
			checked = true
		default:
			a.EndBatch()
			return
		}
	}
}

// dropUnchanged takes off the agenda each action that the batch woke, if none of its sources differs from the start.
func (g *Graph) dropUnchanged() {
	a, n := &g.agenda, g.batch.actions
	g.job.enter(idle) // what its reads leave to do is for closeBatch
	if r := a.Running(); r != nil && !r.Is(queued|disposed) {
		a.Add(r, 0)
	}
	for i := n; i < len(a.Actions()); i++ {
		switch r := a.Actions()[i]; {
		case r.Is(fresh | disposed), a.Insisted(r):
		case r == a.Running():
			r.Clear(stale)
			r.Set(g.reviewRunning())
		case r.Is(dirty):
			r.Clear(stale)
			r.Set(g.review(r))
		}
	}
	a.DropClean(n)
}

// review says how stale an action is, by the start of the batch.
func (g *Graph) review(r *Reader) (why Flags) {
	// A lazy source that changed on the way, and is stale again, must be compared now.
	var last *node.Edge
	for e := r.FirstSource(); e.Used(); e = e.Next() {
		if e.Source().Is(stale) && e.Source().Among(saved|disposed) == saved {
			last = e
		}
	}
	for e := r.FirstSource(); e.Used(); e = e.Next() {
		g.sched.count(1)
		if last != nil {
			g.update(e.Source())
			if r.Is(disposed) { // by that run, and it has lost its edges
				return 0
			}
		}
		if g.differs(e.Source()) {
			return dirty
		}
		if e == last {
			last = nil
		}
		if e.Source().Is(stale) && !e.Source().Is(disposed) {
			why = doubtful
		}
	}
	return why
}

// reviewRunning is review for the action that is running the batch. Only what
// has changed since the action read it counts.
func (g *Graph) reviewRunning() Flags {
	j := &g.journal
	for looked := 0; g.batch.touched != nil && looked < len(j.Values())+len(j.Marks()); { // a lazy rule that runs may change more
		looked = len(j.Values()) + len(j.Marks())
		for _, place := range g.savedReads() {
			c := g.track.Reads()[place-1]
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
		g.sched.count(1)
		if g.track.Place(c) > 0 {
			places = append(places, g.track.Place(c))
		}
	}
	for _, c := range g.journal.Values() {
		note(c)
	}
	for _, m := range g.journal.Marks() {
		note(m.Cell)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// differs reports whether c has changed since the last savepoint.
func (g *Graph) differs(c *Cell) bool {
	if !c.Is(saved) {
		return false
	}
	g.job.enter(frozen)
	g.job.comparing = c
	differs := c.Body().Holder().Differs()
	g.job.enter(idle)
	g.job.comparing = nil
	g.job.check()
	return differs
}

// resumeSkipped has the next pulse run the rules that were passed over for an
// owner which is not due after all. It reports whether there are any.
func (g *Graph) resumeSkipped() bool {
	a, before := &g.agenda, len(g.plan.Repeats())
	if !a.HasSkipped() {
		return false
	}
	a.Unskip(func(r *Reader) bool {
		for owner := r.Scope().Owner(); owner != nil; owner = owner.Scope().Owner() {
			if owner.Is(g.sched.deferred) && owner.Is(dirty) {
				return false
			}
		}
		g.plan.Repeat(r)
		return true
	})
	return len(g.plan.Repeats()) > before
}

// checkConstraints runs the constraints that have been waiting, in a pulse of their own.
func (g *Graph) checkConstraints() {
	s, a := &g.sched, &g.agenda
	s.deferConstraints(false)
	g.batch.checking = true
	s.open(fullPulse)
	for _, r := range slices.Backward(a.Constraints()) {
		r.Clear(queued)
		if !r.Is(fresh) {
			s.enqueue(r)
		}
	}
	for _, r := range a.Constraints() {
		if r.Among(fresh|disposed) == fresh {
			s.startConstraint(r)
		}
	}
	a.DropConstraints()
	s.compute(nil, g.journal.Next())
	g.endPulse(true)
	g.advance()
	g.history.tick() // so that what fires next is shown to an action that this pulse has made
	s.deferConstraints(true)
	g.batch.checking = false
}
