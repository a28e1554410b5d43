package core

import (
	"math"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/container"
)

// A Ranked is a view whose maker also keeps its list, so that its entries have ranks.
type Ranked struct {
	View
	ranks indexProbes
}

// startRanked is start for such a view. The update of m must end with refreshRanks.
func (v *Ranked) startRanked(s cells.Scope, r Role, m maker, source *View) {
	v.ordering, v.list = source.ordering.ranked(), new(container.BTree[item])
	v.inherit(source)
	v.start(s, r, m, source)
	v.tie.Keeper = v
	v.ranks.init(v.hub, Types{v.keys, v.values}, v.entryAt, func(a, b found) bool {
		return v.keys.Equal(a.key, b.key) && v.equal(a.value, b.value)
	})
}

// At returns the entry of a rank, and panics if there is none.
func (v *Ranked) At(rank int) (key, value Box) {
	read := v.hub.head.Enter()
	defer read.Leave()
	entry := v.entryAt(rank)
	if read.Tracking {
		v.ranks.follow(rank, entry)
	}
	if entry.value == nil {
		panic(indexError(v.Anchor, rank, v.Len()))
	}
	return entry.key, entry.value
}

func (v *Ranked) entryAt(rank int) found {
	if it := v.list.At(rank); it != nil {
		return found{it.key, it.value}
	}
	return found{}
}

// Rank returns the rank of key, and whether it is present.
func (v *Ranked) Rank(key box.Query) (int, bool) {
	defer v.enter(keyOrder).Leave()
	i := v.seek(key)
	if !v.has(i) {
		return 0, false
	}
	return v.rankOf(v.rows[i].order), true
}

// Ranking returns a snapshot that has the entries in order, but cannot find a key.
func (v *Ranked) Ranking() *Snapshot { return v.ranking(contents) }

func (v *View) ranking(a aspect) *Snapshot {
	defer v.enter(a).Leave()
	return &Snapshot{of: v, list: v.list.Snapshot()}
}

// rankOf returns how many entries come before an order.
func (v *Ranked) rankOf(order uint64) int {
	rank, _, _ := v.list.Search(func(it *item) bool { return it.order < order })
	return rank
}

// unlist takes the entry of a slot off the list if it is there at an order, and returns its rank, or else -1.
func (v *Ranked) unlist(i slot, order uint64) int { return unlist(v.list, item{order: order, slot: i}) }

// enlist puts the entry of a slot on the list, if it is present.
func (v *Ranked) enlist(i slot) {
	if v.has(i) {
		enlist(v.list, v.itemOf(i))
	}
}

// refreshRanks wakes the readers of the ranks that the running head has changed.
func (v *Ranked) refreshRanks() {
	if v.ranks.byKey.Empty() {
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
	if low > high {
		return
	}
	end := math.MaxInt
	if growth == 0 {
		end = v.rankOf(high) + 1
	}
	v.ranks.refreshRange(v.rankOf(low), end)
}

// Rewind is for the graph. It undoes the changes past the first n.
func (v *Ranked) Rewind(n int) {
	var slots []slot
	for _, c := range v.log[n:] { // a head that failed may have left an entry at either order
		v.unlist(c.slot, c.was.order)
		v.unlist(c.slot, v.rows[c.slot].order)
		slots = append(slots, c.slot)
	}
	v.View.Rewind(n)
	for _, i := range slots {
		v.enlist(i)
	}
}
