package core

import (
	"cmp"
	"math"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/batchmap"
)

// Sorted returns a view of source in the order that compare gives its values.
func Sorted(s cells.Scope, r Role, source *View, compare func(a, b Box) int) *Ranked {
	x := &sorter{source: source, compare: compare, ties: tiesOf(source)}
	construct(s, func() {
		x.startRanked(s, r, x, source)
		x.guards.init(x.hub, x.guard, x.nameAt)
	})
	return &x.Ranked
}

// A sorter gives each entry an order of its own choosing, with gaps for later ones.
// So other views follow the order without calling compare.
//
// The list is sorted if each entry is in order with the next. Once compare has been
// seen to read a cell, each entry has a guard that checks this, and follows what that reads.
type sorter struct {
	Ranked
	source  *View
	compare func(a, b Box) int
	ties    func(a, b Box) int

	guarded    bool
	guards     runner[slot]
	unguarded  memo[slot] // entries that have a new neighbour after them
	disordered memo[slot] // entries that their guards have found out of order

	loose    []slot // scratch: entries that are off the list, and must be placed
	respaced uint64 // the clock when it last made room

	// The orders that entries had when the open batch began, so that one which comes back has not moved.
	homes batchmap.Map[any, uint64]
}

func (x *sorter) update() {
	defer x.guards.end()
	changes, head := x.source.changes(), &x.hub.head
	if !x.guarded {
		if head.Reads(func() { x.sort(changes) }) {
			assign(x.graph, &x.guarded, true)
			for _, i := range x.inOrder() {
				x.unguarded.add(x.graph, i)
			}
		}
	} else {
		x.sort(changes)
	}
	x.guardAll()
	x.disordered.Expire() // those would come from a comparison that is not consistent
	x.refreshRanks()
}

func (x *sorter) sort(changes []change) {
	if x.filling {
		x.fill()
		return
	}
	x.loose = reuse(x.loose)
	for n := range changes {
		x.take(&changes[n])
	}
	if x.guarded { // what stays on the list must be in order before it is searched
		x.hub.head.Await()
		for x.guardAll(); len(x.disordered.all(x.graph)) > 0; x.guardAll() {
			x.loosenDisordered()
		}
	}
	for _, i := range x.loose {
		x.insert(i)
	}
}

func (x *sorter) sourceRenumbered(r renumbering) { x.renumberSources(r) }

func (x *sorter) renumbered(_ *View, r renumbering) {
	x.guards.renumber(r.slot)
	x.loose = nil
}

// before reports whether an entry on the list belongs before that of a row.
func (x *sorter) before(a *item, b *row) bool {
	order := x.compare(a.value, b.value)
	if order == 0 {
		order = x.ties(a.key, b.key)
	}
	return order < 0 || order == 0 && x.rows[a.slot].seq < b.seq
}

func (x *sorter) fill() {
	slots, rows := x.source.slots(), x.source.rows
	items := make([]item, len(slots))
	for n, i := range slots {
		items[n] = x.source.itemOf(i)
	}
	slices.SortFunc(items, func(a, b item) int {
		if order := x.compare(a.value, b.value); order != 0 {
			return order
		}
		return cmp.Or(x.ties(a.key, b.key), cmp.Compare(rows[a.slot].seq, rows[b.slot].seq))
	})
	x.reserveFollowers(len(items), len(rows))
	gap := (1 << 63) / uint64(len(items)+1)
	for n, it := range items {
		i := x.openFollower(it.key, it.slot)
		x.put(i, it.value, position{1<<62 + uint64(n+1)*gap, rows[it.slot].seq})
		items[n] = x.itemOf(i)
	}
	x.list.Load(items)
}

// take makes a change of the source, but for placing the entry.
func (x *sorter) take(c *change) {
	if !c.revalued && c.was.seq == c.now.seq {
		return
	}
	i, order := x.follower(c.slot), uint64(unplaced)
	if c.was.present() {
		order = x.rows[i].order
		x.loosen(i)
	} else {
		i = x.openFollower(c.key, c.slot)
	}
	switch pos := (position{order, c.now.seq}); {
	case !c.now.present():
		x.remove(i)
		return
	case c.revalued:
		x.put(i, c.now.value, pos)
	default:
		x.place(i, pos, false)
	}
	x.loose = append(x.loose, i)
}

// unplaced is the order of a new entry until it has been placed.
const unplaced = math.MaxUint64

// loosen takes an entry off the list, and reports whether it was there.
func (x *sorter) loosen(i slot) bool {
	x.touch(i) // so that a rollback puts it back
	rank := x.unlist(i, x.rows[i].order)
	if rank < 0 {
		return false
	}
	if x.guarded {
		x.guards.stop(i)
		x.unguard(rank - 1)
	}
	if x.graph.Batching() {
		x.homes.Keep(x.graph, x.keys.Any(x.rows[i].key), x.rows[i].order)
	}
	return true
}

// insert puts a loose entry on the list.
func (x *sorter) insert(i slot) {
	r := &x.rows[i]
	rank, last, next := x.list.Search(func(it *item) bool { return x.before(it, r) })
	low, high := gapBetween(last, next)
	order, moved := r.order, x.respaced == x.graph.Clock()
	fits := func() bool { return low < order && order < high }
	if !fits() {
		order = x.home(r.key)
		moved = true
		if !fits() {
			order = x.orderAt(rank, low, high)
		}
	}
	x.place(i, position{order, r.seq}, moved)
	x.list.Insert(rank, x.itemOf(i))
	if x.guarded {
		x.unguard(rank - 1)
		x.unguard(rank)
	}
}

// home returns the order that a key had when the open batch began, or 0.
func (x *sorter) home(key Box) (order uint64) {
	if x.graph.Batching() {
		order, _ = x.homes.Get(x.graph, x.keys.Any(key))
	}
	return order
}

// gapAt returns the orders on either side of a rank.
func (x *sorter) gapAt(rank int) (low, high uint64) {
	return gapBetween(x.list.At(rank-1), x.list.At(rank))
}

// gapBetween returns the orders of two neighbours, which are nil past the ends.
func gapBetween(last, next *item) (low, high uint64) {
	if last != nil {
		low = last.order
	}
	if next != nil {
		return low, next.order
	}
	return low, unplaced
}

// orderAt returns an order for a new entry at a rank. If there is no room it spreads out
// the neighbours, as many as leave wide gaps, which costs O(log n) for each entry on average.
func (x *sorter) orderAt(rank int, low, high uint64) uint64 {
	const stride = 1 << 32 // many lists grow at an end
	switch room := high - low; {
	case room > 2*stride && low > 0 && high == unplaced:
		return low + stride
	case room > 2*stride && low == 0 && high < unplaced:
		return high - stride
	case room > 1:
		return low + room/2
	}
	x.respaced = x.graph.Clock()
	for reach := 2; ; reach *= 2 {
		from, to := max(rank-reach, 0), min(rank+reach, x.list.Len())
		low, _ = x.gapAt(from)
		_, high = x.gapAt(to)
		gap := (high - low) / uint64(to-from+2)
		if gap < 64*uint64(to-from) && to-from < x.list.Len() {
			continue
		}
		for n := from; n < to; n++ {
			it, steps := x.list.At(n), n-from+1
			if n >= rank {
				steps++
			}
			x.place(it.slot, position{low + uint64(steps)*gap, x.rows[it.slot].seq}, false)
			x.list.Set(n, x.itemOf(it.slot))
		}
		return low + uint64(rank-from+1)*gap
	}
}

// unguard notes that the entry of a rank, if there is one, needs a new guard.
func (x *sorter) unguard(rank int) {
	if it := x.list.At(rank); it != nil {
		x.guards.stop(it.slot)
		x.unguarded.add(x.graph, it.slot)
	}
}

func (x *sorter) guardAll() {
	for _, i := range x.unguarded.all(x.graph) {
		if this, _ := x.neighbours(i); this != nil && x.guards.kept.Get(i) == nil {
			x.guards.start(i)
		}
	}
	x.unguarded.Expire()
}

// neighbours returns the entry of a slot and the next, or nils if it is last or off the list.
func (x *sorter) neighbours(i slot) (this, next *item) {
	rank := x.rankOf(x.rows[i].order)
	this, next = x.list.At(rank), x.list.At(rank+1)
	if next == nil || this.slot != i {
		return nil, nil
	}
	return this, next
}

func (x *sorter) guard(i slot) bool {
	if this, next := x.neighbours(i); this != nil && !x.before(this, &x.rows[next.slot]) {
		x.disordered.add(x.graph, i)
		x.disordered.add(x.graph, next.slot)
	}
	return true
}

func (x *sorter) loosenDisordered() {
	for _, i := range x.disordered.all(x.graph) {
		if x.loosen(i) {
			x.loose = append(x.loose, i)
		}
	}
	x.disordered.Expire()
}
