package undo

import (
	"slices"

	"github.com/cells/cells/internal/batchmap"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// A record follows the changes to the state of a component. It implements state.Follower.
// Its work follows the size of those changes. All its methods need the graph held, and roll back.
type record struct {
	history *History
	graph   *engine.Graph
	root    *state.Root
	waiting bool // the history is to catch up when the transaction is at rest
	span

	// taken has the values at the last take of the cells that a batch has changed, as their old values are from its start.
	taken batchmap.Map[*engine.Cell, state.Delta]
}

// A span is what has happened since the last take.
type span struct {
	notes []note
	noted map[*engine.Cell]int // where in notes a value or rule is, unless that has been undone
	since uint64               // entries with higher numbers came within the span, and will go if that is undone
	born  []state.Address      // the components that ignored writes have made
}

// A note says what a leaf held.
type note struct {
	at      state.Address
	leaf    state.Leaf
	delta   state.Delta
	young   bool   // its component came within the span
	gone    bool   // it is all that the leaf held when its component went
	idle    bool   // it is of a lazy rule that was out of date, and has not been set
	carried bool   // it is of a lazy rule as the span began, and no change in itself
	batch   uint64 // the start of the batch that made it, plus one; else 0
}

// isOneValue reports whether each delta of the leaf is all that it holds.
func (n *note) isOneValue() bool { return n.leaf.Kind() == state.Value || n.leaf.Kind() == state.Rule }

// isLazy reports whether n is of a lazy rule that is still part of the state.
func (n *note) isLazy() bool { return n.leaf.Cell().IsLazy() && !n.leaf.Cell().IsDisposed() }

// Changed implements state.Follower.
func (r *record) Changed(p state.Place, how engine.Change) {
	c := p.Leaf.Cell()
	if i, ok := r.noted[c]; ok && i < len(r.notes) && r.notes[i].leaf.Cell() == c {
		if n := r.notes[i]; (n.idle || n.carried) && how == engine.NewValue {
			n.idle, n.carried = false, false
			r.add(n)
		}
		return
	}
	delta, known := r.taken.Get(r.graph, c)
	if !known {
		delta = p.Leaf.Before(how)
	}
	if delta != nil {
		young := p.Entry != nil && p.Entry.Number > r.since
		r.add(note{at: p.At, leaf: p.Leaf, delta: delta, young: young, idle: how == engine.WasStale})
	}
}

// Born implements state.Follower. A new component has nothing to go back to.
func (r *record) Born(_ *state.Entry, at state.Address) {
	if !r.history.isIgnoring() {
		return
	}
	before := r.born
	r.born = append(r.born, at)
	r.graph.OnUndo(func() { r.born = before })
	r.awaitRest()
}

// Closed implements state.Follower. It keeps all the state of a component that has gone.
func (r *record) Closed(e *state.Entry, at state.Address) {
	if e.Number > r.since || r.root.Scope.Disposed() {
		return
	}
	for _, n := range r.root.Of(e).Nodes {
		if n.Leaf != nil { // the entries of a view are closed in their turn
			r.add(note{at: at.At(n.Path), leaf: n.Leaf, delta: n.Leaf.Snapshot(), gone: true})
		}
	}
}

// Loaded is called when a store has loaded the component. To undo that would empty the store.
func (r *record) Loaded() error { return r.history.Clear() }

// Remote is called by a store, in a batch of its own, to load what other replicas have written.
func (r *record) Remote(load func() error) error {
	if !r.history.localOnly {
		return load()
	}
	return r.history.ignore(load, true)
}

func (r *record) add(n note) {
	n.batch = 0
	if r.graph.Batching() {
		n.batch = r.graph.BatchWindow().After + 1
	}
	before := len(r.notes)
	r.append(n)
	r.graph.OnUndo(func() { r.notes = slices.Delete(r.notes, before, len(r.notes)) })
	r.awaitRest()
}

func (r *record) awaitRest() {
	if !r.waiting {
		r.waiting = true
		engine.AtRest(r.root.Scope, r.rest)
	}
}

func (s *span) append(n note) {
	if n.isOneValue() {
		if s.noted == nil {
			s.noted = make(map[*engine.Cell]int)
		}
		s.noted[n.leaf.Cell()] = len(s.notes)
	}
	s.notes = append(s.notes, n)
}

func (r *record) rest() {
	r.waiting = false
	if !r.root.Scope.Disposed() {
		r.history.catchUp()
	}
}

// inBatch reports whether any change since the last take was made by the batch that began at a clock.
func (r *record) inBatch(clock uint64) bool {
	return slices.ContainsFunc(r.notes, func(n note) bool { return n.batch == clock+1 && !n.idle })
}

// take returns what would undo the changes since the last take. It has no targets if they come to nothing.
func (r *record) take() *patch {
	// A lazy rule is computed only if there is no other way to tell whether it has changed.
	r.compute((*engine.Cell).InDoubt)
	p := r.patch()
	if p.targets == nil && r.compute((*engine.Cell).IsStale) {
		p = r.patch()
	}
	ended := r.span
	r.span = span{since: r.graph.Tree().LastID()}
	if r.graph.Batching() {
		r.graph.OnUndo(func() { r.span = ended })
		r.carryOver(ended.notes)
	}
	return p
}

// compute brings up to date some of the lazy rules that were so before, and reports whether there were any.
func (r *record) compute(which func(*engine.Cell) bool) (found bool) {
	for _, n := range r.notes {
		if c := n.leaf.Cell(); n.isLazy() && !n.idle && which(c) {
			engine.Settle(c)
			found = true
		}
	}
	return found
}

// patch has no targets unless some leaf has certainly changed.
func (r *record) patch() *patch {
	var all patch
	for _, n := range r.notes {
		if !n.young {
			_, unknown := n.delta.(state.Unknown)
			all.add(target{n.at, n.leaf.Kind(), []state.Delta{n.delta}, n.gone || n.isOneValue(), n.idle || n.gone && unknown, n.gone})
		}
	}
	gone := make(map[state.Address]bool)
	for _, n := range r.notes {
		gone[n.at] = gone[n.at] || n.gone
	}
	p, changed := new(patch), false
	for _, t := range all.targets {
		// If its key has gone and come back, this is another leaf than the notes are of.
		leaf := r.root.Resolve(t.at).Leaf
		differs := leaf != nil && !state.Holds(leaf, t.deltas)
		changed = changed || differs && !t.idle && (gone[t.at] || !leaf.Cell().IsStale())
		// A rule that has come back to its value may not do so on the way back.
		if differs || gone[t.at] || t.kind == state.Rule {
			p.targets = append(p.targets, t)
		}
	}
	if !changed {
		return new(patch)
	}
	return p
}

// carryOver readies a span that begins in the midst of a batch. The graph's old values are from
// the start of that, and it will not say again that one of these lazy rules is out of date.
func (r *record) carryOver(notes []note) {
	for _, n := range notes {
		c := n.leaf.Cell()
		if _, again := r.noted[c]; again || !n.isOneValue() || n.gone {
			continue
		}
		now := n.leaf.Snapshot()
		if n.isLazy() {
			r.append(note{at: n.at, leaf: n.leaf, delta: now, idle: c.IsStale(), carried: true})
			continue
		}
		r.taken.Set(r.graph, c, now)
	}
}
