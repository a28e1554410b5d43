package engine

import (
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/list"
)

// This file has what follows a failure. User code is left by a panic, which is
// recovered at the edge of the job that has failed. That job is rolled back, and
// the transaction goes on with what is left.

// Errors makes the errors that the engine reports. Package cells implements it,
// since users need to know their types. Every string is the name of a cell,
// and is empty where there is none.
type Errors interface {
	AfterCommit(err error) error
	BatchInUpdate() error
	Unscripted(cell string) error
	BatchReadOnly(writer string) error
	Conflict(cell string, first, second any) error
	Cycle(cells []string) error
	Disposed(cell, verb string) error
	Foreign(cell, reader string) error
	InCompute(cell string) error
	Nested(call string) error
	NotRunning(call string) error
	Panic(cell string, value any, stack []byte) error
	ReadOnly(cell, writer string) error
	Refused(cell string, reason error) error
	Stalled(running string, waited time.Duration) error
	TooDeep(cell string, limit int) error
	Unsettled(cells []string, limit int) error
}

// Fail dooms the open pulse, or the running action. The first cause stands.
func (g *Graph) Fail(err error) { g.job.fail(err) }

// Raise reports the failure of a call that has no error result.
func (g *Graph) Raise(err error) {
	if g.config.OnError == nil {
		panic(err)
	}
	g.config.OnError(err)
}

// Report hands err to the handler or the log, once the caller has released the graph.
func (g *Graph) Report(err error) {
	switch {
	case err == nil:
	case g.Held():
		g.tx.reports = append(g.tx.reports, err)
	default:
		g.config.deliver(err)
	}
}

func (c *Config) deliver(err error) {
	if c.OnError == nil {
		slog.Error("cells: failure with no caller", "error", err)
		return
	}
	c.OnError(err)
}

// rescue finishes a transaction that user code has left by a panic, whose value
// is given if it was recovered, or by runtime.Goexit. Only the engine's panics and
// those of cells end here. The others go on, with no caller left to tell.
func (g *Graph) rescue(value any) error {
	endsHere := value != nil && (g.tx.progress != calling || g.job.isUnwinding(value))
	if g.tx.progress != calling {
		g.abandonStep(value)
	} else {
		if !endsHere {
			g.job.fail(errExited)
		}
		g.abandonCall()
	}
	err := g.resume()
	if endsHere {
		return err
	}
	g.Report(err)
	if value != nil {
		panic(value)
	}
	return nil
}

// resume settles the transaction, however often that is interrupted, and ends it.
func (g *Graph) resume() error {
	settle := func() (settled bool) {
		defer func() {
			if settled {
				return
			}
			value := recover()
			g.abandonStep(value)
			if value == nil { // runtime.Goexit: this is the last chance
				g.Report(g.resume())
			}
		}()
		g.settle()
		return true
	}
	for settled := false; !settled; {
		settled = settle()
	}
	return g.release()
}

// abandonCall undoes what the function of the call has done.
func (g *Graph) abandonCall() {
	g.job.reject(g.tx.conflict(0))
	g.tx.progress = settling
	g.abandonJob(0, false)
}

// abandonStep undoes the pulse or the action that was interrupted. A clean-up
// has seen to itself.
func (g *Graph) abandonStep(value any) {
	switch {
	case g.sched.pulse != noPulse:
		g.sched.caught(value)
		g.abandonPulse()
	case g.agenda.Running() != nil:
		g.sched.caught(value)
		g.abandonAction()
	case value != nil:
		panic(value) // a fault of the engine's own
	}
}

// abandonPulse undoes a failed pulse, and decides what is still worth trying.
func (g *Graph) abandonPulse() {
	g.sched.cancel()
	g.track.DropReads(0)
	g.abandonJob(0, false)
	g.agenda.Cancel(0)
	switch p, later := &g.plan, g.tx.progress == committed; {
	case later && g.tx.hadWrites: // go on without them
	case later && len(p.Repeats()) > 0:
		p.DropRepeats()
	default:
		p.DropRepeats()
		p.Stick()
	}
}

// abandonAction drops the writes of an action that failed. As it did not get to
// read all that it needs, it keeps its old sources beside the new.
func (g *Graph) abandonAction() {
	t, r, again := &g.track, g.agenda.Running(), g.job.again
	g.noteMissed(len(t.Reads()))
	g.abandonJob(g.agenda.Savepoint(), false)
	if again && !r.Is(disposed) {
		g.plan.Repeat(r)
	}
	r.Clear(queued | stale | fresh)
	t.List(r)
	t.AddReads(append(slices.Collect(r.Sources()), g.missed...))
	if slices.ContainsFunc(g.missed, (*Cell).Spent) {
		g.plan.Poll(r) // what it waits for went with the failure, so any change may be the one
	}
	list.Truncate(&g.missed, 0)
	t.End(r)
	g.sched.rearm(r)
	g.between()
}

// noteMissed keeps what the rules that are about to be undone have read, from an index
// in the tracker's reads on, so that the action which needed them can wait for a change there.
func (g *Graph) noteMissed(from int) {
	defer g.track.DropReads(from)
	action := g.agenda.Running()
	if action == nil {
		return
	}
	missed := slices.Concat(g.track.Reads()[from:], g.track.AllSources())
	for _, f := range g.sched.stack {
		if f.reader != action {
			missed = slices.AppendSeq(missed, f.reader.Sources())
		}
	}
	for _, r := range g.journal.RewiredSince(g.agenda.Savepoint()) {
		if r.Is(Lazy) {
			missed = slices.AppendSeq(missed, r.Sources())
		}
	}
	g.missed = append(g.missed, slices.DeleteFunc(missed, func(c *Cell) bool { return c.Is(Action) || c.Spent() })...)
}

// abandonRead undoes a failed read pulse, and leaves the code that it was for. The value is from recover.
func (g *Graph) abandonRead(value any, outer *interlude) {
	s := &g.sched
	s.caught(value)
	s.frameRunning()
	g.noteMissed(outer.reads)
	s.cancel()
	g.rollBack(g.journal.Base())
	outer.end(&g.track, &g.job)
	if value != nil {
		g.job.unwind()
	}
}

// abandonBatch undoes the open batch, whose job has failed. No pulse is open.
func (g *Graph) abandonBatch() {
	g.noteMissed(len(g.track.Reads()))
	g.rollBack(g.batch.savepoint)
}

// abandonJob rolls back a failed job, and moves its failure to the transaction's result.
// It is told whether the journal was holding when the job began.
func (g *Graph) abandonJob(savepoint int, holding bool) {
	g.journal.SetHolding(holding)
	g.rollBack(savepoint)
	err := g.job.failure
	g.job = job{}
	if !errors.Is(err, errExited) {
		g.tx.add(err, g.config.Errors)
	}
}

// dropNextPulse ends a runaway. It reports whether there is to be one last
// pulse, for the fired events to reset in.
func (g *Graph) dropNextPulse() bool {
	p := &g.plan
	last := !g.tx.gaveUp && len(p.Resets()) > 0
	g.tx.giveUp(g.stillChanging(), &g.config)
	g.rollBack(0)
	p.DropRepeats()
	p.SetStuck(false)
	if !last {
		p.Stick()
	}
	return last
}

// stillChanging returns the cells that call for another pulse.
func (g *Graph) stillChanging() (cells []*Cell) {
	for _, e := range g.journal.Waiting() {
		if e.Op&(journal.Write|journal.Refresh|journal.Create) != 0 {
			cells = append(cells, e.Cell)
		}
	}
	for _, r := range g.plan.Repeats() {
		cells = append(cells, &r.Cell)
	}
	for _, f := range g.plan.Resets() {
		cells = append(cells, f.Cell)
	}
	return cells
}

// unsettled returns the error for a runaway.
func (c *Config) unsettled(changing []*Cell) error {
	var names []string
	named := make(map[*Cell]bool)
	for _, cell := range changing {
		if !named[cell] {
			named[cell], names = true, append(names, cell.Blame())
		}
	}
	return c.Errors.Unsettled(names, c.MaxPulses)
}
