package simulation

import "slices"

// get is a Get by the running code.
func (m *model) get(i int) int {
	if !m.cells[i].known {
		return 0
	}
	if len(m.path) == 0 || m.path[len(m.path)-1] != i {
		first := m.reading != nil && !slices.Contains(*m.reading, i)
		if first {
			*m.reading = append(*m.reading, i)
		}
		if m.read(i); first && m.batch != nil && m.pulse == nil && !m.specs[i].Kind.isEvent() { // the action gets what the read has changed
			m.batch.sinceRead &^= 1 << i
		}
	}
	v, past := m.look(i)
	if past && m.reading != nil { // it will run again, and find the cell at rest
		m.cells[m.reader].repeat = m.cells[m.reader].repeat || !m.retired(m.reader)
		m.job.sawFiring = m.job.sawFiring || m.pulse == nil // a failure undoes its replacement
	}
	return v
}

// peek is a Peek by the running code: the value that get would give, and no source (R2, R3).
func (m *model) peek(i int) int {
	if !m.cells[i].known {
		return 0
	}
	if len(m.path) == 0 || m.path[len(m.path)-1] != i {
		m.sawPeek(i)
		m.read(i)
		if len(m.path) > 0 {
			m.pulse.peeks = append(m.pulse.peeks, [2]int{m.reader, i})
		}
	}
	v, _ := m.look(i)
	return v
}

// read is demand, and in a batch all that follows from it.
func (m *model) read(i int) {
	if !m.isStale(i) || !m.callsSettle() {
		m.demand(i)
		return
	}
	m.updating = true
	m.demand(i)
	m.settleCall()
}

func (m *model) isLive(i int) bool  { return m.cells[i].live }
func (m *model) isStale(i int) bool { return m.cells[i].live && m.cells[i].stale() }

// demand settles i, in a small pulse of its own if none is open.
func (m *model) demand(i int) {
	if m.pulse != nil {
		m.settle(i)
		m.joinLoop(i)
	} else if m.isStale(i) {
		m.failIf(m.doomed)
		births := m.births
		m.compute(true, func() {
			m.settle(i)
			m.pulse.served = true
			m.settleAll(func(j int) bool { return !m.cells[j].fresh || m.cells[j].born > births && !m.holdsBack() })
		})
	}
}

func everything(int) bool { return true }

// settleAll settles the eager rules that are wanted, until none has more to do.
func (m *model) settleAll(wanted func(i int) bool) {
	for was := [3]set{}; was != m.progress(); {
		was = m.progress()
		older := m.births
		for _, i := range m.order {
			c, s := &m.cells[i], &m.specs[i]
			if c.born > older && m.chance.IntN(2) == 0 { // a new rule may wait for the next round
				continue
			}
			held := s.Kind.acts() || s.Kind == constraint && m.batch != nil && !m.batch.judging
			if c.live && !c.dormant && (!s.Lazy || m.pulse.checked.has(i)) && !held && wanted(i) {
				births := m.births
				if m.settle(i); m.births != births {
					m.startParallel()
				}
			}
		}
	}
}

// startParallel may start the parallel rules that other rules have made.
func (m *model) startParallel() {
	for i := range m.cells {
		c, s := &m.cells[i], &m.specs[i]
		if s.Parallel && s.Owner != none && !s.Lazy && c.live && c.fresh && !c.dormant && !m.pulse.aside && m.chance.IntN(2) == 0 {
			m.settle(i)
		}
	}
}

func (m *model) progress() (p [3]set) {
	for i := range m.cells {
		if m.cells[i].dirty {
			p[0].add(i)
		}
		if m.cells[i].doubt {
			p[1].add(i)
		}
	}
	p[2] = m.pulse.turnOver
	return p
}

// settle brings a rule up to date.
func (m *model) settle(i int) {
	c, s, p := &m.cells[i], &m.specs[i], m.pulse
	if !s.Kind.runs() {
		return
	}
	if at := slices.Index(m.path, i); at >= 0 && (c.live || p.running.has(i) || m.lingers(i)) {
		m.closeLoop(m.path[at:])
		return
	}
	if c.revocable && c.stale() && m.job.beforeBatch == nil { // its value is right only if the disposal stands
		m.job.beforeBatch = &p.before
	}
	if !c.live || p.turnOver.has(i) || p.aside && !c.stale() || s.Owner != none && m.replaced(i) {
		return
	}
	if p.same.has(i) && !c.stale() && m.chance.IntN(4) == 0 { // it need not go round a loop twice for the same answer
		return
	}
	m.path = append(m.path, i)
	doubted := c.doubt
	if doubted {
		p.doubted.add(i)
	}
	if m.check(i); doubted || c.doubt || m.chance.IntN(4) < m.caution {
		p.checked.add(i)
	}
	m.reviewFallback(i)
	c.woken = c.woken || s.Kind.acts() && m.batch == nil && (doubted || c.doubt)
	if c.doubt = false; c.dirty && c.live && !s.Kind.acts() {
		old := c.sources
		v := m.runRule(i)
		m.missed = append(m.missed, old...) // should the equality function fail
		m.keep(i, v)
		p.ran.add(i)
		m.missed = m.missed[:len(m.missed)-len(old)]
	} else {
		p.same.add(i)
		p.passed.add(i)
	}
	m.path = m.path[:len(m.path)-1]
}

// replaced settles the owner of a child that is due, and reports whether that ends its turn.
func (m *model) replaced(i int) bool {
	c, born, owner := &m.cells[i], m.cells[i].born, m.specs[i].Owner
	if !c.stale() {
		return true
	}
	if m.batch != nil && m.acting && owner == m.job.action { // it belongs to the run in progress
		return false
	}
	if m.settle(owner); m.specs[owner].Kind.acts() && m.cells[owner].dirty && !c.fresh {
		c.dirty, c.doubt, c.passedOver = false, false, m.batch != nil
	}
	return !c.live || c.born != born || !c.stale()
}

// check settles the sources of i, in order, until one has changed.
func (m *model) check(i int) {
	c := &m.cells[i]
	for _, j := range c.sources {
		leftStale := m.specs[j].Lazy && m.cells[j].stale() && !c.doubt
		if m.pulse != nil && m.pulse.checked.has(j) && !m.cells[j].stale() && m.chance.IntN(4) == 0 {
			m.joinLoop(j)
			continue // a check is no read, and need not go round a loop twice
		}
		if !c.dirty && c.live && (!leftStale || m.chance.IntN(4) < m.curiosity) {
			m.demand(j)
		}
	}
}

func (m *model) runRule(i int) int {
	c, s, outer, sources := &m.cells[i], &m.specs[i], m.context, make([]int, 0, 4)
	m.pulse.turnOver.add(i)
	m.pulse.running.add(i)
	m.job.ran.add(i)
	m.dispose(s.Child)
	if c.fallen {
		m.shake(i, m.pulse.aside || m.chance.IntN(2) == 0)
	}
	c.dirty, c.fresh, c.dormant, c.forced = false, false, false, false
	m.reader, m.reading, m.window = i, &sources, window{}
	if s.Kind == constraint && m.batch != nil {
		m.window = window{m.batch.start.instant, m.instant}
	}
	before, returned := m.liveOnly(c.sources), false
	lost := len(before) < len(c.sources)
	defer func() {
		// A disposed source may or may not have been dropped already.
		if !returned || !slices.Equal(before, m.liveOnly(sources)) || (lost || len(before) < len(sources)) && m.chance.IntN(2) == 0 {
			m.missed = append(m.missed, sources...)
		}
	}()
	m.call("run", i)
	v, reads := s.evaluate(m, c.value)
	m.hints = append(m.hints, hint{cell: i, digest: mix(reads, v), pulse: m.pulses})
	_ = s.react(m, i, v)
	c.sources, c.runs, c.reads = sources, c.runs+1, c.reads+reads
	m.context, returned = outer, true
	m.pulse.running &^= 1 << i
	return v
}

func (m *model) liveOnly(cells []int) []int {
	if gone := func(i int) bool { return !m.cells[i].live }; slices.ContainsFunc(cells, gone) {
		return slices.DeleteFunc(slices.Clone(cells), gone)
	}
	return cells
}

// store gives i a value from its rule or from a write, and reports whether that is a change.
func (m *model) store(i, v int) bool {
	c, k := &m.cells[i], m.specs[i].Kind
	if !k.readable() {
		return false
	}
	fires := k.isEvent() && v != 0
	if m.call("equal", i); v == c.value && !fires {
		return false
	}
	if c.value, c.fired = v, fires; k.isEvent() {
		m.noteFiring(i)
	}
	m.pulse.changed.add(i)
	m.pulse.same = 0
	m.noteChange(i)
	m.mark(i, m.pulse.aside || m.specs[i].Lazy && len(m.path) > 0)
	return true
}

// mark tells the readers of i that it has changed.
func (m *model) mark(i int, onlyInDoubt bool) {
	for j := range m.cells {
		r := &m.cells[j]
		if m.pulse.ran.has(j) && slices.Contains(r.sources, i) {
			m.pulse.late = append(m.pulse.late, [2]int{j, i})
		}
		// A reader that left i stale in an earlier pulse is owed nothing.
		if !m.listens(j, i) || onlyInDoubt && !r.doubt && !m.pulse.checked.has(j) {
			continue
		}
		if onlyInDoubt && r.doubt { // its own readers have been told, or are owed nothing
			r.dirty = true
		} else {
			m.invalidate(j, true, onlyInDoubt, 0)
		}
	}
}

// listens reports whether a change of the source matters to the reader in this pulse.
func (m *model) listens(reader, source int) bool {
	r := &m.cells[reader]
	return (r.live || r.revocable) && !m.pulse.turnOver.has(reader) && slices.Contains(r.sources, source)
}

// invalidate notes that a source of i has changed, or may have. The readers of a lazy rule are put
// in doubt; for old news, only those that are being settled.
func (m *model) invalidate(i int, changed, oldNews bool, via set) {
	c := &m.cells[i]
	c.dirty, c.doubt = c.dirty || changed, c.doubt || !changed
	if !m.specs[i].Lazy || !c.live {
		return
	}
	old := m.pulse.aside || oldNews && m.pulse.doubted.has(i)
	for j := range m.cells {
		if (!old || m.pulse.checked.has(j) || slices.Contains(m.path, j)) && m.listens(j, i) && !via.has(j) {
			m.invalidate(j, false, oldNews, via|1<<i)
		}
	}
}
