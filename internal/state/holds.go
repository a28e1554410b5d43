package state

import (
	"math"
	"slices"

	"github.com/cells/cells/internal/equality"
)

// Same reports whether nothing could tell two values of a leaf apart. Either may be nil, for an absent key.
//
// The leaf's own test is not enough: a time in another zone is Equal, and yet a rule that adds a month to it gets another result.
func Same(leaf Typed, a, b any) bool {
	if a == nil || b == nil {
		return a == b
	}
	return leaf.Alike(a, b) && equality.Identical(a, b)
}

// Holds reports whether restoring the deltas would change nothing. They are oldest first, and only the last may be whole.
func Holds(leaf Leaf, deltas []Delta) bool {
	switch leaf.Kind() {
	case Map:
		return mapHolds(leaf.(Typed), deltas)
	case List:
		return listHolds(leaf.(Typed), deltas)
	case Sheet:
		return leaf.(Table).Holds(deltas)
	}
	_, unknown := deltas[0].(Unknown)
	if stale := leaf.Cell().IsStale(); unknown || stale {
		return unknown && stale
	}
	return Same(leaf.(Typed), deltas[0], leaf.(Typed).At(nil).Value)
}

// Oldest yields each key of some [Entries] once, with what the first has for it.
func Oldest(deltas []Delta) func(yield func(Item) bool) {
	return func(yield func(Item) bool) {
		seen := make(map[any]bool)
		for _, d := range deltas {
			for _, item := range d.(Entries).Items {
				if !seen[item.Key] && !yield(item) {
					return
				}
				seen[item.Key] = true
			}
		}
	}
}

func mapHolds(leaf Typed, deltas []Delta) bool {
	size := 0
	for was := range Oldest(deltas) {
		if now := leaf.At(was.Key); now.Order != was.Order || !Same(leaf, was.Value, now.Value) {
			return false
		}
		if was.Value != nil {
			size++
		}
	}
	return !deltas[len(deltas)-1].(Entries).Whole || size == leaf.Len()
}

// Reach sums up some [Splices]: the first index that they touch, whether any moves the items after it, and how many items they add.
func Reach(deltas []Delta) (first int, shifts bool, growth int) {
	first = math.MaxInt
	for _, d := range deltas {
		for _, s := range d.(Splices).List {
			first = min(first, s.At)
			shifts = shifts || len(s.Insert) != s.Remove
			growth += len(s.Insert) - s.Remove
		}
	}
	return first, shifts, growth
}

func listHolds(leaf Typed, deltas []Delta) bool {
	first, shifts, growth := Reach(deltas)
	whole := deltas[len(deltas)-1].(Splices).Whole
	switch {
	case whole:
		return growth == leaf.Len() && tailHolds(leaf, 0, nil, deltas)
	case growth != 0:
		return false
	case shifts:
		var tail []any
		for i := first; i < leaf.Len(); i++ {
			tail = append(tail, leaf.At(i).Value)
		}
		return tailHolds(leaf, first, tail, deltas)
	}
	seen := make(map[int]bool)
	for _, d := range deltas {
		for _, s := range d.(Splices).List {
			for n, was := range s.Insert {
				if !seen[s.At+n] && !Same(leaf, was, leaf.At(s.At+n).Value) {
					return false
				}
				seen[s.At+n] = true
			}
		}
	}
	return true
}

// tailHolds makes the splices in some items, and compares the result with the list from an index on.
func tailHolds(leaf Typed, from int, items []any, deltas []Delta) bool {
	for _, d := range slices.Backward(deltas) {
		for _, s := range slices.Backward(d.(Splices).List) {
			items = slices.Replace(items, s.At-from, s.At-from+s.Remove, s.Insert...)
		}
	}
	for n, was := range items {
		if !Same(leaf, was, leaf.At(from+n).Value) {
			return false
		}
	}
	return true
}
