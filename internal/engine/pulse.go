package engine

// pulse applies the staged writes, or passes on the change of a lone Set, and runs
// the rules. Then it commits, unless it is in a batch. If any of that fails, it panics.
//
// In full it is apply and finishPulse. The rest are short cuts for a lone write.
func (g *Graph) pulse(set *Cell) {
	s, j := &g.sched, &g.journal
	g.history.clock++
	s.open(fullPulse)
	switch {
	case set != nil:
		j.saveValue(set)
	case j.loneWrite() && g.plan.empty():
		g.tx.hadWrites = true
		set = g.applyLone()
	default:
		g.tx.hadWrites = j.pending()
		g.finishPulse(g.apply())
		return
	}
	s.propagate(set)
	if !g.onlyValues(j.next) || g.witness != nil {
		g.finishPulse(nil, false, false)
		return
	}
	// There is no more to the end of such a pulse than this.
	s.end()
	if g.batch.open {
		g.holdValues()
		return
	}
	j.holding, g.tx.progress = false, committed
	j.forgetCells()
}

// onlyValues reports whether the open pulse, with no rule left in the queue, has done no more
// than change values and flags. It is told how many of the journal's entries are older than the pulse.
func (g *Graph) onlyValues(older int) bool {
	return len(g.journal.entries) == older && len(g.track.rewirings) == 0 && g.job.failure == nil && g.sched.tidy()
}

// applyLone is apply for a lone write to an input. It returns that cell, if it has changed.
// The write then needs its entry no more than a lone Set needs one.
func (g *Graph) applyLone() *Cell {
	j := &g.journal
	c := j.entries[j.next].cell
	g.job.phase = frozen
	changed := g.sched.write(c)
	g.job.phase = computing
	if len(j.entries) == j.next+1 { // an event that has fired keeps its entries
		pop(&j.entries).cell.flags &^= staged | assigned
	}
	if !changed {
		return nil
	}
	return c
}

// finishPulse is the rest of pulse. It takes the results of apply.
func (g *Graph) finishPulse(last *Cell, reset, polled bool) {
	s, j := &g.sched, &g.journal
	s.compute(last, j.next)
	if g.batch.open && s.firing {
		s.pullForEvents()
	}

	if g.witness != nil {
		j.tell(g.witness)
		g.job.check()
	}
	g.endPulse(g.batch.open)
	if !g.plan.empty() {
		g.plan.done(reset, polled)
	}
	if g.batch.open {
		g.advance()
		return
	}
	if len(j.entries) > 0 {
		g.finalize(0, 0)
	}
	s.restoration = nil
	g.tx.progress = committed
}

// apply is the first step of a pulse. It reports whether it has reset the fired
// events, and whether it has woken the readers that poll. It leaves the readers of
// the last cell that it changed for the caller to wake, as those of a lone Set are.
func (g *Graph) apply() (last *Cell, reset, polled bool) {
	s, j, p := &g.sched, &g.journal, &g.plan
	if err := g.tx.conflict(0); err != nil {
		g.job.abort(err)
	}
	// A reset that has failed before must not bring down a disposal or a
	// constructor. It goes along with a write, which may be the cure.
	reset = len(p.resets) > 0 && (!p.stuck || j.has(j.next, opWrite))
	if reset {
		s.reset(p.resets)
		g.holdValues() // they may fire again in this pulse
	}
	g.job.phase = frozen
	changed := false
	for i, end := j.next, len(j.entries); i < end; i++ {
		switch e := &j.entries[i]; {
		case e.op == opDispose && e.cell.is(cyclic):
			s.reviewLoop(e.cell.asReader())
			continue
		case e.op&(opWrite|opRefresh) == 0:
			continue
		case last != nil:
			s.wake(last.readers)
			last = nil
		}
		if c := j.entries[i].cell; j.entries[i].op == opRefresh {
			changed = true
			s.rerun(c.asReader())
		} else if s.write(c) {
			changed, last = true, c
		}
	}
	g.job.phase = computing

	polled = changed && p.ripe > 0
	if polled || len(p.repeats) > 0 {
		if last != nil {
			s.wake(last.readers)
			last = nil
		}
		for _, r := range p.repeats {
			s.rerun(r)
		}
		for i := 0; polled && i < p.ripe; i++ {
			s.rerun(p.polls[i])
		}
	}
	return last, reset, polled
}

// endPulse gives the rules that ran their new edges, and closes the pulse. Its
// changes to cells are then final, unless it is told to hold them.
func (g *Graph) endPulse(hold bool) {
	j, t := &g.journal, &g.track
	rewirings := len(t.rewirings)
	if rewirings > 0 {
		g.sched.refuseHiddenCycle()
	}
	j.holding = hold
	if rewirings > 0 {
		g.levels.rewire(t.rewirings, t.sources)
		t.dropRewirings()
	}
	if g.sched.loops.turns != nil {
		g.repeatFormerMembers()
	}
	g.sched.close()
	if hold {
		g.holdValues()
		return
	}
	j.forgetCells()
	if rewirings > manyRules {
		j.shed()
		t.rewirings, t.sources = nil, nil
	}
}

// holdValues keeps the values that have been saved so far, whatever changes later.
func (g *Graph) holdValues() {
	j := &g.journal
	if g.batch.touched != nil {
		g.noteChanges(j.values[j.squashed:])
	}
	j.squash()
}

// manyRules is how many new sets of edges leave the lists of a pulse longer than any write will need.
const manyRules = 1 << 16

// pulseToRead runs rules for user code while no pulse is open: for an action, a view,
// or the function of an Update or a Batch. It pulls r, or if that is nil, starts
// the rules that have been made since a savepoint. If that fails, so does the job.
func (g *Graph) pulseToRead(r *Reader, since int) {
	s, j := &g.sched, &g.journal
	mark := len(j.entries)
	if !j.holding {
		j.savepoint()
	}
	var outer interlude
	outer.begin(&g.track, &g.job)
	defer func() {
		if !outer.over {
			g.abandonRead(recover(), &outer)
		}
	}()
	s.open(readPulse)
	if r != nil {
		s.pull(r)
		since = mark
	}
	switch {
	case j.holding && r != nil: // what it made waits with the rest
		s.drain(nil)
		g.job.check()
		g.endPulse(true)
	case r != nil && s.queue.size == 0 && g.onlyValues(mark):
		s.end()
		j.forgetCells()
	default:
		s.compute(nil, since)
		g.endPulse(j.holding)
		if !j.holding && len(j.entries) > mark {
			g.finalize(mark, 0)
		}
	}
	outer.end(&g.track, &g.job)
}

// An interlude keeps the place of user code while pulses run in the midst of it.
type interlude struct {
	reader *Reader
	trail  trail
	reads  int // how many the tracker had listed
	phase  phase
	over   bool
}

func (i *interlude) begin(t *tracker, j *job) {
	i.reader, i.trail = t.suspend()
	i.reads, i.phase = len(t.reads), j.phase
}

func (i *interlude) end(t *tracker, j *job) {
	t.resume(i.reader, i.trail)
	j.phase, i.over = i.phase, true
}
