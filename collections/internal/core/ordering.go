package core

import (
	"cmp"

	"github.com/cells/cells/collections/internal/container"
)

// An ordering says which parts of a view's positions follow from the state. The others
// follow from history, so no result may depend on them, and the keys stand in for them.
//
// Say ann and bob each have an order, and ann's is replaced by a later one. A running
// GroupBy still has ann first, but one that is made after a restart has bob.
type ordering uint8

const (
	inserted ordering = iota // order and seq: a map or set, and a sorted view of one
	appeared                 // neither: GroupBy, Index, Join, FlatMap and Merge
	resorted                 // only order: a sorted view of one of those
)

// ranked returns the ordering of a sorted view or window whose source has o.
func (o ordering) ranked() ordering {
	if o == inserted {
		return inserted
	}
	return resorted
}

// tiesOf returns what decides, ahead of seq, between entries of v that a comparison finds equal.
func tiesOf(v *View) func(a, b Box) int {
	if v.ordering == inserted {
		return func(_, _ Box) int { return 0 }
	}
	return v.keys.Compare
}

// A turn is when an entry is taken by a view or total that combines entries: by its key
// if its view has no order of its own, and otherwise, or if the keys tie, by its order.
type turn struct {
	key   Box
	order uint64
}

// A tree has values by the turns of their entries, and their total.
type tree = container.Tree[turn, Box]

type trees = container.Trees[turn, Box]

// treesOf returns what makes the trees of the entries of v.
func treesOf(v *View, combine func(a, b Box) Box) trees {
	byOrder := func(a, b turn) int { return cmp.Compare(a.order, b.order) }
	if v.ordering != appeared {
		return trees{Compare: byOrder, Combine: combine}
	}
	byKey := func(a, b turn) int { return cmp.Or(v.keys.Compare(a.key, b.key), byOrder(a, b)) }
	return trees{Compare: byKey, Combine: combine}
}
