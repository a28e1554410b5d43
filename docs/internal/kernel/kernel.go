// Package kernel is the engine's algorithm and nothing else, to be read from top to bottom.
// A test holds it to the real engine. Nothing else uses it.
//
// A rule's sources are the cells that it read when it last ran, and it is one of their
// readers. Its level is above theirs. A write wakes the readers of a value, and woken rules
// run lowest level first, so each runs once, when its sources are final. A rule that starts
// to read a cell whose turn has not come pulls it. If a rule fails, the journal undoes
// the write. If none does, the write commits, and the actions on the agenda run.
//
// It leaves out much that the engine allows: here a graph is for one goroutine, and a rule
// or action may not write, create a rule or action, read itself or call recover.
package kernel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Graph is a set of cells that change together. A pulse is one write, with the rules that it runs.
type Graph struct {
	running *node     // the rule or action whose reads are being tracked
	queue   [][]*node // the woken rules, by level
	horizon int       // the level being run; every cell below it is final
	pulse   int       // the number of the latest pulse
	ran     []*node   // the rules that have run in this pulse
	journal []func()  // how to put back each value that this pulse has changed
	agenda  []*node   // the woken actions, which wait for the commit
	actions int       // how many have been made
}

// A node is a value, a rule or an action, without its type.
type node struct {
	run              func() // nil for a value
	sources, readers []*node
	reads            []*node // of the latest run; they become the sources at the commit
	level            int     // 0 for a value; a rule is above all its sources
	action           int     // 1 for the oldest action, and so on; 0 for a cell
	dirty            bool    // a source has changed in this pulse
	pulling          bool    // a pull of it has begun and not ended
	settled          int     // the last pulse in which a pull of it ended
}

// A Cell is a value or a rule.
type Cell[T comparable] struct {
	node
	graph *Graph
	value T
}

// New returns an empty graph. Between pulses every cell is final, so all are below the horizon.
func New() *Graph { return &Graph{horizon: math.MaxInt} }

// NewValue returns a cell that can be set.
func NewValue[T comparable](g *Graph, v T) *Cell[T] { return &Cell[T]{graph: g, value: v} }

// NewRule returns a cell that holds the result of fn, or the failure of its first run.
func NewRule[T comparable](g *Graph, fn func() T) (*Cell[T], error) {
	c := &Cell[T]{graph: g, node: node{level: 1}}
	c.run = func() { c.store(fn()) }
	err := g.transact(func() { g.wake(&c.node) })
	if err != nil {
		return nil, err
	}
	return c, nil
}

// NewAction runs fn now, and after each commit that has changed one of its sources.
func NewAction(g *Graph, fn func()) error {
	g.actions++
	return g.transact(func() { g.wake(&node{run: fn, action: g.actions}) })
}

// Set changes a value, and all that follows from it. If a rule fails, nothing has changed.
func (c *Cell[T]) Set(v T) error {
	if c.run != nil {
		return errors.New("a rule cannot be set")
	}
	return c.graph.transact(func() { c.store(v) })
}

// Get returns the final value. The running rule or action, if any, will have c as a source.
func (c *Cell[T]) Get() T {
	if reader := c.graph.running; reader != nil {
		reader.reads = append(reader.reads, &c.node)
	}
	c.graph.pull(&c.node)
	return c.value
}

// store is the only way that a cell changes. An equal value wakes nothing, so the change stops there.
func (c *Cell[T]) store(v T) {
	old := c.value
	if v == old {
		return
	}
	c.value = v
	c.graph.journal = append(c.graph.journal, func() { c.value = old })
	for _, reader := range c.readers {
		c.graph.wake(reader)
	}
}

// wake puts a rule in the queue, or an action on the agenda, at most once in a pulse.
func (g *Graph) wake(n *node) {
	if n.dirty {
		return
	}
	n.dirty = true
	if n.action > 0 {
		g.agenda = append(g.agenda, n)
		return
	}
	for len(g.queue) <= n.level {
		g.queue = append(g.queue, nil)
	}
	g.queue[n.level] = append(g.queue[n.level], n)
}

// transact is the whole of a write: the rules, then a rollback or a commit, then the actions.
func (g *Graph) transact(write func()) error {
	if g.running != nil {
		panic("a rule or action may only read")
	}
	g.pulse++
	err := try(func() {
		write()
		g.propagate()
	})
	g.horizon = math.MaxInt
	if err != nil {
		g.rollBack()
		return err
	}
	g.commit()
	return g.act()
}

// propagate gives each woken rule its turn. One that changes wakes others, all at higher levels.
func (g *Graph) propagate() {
	for g.horizon = 1; g.horizon < len(g.queue); g.horizon++ {
		for _, rule := range g.queue[g.horizon] {
			g.pull(rule)
		}
	}
}

// pull makes n final, in its turn or ahead of it.
//
// Say that a, at level 1, starts to read c, at level 3, which reads b. Nothing has woken c
// yet, but b may be in the queue. So the pull goes to b first. If b changes, it wakes c, and c runs.
func (g *Graph) pull(n *node) {
	if n.level < g.horizon || n.settled == g.pulse {
		return
	}
	if n.pulling {
		panic("cycle") // n needs its own value
	}
	n.pulling = true
	defer func() { n.pulling = false }()

	// The order matters. In "if ok.Get() { x.Get() }", once ok has changed x may be a source no more.
	for _, source := range n.sources {
		if n.dirty {
			break
		}
		g.pull(source)
	}
	if n.dirty {
		g.ran = append(g.ran, n)
		g.track(n)
	}
	n.settled = g.pulse
}

// track runs a rule or action, and has Get note what it reads. A pull may run another inside it.
func (g *Graph) track(n *node) {
	outer := g.running
	defer func() { g.running = outer }()
	g.running, n.reads = n, nil
	n.run()
}

// rollBack undoes a pulse. It has no sources or levels to put back, as only a commit changes those.
func (g *Graph) rollBack() {
	for _, undo := range slices.Backward(g.journal) {
		undo()
	}
	for _, n := range append(slices.Concat(g.queue...), g.agenda...) {
		n.dirty = false
	}
	g.queue, g.ran, g.journal, g.agenda = nil, nil, nil, nil
}

// commit keeps a pulse. All sources change before any level does: if a read b
// and now b reads a, then halfway each would have to be above the other.
func (g *Graph) commit() {
	for _, rule := range g.ran {
		rule.keepReads()
	}
	for _, rule := range g.ran {
		rule.rise()
	}
	g.queue, g.ran, g.journal = nil, nil, nil
}

// keepReads makes the reads of the latest run the sources of n, which is then up to date.
func (n *node) keepReads() {
	for _, source := range n.sources {
		source.readers = slices.DeleteFunc(source.readers, func(reader *node) bool { return reader == n })
	}
	n.sources, n.dirty = n.reads, false
	for _, source := range n.sources {
		source.readers = append(source.readers, n)
	}
}

// rise puts n above its sources, and its readers above n.
func (n *node) rise() {
	was := n.level
	for _, source := range n.sources {
		n.level = max(n.level, source.level+1)
	}
	if n.level > was {
		for _, reader := range n.readers {
			reader.rise()
		}
	}
}

// act runs the agenda, oldest action first. The write has committed, so a failure undoes nothing.
func (g *Graph) act() (failures error) {
	slices.SortFunc(g.agenda, func(a, b *node) int { return cmp.Compare(a.action, b.action) })
	for _, action := range g.agenda {
		err := try(func() { g.track(action) })
		if err != nil {
			failures = errors.Join(failures, err)
			for _, source := range action.sources { // it was cut short, so it keeps its old sources too
				if !slices.Contains(action.reads, source) {
					action.reads = append(action.reads, source)
				}
			}
		}
		action.keepReads()
	}
	g.agenda = nil
	return failures
}

// try turns a panic into an error.
func try(fn func()) (err error) {
	defer func() {
		cause := recover()
		if cause != nil {
			err = fmt.Errorf("failed: %v", cause)
		}
	}()
	fn()
	return nil
}
