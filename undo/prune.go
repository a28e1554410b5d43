package undo

import (
	"slices"

	"github.com/cells/cells/internal/state"
)

// addresses is a set of leaves and components.
type addresses map[state.Address]bool

// cover reports whether the set has a leaf, or a component that it is in.
func (set addresses) cover(at state.Address) bool {
	if len(set) == 0 {
		return false
	}
	for !set[at] && !set[at.At("")] {
		view, nested := at.View()
		if !nested {
			return false
		}
		at = view
	}
	return true
}

// A pruner takes what some ignored writes have changed out of the steps of one stack. It is given those from the top down.
type pruner struct {
	components addresses             // that have come or gone
	cuts       map[state.Address]cut // for the other leaves that have changed
	loose      []state.Address       // see patch
}

// A cut returns what is left of the deltas of one leaf in one step, and whether that differs. It does not change them.
type cut func([]state.Delta) (rest []state.Delta, changed bool)

func newPruner(root *state.Root, ignored *patch, born []state.Address) *pruner {
	p := &pruner{components: make(addresses), cuts: make(map[state.Address]cut)}
	for _, at := range born {
		if tree := treeAt(root, at); tree != nil {
			p.components[at] = true
			if slices.ContainsFunc(tree.Nodes, isRule) {
				p.loose = append(p.loose, at)
			}
		}
	}
	for _, t := range ignored.targets {
		switch leaf := root.Resolve(t.at).Leaf; {
		case t.gone:
			p.components[t.at.At("")] = true
		case leaf == nil, t.idle, state.Holds(leaf, t.deltas):
		default:
			p.cuts[t.at] = cutFor(leaf, t.deltas)
			if t.kind == state.Rule {
				p.loose = append(p.loose, t.at)
			}
		}
	}
	return p
}

func isRule(n state.Node) bool { return n.Leaf != nil && n.Leaf.Kind() == state.Rule }

// treeAt returns that of the component at an address, or nil if there is none now.
func treeAt(root *state.Root, at state.Address) *state.Tree {
	outer, _ := at.View()
	if view := root.Resolve(outer).View; view != nil {
		if _, e, _ := view.Get(at.Key); e != nil {
			return root.Of(e)
		}
	}
	return nil
}

// prune returns what is left of a patch, or nil. It does not change the patch.
func (p *pruner) prune(old *patch) *patch {
	var targets []target // nil until one differs
	for i, t := range old.targets {
		rest, changed := p.rest(t)
		if changed && targets == nil {
			targets = append(make([]target, 0, len(old.targets)), old.targets[:i]...)
		}
		if targets != nil && len(rest) > 0 {
			t.deltas = rest
			targets = append(targets, t)
		}
	}
	switch {
	case targets == nil:
		return old
	case slices.ContainsFunc(targets, func(t target) bool { return !t.idle }):
		return &patch{targets: targets, loose: old.loose}
	}
	return nil
}

func (p *pruner) rest(t target) (rest []state.Delta, changed bool) {
	switch cut := p.cuts[t.at]; {
	case p.components.cover(t.at):
		return nil, true
	case t.gone: // a key was deleted and added again: this step and those beyond are of the old component
		delete(p.cuts, t.at)
	case cut != nil:
		return cut(t.deltas)
	}
	return t.deltas, false
}

// cutFor is given the deltas that would take back the ignored writes to a leaf.
func cutFor(leaf state.Leaf, ignored []state.Delta) cut {
	switch leaf.Kind() {
	case state.Map:
		return cutEach(withoutKeys(leaf.(state.Typed), ignored))
	case state.Sheet:
		return cutEach(leaf.(state.Table).Without(ignored))
	case state.List:
		return newShift(ignored).cut
	}
	return func([]state.Delta) ([]state.Delta, bool) { return nil, true }
}

func cutEach(without func(state.Delta) (state.Delta, bool)) cut {
	return func(deltas []state.Delta) (rest []state.Delta, changed bool) {
		for _, d := range deltas {
			d, differs := without(d)
			changed = changed || differs
			if d != nil {
				rest = append(rest, d)
			}
		}
		return rest, changed
	}
}

// withoutKeys is for a map what Table.Without is for a sheet.
func withoutKeys(leaf state.Typed, since []state.Delta) func(state.Delta) (state.Delta, bool) {
	changed := make(map[any]bool)
	for was := range state.Oldest(since) {
		now := leaf.At(was.Key)
		changed[was.Key] = now.Order != was.Order || !state.Same(leaf, was.Value, now.Value)
	}
	stands := func(item state.Item) bool { return changed[item.Key] }
	return func(d state.Delta) (state.Delta, bool) {
		items := d.(state.Entries).Items
		if !slices.ContainsFunc(items, stands) {
			return d, false
		}
		items = slices.DeleteFunc(slices.Clone(items), stands)
		if len(items) == 0 {
			return nil, true
		}
		return state.Entries{Items: items}, true
	}
}

// A shift moves the splices of each step past the ignored ones.
type shift struct {
	ignored []extent // oldest first, as they would be made in the list that the next step starts from
	overlap bool     // a step has met one, so the indexes of those beyond it mean nothing
}

// An extent is the place and size of a splice.
type extent struct{ at, removed, inserted int }

func newShift(ignored []state.Delta) *shift {
	s := new(shift)
	for _, d := range ignored {
		for _, back := range d.(state.Splices).List {
			s.ignored = append(s.ignored, extent{back.At, len(back.Insert), back.Remove})
		}
	}
	return s
}

func (s *shift) cut(deltas []state.Delta) (rest []state.Delta, changed bool) {
	var list []state.Splice
	for _, d := range deltas {
		list = append(list, d.(state.Splices).List...)
	}
	for i, splice := range slices.Backward(list) {
		list[i].At = s.pass(splice)
		changed = changed || list[i].At != splice.At
	}
	if s.overlap {
		return nil, true
	}
	return []state.Delta{state.Splices{List: list}}, changed
}

// pass returns the index of a splice once the ignored ones have been made, and moves those to where they are after it.
func (s *shift) pass(splice state.Splice) (at int) {
	at = splice.At
	for i, other := range s.ignored {
		switch {
		case at+splice.Remove <= other.at:
			s.ignored[i].at += len(splice.Insert) - splice.Remove
		case other.at+other.removed <= at:
			at += other.inserted - other.removed
		default:
			s.overlap = true
		}
	}
	return at
}
