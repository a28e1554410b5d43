package undo

import (
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// A patch takes a component back to an earlier state. It has one target for each leaf that has changed.
type patch struct {
	targets []target
	index   map[state.Address]int // nil until it is needed
	// loose has the writable rules that ignored writes have changed since, and the components that they have made.
	loose addresses
}

// A target is an address, and what the leaf there is to take.
type target struct {
	at     state.Address
	kind   state.Kind
	deltas []state.Delta // oldest first
	whole  bool          // the last says all that the leaf held, so later ones do not matter
	idle   bool          // it is a lazy rule that was out of date, and has not been set
	gone   bool          // its component went, so a leaf that is at the address now is another
}

func (p *patch) indexed() map[state.Address]int {
	if p.index == nil {
		p.index = make(map[state.Address]int, len(p.targets))
		for i, t := range p.targets {
			p.index[t.at] = i
		}
	}
	return p.index
}

// add has p first take back a later change. It returns what undoes that.
func (p *patch) add(later target) (undo func()) {
	i, known := p.indexed()[later.at]
	if !known {
		p.index[later.at] = len(p.targets)
		p.targets = append(p.targets, later)
		return func() {
			delete(p.index, later.at)
			p.targets = p.targets[:len(p.targets)-1]
		}
	}
	t, was := &p.targets[i], p.targets[i]
	t.idle, t.gone = t.idle && later.idle, t.gone || later.gone
	if !t.whole { // so a drag keeps no trail of values
		t.deltas, t.whole = append(t.deltas, later.deltas...), later.whole
	}
	return func() { p.targets[i] = was }
}

// isEmpty reports whether restoring p would change nothing. A leaf that is not there has gone with its key.
func (p *patch) isEmpty(root *state.Root) bool {
	var lazy []target // those are computed only if all else holds
	for _, t := range p.targets {
		switch leaf := root.Resolve(t.at).Leaf; {
		case leaf == nil, t.idle:
		case leaf.Cell().IsStale():
			lazy = append(lazy, t)
		case !state.Holds(leaf, t.deltas):
			return false
		}
	}
	for _, t := range lazy {
		leaf := root.Resolve(t.at).Leaf
		engine.Settle(leaf.Cell())
		if !state.Holds(leaf, t.deltas) {
			return false
		}
	}
	return true
}

// restore makes the changes of p. The caller is in a batch.
func (p *patch) restore(root *state.Root) error {
	top := new(component)
	components := map[state.Address]*component{{}: top}
	for _, t := range p.targets {
		c := componentAt(components, t.at.At(""))
		c.targets = append(c.targets, t)
	}
	// An eager rule that the patch does not mention was the same before, and so must be now, unless it is loose.
	keep := func(rule *engine.Cell) bool {
		if rule.IsLazy() {
			return false
		}
		places := root.Places(rule)
		return len(places) > 0 && !p.loose.cover(places[0].At)
	}
	return state.Restore(engine.GraphAt(root.Scope), state.Policy{Keep: keep}, func() error { return top.fill(root, root.Tree) })
}

// A component is the part of a patch that is for the root, or for one entry of a view.
type component struct {
	path    string // of that view, in the component above
	key     any
	targets []target
	inner   []*component
}

func componentAt(all map[state.Address]*component, at state.Address) *component {
	if all[at] == nil {
		view, _ := at.View()
		all[at] = &component{path: view.Path, key: at.Key}
		outer := componentAt(all, view.At(""))
		outer.inner = append(outer.inner, all[at])
	}
	return all[at]
}

func (c *component) fill(root *state.Root, tree *state.Tree) error {
	for _, t := range c.targets {
		leaf := tree.At(t.at.Path).Leaf
		if leaf == nil || t.kind != state.Value && (leaf.Cell().IsDisposed() || leaf.Cell().Scope().Disposed()) {
			continue
		}
		for _, delta := range slices.Backward(t.deltas) {
			if err := state.Put(leaf, delta); err != nil {
				return err
			}
		}
	}
	for _, inner := range c.inner {
		view := tree.At(inner.path).View
		if view == nil {
			continue
		}
		fill := func(e *state.Entry) error { return inner.fill(root, root.Of(e)) }
		if err := state.Await(view, []state.Want{state.ForEntry(inner.key, fill)}); err != nil {
			return err
		}
	}
	return nil
}
