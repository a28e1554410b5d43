package simulation

import "slices"

// closeLoop follows a read that has come round to the first of these rules (C1 to C3).
func (m *model) closeLoop(loop []int) {
	if slices.ContainsFunc(loop, func(i int) bool { return m.specs[i].Kind == writable }) {
		return
	}
	if slices.ContainsFunc(loop, func(i int) bool { return m.specs[i].Fallback == none }) {
		m.sawRefusal(loop)
		m.failIf(true)
	}
	for _, i := range loop {
		if !m.pulse.looped.has(i) {
			m.fallBack(i)
		}
	}
}

// fallBack gives a member of a loop its fallback, whether it is running or only being checked.
func (m *model) fallBack(i int) {
	c := &m.cells[i]
	m.pulse.looped.add(i)
	if !c.live && !m.pulse.running.has(i) { // it keeps its last value (L2)
		return
	}
	m.sawFallback(i)
	// If no source has changed, its readers suspect nothing. If it keeps its value, they need not.
	if !c.stale() && !m.pulse.turnOver.has(i) && (c.value != m.specs[i].Fallback || m.chance.IntN(8) == 0) {
		m.invalidate(i, false, false, 0)
	}
	if !c.fallen && m.pulse.running.has(i) && m.chance.IntN(4) == 0 { // the others may look again for a new member, as for an old one
		m.shake(i, false)
	}
	c.fallen = true
	changed := m.store(i, m.specs[i].Fallback)
	if changed && m.specs[i].Lazy && !m.pulse.aside && m.chance.IntN(2) == 0 { // an action that failed to read it may hear of this (F2)
		m.mark(i, false)
	}
}

// joinLoop follows a read of i, which is settled. If a reads b and then c, and b reads a,
// and c reads b, then c is in a loop too, though b is done by the time that c reads it.
func (m *model) joinLoop(i int) {
	if !m.cells[i].fallen {
		return
	}
	reached := m.beyond(i, 0) & m.pulse.looped // not a rule that was set, and has only since begun to learn its sources
	if at := slices.IndexFunc(m.path, reached.has); at >= 0 {
		m.closeLoop(m.path[at:])
	}
}

// beyond adds to a set what i leads to, by way of settled rules that were found in a loop.
func (m *model) beyond(i int, found set) set {
	if found.has(i) || !m.cells[i].live && !m.pulse.turnOver.has(i) {
		return found
	}
	if found.add(i); !m.pulse.looped.has(i) || slices.Contains(m.path, i) {
		return found
	}
	for _, j := range m.readsOf(i) {
		found = m.beyond(j, found)
	}
	return found
}

// keep stores the result of a run, unless the rule is in a loop.
func (m *model) keep(i, v int) {
	c := &m.cells[i]
	if !m.pulse.looped.has(i) {
		m.sawRecovery(i)
		c.fallen = c.leftLoop() && m.chance.IntN(2) == 0 // disposed as it ran, it may still count as a member
		m.store(i, v)
	}
	for j := range m.cells { // the members that the run did not come round to
		if m.pulse.unwarned.has(j) && m.cells[j].shaken && !slices.Contains(m.path, j) && m.leadsTo(j, i) {
			m.suspect(j)
		}
	}
}

func (m *model) leadsTo(reader, source int) bool {
	return m.upstream(reader, everything, 0).has(source)
}

// shake marks each rule that may owe its fallback to i, which runs again or has been disposed.
// Their readers may be put in doubt at once, or only when the loop turns out to be broken.
func (m *model) shake(i int, atOnce bool) {
	for j := range m.cells {
		if c := &m.cells[j]; c.fallen && !c.shaken && m.listens(j, i) {
			c.shaken = true
			spared := m.pulse.looped.has(j) && m.pulse.passed.has(j) && m.chance.IntN(2) == 0 // this pulse has been round its loop
			if atOnce && !spared {
				m.suspect(j)
			} else {
				m.pulse.unwarned.add(j)
			}
			m.shake(j, atOnce)
			c.shaken = !spared
		}
	}
}

// suspect puts i in doubt, though no source has changed.
func (m *model) suspect(i int) {
	if !m.cells[i].stale() || !m.pulse.doubted.has(i) {
		m.invalidate(i, false, m.pulse.aside, 0)
	}
}

// reviewFallback follows the check of a rule's sources. If they no longer lead round to it, it must run.
func (m *model) reviewFallback(i int) {
	c := &m.cells[i]
	if !c.shaken {
		return
	}
	c.shaken = false
	switch {
	case m.pulse.looped.has(i): // it may run, to find its sources
		c.dirty = c.dirty || m.chance.IntN(4) == 0
	case !c.dirty && m.any((*state).leftLoop) && m.chance.IntN(2) == 0: // a rule has just disposed a member
		c.repeat = true
	default:
		m.suspect(i)
		c.dirty = true
	}
}

// repeatStrays has a rule recover in the next pulse if its old sources led round a loop, and its run then did not.
func (m *model) repeatStrays() {
	for i := range m.cells {
		c := &m.cells[i]
		if c.live && m.pulse.looped.has(i) && m.pulse.ran.has(i) && !slices.ContainsFunc(m.readsOf(i), m.pulse.looped.has) {
			c.repeat = true
		}
		dropped := func(j int) bool { return m.pulse.looped.has(j) && !slices.Contains(c.sources, j) }
		if c.live && m.pulse.looped.has(i) && slices.ContainsFunc(m.pulse.before.cells[i].sources, dropped) && m.chance.IntN(8) == 0 {
			c.repeat = true // it is in another loop still, but the one that it left must recover
		}
	}
}

// readsOf returns the sources of i, and what it has peeked at in this pulse.
func (m *model) readsOf(i int) []int {
	reads := slices.Clip(m.cells[i].sources)
	for _, peek := range m.pulse.peeks {
		if peek[0] == i {
			reads = append(reads, peek[1])
		}
	}
	return reads
}

// cutLoop follows the disposal of a member by a rule or action. The others recover in the next pulse.
// They may do so sooner, and those that read it may run in the next pulse all the same.
func (m *model) cutLoop(i int) {
	if m.pulse != nil && m.chance.IntN(4) == 0 {
		m.shake(i, true)
	}
	for j := range m.cells {
		if c := &m.cells[j]; c.fallen && c.live && slices.Contains(c.sources, i) && m.chance.IntN(4) == 0 {
			c.repeat = true
		}
	}
}

// lingers reports whether a member that was disposed while its loop was being gone round still closes it in this pulse.
func (m *model) lingers(i int) bool { return m.cells[i].leftLoop() && m.chance.IntN(2) == 0 }

// leftLoop reports whether a member of a loop was disposed, and the others have yet to hear of it.
func (c *state) leftLoop() bool { return c.fallen && !c.live }

// breakLoops begins a pulse with the members that were disposed before it.
func (m *model) breakLoops() {
	for i := range m.cells {
		if c := &m.cells[i]; c.leftLoop() {
			c.fallen = false
			m.sawDisposedMember()
			m.shake(i, true)
		}
	}
}
