package engine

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
func (g *Graph) unfinished() bool { return g.journal.pending() || g.plan.due() }

// settleSet runs the pulses that follow a lone Set, or if that is nil, the staged writes.
func (g *Graph) settleSet(set *Cell) error { return g.guard(func() { g.settleInstant(set) }) }

// stageInstant runs a call as the function of an Update. A panic of its own goes on.
func (g *Graph) stageInstant(call func() error) {
	returned := false
	defer func() {
		g.job.phase = batching
		if !returned && g.job.unwinding {
			g.job.endUnwinding(recover())
		} else if !returned {
			g.job.fail(errInterrupted)
		}
	}()
	g.job.phase = updating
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
	_, isEvent := c.body.(EventBody)
	first := g.track.places[c] == 0
	g.catchUp()
	if first && !isEvent {
		delete(g.batch.touched, c)
	}
}

// guard runs pulses of a batch, in the midst of its function. If they fail, it undoes the batch.
func (g *Graph) guard(pulses func()) (err error) {
	if g.batch.touched != nil {
		g.track.index()
	}
	var outer interlude
	outer.begin(&g.track, &g.job)
	defer func() {
		if !outer.over {
			g.sched.caught(recover())
			g.sched.cancel()
			truncate(&g.track.reads, outer.reads)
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
			g.history.clock++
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
	g.history.clock++ // so that those pulses are news to no rule
}

// advance follows a pulse in a batch. It does as much of a commit as the next
// pulse needs, and keeps only the entries that a rollback or the commit will.
func (g *Graph) advance() {
	j := &g.journal
	n := j.next
	for i := n; i < len(j.entries); i++ {
		switch e := &j.entries[i]; {
		case e.op&opsOfAPulse != 0:
			g.retire(e)
			if e.op == opFire && e.cell.is(fired) {
				e.cell.body.(EventBody).Record(g.history.clock)
			}
			continue
		case e.op == opDispose: // or each later change would visit it
			r := e.cell.asReader()
			j.saveFlags(&r.Cell)
			g.plan.reviewLoop(r)
			if !r.is(Action) || r != g.agenda.running {
				j.saveEdges(r)
				r.rewire(nil)
			}
		}
		if n != i {
			j.entries[n] = j.entries[i]
		}
		n++
	}
	truncate(&j.entries, n)
	j.next = n
}

// pullForEvents runs the lazy rules that this pulse has reached, if an action or
// constraint reads them. By the end of the batch the events would be gone.
func (s *scheduler) pullForEvents() {
	var reached, awaited []*Reader
	visit := func(c *Cell) (isAwaited bool) {
		for r := range c.Readers() {
			s.steps++
			isAwaited = isAwaited || r.is(s.deferred) && !r.is(disposed)
			if r.is(Lazy) && r.is(stale) && !r.is(seen|disposed) {
				r.flags |= seen
				reached = append(reached, r)
			}
		}
		return isAwaited
	}
	for _, c := range s.journal.values[s.journal.squashed:] {
		visit(c)
	}
	for i := 0; i < len(reached); i++ { //nolint:intrange // it grows
		if visit(&reached[i].Cell) {
			awaited = append(awaited, reached[i])
		}
	}
	for _, r := range reached {
		r.flags &^= seen
	}
	since := len(s.journal.entries)
	for _, r := range awaited {
		s.pull(r)
	}
	s.compute(nil, since)
}
