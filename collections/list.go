package collections

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/equality"
)

// ErrIndex means that an index was outside a list or a sorted view.
var ErrIndex = errors.New("collections: index out of range")

func indexError(c cells.AnyCell, i, length int) error {
	return fmt.Errorf("%w: %d in %s, whose length is %d", ErrIndex, i, c.Name(), length)
}

// A List is a reactive slice. It is edited as a [Map] is. An edit's index refers
// to the list as the edits before it leave it; one that is out of range fails the
// pulse with [ErrIndex].
type List[T any] struct {
	isLeaf
	anchor
	hub      *hub
	edits    editor[listEdit[T]]
	items    []T
	equal    func(a, b T) bool
	ownEqual bool
	log      spliceLog[T]
	indexes  indexProbes[T]
	aspects  aspects
	written  memo[loggedSplice[T]] // in a store's update, the splices of this pulse and the SetAts that changed nothing
}

type listEdit[T any] struct {
	verb  string
	at    int // or -1
	apply func(*List[T])
}

func (e listEdit[T]) String() string {
	if e.at < 0 {
		return e.verb
	}
	return fmt.Sprint(e.verb, " ", e.at)
}

// A Splice says that the items Removed, from index At on, gave way to those Inserted.
type Splice[T any] struct {
	At                int
	Removed, Inserted []T
}

// NewList returns a list with a copy of the items.
func NewList[T any](s cells.Scope, items ...T) *List[T] {
	l := &List[T]{items: slices.Clone(items)}
	construct(s, func() {
		l.hub = l.edits.start(s, "List", func() int { return len(l.items) }, func(e *listEdit[T]) { e.apply(l) }, l.publish)
		l.equal = defaultEqual[T](l.hub.graph)
		l.anchor, l.log.list, l.log.tie.Keeper = l.hub.anchor(listLeaf[T]{l}), l, &l.log
		l.indexes.probes = probes[int, T]{hub: l.hub, look: l.itemAt, equal: func(a, b T) bool { return l.equal(a, b) }}
		l.aspects = aspects{hub: l.hub, netted: l.log.aspectsIn}
	})
	return l
}

// SetEqual sets the test for whether an item has changed, as [View.SetEqual] does.
func (l *List[T]) SetEqual(equal func(a, b T) bool) { setEqual(l.hub, &l.equal, &l.ownEqual, equal) }

func (l *List[T]) itemAt(i int) (item T, ok bool) {
	if ok = 0 <= i && i < len(l.items); ok {
		item = l.items[i]
	}
	return item, ok
}

// enter begins a read of an aspect.
func (l *List[T]) enter(a aspect) engine.Reading {
	read := l.hub.head.Enter()
	if read.Tracking {
		l.aspects.signal(a).Follow()
	}
	return read
}

// At returns the item at index i. The reader wakes only when that changes. As
// with a slice, an index out of range is a panic, whose value matches [ErrIndex].
func (l *List[T]) At(i int) T {
	read := l.hub.head.Enter()
	defer read.Leave()
	item, ok := l.itemAt(i)
	if read.Tracking {
		l.indexes.follow(i, item, ok)
	}
	if !ok {
		panic(indexError(l, i, l.Len()))
	}
	return item
}

// Len returns the number of items. The reader wakes only when that changes.
func (l *List[T]) Len() int {
	defer l.enter(length).Leave()
	return len(l.items)
}

// All yields the indexes and items as they were when the loop began. The reader wakes at any change.
func (l *List[T]) All() iter.Seq2[int, T] {
	return func(yield func(int, T) bool) { slices.All(l.snapshot())(yield) }
}

// Changes returns the splices of this pulse in the order made, for a rule or an
// action. At any other time it is empty. The caller must not change them.
// Splices that together leave the list as it was are no change.
func (l *List[T]) Changes() (splices []Splice[T]) {
	defer l.enter(news).Leave()
	window, _ := l.hub.graph.Window()
	if l.log.aspectsIn(window) == 0 {
		return nil
	}
	for _, s := range within(l.log.splices, window, (*loggedSplice[T]).when) {
		splices = append(splices, s.Splice)
	}
	l.hub.graph.SawChanges()
	return splices
}

// Append adds items at the end.
func (l *List[T]) Append(items ...T) {
	items = slices.Clone(items)
	l.stage("append", -1, func(l *List[T]) { l.splice(len(l.items), 0, items) })
}

// Insert puts items before index i, which may be the length.
func (l *List[T]) Insert(i int, items ...T) { l.stageSplice("insert at", i, 0, slices.Clone(items)) }

// SetAt replaces the item at index i.
func (l *List[T]) SetAt(i int, item T) { l.stageSplice("replace at", i, 1, []T{item}) }

// Delete removes the item at index i.
func (l *List[T]) Delete(i int) { l.stageSplice("delete at", i, 1, nil) }

// Clear removes every item.
func (l *List[T]) Clear() { l.stage("clear", -1, func(l *List[T]) { l.splice(0, len(l.items), nil) }) }

// SortFunc sorts the list, and keeps equal items in their order.
func (l *List[T]) SortFunc(cmp func(a, b T) int) {
	l.rearrange(func(items []T, order []int) {
		slices.SortStableFunc(order, func(i, j int) int { return cmp(items[i], items[j]) })
	})
}

// Reverse reverses the list.
func (l *List[T]) Reverse() { l.rearrange(func(_ []T, order []int) { slices.Reverse(order) }) }

func (l *List[T]) snapshot() []T {
	defer l.enter(contents).Leave()
	return append([]T{}, l.items...)
}

func (l *List[T]) stage(verb string, at int, apply func(*List[T])) {
	l.edits.stage(listEdit[T]{verb, at, apply})
}

func (l *List[T]) alike(a, b T) bool { return l.equal(a, b) || !l.ownEqual && equality.Alike(a, b) }

func (l *List[T]) stageSplice(verb string, at, n int, items []T) {
	l.stage(verb, at, func(l *List[T]) { l.splice(at, n, items) })
}

// rearrange has change put the indexes of the items in their new order.
func (l *List[T]) rearrange(change func(items []T, order []int)) {
	l.stage("reorder", -1, func(l *List[T]) {
		order := make([]int, len(l.items))
		for i := range order {
			order[i] = i
		}
		change(l.items, order)
		first, end := 0, len(order)
		for first < end && order[first] == first {
			first++
		}
		for first < end && order[end-1] == end-1 {
			end--
		}
		items := make([]T, end-first)
		for i := range items {
			items[i] = l.items[order[first+i]]
		}
		l.splice(first, len(items), items)
	})
}

func (l *List[T]) splice(at, n int, items []T) { l.replace(at, n, items, l.equal) }

// replace replaces n items, less any at either end that would stay the same.
func (l *List[T]) replace(at, n int, items []T, same func(a, b T) bool) {
	if at < 0 || at > len(l.items)-n {
		l.hub.graph.Fail(indexError(l, at, len(l.items)))
		return
	}
	scripted := l.hub.graph.Scripted()
	if scripted && n == 1 && len(items) == 1 && same(l.items[at], items[0]) { // it may have been edited in place
		l.written.add(l.hub.graph, loggedSplice[T]{Splice: Splice[T]{at, items, items}})
	}
	for n > 0 && len(items) > 0 && same(l.items[at], items[0]) {
		at, n, items = at+1, n-1, items[1:]
	}
	for n > 0 && len(items) > 0 && same(l.items[at+n-1], items[len(items)-1]) {
		n, items = n-1, items[:len(items)-1]
	}
	if n == 0 && len(items) == 0 {
		return
	}
	s := Splice[T]{At: at, Removed: append([]T(nil), l.items[at:at+n]...)}
	if len(items) > 0 {
		s.Inserted = slices.Clip(items)
	}
	if scripted {
		l.written.add(l.hub.graph, loggedSplice[T]{Splice: s})
	}
	l.log.add(s)
	l.items = slices.Replace(l.items, at, at+n, items...)
}

// publish wakes the readers of what the head has changed.
func (l *List[T]) publish() {
	clock := l.hub.graph.Clock()
	pulse := engine.Window{After: clock - 1, Until: clock}
	changed := l.log.aspectsIn(pulse)
	if changed == 0 {
		return
	}
	shifted := math.MaxInt // from here on, any item may have moved
	for _, s := range within(l.log.splices, pulse, (*loggedSplice[T]).when) {
		if len(s.Removed) != len(s.Inserted) {
			shifted = min(shifted, s.At)
		}
	}
	for _, s := range within(l.log.splices, pulse, (*loggedSplice[T]).when) {
		l.indexes.refreshRange(s.At, min(s.At+len(s.Inserted), shifted))
	}
	l.indexes.refreshRange(shifted, math.MaxInt)
	l.aspects.wake(changed)
}
