// Package batchmap is how a structure keeps what something was when the open batch
// began, so that a change which the batch takes back is no change.
package batchmap

import (
	"iter"
	"slices"

	"github.com/cells/cells/internal/engine"
)

// A Map has entries only while a batch is open, and each batch finds it empty. Outside a batch
// it takes none, and allocates nothing. Its changes roll back, and its memory goes
// once the actions of the batch have run.
//
// The zero Map is ready to use, and must not be copied after that. The caller holds the graph.
type Map[K comparable, V any] struct{ latest *table[K, V] }

// A table is the entries of one batch. An action may run several batches and then fail, so each has its own.
type table[K comparable, V any] struct {
	owner   *Map[K, V]
	start   uint64 // the clock when the batch began
	values  map[K]V
	changes []change[K, V]
	log     engine.Log
}

// A change says what a key had before it was set.
type change[K comparable, V any] struct {
	key     K
	old     V
	present bool
}

// entries returns those of the open batch, or nil.
func (m *Map[K, V]) entries(g *engine.Graph) map[K]V {
	if m.latest == nil || !g.Batching() || m.latest.start != g.BatchWindow().After {
		return nil
	}
	return m.latest.values
}

// Get returns what the open batch has for key.
func (m *Map[K, V]) Get(g *engine.Graph, key K) (value V, ok bool) {
	value, ok = m.entries(g)[key]
	return value, ok
}

// All yields the entries of the open batch, in no order.
func (m *Map[K, V]) All(g *engine.Graph) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for key, value := range m.entries(g) {
			if !yield(key, value) {
				return
			}
		}
	}
}

// Keep is Set, unless key has a value. Call it before each change, and the map has what there was before the first.
func (m *Map[K, V]) Keep(g *engine.Graph, key K, value V) {
	_, kept := m.Get(g, key)
	if !kept {
		m.Set(g, key, value)
	}
}

// Set gives key a value for the rest of the open batch. Outside a batch it does nothing.
func (m *Map[K, V]) Set(g *engine.Graph, key K, value V) {
	if !g.Batching() {
		return
	}
	if m.entries(g) == nil {
		m.latest = &table[K, V]{owner: m, start: g.BatchWindow().After, values: make(map[K]V)}
		m.latest.log.Keeper = m.latest
	}
	t := m.latest
	g.Extend(&t.log, len(t.changes))
	old, present := t.values[key]
	t.changes = append(t.changes, change[K, V]{key, old, present})
	t.values[key] = value
}

// Rewind undoes the changes past the first n.
func (t *table[K, V]) Rewind(n int) {
	for _, c := range slices.Backward(t.changes[n:]) {
		if c.present {
			t.values[c.key] = c.old
		} else {
			delete(t.values, c.key)
		}
	}
	t.changes = slices.Delete(t.changes, n, len(t.changes))
}

// Expire lets the memory go. The graph calls it when no batch is open.
func (t *table[K, V]) Expire() { t.owner.latest = nil }
