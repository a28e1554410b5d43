package core

import (
	"slices"

	"github.com/cells/cells/internal/engine"
)

// This file has the memory that a view keeps beside its table. It rolls back as that does.

// An undoLog has what some places held before they were changed, and calls put to give it back.
type undoLog[K, V any] struct {
	put  func(K, V)
	olds []old[K, V]
	tie  engine.Log
}

type old[K, V any] struct {
	place K
	value V
}

// change gives a place that holds one value another.
func (l *undoLog[K, V]) change(g *engine.Graph, place K, from, to V) {
	l.tie.Keeper = l
	g.Extend(&l.tie, len(l.olds))
	l.olds = append(l.olds, old[K, V]{place, from})
	l.put(place, to)
}

func (l *undoLog[K, V]) Rewind(n int) {
	for _, was := range slices.Backward(l.olds[n:]) {
		l.put(was.place, was.value)
	}
	l.olds = slices.Delete(l.olds, n, len(l.olds))
}

func (l *undoLog[K, V]) Expire() { l.olds = reuse(l.olds) }

// A column has a value for each slot of a table.
type column[T any] struct {
	values []T
	log    undoLog[slot, T]
}

func (c *column[T]) get(i slot) (value T) {
	if int(i) < len(c.values) {
		value = c.values[i]
	}
	return value
}

func (c *column[T]) set(g *engine.Graph, i slot, value T) {
	if c.log.put == nil {
		c.log.put = c.put
	}
	c.log.change(g, i, c.get(i), value)
}

// put is set that is not undone.
func (c *column[T]) put(i slot, value T) {
	if n := int(i) + 1; n > len(c.values) {
		c.values = append(c.values, make([]T, n-len(c.values))...)
	}
	c.values[i] = value
}

func (c *column[T]) renumber(r renumbering) {
	values := make([]T, r.size)
	for from, to := range r.to {
		if to != noSlot {
			values[to] = c.get(slot(from))
		}
	}
	c.values = values
}

// A memo is a list of what the open pulse has found, for the head to see to. It is empty in any other.
type memo[T any] struct {
	items []T
	clock uint64
	tie   engine.Log
}

func (m *memo[T]) add(g *engine.Graph, item T) {
	if len(m.items) == 0 || m.clock != g.Clock() {
		m.Expire()
		m.clock, m.tie.Keeper = g.Clock(), m
		g.Extend(&m.tie, 0)
	}
	m.items = append(m.items, item)
}

func (m *memo[T]) all(g *engine.Graph) []T {
	if m.clock != g.Clock() {
		return nil
	}
	return m.items
}

func (m *memo[T]) Rewind(int) { m.Expire() }

func (m *memo[T]) Expire() {
	if len(m.items) > 0 { // or it would be judged too long for having been emptied
		m.items = reuse(m.items)
	}
}

// assign sets *place, until the work in progress is undone.
func assign[T any](g *engine.Graph, place *T, v T) {
	was := *place
	g.OnUndo(func() { *place = was })
	*place = v
}
