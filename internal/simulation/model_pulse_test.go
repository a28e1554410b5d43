package simulation

// A set has a bit for each cell.
type set uint64

func (s set) has(i int) bool { return s>>i&1 == 1 }
func (s *set) add(i int)     { *s |= 1 << i }

// A pulse is what the model keeps while rules run.
type pulse struct {
	before   world
	aside    bool // it serves a read, so eager rules are final
	served   bool // that read has its value
	turnOver set  // ran, or was set
	running  set
	changed  set      // by a run or a write
	ran      set      // to the end
	late     [][2]int // a rule of those, and a source that changed afterwards
	doubted  set      // was in doubt when it was checked
	passed   set      // was found unchanged
	same     set      // was found unchanged, and nothing has changed since
	looped   set      // was found in a loop of rules with fallbacks
	unwarned set      // was shaken, and has not been put in doubt
	peeks    [][2]int // a rule, and a cell that it peeked at
	checked  set      // was checked, and may need it again, round a loop
}

// runPulse is steps 1 to 3 of a pulse.
func (m *model) runPulse() {
	m.choose()
	m.compute(false, func() {
		births := m.births
		m.instant++
		learn, changed := m.applyWrites()
		m.wakeReruns(changed)
		m.breakLoops()
		// A rule that this pulse made, or a dormant one that a Refresh woke, may start before those that learn their sources, or after.
		late := m.chance.Uint64()
		m.settleAll(func(i int) bool {
			c := &m.cells[i]
			return len(learn) == 0 || !set(late).has(i) || c.born <= births && (!c.fresh || !c.forced)
		})
		for _, i := range learn {
			if m.cells[i].live {
				m.path = []int{i}
				m.runRule(i)
				m.path = nil
			}
		}
		m.settleAll(everything)
		if m.batch != nil {
			m.catchFirings()
		}
	})
	m.stuck = false
}

// applyWrites is step 1. It returns the rules that were set before their first
// run, and whether there is news for those that poll.
func (m *model) applyWrites() (learn []int, changed bool) {
	m.failIf(m.any((*state).inConflict))
	if !m.stuck || m.any((*state).hasWrite) {
		for i := range m.cells {
			if c := &m.cells[i]; c.resets {
				c.value, c.fired, c.resets = 0, false, false
				m.noteChange(i)
				m.mark(i, false)
			}
		}
	}
	for _, i := range m.order {
		c := &m.cells[i]
		if c.refresh && (!c.written || m.chance.IntN(2) == 0) { // it may come before the write
			m.rerun(i)
		}
		if c.written && c.live {
			if m.pulse.turnOver.add(i); c.fresh {
				learn = append(learn, i)
			}
			c.dirty, c.doubt, c.fresh, c.dormant = false, false, false, false
			if m.specs[i].Kind == inbox {
				c.staged = digest(c.sent)
			}
			changed = m.store(i, c.staged) || changed
		}
		changed, c.news = changed || c.news, false
		c.written, c.assigned, c.sent, c.refresh = false, false, nil, false
		c.later, c.unstarted = false, false
	}
	return learn, changed
}

// wakeReruns wakes what has called Repeat or Poll.
func (m *model) wakeReruns(poll bool) {
	for i := range m.cells {
		c := &m.cells[i]
		// A Repeat from inside Update's function is for the second pulse.
		repeats := c.repeat && !m.updating
		if repeats || poll && c.pollDue {
			m.rerun(i)
		}
		c.repeat, c.pollDue = c.repeat && !repeats, c.pollDue && !poll
	}
}

// rerun wakes i although no source has changed.
func (m *model) rerun(i int) {
	if c := &m.cells[i]; c.live && !m.pulse.turnOver.has(i) {
		c.dormant, c.forced = false, true
		m.invalidate(i, true, m.pulse.aside, 0)
	}
}

// compute opens a pulse for fn.
func (m *model) compute(aside bool, fn func()) {
	hints := len(m.hints)
	m.missed = nil
	before := m.clone()
	p := &pulse{before: before, aside: aside}
	if !m.attempt(func() {
		defer func() {
			for _, i := range m.path {
				m.missed = append(m.missed, m.cells[i].sources...)
			}
		}()
		m.pulse, m.reading, m.window = p, nil, window{}
		fn()
		m.refusePlainLoops()
		m.repeatFormerMembers()
		m.repeatStrays()
	}) {
		m.restore(before)
		m.hints = m.hints[:hints] // how far it got says nothing
		// In a batch, the rules that a read has made may start in the next pulse, and an action does not wait on those.
		if !aside || p.served && m.batch != nil && m.chance.IntN(2) == 0 {
			m.missed = nil
		}
		panic(failure{})
	}
	m.missed = nil
}

// refusePlainLoops fails the pulse if it leaves a loop with no writable rule in it, unless all its rules hold their fallbacks.
// A rule that was disposed counts if it has run in the pulse, and may if it was read and found unchanged.
func (m *model) refusePlainLoops() {
	var counts set
	for i := range m.cells {
		present := m.cells[i].live || m.pulse.turnOver.has(i) || m.pulse.passed.has(i) && m.chance.IntN(2) == 0
		if present && m.specs[i].Kind != writable {
			counts.add(i)
		}
	}
	for i := range m.cells {
		m.failIf(counts.has(i) && !m.cells[i].fallen && m.upstream(i, counts.has, 0).has(i))
	}
}

// repeatFormerMembers has a rule run again if it was given a previous value, and is in no loop after all.
func (m *model) repeatFormerMembers() {
	for _, late := range m.pulse.late {
		if c := &m.cells[late[0]]; c.live {
			c.repeat = c.repeat || !m.upstream(late[1], m.isLive, 0).has(late[0]) || !m.cells[late[1]].live
		}
	}
}

// upstream adds to a set the cells that i reads, directly or not, of those that count.
func (m *model) upstream(i int, counts func(int) bool, found set) set {
	for _, j := range m.cells[i].sources {
		if counts(j) && !found.has(j) {
			found = m.upstream(j, counts, found|1<<j)
		}
	}
	return found
}
