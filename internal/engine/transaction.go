package engine

import (
	"errors"
	"slices"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/shortcut"
)

// transaction is the state of one outside call. It is zero between them.
type transaction struct {
	course
	outer     *Graph         // the graph that this goroutine held before, or nil
	conflicts []error        // they doom the coming pulse
	errs      []error        // for the caller
	reports   []error        // for the handler
	atRest    []node.Cleanup // to run when there is nothing else to do
	atEnd     []func()       // to run just before the graph is let go
}

// course is the part of a transaction that even a plain one changes.
type course struct {
	progress  progress
	hadWrites bool // the last pulse began with entries in the journal
	gaveUp    bool // ErrUnsettled has been reported
	imagining bool // it is a WhatIf
	pulses    int  // how many have begun
}

type progress uint8

const (
	calling   progress = iota // the function of the call is running
	settling                  // it has ended
	committed                 // and a pulse has committed
)

// add adds a failure to the result.
func (t *transaction) add(err error, errs Errors) {
	if t.progress == committed {
		err = errs.AfterCommit(err)
	}
	t.errs = append(t.errs, err)
}

// conflict returns the first conflict after the first n, or nil.
func (t *transaction) conflict(n int) error {
	if len(t.conflicts) > n {
		return t.conflicts[n]
	}
	return nil
}

func (t *transaction) isConflict(err error) bool {
	for _, conflict := range slices.Backward(t.conflicts) {
		if errors.Is(err, conflict) {
			return true
		}
	}
	return false
}

// giveUp reports, once, that the transaction does not settle.
func (t *transaction) giveUp(changing []*Cell, config *Config) {
	if !t.gaveUp {
		t.gaveUp = true
		t.add(config.unsettled(changing), config.Errors)
	}
}

// transact runs a transaction on the locked graph, and unlocks it. The call is
// a function, or else a cell that has been changed already; see [BeginSet].
// Only such a cell comes here in a batch, whose transaction it joins.
func (g *Graph) transact(call func() error, set *Cell) (err error) {
	if g.batch.open {
		return g.settleSet(set)
	}
	settled := false
	defer func() {
		if !settled {
			// A panic of the function's own is not recovered, so it keeps its stack trace.
			var value any
			if g.tx.progress != calling || g.job.unwinding {
				value = recover()
			}
			err = g.rescue(value)
		}
	}()
	entry, vacant := entered.Vacant(g.lock.Holder())
	if vacant {
		entry.Store(g)
	} else {
		entry = nil
		g.enter()
	}
	g.transactions++
	if set != nil || g.runCall(call) {
		g.tx.progress, g.tx.pulses = settling, 1
		g.pulse(set)
	}
	if len(g.agenda.Actions()) > 0 {
		g.act()
	}
	eventful := g.leftOver() > 0
	if eventful {
		g.settle()
	}
	settled = true

	if !shortcut.On || eventful || entry == nil || g.audit != nil || g.tracing.busy() {
		return g.release()
	}
	// A short cut: there is no more to release than this.
	g.history.expire()
	g.count()
	entry.Store(nil)
	g.tx.course = course{}
	g.lock.Unlock()
	return nil
}

// runCall runs the function of a transaction, and reports whether that has left work for a pulse.
func (g *Graph) runCall(call func() error) bool {
	j := &g.journal
	g.job.enter(updating)
	j.Begin()
	if err := call(); err != nil {
		g.job.reject(err)
	}
	if g.sched.restoration != nil {
		batched := g.endStaging()
		if batched && g.job.failure == nil {
			g.commitBatch()
		}
	}
	if g.job.failure != nil {
		g.abandonCall()
	}
	g.tx.progress = max(g.tx.progress, settling)
	g.job.enter(idle)
	j.SetHolding(j.Holding() && (j.Pending() || !j.Blank())) // until the pulse ends
	return j.Holding()
}

// leftOver counts what a transaction has yet to see to, once the actions of its first pulse have run.
func (g *Graph) leftOver() int {
	t := &g.tx
	return g.journal.Len() + g.tree.Due() + g.tree.Notices() + g.plan.Len() + len(t.atRest) + len(t.atEnd) + len(t.errs) + len(t.reports)
}

// settle runs the actions, and further pulses until none is called for.
func (g *Graph) settle() {
	for {
		if len(g.agenda.Actions())+g.tree.Due()+g.tree.Notices() > 0 {
			g.act()
		}
		if !g.unfinished() {
			if len(g.tx.atRest) == 0 {
				return
			}
			g.tree.AddCleanups(g.tx.atRest...)
			g.tx.atRest = nil
			continue
		}
		g.history.expire()
		g.tx.pulses++
		if g.tx.pulses <= g.config.MaxPulses || g.dropNextPulse() {
			g.pulse(nil)
		}
	}
}

// AtEnd has fn called once the open transaction has finished, before another can begin.
// Nothing undoes that. fn must not use the graph, run user code or panic. The caller holds the graph.
func (g *Graph) AtEnd(fn func()) { g.tx.atEnd = append(g.tx.atEnd, fn) }

// release ends a settled transaction, and returns its failures.
func (g *Graph) release() error {
	g.history.expire()
	g.plan.EndTransaction()
	if g.audit != nil {
		if err := g.check(); err != nil {
			g.audit(err)
		}
	}
	for _, fn := range g.tx.atEnd {
		fn()
	}
	errs, reports := g.tx.errs, g.tx.reports
	g.count()
	if len(errs) > 0 {
		g.counters.failures.Store(g.counters.failures.Load() + 1)
	}
	traced := g.tracing.end(errs)
	g.leave()
	if traced != nil {
		traced()
	}
	for _, err := range reports {
		g.config.deliver(err)
	}
	if len(errs) == 1 {
		return errs[0]
	}
	return errors.Join(errs...)
}
