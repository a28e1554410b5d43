package collections

import (
	"cmp"

	"github.com/cells/cells/internal/keyorder"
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
func tiesOf[K comparable, V any](v *View[K, V]) keyorder.Order[K] {
	if v.ordering == inserted {
		return keyorder.Order[K]{}
	}
	return keyorder.Of[K]()
}

// A turn is when an entry is taken by FlatMap or Reduce: by its key if its view
// has no order of its own, and otherwise, or if the keys tie, by its order.
type turn[K comparable] struct {
	key   *K // nil if the view has an order of its own
	order uint64
}

// turns gives out and compares the turns of one view.
type turns[K comparable] struct {
	byKey bool
	keys  keyorder.Order[K]
}

func turnsOf[K comparable, V any](v *View[K, V]) turns[K] {
	if v.ordering != appeared {
		return turns[K]{}
	}
	return turns[K]{true, keyorder.Of[K]()}
}

func (ts turns[K]) turn(key K, order uint64) turn[K] {
	if !ts.byKey {
		return turn[K]{nil, order}
	}
	kept := key // only this copy is on the heap
	return turn[K]{&kept, order}
}

func (ts turns[K]) compare(a, b turn[K]) int {
	return cmp.Or(ts.keys.Compare(a.key, b.key), cmp.Compare(a.order, b.order))
}
