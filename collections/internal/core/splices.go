package core

import (
	"math"
	"slices"

	"github.com/cells/cells/collections/internal/container"
	"github.com/cells/cells/internal/engine"
)

// A spliceLog has the recent changes of a list.
type spliceLog struct {
	list    *List
	splices []loggedSplice
	tie     engine.Log
}

type loggedSplice struct {
	Splice
	clock uint64
}

func (s *loggedSplice) when() uint64 { return s.clock }

func (l *spliceLog) add(s Splice) {
	g := l.list.hub.graph
	g.Extend(&l.tie, len(l.splices))
	l.splices = append(l.splices, loggedSplice{s, g.Clock()})
}

func (l *spliceLog) Rewind(n int) {
	l.list.items = unsplice(l.list.items, 0, l.splices[n:])
	l.splices = slices.Delete(l.splices, n, len(l.splices))
}

func (l *spliceLog) Expire() {
	l.splices = reuse(l.splices)
	if items := l.list.items; container.Sparse(len(items), cap(items)) {
		l.list.items = append([]Box(nil), items...)
	}
}

// unsplice takes the splices back, in items that are a list from an index on.
func unsplice(items []Box, from int, splices []loggedSplice) []Box {
	for _, s := range slices.Backward(splices) {
		items = slices.Replace(items, s.At-from, s.At-from+len(s.Inserted), s.Removed...)
	}
	return items
}

// aspectsIn returns what some pulses have changed, taken together.
func (l *spliceLog) aspectsIn(w engine.Window) aspectSet {
	splices := within(l.splices, w, (*loggedSplice).when)
	if len(splices) > 0 && l.splices[len(l.splices)-1].clock > w.Until { // the list has moved on
		return setOf(contents, news, length)
	}
	return l.aspectsOf(splices)
}

// aspectsOf returns what the latest splices have changed, taken together.
func (l *spliceLog) aspectsOf(splices []loggedSplice) aspectSet {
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
