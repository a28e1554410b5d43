package core

import (
	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/container"
)

// Window returns a view of the entries of source from one rank up to another.
func Window(s cells.Scope, r Role, source *Ranked, bounds func() (from, to int)) *Ranked {
	w := &windower{source: source, bounds: bounds}
	construct(s, func() {
		w.startRanked(s, r, w, &source.View)
		w.parts.init(w.hub, w.readBounds, func(slot) any { return nil })
	})
	return &w.Ranked
}

type windower struct {
	Ranked
	source *Ranked
	bounds func() (from, to int)
	parts  runner[slot] // has one part, for bounds
	limits [2]int       // what bounds last gave
}

func (w *windower) readBounds(slot) bool {
	from, to := w.bounds()
	assign(w.graph, &w.limits, [2]int{from, to})
	return true
}

// span is the orders from one to another, inclusive.
type span struct{ low, high uint64 }

func (s span) has(order uint64) bool { return order != 0 && s.low <= order && order <= s.high }

func spanOf(list *container.BTree[item], from, to int) span {
	if from >= to {
		return span{}
	}
	return span{list.At(from).order, list.At(to - 1).order}
}

func (w *windower) update() {
	defer w.parts.end()
	changes, all := w.source.changes(), w.source.list
	if w.filling {
		changes = nil
		w.parts.start(0)
	}
	w.hub.head.Await()
	from, to := max(w.limits[0], 0), min(w.limits[1], all.Len())
	was, now := spanOf(w.list, 0, w.list.Len()), spanOf(all, from, to)

	// What has changed comes off the list before any goes back on, as two entries may have swapped positions.
	for n := range changes {
		if c := &changes[n]; was.has(c.was.order) {
			i := w.find(c.key)
			w.touch(i)
			w.unlist(i, c.was.order)
			if !now.has(c.now.order) {
				w.remove(i)
			}
		}
	}
	// The others keep their orders, so those that leave or enter are at the ends.
	for _, end := range []func() int{func() int { return 0 }, func() int { return w.list.Len() - 1 }} {
		for it := w.list.At(end()); it != nil && !now.has(it.order); it = w.list.At(end()) {
			w.remove(it.slot)
			w.list.Remove(end())
		}
	}
	for n := range changes {
		if c := &changes[n]; now.has(c.now.order) {
			w.show(c.key, c.now, c.revalued, c.moved)
		}
	}
	for ; from < to && (was == span{} || all.At(from).order < was.low); from++ {
		w.showRank(from)
	}
	for ; from < to && all.At(to-1).order > was.high; to-- {
		w.showRank(to - 1)
	}
	w.refreshRanks()
}

func (w *windower) showRank(rank int) {
	r := &w.source.rows[w.source.list.At(rank).slot]
	w.show(r.key, r.placed, false, false)
}

// show makes sure that an entry is in the window.
func (w *windower) show(key Box, s placed, revalued, moved bool) {
	w.enlist(w.copy(key, s, revalued, moved))
}
