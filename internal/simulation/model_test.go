package simulation

import (
	"math/rand/v2"
	"slices"
)

// The model has no levels, queue, stamps or journal. It asks every rule in turn
// whether a source has changed, and undoes by keeping a copy of everything.
// What the semantics leave open, such as the order of unrelated rules, it
// decides by chance.
//
// This file has its state and the transaction. The other model files have the
// calls, the pulse, its rules, their fallbacks, its actions, and batches.
type model struct {
	specs []spec
	world
	context
	choices
	fault fault
	out   outcome
	hints []hint
	seen  sights // in this step

	births    int
	conflicts int // how many there have ever been
	committed bool
	missed    []int // what an action waits on if the open pulse fails under it
	stuck     bool  // a reset has failed, and waits for a write
	doomed    bool  // the running action or Update has failed, and goes on
	job       job   // of the running action
}

// A world is all that a failure undoes.
type world struct {
	cells   []state
	firings []firing // since the actions of a pulse last ended
	instant int      // how many pulses have taken writes
	batched bool     // a batch has begun since then
}

func (w world) clone() world {
	w.cells = slices.Clone(w.cells)
	return w
}

func (w *world) restore(to world) {
	copy(w.cells, to.cells)
	w.firings, w.instant, w.batched = slices.Clip(to.firings), to.instant, to.batched
}

type state struct {
	value, staged, born, runs, reads int
	sources                          []int
	sent                             []int // to an inbox, for the coming pulse
	shown                            int   // the last instant whose firings an action has been shown
	last                             int   // what an observer was told last

	known, live, fresh, dormant     bool // known: its constructor has returned
	dirty, doubt, fired, resets     bool
	written, assigned, conflict     bool
	refresh, repeat, polls, pollDue bool
	news                            bool // it, or the cell that it replaces, was refreshed, which wakes those that poll
	woken                           bool // it keeps its turn as an action, though its doubt has been settled
	unstarted                       bool // it is new, and the running action has yet to return
	later                           bool // it is new, and starts with the next pulse
	revocable                       bool // it is disposed unless the running action fails
	forced                          bool // it is due whatever its sources hold
	passedOver                      bool // in a batch, as its owner was due
	fallen                          bool // it holds its fallback
	shaken                          bool // and its loop may have been broken
}

// A context says where the model is in the program. Leaving a function, by a failure too, restores it.
type context struct {
	pulse    *pulse // the open one
	path     []int  // the rules being settled
	reading  *[]int // the sources of the running cell
	reader   int    // that cell
	window   window // the instants that the running action or constraint is shown
	batch    *batch
	updates  int  // how many Updates are open
	updating bool // in a call that is made outside, or in a batch, or in its first pulse
	acting   bool
}

// choices are what the semantics leave open in one pulse.
type choices struct {
	seeds     []uint64 // one for each pulse; the last serves for the rest
	pulses    int      // how many have begun in this step
	source    rand.PCG
	chance    *rand.Rand
	order     []int // in which the rules are asked
	guide     guide // suggests one such order
	curiosity int   // how likely a check is to run a lazy source that was left stale, out of 4
	caution   int   // how likely a rule that was found clean is to be asked again, out of 4
}

func newModel(specs []spec) *model {
	m := &model{specs: specs, world: world{cells: make([]state, len(specs))}}
	m.chance, m.order = rand.New(&m.source), make([]int, len(specs))
	return m
}

// choose makes the choices for the next pulse.
func (c *choices) choose() {
	c.source.Seed(c.seeds[min(c.pulses, len(c.seeds)-1)], 0)
	for i := range c.order {
		j := c.chance.IntN(i + 1)
		c.order[i] = c.order[j]
		c.order[j] = i
	}
	if c.chance.IntN(2) == 0 {
		ahead := max(c.chance.IntN(16)-10, 0) // the engine may have got further in a pulse that failed
		c.guide[min(ahead, len(c.guide)):].arrange(c.order)
	}
	c.curiosity, c.caution = c.chance.IntN(8)-3, c.chance.IntN(7)-1
	c.pulses++
}

type failure struct{}

// attempt runs fn, and reports whether it got to its end.
func (m *model) attempt(fn func()) (ok bool) {
	outer := m.context
	defer func() {
		if m.context = outer; !ok {
			if v := recover(); v != (failure{}) {
				panic(v)
			}
			m.out.Failed, m.out.AfterCommit, m.doomed = true, m.committed, false
		}
	}()
	fn()
	return true
}

// try runs fn, and undoes it if it fails.
func (m *model) try(fn func()) bool {
	before := m.clone()
	ok := m.attempt(fn)
	if !ok {
		m.restore(before)
	}
	return ok
}

func (m *model) failIf(failed bool) {
	if failed {
		panic(failure{})
	}
}

// call marks the start of user code.
func (m *model) call(site string, i int) {
	if site == "run" {
		m.guide.pass(i, m.specs)
	}
	m.failIf(m.fault.strikes(site, i))
}

func (m *model) any(test func(*state) bool) bool {
	for i := range m.cells {
		if test(&m.cells[i]) {
			return true
		}
	}
	return false
}

func (m *model) each(change func(*state)) {
	for i := range m.cells {
		change(&m.cells[i])
	}
}

func (c *state) stale() bool      { return c.dirty || c.doubt }
func (c *state) waiting() bool    { return c.stale() || c.woken }
func (c *state) planReset()       { c.resets = c.fired }
func (c *state) hasWrite() bool   { return c.written }
func (c *state) hasWork() bool    { return c.written || c.refresh || c.later }
func (c *state) inConflict() bool { return c.conflict }
func (c *state) mustReset() bool  { return c.resets }
func (c *state) mustRepeat() bool { return c.repeat || c.leftLoop() }

// play runs a step to its end.
func (m *model) play(step op) {
	m.out, m.committed, m.pulses, m.hints = outcome{}, false, 0, m.hints[:0]
	m.each(func(c *state) { c.runs, c.reads, c.pollDue, c.polls = 0, 0, c.pollDue || c.polls, false })
	m.stuck = step.Call != "update" && m.any((*state).mustReset)
	m.seen = sights{}
	m.choose()
	if !m.try(func() {
		m.updating = m.matters(step)
		m.failIf(m.do(step, 0) != nil || m.doomed)
		if m.updating {
			m.runPulse()
		}
		m.committed = m.updating || step.Call == "batch"
	}) {
		return
	}
	pulses := 0
	if m.committed {
		pulses++
	}
	for ; ; pulses++ {
		pulses += m.act(maxPulses - pulses)
		m.forgetFirings()
		m.each((*state).planReset)
		if m.out.Unsettled || !m.any(func(c *state) bool { return c.hasWork() || c.mustRepeat() || c.resets && !m.stuck }) {
			return
		}
		if m.out.Unsettled = pulses >= maxPulses; m.out.Unsettled {
			return
		}
		if m.try(m.runPulse) {
			m.committed = true
		} else {
			m.dropPulse()
		}
	}
}

// dropPulse follows the failure of a later pulse. The next goes without its
// writes, or failing those its Repeats.
func (m *model) dropPulse() {
	wrote, repeats := m.committed && m.any((*state).hasWork), m.committed && m.any((*state).mustRepeat)
	m.each(func(c *state) {
		c.written, c.assigned, c.conflict, c.sent, c.refresh, c.news = false, false, false, nil, false, false
		c.fallen = c.fallen && (c.live || wrote)
		c.repeat, c.live, c.later = c.repeat && wrote, c.live && !c.later, false
	})
	m.stuck = !wrote && !repeats
}

func (m *model) outcome() outcome {
	out, n := m.out, len(m.cells)
	all := make([]int, 3*n)
	out.Runs, out.Reads, out.Values = all[:n], all[n:2*n], all[2*n:]
	for i := range m.cells {
		c := &m.cells[i]
		if out.Runs[i], out.Reads[i] = c.runs, c.reads; m.specs[i].shown() {
			out.Values[i] = c.value
		}
	}
	return out
}
