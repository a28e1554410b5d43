package engine

import "slices"

// act is the last step of a pulse: it runs the clean-ups that are due, and the
// actions. If one fails it panics; after abandonAction it can be called again.
func (g *Graph) act() {
	a := &g.agenda
	g.job.phase = acting
	if a.end == 0 && len(g.life.cleanups) == 0 {
		a.beginRound()
	}
	for {
		if a.next == a.end || len(g.life.cleanups) > 0 {
			left := len(a.actions) - a.next + len(g.life.cleanups) + len(g.life.notices)
			if left == 0 || !g.nextRound() {
				break
			}
		}
		r := a.actions[a.next]
		a.next++
		a.mark, g.track.mode = len(g.journal.entries), tracking
		a.running = r
		g.track.begin(r)
		if r.flags&(dirty|owned|scoped|disposed) != dirty || g.history.shown != nil {
			if !g.prepare(r) {
				continue
			}
		}
		r.flags &^= queued | stale | fresh
		a.runs++
		g.tracing.bodyOf(r).Run()
		if len(g.journal.entries) > a.mark || g.job.failure != nil || g.job.startLater || g.job.sawNews || g.journal.holding {
			g.finishJob(a.mark, false)
		}
		if g.track.readDifferently() {
			g.track.end(r)
		}
	}
	g.between()
	a.keep(0)
	g.job.phase = idle
}

// nextRound runs the clean-ups that are due, and begins another round of actions
// if the last has ended. It reports whether an action is waiting.
func (g *Graph) nextRound() bool {
	a := &g.agenda
	g.between()
	g.runCleanups(0)
	for a.next == len(a.actions) {
		if len(g.life.notices) == 0 {
			return false
		}
		g.life.tellWatches()
		g.runCleanups(0)
	}
	if a.next == a.end {
		if a.next > 0 {
			g.countRound()
		}
		a.beginRound()
	}
	return true
}

// between notes that no action is running.
func (g *Graph) between() {
	g.agenda.running, g.history.window = nil, Window{}
	g.track.rest()
}

// countRound comes before the actions that others have started or woken. Doing so
// without end is a runaway too, so each round of them counts as a pulse. Past the
// limit new actions are disposed, and a batch fails, which ends it.
func (g *Graph) countRound() {
	g.tx.pulses++
	if g.tx.pulses <= g.config.MaxPulses {
		return
	}
	mark := len(g.journal.entries)
	for _, r := range g.agenda.actions[g.agenda.next:] {
		if r.is(fresh) {
			r.dispose(&g.journal)
		}
	}
	g.finalize(mark, 0)
	g.tx.giveUp(g.agenda.waiting(g.agenda.next), &g.config)
}

// prepare reports whether the action r is to run now.
func (g *Graph) prepare(r *Reader) bool {
	if r.is(owned) {
		g.updateOwners(r)
	}
	for e := &r.first; e.used() && !r.is(dirty|disposed); e = e.next {
		g.sched.steps++
		if e.source.is(stale) {
			g.update(e.source)
		}
	}
	if r.flags&(dirty|disposed) != dirty {
		r.flags &^= queued | stale
		return false
	}
	if r.is(scoped) {
		mark := len(g.journal.entries)
		r.endRunScope(&g.journal)
		g.finalize(mark, 0)
	}
	if len(g.life.cleanups) > 0 {
		g.agenda.next-- // its turn comes again when they have run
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
	if owner := r.Scope().owner; owner != nil {
		g.updateOwners(owner)
		if owner.is(Lazy) && !r.is(disposed) {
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
	keep, since := opWrite|opRestage|opRefresh|opUndo, max(savepoint, j.next)
	if g.job.startLater {
		keep |= opCreate | opActivate | opOpen | opOnDispose
		g.job.startLater = false
	} else if j.has(since, opCreate|opActivate) {
		g.pulseToRead(nil, since)
	}
	if j.holding {
		if inside {
			return
		}
		j.holding = false
		j.forgetCells()
		if j.next > 0 { // a batch has seen to the entries of earlier jobs too
			savepoint = 0
		}
	}
	g.finalize(savepoint, keep)
	g.job.sawNews = false
}

// abandonAction drops the writes of an action that failed. As it did not get to
// read all that it needs, it keeps its old sources beside the new.
func (g *Graph) abandonAction() {
	a, t := &g.agenda, &g.track
	r := a.running
	a.noteMissed(&g.sched, len(t.reads))
	sawNews := g.job.sawNews
	g.abandonJob(a.mark, false)
	if sawNews && !r.is(disposed) {
		g.plan.repeats = append(g.plan.repeats, r)
	}
	r.flags &^= queued | stale | fresh
	t.list(r)
	t.reads = append(slices.AppendSeq(t.reads, r.Sources()), a.missed...)
	if slices.ContainsFunc(a.missed, (*Cell).spent) {
		g.plan.poll(r) // what it waits for went with the failure, so any change may be the one
	}
	truncate(&a.missed, 0)
	t.end(r)
	g.sched.rearm(r)
	g.between()
}

// runCleanups runs the clean-ups that are due, from an index on, and any that they add.
func (g *Graph) runCleanups(from int) {
	for i := from; i < len(g.life.cleanups); i++ {
		if c := g.life.cleanups[i]; c.fn != nil {
			g.life.cleanups[i].fn = nil
			g.runJob(c, nil)
		}
	}
	truncate(&g.life.cleanups, from)
}

// runJob runs c as an action that reads nothing, in the midst of any other job.
// It does so on behalf of a reader, which may be nil.
func (g *Graph) runJob(c cleanup, as *Reader) {
	t, j := &g.track, &g.journal
	g.listAction() // a batch will want to know what it has read
	outerJob, holding, missed, done := g.job, j.holding, len(g.agenda.missed), false
	outer, outerTrail := t.suspend()
	savepoint := j.savepoint()
	g.life.depth++
	defer func() {
		if !done {
			g.sched.caught(recover())
			g.abandonJob(savepoint, holding)
			truncate(&g.agenda.missed, missed)
		}
		t.resume(outer, outerTrail)
		g.job = outerJob
		g.life.depth--
	}()
	t.resume(as, trail{})
	g.job = job{phase: acting, cleaning: c.scope}
	c.fn()
	if c.revoked {
		g.rollBack(savepoint)
		j.holding = holding
	}
	if as != nil { // what the report has left for the next pulse, its observer must not start
		outerJob.startLater = g.job.startLater
	}
	g.finishJob(savepoint, g.agenda.running != nil || g.life.depth > 1)
	done = true
}

// listAction has the running action, if there is one, list its reads. In a job inside it, it does already.
func (g *Graph) listAction() {
	if r := g.agenda.running; r != nil && g.life.depth == 0 {
		g.track.listAction(r)
	}
}

// Each is for an observer that has several firings to report. It calls fn for each
// as a job of its own, and lands the writes of one before the next, as pulses would.
func (r *Reader) Each(n int, fn func(i int)) {
	g := r.graph
	for i := 0; i < n && !r.is(disposed); i++ {
		g.runJob(cleanup{fn: func() {
			j := &g.journal
			mark, writes := len(j.entries), j.writes
			fn(i)
			wrote := j.writes != writes && j.has(j.next, opWrite) || j.has(mark, opRefresh)
			if wrote && i < n-1 && g.job.failure == nil {
				_ = g.Batch(func() error { return nil }) // its failure is the job's
			}
		}}, r)
	}
}
