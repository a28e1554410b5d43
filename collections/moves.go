package collections

import (
	"cmp"
	"math"
	"slices"

	"github.com/cells/cells/internal/engine"
)

// A Move is a [Change] with ranks. To patch a list, take the moves in order: remove
// the item at From, unless that is -1, and then insert the new one at To, unless that is -1.
type Move[K comparable, V any] struct {
	Change[K, V]
	From, To int
}

// Moves is [View.Changes] with ranks, and in the order in which to apply them.
func (v *SortedView[K, V]) Moves() []Move[K, V] {
	defer v.enter(news).Leave()
	window, _ := v.graph.Window()
	net := slices.DeleteFunc(slices.Clone(v.net(window)), func(c change[K, V]) bool { return c.kind() == 0 })
	if len(net) == 0 {
		return nil
	}
	v.graph.SawChanges()
	slices.SortFunc(net, func(a, b change[K, V]) int {
		return cmp.Or(cmp.Compare(a.now.order, b.now.order), cmp.Compare(a.was.order, b.was.order))
	})

	// Each change has a stop where its entry was, and one where it is. Put in one
	// line with the entries that stay, the rank of a stop is how many before it are occupied.
	var stops []stop
	for side, clock := range []uint64{window.Until, window.After} {
		rankThen, from := v.ranksAt(clock), len(stops)
		for n, c := range net {
			if order := [...]uint64{c.now.order, c.was.order}[side]; order != 0 {
				stops = append(stops, stop{rankThen(order), side, n})
			}
		}
		slices.SortFunc(stops[from:], func(a, b stop) int { return a.stayers - b.stayers })
		for n := range stops[from:] {
			stops[from+n].stayers -= n
		}
	}
	slices.SortStableFunc(stops, func(a, b stop) int { return a.stayers - b.stayers })
	places, occupied := make([][2]int, len(net)), make(counter, len(stops)+1)
	for at, s := range stops {
		if places[s.change][s.side] = at; s.side == 1 {
			occupied.add(at, 1)
		}
	}
	moves := make([]Move[K, V], len(net))
	for n, c := range net {
		moves[n] = Move[K, V]{c.public(), -1, -1}
		if at := places[n][1]; c.was.present() {
			moves[n].From = stops[at].stayers + occupied.before(at)
			occupied.add(at, -1)
		}
		if at := places[n][0]; c.now.present() {
			moves[n].To = stops[at].stayers + occupied.before(at)
			occupied.add(at, 1)
		}
	}
	return moves
}

type stop struct {
	stayers int // how many entries that have not changed come before it
	side    int // 0 for where the entry is, and 1 for where it was
	change  int
}

// ranksAt returns rankOf as it was after an earlier pulse, which the log must reach back to.
func (v *SortedView[K, V]) ranksAt(clock uint64) func(order uint64) int {
	var then, now []uint64
	for _, c := range within(v.log[:v.draft], engine.Window{After: clock, Until: math.MaxUint64}, clockOf) {
		if c.was.present() {
			then = append(then, c.was.order)
		}
		if c.now.present() {
			now = append(now, c.now.order)
		}
	}
	slices.Sort(then)
	slices.Sort(now)
	return func(order uint64) int {
		gone, _ := slices.BinarySearch(then, order)
		come, _ := slices.BinarySearch(now, order)
		return v.rankOf(order) + gone - come
	}
}

// A counter is a Fenwick tree.
type counter []int

func (c counter) add(i, n int) {
	for i++; i < len(c); i += i & -i {
		c[i] += n
	}
}

func (c counter) before(i int) (sum int) {
	for ; i > 0; i -= i & -i {
		sum += c[i]
	}
	return sum
}
