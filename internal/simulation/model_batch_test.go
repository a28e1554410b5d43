package simulation

import "slices"

// A batch is what the model keeps while the outermost Batch is open.
type batch struct {
	start     world
	changed   set  // on the way
	sinceRead set  // those that changed after the running action had read them
	judging   bool // constraints run
}

type firing struct {
	cell, instant, value int
	events               []int // if it is an inbox
}

// A window is the instants after one, up to and including another.
type window struct{ after, until int }

// noteFiring follows a change of the event cell i. Only the last in an instant counts.
func (m *model) noteFiring(i int) {
	f := firing{i, m.instant, m.cells[i].value, m.cells[i].sent}
	if m.pulse.aside && (m.updating || m.batch != nil) { // the read is part of the coming one
		f.instant++
	}
	m.firings = slices.DeleteFunc(slices.Clone(m.firings), func(old firing) bool { return old.cell == i && old.instant == f.instant })
	if m.cells[i].fired {
		m.firings = append(m.firings, f)
	}
}

// missedFirings returns the firings of i in the window, once there has been a batch.
func (m *model) missedFirings(i int) (firings []firing) {
	for _, f := range m.firings {
		if m.batched && f.cell == i && m.window.after < f.instant && f.instant <= m.window.until {
			firings = append(firings, f)
		}
	}
	return firings
}

// callsSettle reports whether a call made here is a call of a batch.
func (m *model) callsSettle() bool { return m.batch != nil && m.updates == 0 && m.pulse == nil }

func (m *model) runBatch(ops []op, plus int) error {
	if m.doomed = m.doomed || m.updates > 0; m.doomed {
		return errPlanned
	}
	if m.batch != nil {
		m.failIf(doAll(m, ops, plus) != nil)
		return nil
	}
	m.batch = &batch{start: m.clone()}
	if m.acting && m.job.beforeBatch == nil {
		m.job.beforeBatch = &m.batch.start
	}
	m.job.beforeLastBatch = &m.batch.start
	m.stuck, m.batched = false, true
	m.each((*state).planReset)
	m.settleCall() // for the writes staged so far
	m.failIf(doAll(m, ops, plus) != nil)
	m.endBatch()
	m.instant++ // what a read fires from now on is news even to an action that the batch made last
	m.batch, m.job.wrote, m.job.wroteInUpdate = nil, false, false
	return nil
}

// settleCall runs the pulses that follow a call in a batch.
func (m *model) settleCall() {
	m.failIf(m.doomed)
	for pulses := 0; pulses == 0 || m.any((*state).unfinished); pulses++ {
		m.giveUpIf(pulses == maxPulses)
		m.runPulse()
		m.each((*state).planReset)
		m.updating = false
	}
}

func (m *model) giveUpIf(runaway bool) {
	m.out.Unsettled = m.out.Unsettled || runaway
	m.failIf(runaway)
}

func (c *state) unfinished() bool { return c.fired || c.mustRepeat() }

// noteChange follows each change of a cell.
func (m *model) noteChange(i int) {
	if b := m.batch; b != nil {
		if b.changed.add(i); m.acting && slices.Contains(m.job.sources, i) {
			b.sinceRead.add(i)
		}
	}
}

// catchFirings follows a pulse of a batch in which an event fired. It
// reads each lazy rule that the pulse has reached, if an action or a constraint reads it.
func (m *model) catchFirings() {
	reached, events := m.pulse.changed, false
	for i := range m.specs {
		events = events || reached.has(i) && m.cells[i].fired
	}
	if !events {
		return
	}
	var lazy set
	for before := set(0); before != reached; {
		before = reached
		for i := range m.cells {
			if c := &m.cells[i]; m.specs[i].Lazy && c.live && c.stale() && slices.ContainsFunc(c.sources, reached.has) {
				reached.add(i)
				lazy.add(i)
			}
		}
	}
	var awaited set
	for i := range m.cells {
		for _, j := range m.cells[i].sources {
			if m.specs[i].Kind.waits() && m.cells[i].live && lazy.has(j) {
				awaited.add(j)
			}
		}
	}
	for _, i := range m.order {
		if awaited.has(i) {
			m.settle(i)
		}
	}
	m.settleAll(everything)
}

// differs reports whether a cell is not what it was at the start of the batch.
// An event cell that fired or reset never is.
func (m *model) differs(i int) bool {
	return m.batch.changed.has(i) && (m.specs[i].Kind.isEvent() || m.cells[i].value != m.batch.start.cells[i].value)
}

// endBatch decides which actions are due, and runs what has waited for the end.
func (m *model) endBatch() {
	for rounds := 0; rounds == 0 || m.any((*state).unfinished); rounds++ {
		m.giveUpIf(rounds > maxPulses)
		if m.any((*state).unfinished) {
			m.settleCall()
		}
		if m.reviewAll(); !m.any((*state).unfinished) {
			m.resumeChildren()
		}
	}
	m.choose()
	m.batch.judging = true
	m.compute(false, func() { m.settleAll(everything) })
	m.reviewAll() // a constraint may have run a lazy source
}

// reviewAll reviews the actions that only a change in the batch has woken.
func (m *model) reviewAll() {
	for _, i := range m.order {
		switch c := &m.cells[i]; {
		case !m.specs[i].Kind.acts() || !c.live || c.fresh || c.forced || m.batch.start.cells[i].waiting():
		case m.acting && i == m.job.action:
			m.reviewRunning(c)
		case c.dirty:
			m.review(c)
		}
	}
}

// review calls off an action whose sources have all gone back to what they were.
func (m *model) review(c *state) {
	born, last := c.born, none // of the lazy sources that changed on the way, and are stale again
	for at, i := range c.sources {
		if m.batch.changed.has(i) && m.isStale(i) {
			last = at
		}
	}
	differs, doubt := false, false
	for at, i := range c.sources {
		if at <= last && !differs && c.born == born && c.live {
			m.demand(i)
		}
		differs, doubt = differs || m.differs(i), doubt || m.isStale(i)
	}
	if c.born == born {
		c.dirty, c.doubt = differs, doubt
	}
}

// reviewRunning decides whether the action that runs the batch must run again.
func (m *model) reviewRunning(c *state) {
	changed := func(i int) bool { return m.batch.sinceRead.has(i) && !m.isStale(i) && m.differs(i) }
	hasty := m.chance.IntN(4) > 0 // it need not run a lazy source if a later one has changed
	outdated := slices.ContainsFunc(m.job.sources, func(i int) bool {
		if hasty && slices.ContainsFunc(m.job.sources, changed) {
			return true
		}
		m.demand(i)
		return changed(i)
	})
	if !m.retired(m.job.action) {
		c.dirty, c.doubt = outdated, false
	}
}

// resumeChildren has the next pulse run the rules that were passed over for an action which is not due after all.
func (m *model) resumeChildren() {
	for i := range m.cells {
		if c := &m.cells[i]; c.passedOver && !m.cells[m.specs[i].Owner].dirty {
			c.passedOver, c.repeat = false, true
		}
	}
}

// look returns the value of i as the running code sees it, and whether that is a
// firing of a batch. An action or constraint sees those in its window as one pulse.
func (m *model) look(i int) (v int, past bool) {
	var events []int
	for _, f := range m.missedFirings(i) {
		v, events, past = f.value, append(events, f.events...), true
	}
	switch {
	case !past:
		return m.cells[i].value, false
	case m.specs[i].Kind == inbox:
		return digest(events), true
	}
	return v, true
}

// forgetFirings follows the actions of a pulse.
func (m *model) forgetFirings() {
	m.firings, m.batched = nil, false
	m.each(func(c *state) { c.passedOver = false })
}
