package core

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/internal/engine"
)

// ErrIndex means that an index was outside a list or a sorted view.
var ErrIndex = errors.New("collections: index out of range")

func indexError(c cells.AnyCell, i, length int) error {
	return fmt.Errorf("%w: %d in %s, whose length is %d", ErrIndex, i, c.Name(), length)
}

// A List is a reactive slice.
type List struct {
	// Anchor is the list as a cell, by which Build names it.
	Anchor cells.AnyCell
	hub    *hub
	edits  editor[listEdit]
	items  []Box
	test
	log     spliceLog
	indexes indexProbes
	aspects aspects
	written memo[loggedSplice] // in a store's update, the splices of this pulse and the SetAts that changed nothing
}

type listEdit struct {
	verb  string
	at    int // or -1
	apply func(*List)
}

func (e listEdit) String() string {
	if e.at < 0 {
		return e.verb
	}
	return fmt.Sprint(e.verb, " ", e.at)
}

// A Splice says that the items Removed, from index At on, gave way to those Inserted.
type Splice struct {
	At                int
	Removed, Inserted []Box
}

// NewList returns a list of the items. Like all its methods, it keeps the slice that it is given.
func NewList(s cells.Scope, values *box.Type, items []Box) *List {
	l := &List{items: items, test: test{values: values}}
	construct(s, func() {
		l.hub = l.edits.start(s, "List", func() int { return len(l.items) }, func(e *listEdit) { e.apply(l) }, l.publish)
		l.Anchor = l.hub.anchor(listLeaf{l})
		l.log.list, l.log.tie.Keeper = l, &l.log
		l.indexes.init(l.hub, Types{Values: values}, l.itemAt, func(a, b found) bool { return l.equal(a.value, b.value) })
		l.aspects = aspects{hub: l.hub, netted: l.log.aspectsIn}
	})
	return l
}

// SetEqual sets the test for whether an item has changed.
func (l *List) SetEqual(equal func(a, b Box) bool) { l.setOwn(l.hub, equal) }

func (l *List) equal(a, b Box) bool { return l.same(l.hub.graph, a, b) }

func (l *List) itemAt(i int) found {
	if i < 0 || i >= len(l.items) {
		return found{}
	}
	return found{value: l.items[i]}
}

// enter begins a read of an aspect.
func (l *List) enter(a aspect) engine.Reading {
	read := l.hub.head.Enter()
	if read.Tracking {
		l.aspects.signal(a).Follow()
	}
	return read
}

// At returns the item at index i, and panics if there is none.
func (l *List) At(i int) Box {
	read := l.hub.head.Enter()
	defer read.Leave()
	item := l.itemAt(i)
	if read.Tracking {
		l.indexes.follow(i, item)
	}
	if item.value == nil {
		panic(indexError(l.Anchor, i, l.Len()))
	}
	return item.value
}

// Len returns the number of items.
func (l *List) Len() int {
	defer l.enter(length).Leave()
	return len(l.items)
}

// Items returns a copy of the items.
func (l *List) Items() []Box {
	defer l.enter(contents).Leave()
	return slices.Clone(l.items)
}

// Changes returns the splices that the running rule or action is to be shown.
func (l *List) Changes() (splices []Splice) {
	defer l.enter(news).Leave()
	window, _ := l.hub.graph.Window()
	if l.log.aspectsIn(window) == 0 {
		return nil
	}
	for _, s := range within(l.log.splices, window, (*loggedSplice).when) {
		splices = append(splices, s.Splice)
	}
	l.hub.graph.SawChanges()
	return splices
}

// Append adds items at the end.
func (l *List) Append(items []Box) {
	l.stage("append", -1, func(l *List) { l.splice(len(l.items), 0, items) })
}

// Insert puts items before index i, which may be the length.
func (l *List) Insert(i int, items []Box) { l.stageSplice("insert at", i, 0, items) }

// SetAt replaces the item at index i.
func (l *List) SetAt(i int, item Box) { l.stageSplice("replace at", i, 1, []Box{item}) }

// Delete removes the item at index i.
func (l *List) Delete(i int) { l.stageSplice("delete at", i, 1, nil) }

// Clear removes every item.
func (l *List) Clear() { l.stage("clear", -1, func(l *List) { l.splice(0, len(l.items), nil) }) }

// SortFunc sorts the list, and keeps equal items in their order.
func (l *List) SortFunc(cmp func(a, b Box) int) {
	l.rearrange(func(items []Box, order []int) {
		slices.SortStableFunc(order, func(i, j int) int { return cmp(items[i], items[j]) })
	})
}

// Reverse reverses the list.
func (l *List) Reverse() { l.rearrange(func(_ []Box, order []int) { slices.Reverse(order) }) }

func (l *List) stage(verb string, at int, apply func(*List)) {
	l.edits.stage(listEdit{verb, at, apply})
}

func (l *List) stageSplice(verb string, at, n int, items []Box) {
	l.stage(verb, at, func(l *List) { l.splice(at, n, items) })
}

// rearrange has change put the indexes of the items in their new order.
func (l *List) rearrange(change func(items []Box, order []int)) {
	l.stage("reorder", -1, func(l *List) {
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
		items := make([]Box, end-first)
		for i := range items {
			items[i] = l.items[order[first+i]]
		}
		l.splice(first, len(items), items)
	})
}

func (l *List) splice(at, n int, items []Box) { l.replace(at, n, items, l.equal) }

// replace replaces n items, less any at either end that would stay the same.
func (l *List) replace(at, n int, items []Box, same func(a, b Box) bool) {
	if at < 0 || at > len(l.items)-n {
		l.hub.graph.Fail(indexError(l.Anchor, at, len(l.items)))
		return
	}
	scripted := l.hub.graph.Scripted()
	if scripted && n == 1 && len(items) == 1 && same(l.items[at], items[0]) { // it may have been edited in place
		l.written.add(l.hub.graph, loggedSplice{Splice: Splice{at, items, items}})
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
	s := Splice{At: at, Removed: slices.Clone(l.items[at : at+n])}
	if len(items) > 0 {
		s.Inserted = slices.Clip(items)
	}
	if scripted {
		l.written.add(l.hub.graph, loggedSplice{Splice: s})
	}
	l.log.add(s)
	l.items = slices.Replace(l.items, at, at+n, items...)
}

// publish wakes the readers of what the head has changed.
func (l *List) publish() {
	clock := l.hub.graph.Clock()
	pulse := engine.Window{After: clock - 1, Until: clock}
	changed := l.log.aspectsIn(pulse)
	if changed == 0 {
		return
	}
	shifted := math.MaxInt // from here on, any item may have moved
	for _, s := range within(l.log.splices, pulse, (*loggedSplice).when) {
		if len(s.Removed) != len(s.Inserted) {
			shifted = min(shifted, s.At)
		}
	}
	for _, s := range within(l.log.splices, pulse, (*loggedSplice).when) {
		l.indexes.refreshRange(s.At, min(s.At+len(s.Inserted), shifted))
	}
	l.indexes.refreshRange(shifted, math.MaxInt)
	l.aspects.wake(changed)
}
