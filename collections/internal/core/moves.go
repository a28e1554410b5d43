package core

import (
	"cmp"
	"math"
	"slices"

	"github.com/cells/cells/collections/internal/container"
	"github.com/cells/cells/internal/engine"
)

// A Move is a change with ranks, which are -1 where the key is absent.
type Move struct {
	Change
	From, To int
}

// Moves is Changes with ranks, and in the order in which to apply them.
func (v *Ranked) Moves() []Move {
	defer v.enter(news).Leave()
	window, _ := v.graph.Window()
	net := slices.DeleteFunc(slices.Clone(v.net(window)), func(c change) bool { return c.kind() == 0 })
	if len(net) == 0 {
		return nil
	}
	v.graph.SawChanges()
	slices.SortFunc(net, func(a, b change) int {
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
	places, occupied := make([][2]int, len(net)), new(intSet)
	for at, s := range stops {
		places[s.change][s.side] = at
		if s.side == 1 {
			occupied.add(at)
		}
	}
	moves := make([]Move, len(net))
	for n, c := range net {
		moves[n] = Move{c.public(), -1, -1}
		if at := places[n][1]; c.was.present() {
			moves[n].From = stops[at].stayers + occupied.before(at)
			occupied.remove(at)
		}
		if at := places[n][0]; c.now.present() {
			moves[n].To = stops[at].stayers + occupied.before(at)
			occupied.add(at)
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
func (v *Ranked) ranksAt(clock uint64) func(order uint64) int {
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

// An intSet can count its members below a number.
type intSet struct{ sorted container.BTree[int] }

func (s *intSet) add(n int)    { s.sorted.Insert(s.before(n), n) }
func (s *intSet) remove(n int) { s.sorted.Remove(s.before(n)) }

func (s *intSet) before(n int) int {
	count, _, _ := s.sorted.Search(func(member *int) bool { return *member < n })
	return count
}
