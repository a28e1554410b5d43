package state

import (
	"slices"

	"github.com/cells/cells/internal/engine"
)

// A Record follows the changes to the state of a component. It implements engine.Witness.
// Its work follows the size of those changes. All its methods need the graph held, and roll back.
type Record struct {
	scope *engine.Scope
	root  *tree
	due   func() // is to call Take, once the transaction is at rest

	notes   []note
	noted   map[*engine.Cell]int // where in notes a value or rule is, unless that has been taken or undone
	since   uint64               // entries with higher makers came after the last Take
	waiting bool                 // due has been asked for
	// taken has the values at the last Take of the cells that a batch has changed, as their old values are from its start.
	taken map[*engine.Cell]Delta
}

type note struct {
	change
	leaf  Leaf
	young bool   // its component came after the last Take, and will go if that is undone
	idle  bool   // it alone is not worth undoing
	batch uint64 // the start of the batch that made it, plus one; else 0
}

// NewRecord returns a record of a component that is complete. It calls due when a transaction that
// has changed the state is at rest. It stops with the scope, and returns nil if there is no state.
func NewRecord(scope *engine.Scope, component any, due func()) *Record {
	r := &Record{scope: scope, root: treeOf(component, nil), due: due, since: scope.Graph().LastID()}
	if len(r.root.nodes) == 0 {
		return nil
	}
	scope.OnDispose(scope.Graph().AddWitness(r))
	return r
}

// Changed implements engine.Witness.
func (r *Record) Changed(c *engine.Cell, how engine.Change) {
	if i, ok := r.noted[c]; ok && i < len(r.notes) && r.notes[i].leaf.Cell() == c {
		return
	}
	nodes, entry := r.root.locate(c)
	in, maker, ok := r.root.addressOf(entry)
	for _, n := range nodes {
		if !ok || n.leaf == nil {
			continue
		}
		delta, known := r.taken[c]
		if !known {
			delta = n.leaf.Before(how)
		}
		if n.leaf.Kind() != Structure {
			if r.noted == nil {
				r.noted = make(map[*engine.Cell]int)
			}
			r.noted[c] = len(r.notes)
		}
		if delta != nil {
			r.add(note{change: change{address{in, n.path}, n.leaf.Kind(), delta}, leaf: n.leaf, young: maker > r.since, idle: how == engine.Outdated && c.IsStale()})
		}
	}
}

// Closed implements engine.Witness. It keeps all the state of a component that has gone.
func (r *Record) Closed(s *engine.Scope) {
	e := s.Entry.(*Entry)
	if e.View.Cell().IsDisposed() { // it goes with an outer one, or with the whole
		return
	}
	if in, maker, ok := r.root.addressOf(e); ok && maker <= r.since {
		r.snapshot(e, in)
	}
}

func (r *Record) snapshot(e *Entry, in *entryAddress) {
	for _, n := range e.leaves().nodes {
		at := address{in, n.path}
		if n.leaf != nil {
			r.add(note{change: change{at, n.leaf.Kind(), n.leaf.Snapshot()}, leaf: gone{n.leaf}, idle: true})
			continue
		}
		for inner := range n.view.Entries() {
			if inner.Maker <= r.since {
				r.snapshot(inner, &entryAddress{at, inner.Key})
			}
		}
	}
}

// gone is a leaf whose component has been disposed.
type gone struct{ Leaf }

func (gone) Holds([]Delta) bool { return false }

func (r *Record) add(n note) {
	g, before := r.scope.Graph(), len(r.notes)
	if g.Batching() {
		n.batch = g.BatchWindow().After + 1
	}
	r.notes = append(r.notes, n)
	g.OnUndo(func() { r.notes = slices.Delete(r.notes, before, len(r.notes)) })
	if !r.waiting {
		r.waiting = true
		r.scope.AtRest(func() {
			if r.waiting = false; !r.scope.Disposed() {
				r.due()
			}
			r.taken = nil
		})
	}
}

// Pending reports whether Take may have anything to give.
func (r *Record) Pending() bool { return len(r.notes) > 0 }

// InBatch reports whether any change since the last Take was made by the batch that began at a clock.
func (r *Record) InBatch(clock uint64) bool {
	return slices.ContainsFunc(r.notes, func(n note) bool { return n.batch == clock+1 })
}

// Take returns what would undo the changes since the last Take, or nil if they come to nothing.
func (r *Record) Take() Patch {
	g, notes, since, taken := r.scope.Graph(), r.notes, r.since, r.taken
	r.notes, r.noted, r.since = nil, nil, g.LastID()
	if g.Batching() {
		r.taken = make(map[*engine.Cell]Delta)
		for c, delta := range taken {
			r.taken[c] = delta
		}
		for _, n := range notes {
			if n.kind != Structure {
				r.taken[n.leaf.Cell()] = n.leaf.Snapshot()
			}
		}
		g.OnUndo(func() { r.notes, r.noted, r.since, r.taken = notes, nil, since, taken })
	}

	deltas := make(map[Leaf][]Delta)
	for _, n := range notes {
		deltas[n.leaf] = append(deltas[n.leaf], n.delta)
	}
	same := make(map[Leaf]bool, len(deltas))
	var patch Patch
	worthIt := false
	for _, n := range notes {
		if _, known := same[n.leaf]; !known {
			same[n.leaf] = n.young || n.leaf.Holds(deltas[n.leaf])
		}
		// A rule that has come back to its value may not do so on the way back.
		if !same[n.leaf] || n.kind == Rule && !n.young {
			patch = append(patch, n.change)
		}
		worthIt = worthIt || !same[n.leaf] && !n.idle
	}
	if !worthIt {
		return nil
	}
	return patch
}
