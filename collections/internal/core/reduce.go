package core

import "slices"

// A Reduction is the memory of a rule that combines the values of a view in turn.
type Reduction struct {
	total total
	trees trees
	root  *tree
}

// NewReduction returns a reduction that has not run.
func NewReduction(source *View, combine func(a, b Box) Box) *Reduction {
	return &Reduction{total: total{source: source}, trees: treesOf(source, combine)}
}

// Next is the body of the rule. It returns nil if the view is empty.
func (r *Reduction) Next() Box {
	g, next := r.total.source.graph, r.root
	r.total.update(func(slots []slot) {
		g.Untracked(func() { next = r.plant(slots) })
	}, func(changes []change) {
		g.Untracked(func() { next = r.apply(next, changes) })
	})
	assign(g, &r.root, next)
	return totalOf(next)
}

// plant returns the tree of the rows in some slots, which are in the order of their view.
func (r *Reduction) plant(slots []slot) *tree {
	rows := r.total.source.rows
	turnAt := func(i slot) turn { return turn{rows[i].key, rows[i].order} }
	if r.total.source.ordering == appeared {
		slots = slices.Clone(slots)
		slices.SortFunc(slots, func(i, j slot) int { return r.trees.Compare(turnAt(i), turnAt(j)) })
	}
	return r.trees.Of(len(slots), func(n int) (turn, Box) { return turnAt(slots[n]), rows[slots[n]].value })
}

// apply returns t after the changes of one pulse. Two entries may have swapped positions, so all go before any comes.
func (r *Reduction) apply(t *tree, changes []change) *tree {
	for i := range changes {
		if c := &changes[i]; c.was.present() && c.was.order != c.now.order {
			t = r.trees.Remove(t, turn{c.key, c.was.order})
		}
	}
	for i := range changes {
		if c := &changes[i]; c.now.present() {
			t = r.trees.Put(t, turn{c.key, c.now.order}, c.now.value)
		}
	}
	return t
}
