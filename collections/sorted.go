package collections

import (
	"iter"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
)

// A SortedView is a view whose entries have ranks: one from [Sorted] or [Window].
// Views made of it keep its order.
type SortedView[K comparable, V any] struct {
	_ incomparable
	*View[K, V]
	ranked *core.Ranked
}

func wrapRanked[K comparable, V any](r *core.Ranked) *SortedView[K, V] {
	return &SortedView[K, V]{View: wrap[K, V](&r.View), ranked: r}
}

// Sorted returns a view of m in the order that compare gives its values. Equal ones are in
// order of insertion, or of key if they have come through [GroupBy], [Index], [Join],
// [FlatMap], [Merge], [SumBy] or [ReduceBy]. A change costs O(log n), as does the start of a loop.
//
// compare may read cells. When one changes, the entries for which it was read are
// sorted again: all for a cell that gives the direction, or one for an entry's own cell.
func Sorted[K comparable, V any](s cells.Scope, m Source[K, V], compare func(a, b V) int) *SortedView[K, V] {
	return wrapRanked[K, V](core.Sorted(s, role("Sorted", compare), coreOf(m, "Sorted"), unboxing(compare)))
}

// Window returns a view of the entries of sorted from one rank up to another, such
// as the top ten or the rows on a screen. Its own ranks count from 0.
//
// bounds is a rule, so it may read cells. Ranks that sorted does not have are left out.
// A change costs O(log n) for each entry that changes, enters or leaves.
func Window[K comparable, V any](s cells.Scope, sorted *SortedView[K, V], bounds func() (from, to int)) *SortedView[K, V] {
	mustExist(sorted, "Window")
	return wrapRanked[K, V](core.Window(s, role("Window", bounds), sorted.ranked, bounds))
}

// At returns the entry of rank i, from 0. The reader wakes only when that changes.
// A rank out of range is a panic, whose value matches [ErrIndex].
func (v *SortedView[K, V]) At(i int) (K, V) {
	key, value := v.ranked.At(i)
	return box.Get[K](key), box.Get[V](value)
}

// Search returns the first rank whose value passes a test, or the length if none does. As for
// [sort.Search], all later values must pass too. It costs O(log n). The reader wakes at any change.
func (v *SortedView[K, V]) Search(passes func(V) bool) int {
	return v.ranked.Ranking().Search(func(value box.Box) bool { return passes(box.Get[V](value)) })
}

// From is [View.All] from a rank on. It costs O(log n), and then only what the loop takes.
// A rank below 0 counts as 0, and one past the end yields nothing.
func (v *SortedView[K, V]) From(rank int) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { v.ranked.Ranking().From(rank, unboxing(yield)) }
}

// Rank returns the rank of key, and whether it is present. The reader wakes when any key comes, goes or moves.
func (v *SortedView[K, V]) Rank(key K) (rank int, ok bool) { return v.ranked.Rank(box.Ask(key)) }

// Snapshot is [View.Snapshot] with ranks.
func (v *SortedView[K, V]) Snapshot() SortedSnapshot[K, V] {
	return SortedSnapshot[K, V]{v.View.Snapshot()}
}

// Moves is [View.Changes] with ranks, and in the order in which to apply them.
func (v *SortedView[K, V]) Moves() (moves []Move[K, V]) {
	for _, m := range v.ranked.Moves() {
		moves = append(moves, Move[K, V]{changeOf[K, V](m.Change), m.From, m.To})
	}
	return moves
}
