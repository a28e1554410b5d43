package collections

import (
	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// Window returns a view of the entries of sorted from one rank up to another, such
// as the top ten or the rows on a screen. Its own ranks count from 0.
//
// bounds is a rule, so it may read cells. Ranks that sorted does not have are left out.
// A change costs O(log n) for each entry that changes, enters or leaves.
func Window[K comparable, V any](s cells.Scope, sorted *SortedView[K, V], bounds func() (from, to int)) *SortedView[K, V] {
	source := viewOf(sorted, "Window")
	w := &windower[K, V]{source: sorted, bounds: bounds}
	construct(s, func() {
		w.startRanked(s, role{"Window", bounds}, source, w.update, source.feed(access.Graph(s)))
		w.parts.init(w.hub, w.readBounds, func(struct{}) any { return nil })
	})
	return &w.SortedView
}

type windower[K comparable, V any] struct {
	SortedView[K, V]
	source *SortedView[K, V]
	bounds func() (from, to int)
	parts  runner[struct{}]
	limits [2]int // what bounds last gave
}

func (w *windower[K, V]) readBounds(struct{}) bool {
	from, to := w.bounds()
	assign(w.graph, &w.limits, [2]int{from, to})
	return true
}

// span is the orders from one to another, inclusive.
type span struct{ low, high uint64 }

func (s span) has(p position) bool { return p.present() && s.low <= p.order && p.order <= s.high }

func spanOf[K comparable, V any](list *btree[item[K, V]], from, to int) span {
	if from >= to {
		return span{}
	}
	return span{list.at(from).order, list.at(to - 1).order}
}

func (w *windower[K, V]) update() {
	defer w.parts.end()
	changes, all := w.source.changes(), &w.source.list
	if w.filling {
		changes = nil
		w.parts.start(struct{}{})
	}
	w.hub.head.Await()
	from, to := max(w.limits[0], 0), min(w.limits[1], all.size)
	was, now := spanOf(&w.list, 0, w.list.size), spanOf(all, from, to)

	// What has changed comes off the list before any goes back on, as two entries may have swapped positions.
	for n := range changes {
		if c := &changes[n]; was.has(c.was.position) {
			i := w.find(c.key)
			w.touch(i)
			if w.unlist(i, c.was.order); !now.has(c.now.position) {
				w.remove(i)
			}
		}
	}
	// The others keep their orders, so those that leave or enter are at the ends.
	for _, end := range []func() int{func() int { return 0 }, func() int { return w.list.size - 1 }} {
		for it := w.list.at(end()); it != nil && !now.has(it.position); it = w.list.at(end()) {
			w.remove(it.slot)
			w.list.remove(end())
		}
	}
	for n := range changes {
		if c := &changes[n]; now.has(c.now.position) {
			w.show(c.key, c.now, c.revalued, c.moved)
		}
	}
	for ; from < to && (was == span{} || all.at(from).order < was.low); from++ {
		w.show(all.at(from).key, all.at(from).placed, false, false)
	}
	for ; from < to && all.at(to-1).order > was.high; to-- {
		w.show(all.at(to-1).key, all.at(to-1).placed, false, false)
	}
}

// show makes sure that an entry is in the window.
func (w *windower[K, V]) show(key K, s placed[V], revalued, moved bool) {
	i := w.find(key)
	if i == noSlot {
		i = w.open(key, noSlot)
	}
	if revalued || !w.has(i) {
		w.put(i, s.value, s.position)
	}
	w.place(i, s.position, moved)
	w.enlist(i)
}
