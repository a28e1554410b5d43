package collections

import (
	"log/slog"
	"slices"

	"github.com/cells/cells/internal/engine"
)

// This file has the memory that a view keeps beside its table. It rolls back as that does.

// A ledger is a map in which the zero value stands for no entry.
type ledger[K, V comparable] struct {
	values map[K]V
	undo   []pair[K, V]
	tie    engine.Log
}

func (l *ledger[K, V]) get(key K) V { return l.values[key] }

func (l *ledger[K, V]) set(g *engine.Graph, key K, value V) {
	if l.values == nil {
		l.values, l.tie.Keeper = make(map[K]V), l
	}
	g.Extend(&l.tie, len(l.undo))
	l.undo = append(l.undo, pair[K, V]{key, l.values[key]})
	l.store(key, value)
}

func (l *ledger[K, V]) store(key K, value V) {
	if value == *new(V) {
		delete(l.values, key)
	} else {
		l.values[key] = value
	}
}

func (l *ledger[K, V]) Rewind(n int) {
	for _, was := range slices.Backward(l.undo[n:]) {
		l.store(was.key, was.value)
	}
	l.undo = slices.Delete(l.undo, n, len(l.undo))
}

func (l *ledger[K, V]) Expire() { l.undo = reuse(l.undo) }

// A column has a value for each slot of a table.
type column[T any] struct {
	values []T
	undo   []pair[slot, T]
	tie    engine.Log
}

func (c *column[T]) get(i slot) (value T) {
	if int(i) < len(c.values) {
		value = c.values[i]
	}
	return value
}

func (c *column[T]) set(g *engine.Graph, i slot, value T) {
	if n := int(i) + 1; n > len(c.values) {
		c.values = append(c.values, make([]T, n-len(c.values))...)
	}
	c.tie.Keeper = c
	g.Extend(&c.tie, len(c.undo))
	c.undo, c.values[i] = append(c.undo, pair[slot, T]{i, c.values[i]}), value
}

func (c *column[T]) Rewind(n int) {
	for _, was := range slices.Backward(c.undo[n:]) {
		c.values[was.key] = was.value
	}
	c.undo = slices.Delete(c.undo, n, len(c.undo))
}

func (c *column[T]) Expire() { c.undo = reuse(c.undo) }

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

type pair[K comparable, V any] struct {
	key   K
	value V
}

// LogValue is for package inspect, as that of found is.
func (a pair[K, V]) LogValue() slog.Value { return slog.AnyValue([]any{a.key, a.value}) }
