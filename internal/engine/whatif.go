package engine

import "github.com/cells/cells/internal/goroutine"

// WhatIf stages what change writes, runs a pulse up to its commit, calls look and undoes it all.
func (g *Graph) WhatIf(change func() error, look func()) error {
	me := goroutine.Current()
	if g.lock.HeldBy(me) {
		return g.config.Errors.Nested("WhatIf")
	}
	g.lock.Lock(me)
	g.tx.imagining = true
	return g.tryOut(change, look)
}

// Imagining reports whether the open transaction is a WhatIf. The caller holds the graph.
func (g *Graph) Imagining() bool { return g.tx.imagining }

// tryOut is the transaction of a WhatIf or a rehearsal, on the locked graph.
func (g *Graph) tryOut(change func() error, look func()) error {
	return g.transact(func() error {
		g.job.enter(proposing)
		g.tracing.mute()
		g.job.reject(change())
		g.endStaging()
		if g.job.failure == nil {
			g.imagine(look)
		}
		return nil
	}, nil)
}

// imagine calls look with the pulse still open. So look cannot write, a lazy rule
// that it reads joins the pulse, and there is no more to undo than after a failure.
func (g *Graph) imagine(look func()) {
	s, looking := &g.sched, false
	defer func() {
		if !looking { // a panic of look's own goes on
			s.caught(recover())
		}
		s.cancel()
		g.track.DropReads(0)
		g.rollBack(0)
		g.agenda.Cancel(0)
	}()
	if g.plan.Stuck() { // as Update tries a failed reset again
		g.plan.SetStuck(false)
		g.journal.OnUndo(func() { g.plan.SetStuck(true) })
	}
	if !g.journal.Pending() { // what the constraints of a batch call for comes after its commit
		g.plan.DropRepeats()
	}
	g.history.tick()
	s.open(fullPulse)
	last, _, _ := g.apply()
	s.compute(last, g.journal.Next())
	s.refuseHiddenCycle()
	g.track.Suspend()
	looking = true
	look()
}
