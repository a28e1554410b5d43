package state

import (
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/equality"
)

// A restoration is the one way to put state back. A load, an undo, a redo and a store differ only in where
// they get the deltas. Each calls [Put] for the leaves of the root, and [Await] for the entries of its views.
//
// It is one pulse, so rules go from the old state to the new and see none in between:
//
//   - The leaves that exist are written together.
//   - An entry that the pulse makes is given its state as it is born, before a rule can read it.
//   - A writable rule that is put back runs only to find its sources, so it follows those of the new state.
//
// But an entry cannot be given its state at birth if the function that made it has already run its rules, as by
// reading its total. Such an entry is written when the pulse has settled, and that is repeated until none is left.
type restoration struct {
	graph *engine.Graph
	waits []*wait
	byKey map[viewKey][]*wait
	given map[*engine.Cell]bool // the rules that have been put back
	exact bool
	Policy
}

// A Policy is for a caller that knows all the state, and not just the part that it is putting back.
type Policy struct {
	// Keep reports whether a writable rule that is given no value is to keep the one that it has.
	Keep func(*engine.Cell) bool
	// Settled is called when all has been written. A rule that it reads is still kept.
	Settled func()
}

type viewKey struct {
	view *engine.Cell
	key  any
}

// A Want is the state for one key of a view.
type Want struct {
	Key any
	// Fill calls Put and Await for what the view has for the key. It is called again if that is made anew.
	// The entry is nil if the value was not made for the key.
	Fill func(value any, e *Entry) error
	// Missing, unless it is nil, is called if the view does not have the key in the end.
	Missing func() error
	// ByJSON says that Fill goes wherever package json would, which may be outside the entry.
	ByJSON bool
}

// ForEntry returns a want for a key whose value has no state unless it was made for that key.
func ForEntry(key any, fill func(*Entry) error) Want {
	return Want{Key: key, Fill: func(_ any, e *Entry) error {
		if e == nil {
			return nil
		}
		return fill(e)
	}}
}

type wait struct {
	Want
	view        View
	wasDisposed bool
	filled      bool
	value       any // that was filled
	entry       *Entry
}

// current returns the restoration that is under way, and begins one if need be.
func current(g *engine.Graph) *restoration {
	r, ok := g.Restoration().(*restoration)
	if !ok {
		r = &restoration{graph: g}
		g.SetRestoration(r)
	}
	return r
}

// Restore runs fill as one instant of the open batch, and returns when that has settled.
func Restore(g *engine.Graph, p Policy, fill func() error) error {
	return g.Update(func() error {
		current(g).Policy = p
		return fill()
	})
}

// Put gives a leaf a delta. It is a write, and the caller holds the graph.
func Put(leaf Leaf, d Delta) error {
	c := leaf.Cell()
	g := engine.GraphOf(c)
	if err := g.CheckWriting(c); err != nil {
		return err
	}
	current(g)
	if _, unknown := d.(Unknown); leaf.Kind() == Rule && !unknown {
		g.Again(c, keep)
	}
	return leaf.Restore(d)
}

func keep(rule *engine.Cell) {
	r := current(engine.GraphOf(rule))
	if r.given == nil {
		r.given = make(map[*engine.Cell]bool)
	}
	if !r.given[rule] {
		r.given[rule] = true
		r.graph.OnUndo(func() { delete(r.given, rule) })
	}
}

// Unchanged is for the Restore of a leaf, as it is about to replace one value with another. It reports whether it need not.
// If only the leaf's own test finds them equal, the rest of the restoration compares exactly, so that the change gets through.
func Unchanged(leaf Typed, old, next any) bool {
	if !leaf.Alike(old, next) {
		return false
	}
	identical := equality.Identical(old, next)
	if r, ok := engine.GraphOf(leaf.Cell()).Restoration().(*restoration); ok && !identical {
		r.exact = true
	}
	return identical
}

// Await has some keys of a view given their state. It is a write, and the caller holds the graph.
func Await(view View, wants []Want) error {
	g := engine.GraphOf(view.Cell())
	if err := g.CheckWriting(view.Cell()); err != nil {
		return err
	}
	g.Again(view.Cell(), func(c *engine.Cell) {
		if c == view.Cell() {
			current(g).await(view, wants)
		} else {
			current(g).await(c.Face().(View), wants)
		}
	})
	return nil
}

func (r *restoration) await(view View, wants []Want) {
	if r.byKey == nil {
		r.byKey = make(map[viewKey][]*wait, len(wants))
	}
	before := len(r.waits)
	for _, want := range wants {
		w, at := &wait{Want: want, view: view, wasDisposed: view.Cell().IsDisposed()}, viewKey{view.Cell(), want.Key}
		r.waits = append(r.waits, w)
		r.byKey[at] = append(r.byKey[at], w)
	}
	r.graph.OnUndo(func() {
		for _, w := range r.waits[before:] {
			at := viewKey{w.view.Cell(), w.Key}
			r.byKey[at] = r.byKey[at][:len(r.byKey[at])-1]
		}
		r.waits = slices.Delete(r.waits, before, len(r.waits))
	})
}

func (r *restoration) born(e *Entry) {
	for _, w := range r.byKey[viewKey{e.View.Cell(), e.Key}] {
		if w.ByJSON && e.isIndirect() {
			return
		}
		engine.Preset(e.Scope, e.Given, func() error { return w.fill(e.Value, e) })
	}
}

// isIndirect keeps no tree, as nothing may ever follow the entry.
func (e *Entry) isIndirect() bool {
	t, _ := build(e.Value, e.Scope, false, nil)
	return t.indirect
}

func (w *wait) fill(value any, e *Entry) error {
	w.filled, w.value, w.entry = true, value, e
	return w.Fill(value, e)
}

// outlived reports whether the view has gone during the restoration, with the entry that it was in.
func (w *wait) outlived() bool { return w.view.Cell().IsDisposed() && !w.wasDisposed }

// isDue reports whether what the view has for the key is known to be another than was filled.
func (w *wait) isDue(value any, e *Entry) bool {
	if !w.filled || e != nil {
		return !w.filled || e != w.entry
	}
	alike := func(a, b any) bool { return equality.Of[any]().Equal(a, b) || equality.Alike(a, b) }
	return !alike(w.value, value) && alike(value, value) // one that holds a function is unlike even itself
}

func (r *restoration) Write() error {
	for i := 0; i < len(r.waits); i++ { //nolint:intrange // it grows
		w := r.waits[i]
		value, e, ok := w.view.Get(w.Key)
		if !ok || w.outlived() || !w.isDue(value, e) {
			continue
		}
		if err := w.fill(value, e); err != nil {
			return err
		}
	}
	return nil
}

func (r *restoration) End() error {
	for _, w := range r.waits {
		if _, _, ok := w.view.Get(w.Key); ok || w.outlived() || w.Missing == nil {
			continue
		}
		if err := w.Missing(); err != nil {
			return err
		}
	}
	for rule := range r.given { // a later round may have left a lazy one out of date
		engine.Settle(rule)
	}
	if r.Settled != nil {
		r.Settled()
	}
	return nil
}

func (r *restoration) Waiting() bool             { return len(r.waits) > 0 }
func (r *restoration) Exact() bool               { return r.exact }
func (r *restoration) Keeps(c *engine.Cell) bool { return r.given[c] || r.Keep != nil && r.Keep(c) }
