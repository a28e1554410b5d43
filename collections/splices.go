package collections

import (
	"math"
	"slices"

	"github.com/cells/cells/internal/engine"
)

// A spliceLog has the recent changes of a list.
type spliceLog[T any] struct {
	list    *List[T]
	splices []loggedSplice[T]
	tie     engine.Log
}

type loggedSplice[T any] struct {
	Splice[T]
	clock uint64
}

func (s *loggedSplice[T]) when() uint64 { return s.clock }

func (l *spliceLog[T]) add(s Splice[T]) {
	g := l.list.hub.graph
	g.Extend(&l.tie, len(l.splices))
	l.splices = append(l.splices, loggedSplice[T]{s, g.Clock()})
}

func (l *spliceLog[T]) Rewind(n int) {
	l.list.items = unsplice(l.list.items, 0, l.splices[n:])
	l.splices = slices.Delete(l.splices, n, len(l.splices))
}

func (l *spliceLog[T]) Expire() { l.splices = reuse(l.splices) }

// unsplice takes the splices back, in items that are a list from an index on.
func unsplice[T any](items []T, from int, splices []loggedSplice[T]) []T {
	for _, s := range slices.Backward(splices) {
		items = slices.Replace(items, s.At-from, s.At-from+len(s.Inserted), s.Removed...)
	}
	return items
}

// aspectsIn returns what some pulses have changed, taken together.
func (l *spliceLog[T]) aspectsIn(w engine.Window) aspectSet {
	splices := within(l.splices, w, (*loggedSplice[T]).when)
	if len(splices) > 0 && l.splices[len(l.splices)-1].clock > w.Until { // the list has moved on
		return setOf(contents, news, length)
	}
	return l.aspectsOf(splices)
}

// aspectsOf returns what the latest splices have changed, taken together.
func (l *spliceLog[T]) aspectsOf(splices []loggedSplice[T]) aspectSet {
	growth, shifts, first := 0, false, math.MaxInt
	for _, s := range splices {
		growth += len(s.Inserted) - len(s.Removed)
		shifts, first = shifts || len(s.Inserted) != len(s.Removed), min(first, s.At)
	}
	changed := setOf(contents, news)
	switch items := l.list.items; {
	case len(splices) == 0:
		return 0
	case growth != 0:
		return changed | setOf(length)
	case len(splices) == 1:
		return changed
	case shifts:
		if slices.EqualFunc(items[first:], unsplice(slices.Clone(items[first:]), first, splices), l.list.equal) {
			return 0
		}
		return changed
	}
	seen := make(map[int]bool)
	for _, s := range splices {
		for n, old := range s.Removed {
			if !seen[s.At+n] && !l.list.equal(old, l.list.items[s.At+n]) {
				return changed
			}
			seen[s.At+n] = true
		}
	}
	return 0
}
