package engine

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/goroutine"
)

// A batch is a savepoint, and pulses that the journal holds. Rules run as ever,
// while constraints and actions gather on the agenda until the end.
type batch struct {
	open      bool
	checking  bool // its constraints are running
	savepoint int
	actions   int     // how many were on the agenda at the start
	clock     uint64  // the history's at the start
	script    *Script // that is being written, or nil
	rehearsed bool
	ending    error // what is to undo it once its constraints have passed, or nil

	// touched has the cells that have changed since the running action read them, as its new
	// edges do not exist yet. It is nil unless that decides whether the action runs again.
	touched map[*Cell]bool
}

// Batch runs fn, settles each of its calls at once, and commits them as one.
func (g *Graph) Batch(fn func() error) error {
	me := goroutine.Current()
	if !g.lock.HeldBy(me) {
		g.lock.Lock(me)
		return g.transact(func() error {
			g.job.enter(proposing)
			if g.runBatch(fn) == nil {
				g.commitBatch()
			}
			return nil
		}, nil)
	}
	return g.runBatch(fn)
}

// commitBatch follows a batch that is the whole of the caller's function.
func (g *Graph) commitBatch() {
	g.journal.SetHolding(false)
	g.journal.ForgetCells()
	g.finalize(0, 0)
	g.tx.progress, g.tx.pulses = committed, 1
}

// Batching reports whether a batch is open. The caller holds the graph.
func (g *Graph) Batching() bool { return g.batch.open }

// BatchWindow returns the pulses of the open batch.
func (g *Graph) BatchWindow() Window { return Window{g.batch.clock, g.history.clock} }

func (g *Graph) runBatch(fn func() error) (err error) {
	if writer, refused := g.readOnly(); refused {
		g.job.fail(g.config.Errors.BatchReadOnly(writer))
	} else if !phases[g.job.phase].batch {
		g.job.fail(g.config.Errors.BatchInUpdate())
	} else if g.tx.pulses > g.config.MaxPulses {
		g.job.fail(g.config.unsettled(g.waitingActions(max(g.agenda.Next()-1, 0))))
	}
	if g.job.failure != nil {
		return g.job.failure
	}

	outerPhase, outermost, returned := g.job.phase, !g.batch.open, false
	defer func() {
		if !returned && !g.job.unwinding {
			g.job.fail(errInterrupted)
		}
		if err = g.job.failure; err != nil {
			g.abandonBatch()
		}
		g.job.enter(outerPhase)
		if outermost {
			g.batch = batch{}
			g.sched.deferConstraints(false)
		}
		if !returned && g.job.unwinding {
			g.job.endUnwinding(recover())
		}
	}()
	if outermost {
		g.openBatch()
	}
	g.job.enter(batching)
	if g.unfinished() {
		g.catchUp()
	}
	if err := fn(); err != nil {
		g.job.reject(err)
	}
	if outermost && g.job.failure == nil {
		_ = g.guard(g.closeBatch) // its failure is the job's
		g.job.fail(g.batch.ending)
	}
	returned = true
	return nil
}

func (g *Graph) openBatch() {
	j, h, a := &g.journal, &g.history, &g.agenda
	g.batch = batch{open: true, savepoint: j.Savepoint(), actions: len(a.Actions()), clock: h.clock}
	j.SetHolding(true)
	g.sched.deferConstraints(true)
	if g.tx.progress == calling && j.Len()+g.plan.Len() == 0 {
		j.Log(journal.Entry{Op: journal.Batch})
		j.Advance()
		return
	}

	// The batch takes over what waits for the next pulse, and a rollback must give that back.
	oldPlan, actions, startLater, restoration := g.plan.Clone(), len(a.Actions()), g.job.startLater, g.sched.restoration
	var restagers []func()
	j.OnUndo(func() {
		g.plan, g.job.startLater = oldPlan, startLater
		g.sched.setRestoration(restoration)
		a.Cancel(actions)
		for _, restage := range restagers {
			restage()
		}
	})
	for _, e := range j.TakeOver() {
		if e.Op == journal.Write {
			restagers = append(restagers, restager(e.Cell))
		}
		// What a rule read by an action has asked for is due now, even if the journal has been holding it.
		if e.Op&journal.ForLater != 0 && g.tx.progress != calling {
			g.retire(&e)
		} else {
			j.Log(e)
		}
	}
	g.plan.SetStuck(false)
	g.job.startLater = false
	if g.tx.progress != calling {
		g.keepFirings()
	}
}

// keepFirings is for a batch that begins while actions are running. Its first pulse
// will reset the events, which some of them have yet to see.
func (g *Graph) keepFirings() {
	h, a := &g.history, &g.agenda
	if h.shown == nil {
		h.window = Window{h.start, h.clock}
		h.markShown(a.Actions()[:a.Next()]...)
		g.journal.OnUndo(func() { h.shown, h.window = nil, Window{} })
	}
	g.listAction()
	if a.Running() != nil && !a.Running().Is(queued) { // or it is to run again in any case
		g.batch.touched = make(map[*Cell]bool)
		g.track.Index()
	}
	for _, f := range g.plan.NewResets() {
		if f.Cell.Is(fired) {
			f.Cell.Body().(EventBody).Record(f.Clock)
		}
	}
}

// noteChanges is told of the cells that each held pulse has changed.
func (g *Graph) noteChanges(changed []*Cell) {
	for _, c := range changed {
		if g.track.Place(c) > 0 {
			g.batch.touched[c] = true
		}
	}
}
