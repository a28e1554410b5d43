package collections

import (
	"cmp"
	"math"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/batchmap"
	"github.com/cells/cells/internal/keyorder"
)

// Sorted returns a view of m in the order that compare gives its values. Equal ones are in
// order of insertion, or of key if they have come through [GroupBy], [Index], [Join],
// [FlatMap] or [Merge]. A change costs O(log n), as does the start of a loop.
//
// compare may read cells. When one changes, the entries for which it was read are
// sorted again: all for a cell that gives the direction, or one for an entry's own cell.
func Sorted[K comparable, V any](s cells.Scope, m Source[K, V], compare func(a, b V) int) *SortedView[K, V] {
	x := &sorter[K, V]{source: viewOf(m, "Sorted"), compare: compare}
	x.ties = tiesOf(x.source)
	construct(s, func() {
		x.startRanked(s, role{"Sorted", compare}, x.source, x.update, x.source.feed(access.Graph(s)))
		x.guards.init(x.hub, x.guard, func(i slot) any { return printable(x.rows[i].key) })
	})
	return &x.SortedView
}

// A sorter gives each entry an order of its own choosing, with gaps for later ones.
// So other views follow the order without calling compare.
//
// The list is sorted if each entry is in order with the next. Once compare has been
// seen to read a cell, each entry has a guard that checks this, and follows what that reads.
type sorter[K comparable, V any] struct {
	SortedView[K, V]
	source  *View[K, V]
	compare func(a, b V) int
	ties    keyorder.Order[K]

	guarded    bool
	guards     runner[slot]
	unguarded  memo[slot] // entries that have a new neighbour after them
	disordered memo[slot] // entries that their guards have found out of order

	loose    []slot // scratch: entries that are off the list, and must be placed
	respaced uint64 // the clock when it last made room

	// The orders that entries had when the open batch began, so that one which comes back has not moved.
	homes batchmap.Map[K, uint64]
}

func (x *sorter[K, V]) update() {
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
}

func (x *sorter[K, V]) sort(changes []change[K, V]) {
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

// before reports whether an entry on the list belongs before another entry.
func (x *sorter[K, V]) before(a *item[K, V], key *K, b *placed[V]) bool {
	order := x.compare(a.value, b.value)
	if order == 0 {
		order = x.ties.Compare(&a.key, key)
	}
	return order < 0 || order == 0 && a.seq < b.seq
}

func (x *sorter[K, V]) fill() {
	slots := x.source.slots()
	entries := make([]pair[slot, V], len(slots))
	for n, i := range slots {
		entries[n] = pair[slot, V]{i, x.source.rows[i].value}
	}
	rows := x.source.rows
	slices.SortFunc(entries, func(a, b pair[slot, V]) int {
		if order := x.compare(a.value, b.value); order != 0 {
			return order
		}
		p, q := &rows[a.key], &rows[b.key]
		return cmp.Or(x.ties.Compare(&p.key, &q.key), cmp.Compare(p.seq, q.seq))
	})
	x.reserveFollowers(len(entries), len(rows))
	items, gap := make([]item[K, V], len(entries)), (1<<63)/uint64(len(entries)+1)
	for n, e := range entries { // a short loop of its own, so that the misses of the cache overlap
		items[n].key, items[n].seq = rows[e.key].key, rows[e.key].seq
	}
	for n, e := range entries {
		i := x.openFollower(items[n].key, e.key)
		x.put(i, e.value, position{1<<62 + uint64(n+1)*gap, items[n].seq})
		items[n] = x.itemOf(i)
	}
	x.list.load(items)
}

// take makes a change of the source, but for placing the entry.
func (x *sorter[K, V]) take(c *change[K, V]) {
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
func (x *sorter[K, V]) loosen(i slot) bool {
	x.touch(i) // so that a rollback puts it back
	rank := x.unlist(i, x.rows[i].order)
	if rank < 0 {
		return false
	}
	if x.guarded {
		x.guards.stop(i)
		x.unguard(rank - 1)
	}
	x.homes.Keep(x.graph, x.rows[i].key, x.rows[i].order)
	return true
}

// insert puts a loose entry on the list.
func (x *sorter[K, V]) insert(i slot) {
	r := &x.rows[i]
	rank, last, next := x.list.search(func(it *item[K, V]) bool { return x.before(it, &r.key, &r.placed) })
	low, high := gapBetween(last, next)
	order, moved := r.order, x.respaced == x.graph.Clock()
	fits := func() bool { return low < order && order < high }
	if !fits() {
		order, _ = x.homes.Get(x.graph, r.key)
		moved = true
		if !fits() {
			order = x.orderAt(rank, low, high)
		}
	}
	x.place(i, position{order, r.seq}, moved)
	if x.list.insert(rank, x.itemOf(i)); x.guarded {
		x.unguard(rank - 1)
		x.unguard(rank)
	}
}

// gapAt returns the orders on either side of a rank.
func (x *sorter[K, V]) gapAt(rank int) (low, high uint64) {
	return gapBetween(x.list.at(rank-1), x.list.at(rank))
}

// gapBetween returns the orders of two neighbours, which are nil past the ends.
func gapBetween[K comparable, V any](last, next *item[K, V]) (low, high uint64) {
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
func (x *sorter[K, V]) orderAt(rank int, low, high uint64) uint64 {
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
		from, to := max(rank-reach, 0), min(rank+reach, x.list.size)
		low, _ = x.gapAt(from)
		_, high = x.gapAt(to)
		gap := (high - low) / uint64(to-from+2)
		if gap < 64*uint64(to-from) && to-from < x.list.size {
			continue
		}
		for n := from; n < to; n++ {
			it, steps := x.list.at(n), n-from+1
			if n >= rank {
				steps++
			}
			x.place(it.slot, position{low + uint64(steps)*gap, it.seq}, false)
			x.list.set(n, x.itemOf(it.slot))
		}
		return low + uint64(rank-from+1)*gap
	}
}

// unguard notes that the entry of a rank, if there is one, needs a new guard.
func (x *sorter[K, V]) unguard(rank int) {
	if it := x.list.at(rank); it != nil {
		x.guards.stop(it.slot)
		x.unguarded.add(x.graph, it.slot)
	}
}

func (x *sorter[K, V]) guardAll() {
	for _, i := range x.unguarded.all(x.graph) {
		if this, _ := x.neighbours(i); this != nil && x.guards.kept.get(i) == nil {
			x.guards.start(i)
		}
	}
	x.unguarded.Expire()
}

// neighbours returns the entry of a slot and the next, or nils if it is last or off the list.
func (x *sorter[K, V]) neighbours(i slot) (this, next *item[K, V]) {
	rank := x.rankOf(x.rows[i].order)
	if this, next = x.list.at(rank), x.list.at(rank+1); next == nil || this.slot != i {
		return nil, nil
	}
	return this, next
}

func (x *sorter[K, V]) guard(i slot) bool {
	if this, next := x.neighbours(i); this != nil && !x.before(this, &next.key, &next.placed) {
		x.disordered.add(x.graph, i)
		x.disordered.add(x.graph, next.slot)
	}
	return true
}

func (x *sorter[K, V]) loosenDisordered() {
	for _, i := range x.disordered.all(x.graph) {
		if x.loosen(i) {
			x.loose = append(x.loose, i)
		}
	}
	x.disordered.Expire()
}
