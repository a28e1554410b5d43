package collections

import (
	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
)

// A Map is a reactive map, in order of insertion. It is read through its [View].
//
// Its edits act as a cell's Set does: outside a transaction each is one, and inside
// one it is staged, so reads there give the old contents. They never conflict;
// they apply in the order made. An edit adds no source to the action that makes it.
type Map[K comparable, V any] struct {
	isLeaf
	*View[K, V]
	edits *core.Map
}

// NewMap returns a map with a copy of the initial entries, which may be nil. They are inserted
// in order of key (see the package's doc). Keys that differ only in pointers or channels come in any order.
func NewMap[K comparable, V any](s cells.Scope, initial map[K]V) *Map[K, V] {
	t := typesOf[K, V]()
	m := core.NewMap(s, "Map", t, entriesOf(t.Keys, initial))
	return &Map[K, V]{View: wrap[K, V](&m.View), edits: m}
}

// Set gives key a value. A key that is present keeps its place in the order.
func (m *Map[K, V]) Set(key K, value V) { m.edits.Set(box.Of(key), box.Of(value)) }

// Delete removes key, if it is present.
func (m *Map[K, V]) Delete(key K) { m.edits.Delete(box.Of(key)) }

// Modify sets key to a function of its value as the earlier edits leave it, or of
// the zero value if it is absent. fn is called when the edit takes effect, in the
// pulse, so it must not write, and should depend only on its argument.
func (m *Map[K, V]) Modify(key K, fn func(V) V) {
	m.edits.Modify(box.Of(key), func(old box.Box) box.Box { return box.Of(fn(box.Get[V](old))) })
}

// Clear removes every key.
func (m *Map[K, V]) Clear() { m.edits.Clear() }

// Replace makes the map hold the given entries, and changes only what differs.
// Keys that stay keep their places, and new ones follow as in [NewMap]. Unless the
// map has its own equality, values that == cannot compare are compared in depth.
func (m *Map[K, V]) Replace(entries map[K]V) { m.edits.Replace(entriesOf(m.edits.Keys(), entries)) }

// entriesOf returns the entries of a map, in order of key.
func entriesOf[K comparable, V any](keys *box.Keys, m map[K]V) *core.Entries {
	entries := core.NewEntries(len(m))
	for key, value := range m {
		entries.Add(box.Of(key), box.Of(value))
	}
	entries.Sort(keys)
	return entries
}
