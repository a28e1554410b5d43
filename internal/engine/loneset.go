package engine

import (
	"math"

	"github.com/cells/cells/internal/engine/shortcut"
	"github.com/cells/cells/internal/goroutine"
)

// This file has the short cuts for a pulse with one write; see shortcut.go.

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
func BeginSet(c *Cell) Route {
	g, me := GraphOf(c), goroutine.Current()
	if g.lock.HeldBy(me) {
		switch {
		case g.job.phase != batching:
			return Joined
		case canSetAtOnce(c) && g.job.failure == nil && !g.journal.Pending() && g.batch.script == nil && g.tx.outer == nil && !g.track.Away():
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
	if !canSetAtOnce(c) {
		g.lock.Unlock()
		return Called
	}
	return Alone
}

func canSetAtOnce(c *Cell) bool {
	return shortcut.On && !c.Is(OwnEquality) && GraphOf(c).plan.Empty() && GraphOf(c).tracing.tracer == nil
}

// EndSet carries out the Set that BeginSet began.
func EndSet(c *Cell) error { return GraphOf(c).transact(nil, c) }

// DropSet ends a Set that BeginSet began, and that changes nothing.
func DropSet(c *Cell) {
	if !GraphOf(c).batch.open {
		GraphOf(c).lock.Unlock()
	}
}

// pulseQuickly is pulse for a cell that a lone Set has changed, or if that is nil, for one staged write to an input.
func (g *Graph) pulseQuickly(set *Cell) {
	s, j := &g.sched, &g.journal
	if set != nil {
		j.SaveValue(set)
	} else {
		g.tx.hadWrites = true
		set = g.applyLone()
	}
	s.propagateQuickly(set)
	if !g.onlyValues(j.Next()) || g.witness != nil {
		g.finishPulse(nil, false, false)
		return
	}
	s.end()
	if g.batch.open {
		g.holdValues()
		return
	}
	j.SetHolding(false)
	j.ForgetCells()
	g.tx.progress = committed
}

// onlyValues reports whether the open pulse, with no rule left in the queue, has done no more than change
// values and flags, and so has little to end. It is told how many of the journal's entries are older than the pulse.
func (g *Graph) onlyValues(older int) bool {
	return g.journal.Len() == older && len(g.track.Rewirings()) == 0 && g.job.failure == nil && g.sched.tidy()
}

// tidy reports whether the open pulse has left close no more to do than end.
func (s *scheduler) tidy() bool {
	return !s.firing && !s.loops.suspect && s.reach.debt == 0 && s.parallel.crew == nil && s.stamp != math.MaxUint32
}

// applyLone is apply for a lone write to an input. It returns that cell, if it has changed.
// The write then needs its entry no more than a lone Set needs one.
func (g *Graph) applyLone() *Cell {
	j := &g.journal
	c := j.Waiting()[0].Cell
	g.job.enter(frozen)
	changed := g.sched.write(c)
	g.job.enter(computing)
	if j.Len() == j.Next()+1 { // an event that has fired keeps its entries
		j.Pop()
		c.Clear(staged | assigned)
	}
	if !changed {
		return nil
	}
	return c
}
