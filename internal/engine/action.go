package engine

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/track"
)

// act is the last step of a pulse: it runs the clean-ups that are due, and the
// actions. If one fails it panics; after abandonAction it can be called again.
func (g *Graph) act() {
	a := &g.agenda
	g.job.enter(acting)
	if !a.Begun() && g.tree.Due() == 0 {
		a.BeginRound()
	}
	for {
		if !a.InRound() || g.tree.Due() > 0 {
			left := a.Left() + g.tree.Due() + g.tree.Notices()
			if left == 0 || !g.nextRound() {
				break
			}
		}
		r := a.Take(g.journal.Len())
		g.track.Start()
		g.track.Begin(r)
		ready := r.Among(dirty|owned|scoped|disposed) == dirty && g.history.shown == nil
		if !ready && !g.prepare(r) {
			continue
		}
		r.Clear(queued | stale | fresh)
		g.actionRuns++
		g.tracing.bodyOf(r).Run()
		if g.journal.Len() > a.Savepoint() || g.job.failure != nil || g.job.startLater || g.job.again || g.journal.Holding() {
			g.finishJob(a.Savepoint(), false)
		}
		if g.track.ReadDifferently() {
			g.track.End(r)
		}
	}
	g.between()
	a.Keep(0)
	g.job.enter(idle)
}

// nextRound runs the clean-ups that are due, and begins another round of actions
// if the last has ended. It reports whether an action is waiting.
func (g *Graph) nextRound() bool {
	a := &g.agenda
	g.between()
	g.runCleanups(0)
	for a.Left() == 0 {
		if g.tree.Notices() == 0 {
			return false
		}
		g.tree.TellWatches()
		g.runCleanups(0)
	}
	if !a.InRound() {
		if a.Next() > 0 {
			g.countRound()
		}
		a.BeginRound()
	}
	return true
}

// between notes that no action is running.
func (g *Graph) between() {
	g.agenda.EndTurn()
	g.history.window = Window{}
	g.track.Rest()
}

// countRound comes before the actions that others have started or woken. Doing so
// without end is a runaway too, so each round of them counts as a pulse. Past the
// limit new actions are disposed, and a batch fails, which ends it.
func (g *Graph) countRound() {
	g.tx.pulses++
	if g.tx.pulses <= g.config.MaxPulses {
		return
	}
	mark := g.journal.Len()
	for _, r := range g.agenda.Actions()[g.agenda.Next():] {
		if r.Is(fresh) {
			g.sched.disposeReader(r)
		}
	}
	g.finalize(mark, 0)
	g.tx.giveUp(g.waitingActions(g.agenda.Next()), &g.config)
}

// prepare reports whether the action r is to run now.
func (g *Graph) prepare(r *Reader) bool {
	if r.Is(owned) {
		g.updateOwners(r)
	}
	for e := r.FirstSource(); e.Used() && !r.Is(dirty|disposed); e = e.Next() {
		g.sched.count(1)
		if e.Source().Is(stale) {
			g.update(e.Source())
		}
	}
	if r.Among(dirty|disposed) != dirty {
		r.Clear(queued | stale)
		return false
	}
	if r.Is(scoped) {
		mark := g.journal.Len()
		g.sched.endRunScope(r)
		g.finalize(mark, 0)
	}
	if g.tree.Due() > 0 {
		g.agenda.PutBack() // its turn comes again when they have run
		return false
	}
	if g.history.shown != nil {
		g.history.show(r)
	}
	return true
}

// updateOwners runs any stale lazy rule in whose run scope r lives, outermost
// first, since r must not outlive the state that it was made for.
func (g *Graph) updateOwners(r *Reader) {
	if owner := r.Scope().Owner(); owner != nil {
		g.updateOwners(owner)
		if owner.Is(Lazy) && !r.Is(disposed) {
			g.update(&owner.Cell)
		}
	}
}

// finishJob follows an action or a clean-up that began at a savepoint. Its writes
// wait for the next pulse. The rules and actions that it made start now, unless
// they have starting values among those writes.
//
// If it holds pulses they commit now, unless it is inside a job that may yet fail.
func (g *Graph) finishJob(savepoint int, inside bool) {
	g.endStaging()
	g.job.check()
	j := &g.journal
	keep, since := journal.Write|journal.Restage|journal.Refresh|journal.Undo, max(savepoint, j.Next())
	if g.job.startLater {
		keep |= journal.Create | journal.Activate | journal.Open | journal.OnDispose
		g.job.startLater = false
	} else if j.Has(since, journal.Create|journal.Activate) {
		g.pulseToRead(nil, since)
	}
	if j.Holding() {
		if inside {
			return
		}
		j.SetHolding(false)
		j.ForgetCells()
		if j.Next() > 0 { // a batch has seen to the entries of earlier jobs too
			savepoint = 0
		}
	}
	g.finalize(savepoint, keep)
	g.job.again = false
}

// waitingActions returns those on the agenda from an index on.
func (g *Graph) waitingActions(from int) (cells []*Cell) {
	for _, r := range g.agenda.Actions()[from:] {
		cells = append(cells, &r.Cell)
	}
	return cells
}

// runCleanups runs the clean-ups that are due, from an index on, and any that they add.
func (g *Graph) runCleanups(from int) {
	g.tree.RunCleanups(from, func(c node.Cleanup) { g.runJob(c, nil) })
}

// runJob runs c as an action that reads nothing, in the midst of any other job.
// It does so on behalf of a reader, which may be nil.
func (g *Graph) runJob(c node.Cleanup, as *Reader) {
	t, j := &g.track, &g.journal
	g.listAction() // a batch will want to know what it has read
	outerJob, holding, missed, done := g.job, j.Holding(), len(g.missed), false
	outer, outerAt := t.Suspend()
	savepoint := j.Savepoint()
	g.nested++
	defer func() {
		if !done {
			g.sched.caught(recover())
			g.abandonJob(savepoint, holding)
			list.Truncate(&g.missed, missed)
		}
		t.Resume(outer, outerAt)
		g.job = outerJob
		g.nested--
	}()
	t.Resume(as, track.Position{})
	g.job = job{phase: acting, cleaning: c.Scope}
	c.Fn()
	if c.Revoked {
		g.rollBack(savepoint)
		j.SetHolding(holding)
	}
	if as != nil { // what the report has left for the next pulse, its observer must not start
		outerJob.startLater = g.job.startLater
	}
	g.finishJob(savepoint, g.agenda.Running() != nil || g.nested > 1)
	done = true
}

// listAction has the running action, if there is one, list its reads. In a job inside it, it does already.
func (g *Graph) listAction() {
	if r := g.agenda.Running(); r != nil && g.nested == 0 {
		g.track.ListAction(r)
	}
}

// Each is for an observer that has several firings to report. It calls fn for each
// as a job of its own, and lands the writes of one before the next, as pulses would.
func Each(r *Reader, n int, fn func(i int)) {
	g := GraphOf(&r.Cell)
	for i := 0; i < n && !r.Is(disposed); i++ {
		g.runJob(node.Cleanup{Fn: func() {
			j := &g.journal
			mark, writes := j.Len(), j.Writes()
			fn(i)
			wrote := j.Writes() != writes && j.Has(j.Next(), journal.Write) || j.Has(mark, journal.Refresh)
			if wrote && i < n-1 && g.job.failure == nil {
				_ = g.Batch(func() error { return nil }) // its failure is the job's
			}
		}}, r)
	}
}
