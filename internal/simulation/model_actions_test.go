package simulation

import (
	"cmp"
	"slices"
)

// A job is what the model keeps while an action runs.
type job struct {
	action, born         int
	ran                  set // the rules that have run for it
	ending, sawFiring    bool
	sources              []int
	beforeBatch          *world // as its first Batch found it, or the first read that is undone if it fails
	beforeLastBatch      *world // as its latest Batch found it
	wrote, wroteInUpdate bool   // and that is still staged
}

// retired reports whether i is the running action, and its owner has made a new one in its place.
func (m *model) retired(i int) bool {
	return m.acting && m.pulse == nil && i == m.job.action && m.cells[i].born != m.job.born
}

// act runs the woken actions, oldest first. It returns how many rounds of others
// followed, and gives up if there are too many.
func (m *model) act(limit int) (rounds int) {
	for ; ; rounds++ {
		var due [][2]int // when it was born, and the cell
		for i := range m.cells {
			if c := &m.cells[i]; m.specs[i].Kind.acts() && c.live && !c.dormant && !c.later && c.waiting() {
				due = append(due, [2]int{c.born, i})
			}
		}
		if due == nil {
			return max(rounds-1, 0)
		}
		if rounds > limit {
			m.out.Unsettled = true
			return rounds
		}
		slices.SortFunc(due, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
		for _, turn := range due {
			if c := &m.cells[turn[1]]; c.live && c.born == turn[0] {
				m.takeTurn(turn[1])
			}
		}
	}
}

func (m *model) takeTurn(i int) {
	c, born, turn := &m.cells[i], m.cells[i].born, m.instant
	m.job, m.missed, c.woken = job{action: i, born: born}, nil, false
	if m.runJob(func() { m.runAction(i) }) || c.born != born {
		return
	}
	if m.chance.IntN(2) == 0 { // it has had its turn, even if a lazy source failed before it could run
		c.shown = max(c.shown, turn)
	}
	// It did not get to read all that it needs, so it keeps its old sources beside the new.
	c.dirty, c.doubt, c.fresh, c.forced = false, false, false, false
	c.repeat = c.repeat || m.job.sawFiring && c.live
	// A disposed event that had reset in the failed batch had nothing more to say then.
	m.missed = slices.DeleteFunc(m.missed, func(j int) bool { return !m.cells[j].live && m.cells[j].fired && m.chance.IntN(2) == 0 })
	m.chance.Shuffle(len(m.missed), func(a, b int) { m.missed[a], m.missed[b] = m.missed[b], m.missed[a] })
	all := slices.Concat(m.job.sources, c.sources, m.missed)
	c.sources = nil
	for _, j := range all {
		if !slices.Contains(c.sources, j) {
			c.sources = append(c.sources, j)
		}
	}
}

// runJob runs code of the running action that can fail alone. What that has read
// stands, and so does what it disposed outside any Update and before any Batch.
func (m *model) runJob(fn func()) bool {
	before, earlier := m.clone(), m.job.beforeBatch
	if earlier != nil {
		m.job.beforeBatch = &before
	}
	defer m.each(func(c *state) { c.revocable = false })
	if m.attempt(fn) {
		return true
	}
	i := m.job.action
	c, child := &m.cells[i], m.specs[i].Child
	if m.job.beforeBatch != nil {
		m.missUndoneRuns()
		m.missEarlierRuns()
		m.restore(*m.job.beforeBatch)
		m.job.beforeBatch = earlier
	}
	for j := range m.cells {
		c, was := &m.cells[j], &before.cells[j]
		c.staged, c.sent, c.written, c.assigned, c.conflict = was.staged, was.sent, was.written, was.assigned, was.conflict
		c.refresh, c.news = was.refresh, was.news
		if s := &m.specs[j]; c.revocable && (s.In == none || m.cells[s.In].live) && (s.Owner == none || m.cells[s.Owner].live) {
			c.live = true
		}
	}
	c.polls, c.repeat = before.cells[i].polls, before.cells[i].repeat
	if child != none && m.cells[child].fresh && m.cells[child].born != before.cells[child].born {
		m.dispose(child)
	}
	return false
}

// missUndoneRuns is for the lazy rules that are about to lose the sources that they
// found in or after a batch. The action must wait on those if it has read the rule, and may otherwise.
func (m *model) missUndoneRuns() {
	needed := slices.Clone(m.job.sources)
	for at := 0; at < len(needed); at++ {
		for _, j := range m.cells[needed[at]].sources {
			if m.specs[needed[at]].Lazy && !slices.Contains(needed, j) {
				needed = append(needed, j)
			}
		}
	}
	for i := range m.cells {
		c, old := &m.cells[i], m.job.beforeBatch.cells[i].sources
		if !m.specs[i].Lazy || !m.job.ran.has(i) {
			continue
		}
		// Such choices add up unseen, so the search needs them to lean the likely way.
		kept := !c.live || slices.Equal(m.liveOnly(c.sources), m.liveOnly(old)) // a disposed rule takes no new sources
		all := kept == (m.chance.IntN(8) == 0)
		for _, j := range c.sources {
			if all && (m.cells[j].live || m.chance.IntN(2) == 0) || c.live && slices.Contains(needed, i) && !slices.Contains(old, j) {
				m.missed = append(m.missed, j)
			}
		}
	}
}

// missEarlierRuns is for the sources that lazy rules had between the action's batches.
// A batch that fails goes back to those first, and the action may wait on them too.
func (m *model) missEarlierRuns() {
	between := m.job.beforeLastBatch
	for i := range m.cells {
		if between == nil || !m.specs[i].Lazy || !m.job.ran.has(i) {
			continue
		}
		sources := between.cells[i].sources
		odds := 2
		if slices.Equal(sources, m.job.beforeBatch.cells[i].sources) {
			odds = 8 // as it seldom does, unless the rule had others on the way
		}
		if !slices.Equal(sources, m.cells[i].sources) && m.chance.IntN(odds) == 0 {
			m.missed = append(m.missed, sources...)
		}
	}
}

func (m *model) runAction(i int) {
	c, s, born := &m.cells[i], &m.specs[i], m.cells[i].born
	if m.acting = true; s.Owner != none && m.specs[s.Owner].Lazy {
		m.demand(s.Owner)
	}
	if c.born == born {
		m.check(i)
	}
	if c.born != born {
		return
	}
	due := c.dirty && c.live
	if c.dirty, c.doubt, c.fresh, c.forced = false, false, false, false; !due {
		if m.chance.IntN(2) == 0 { // it has had its turn, and perhaps its chance to see the firings
			c.shown = m.instant
		}
		return
	}
	m.dispose(s.Child)
	m.reader, m.reading, m.window = i, &m.job.sources, window{c.shown, m.instant}
	c.shown = m.instant
	if s.Kind == observer {
		m.runObserver(i)
	} else {
		m.call("run", i)
		v, reads := s.evaluate(m, 0)
		m.out.Log = append(m.out.Log, entry{"run", i, v, reads})
		m.hints = append(m.hints, hint{cell: i, digest: mix(reads, v), pulse: m.pulses, acts: true})
		_ = s.react(m, i, v)
	}
	m.failIf(m.doomed)
	m.reading = nil
	m.startChildren()
	if c.born == born {
		c.sources = m.job.sources
	}
}

// startChildren starts what the running action has made, unless that has to wait for its writes.
func (m *model) startChildren() {
	m.job.ending = true
	for _, i := range m.order {
		if c := &m.cells[i]; c.unstarted && c.live && c.fresh {
			if c.later = m.job.wroteInUpdate; !c.later && m.specs[i].Kind == rule {
				m.demand(i)
			}
		}
	}
	m.each(func(c *state) { c.unstarted = false })
	m.job.ending, m.job.wroteInUpdate = false, false
}

// holdsBack reports whether a new rule waits for the end of the running call or action.
// After a batch, what an action's reads create counts as its own.
func (m *model) holdsBack() bool {
	return m.updating || m.acting && !m.job.ending && m.job.beforeBatch != nil && m.batch == nil
}

func (m *model) runObserver(i int) {
	c, source := &m.cells[i], m.specs[i].Expr.N
	m.job.sources, m.reading = []int{source}, nil
	m.demand(source)
	switch v, past := m.look(source); {
	case past:
		m.tellFirings(i, m.missedFirings(source))
	case !m.specs[source].Kind.isEvent():
		old := c.last
		c.last = v
		m.tell(i, old, v)
	case v != 0:
		m.tell(i, 0, v)
	}
}

// tellFirings reports each firing as a pulse would: it fails alone, and its writes land before the next.
func (m *model) tellFirings(i int, firings []firing) {
	for n, f := range firings {
		if n > 0 && !m.cells[i].live {
			return
		}
		m.runJob(func() {
			m.job.wrote = false
			if m.tell(i, 0, f.value); m.job.wrote && n < len(firings)-1 {
				_ = m.runBatch(nil, 0)
			}
			m.failIf(m.doomed)
			m.startChildren()
		})
	}
}

func (m *model) tell(i, old, v int) {
	if len(m.out.Log) > maxLog {
		m.out.Unsettled = true
		return
	}
	m.call("run", i)
	m.out.Log = append(m.out.Log, entry{"told", i, v, old})
	m.hints = append(m.hints, hint{cell: i, digest: v, pulse: m.pulses, acts: true})
	_ = m.specs[i].react(m, i, v%modulus)
}
