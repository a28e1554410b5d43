package simulation

import "slices"

// do is a call of the API. In a batch it settles at once.
func (m *model) do(o op, plus int) (err error) {
	if m.retired(o.Cell) && o.Call != "fail" {
		return nil
	}
	settles := m.callsSettle() && m.matters(o)
	m.updating = m.updating || settles
	switch c := &m.cells[o.Cell]; o.Call {
	case "update":
		err = m.update(o.Ops, plus)
	case "batch":
		return m.runBatch(o.Ops, plus)
	case "reject":
		return errPlanned
	case "fail":
		panic(failure{})
	case "repeat":
		c.repeat = true
	case "poll":
		c.polls = true
	case "create":
		m.create(o.Cell)
		defer func() { c.known = true }()
	case "get", "peek":
		v := read(m, o.Call, o.Cell)
		m.out.Log = append(m.out.Log, entry{What: o.Call, Cell: o.Cell, Value: v})
		return nil
	default:
		if !m.matters(o) {
			return nil
		}
		m.callMethod(o.Cell, o.Call, (o.N+plus)%modulus)
	}
	if settles {
		m.failIf(err != nil)
		m.settleCall()
	}
	return err
}

// matters reports whether a call has anything to do. If not, it calls for no pulse.
func (m *model) matters(o op) bool {
	switch c, k := &m.cells[o.Cell], m.specs[o.Cell].Kind; o.Call {
	case "get", "peek", "batch":
		return false
	case "update", "create":
		return true
	case "dispose":
		return c.known && c.live && k.disposable()
	case "refresh":
		return c.known && c.live && k.reruns()
	case "activate":
		return c.known && c.live && c.dormant
	default:
		return c.known
	}
}

func (m *model) callMethod(i int, method string, n int) {
	if method != "dispose" && method != "activate" {
		m.job.wrote, m.job.wroteInUpdate = true, m.job.wroteInUpdate || m.updates > 0 && method != "refresh"
	}
	switch c := &m.cells[i]; method {
	case "set", "modify":
		m.write(i, n, method == "set")
	case "send":
		c.sent, c.written = append(slices.Clip(c.sent), n), true
	case "dispose":
		m.dispose(i)
	case "refresh":
		c.refresh, c.news = true, true
	case "activate":
		c.dormant = false
	}
}

func (m *model) update(ops []op, plus int) error {
	conflicts := m.conflicts
	m.updates++
	err := doAll(m, ops, plus)
	m.updates--
	if m.doomed = m.doomed || err != nil; m.doomed || m.conflicts > conflicts {
		return errPlanned
	}
	return nil
}

func (m *model) create(i int) {
	s, c := &m.specs[i], &m.cells[i]
	if s.Owner != none && !m.cells[s.Owner].live {
		return
	}
	homeless := s.In != none && !m.cells[s.In].live && s.Kind.disposable()
	m.doomed = m.doomed || homeless && s.Kind.runs()
	m.births++
	*c = state{
		live: !homeless, fresh: s.Kind.runs(), dirty: s.Kind.runs(), dormant: s.Optional,
		born: m.births, runs: c.runs, reads: c.reads, news: c.news, last: none,
	}
	c.unstarted = m.acting && m.batch == nil && (m.pulse == nil || m.holdsBack())
	if m.batch != nil {
		c.shown = m.instant
	}
}

func (m *model) write(i, n int, assign bool) {
	c := &m.cells[i]
	switch {
	case !c.live:
		m.doomed = true
		return
	case assign && c.assigned:
		if m.call("equal", i); c.staged != n {
			c.conflict = true
			m.conflicts++
		}
	case assign:
		c.staged = n
	case c.written:
		c.staged = (c.staged + n) % modulus
	default:
		m.demand(i)
		v, _ := m.look(i)
		c.staged = (v + n) % modulus
	}
	c.written, c.assigned = true, c.assigned || assign
}

func (m *model) dispose(i int) {
	if i == none || !m.specs[i].Kind.disposable() || !m.cells[i].live {
		return
	}
	c := &m.cells[i]
	c.revocable = m.acting && m.updates > 0 && m.pulse == nil
	c.live = false
	if c.fallen && (m.pulse != nil || m.acting) {
		m.cutLoop(i)
	}
	m.dispose(m.specs[i].Child)
	for j := i + 1; j < len(m.specs) && m.specs[i].Kind == scope; j++ {
		if m.specs[j].In == i {
			m.dispose(j)
		}
	}
}
