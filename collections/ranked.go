package collections

import (
	"iter"
	"math"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/engine"
)

// A SortedView is a view whose entries have ranks: one from [Sorted] or [Window].
// Views made of it keep its order.
type SortedView[K comparable, V any] struct {
	*View[K, V]
	list  btree[item[K, V]] // the present entries, in order
	ranks indexProbes[pair[K, V]]
}

type item[K comparable, V any] struct {
	key K
	placed[V]
	slot slot
}

// startRanked is start for a view whose update also keeps the list.
func (v *SortedView[K, V]) startRanked(s cells.Scope, r role, source *View[K, V], update func(), feed *engine.Cell) {
	v.View = &View[K, V]{ordering: source.ordering.ranked()}
	v.inherit(source)
	v.start(s, r, func() {
		if v.filling {
			v.graph.OnUndo(func() { v.list = btree[item[K, V]]{} })
		}
		update()
		v.refreshRanks()
	}, feed)
	v.tie.Keeper = (*rankedLog[K, V])(v)
	v.sorted = func() iter.Seq2[K, V] {
		root := v.list.snapshot()
		return func(yield func(K, V) bool) { root.each(func(it *item[K, V]) bool { return yield(it.key, it.value) }) }
	}
	v.ranks.probes = probes[int, pair[K, V]]{hub: v.hub, look: v.entryAt, equal: func(a, b pair[K, V]) bool {
		return a.key == b.key && v.equal(a.value, b.value)
	}}
}

// At returns the entry of rank i, from 0. The reader wakes only when that changes.
// A rank out of range is a panic, whose value matches [ErrIndex].
func (v *SortedView[K, V]) At(i int) (K, V) {
	read := v.hub.head.Enter()
	defer read.Leave()
	p, ok := v.entryAt(i)
	if read.Tracking {
		v.ranks.follow(i, p, ok)
	}
	if !ok {
		panic(indexError(v, i, v.Len()))
	}
	return p.key, p.value
}

func (v *SortedView[K, V]) entryAt(i int) (p pair[K, V], ok bool) {
	if it := v.list.at(i); it != nil {
		return pair[K, V]{it.key, it.value}, true
	}
	return p, false
}

// rankOf returns how many entries come before an order.
func (v *SortedView[K, V]) rankOf(order uint64) int {
	rank, _ := v.seek(order)
	return rank
}

// seek returns rankOf, and the entry of that rank or nil.
func (v *SortedView[K, V]) seek(order uint64) (int, *item[K, V]) {
	rank, _, it := v.list.search(func(it *item[K, V]) bool { return it.order < order })
	return rank, it
}

func (v *SortedView[K, V]) itemOf(i slot) item[K, V] {
	return item[K, V]{v.rows[i].key, v.rows[i].placed, i}
}

// unlist takes the entry of a slot off the list if it is there at an order, and returns its rank, or else -1.
func (v *SortedView[K, V]) unlist(i slot, order uint64) int {
	rank, it := v.seek(order)
	if it == nil || it.slot != i || it.order != order {
		return -1
	}
	v.list.remove(rank)
	return rank
}

// enlist puts the entry of a slot on the list, if it is present and not there.
func (v *SortedView[K, V]) enlist(i slot) {
	if !v.has(i) {
		return
	}
	if rank, it := v.seek(v.rows[i].order); it == nil || it.slot != i {
		v.list.insert(rank, v.itemOf(i))
	}
}

// refreshRanks wakes the readers of the ranks that the running head has changed.
func (v *SortedView[K, V]) refreshRanks() {
	if len(v.ranks.byKey) == 0 {
		return
	}
	low, high, growth := uint64(math.MaxUint64), uint64(0), 0
	for _, c := range v.log[v.draft:] {
		now := v.rows[c.slot].position
		switch {
		case c.was.order == now.order && !c.moved:
			v.ranks.refresh(v.rankOf(now.order))
			continue
		case !c.was.present():
			growth++
		case !now.present():
			growth--
		}
		for _, order := range []uint64{c.was.order, now.order} {
			if order != 0 {
				low, high = min(low, order), max(high, order)
			}
		}
	}
	if end := math.MaxInt; low <= high {
		if growth == 0 {
			end = v.rankOf(high) + 1
		}
		v.ranks.refreshRange(v.rankOf(low), end)
	}
}

// rankedLog is a sorted view as the owner of its log.
type rankedLog[K comparable, V any] SortedView[K, V]

func (l *rankedLog[K, V]) Expire() { l.expire() }

func (l *rankedLog[K, V]) Rewind(n int) {
	v := (*SortedView[K, V])(l)
	var slots []slot
	for _, c := range v.log[n:] { // a head that failed may have left an entry at either order
		v.unlist(c.slot, c.was.order)
		v.unlist(c.slot, v.rows[c.slot].order)
		slots = append(slots, c.slot)
	}
	v.rewind(n)
	for _, i := range slots {
		v.enlist(i)
	}
}
