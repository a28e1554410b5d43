package collections

import (
	"iter"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
	"github.com/cells/cells/internal/walk"
)

// A Source is what a view can be made of: a [*Map], a [*Set], or another view.
type Source[K comparable, V any] interface {
	view() *View[K, V]
}

// A View is a map that can only be read. Once its scope is disposed it keeps its last contents.
type View[K comparable, V any] struct {
	_ incomparable
	_ walk.View[V]
	anchor
	core *core.View
}

func (v *View[K, V]) view() *View[K, V] { return v }

// SetEqual sets the test for whether a value has changed, in place of [cells.Same].
// Use it for values that hold slices or maps, which otherwise count as changed at
// every edit. Call it straight after the constructor: views that pass the values
// on, such as [Filter] and [Sorted], take the test that their source has when they are made.
func (v *View[K, V]) SetEqual(equal func(a, b V) bool) { v.core.SetEqual(box.Test(equal)) }

// Get returns the value of key, and whether there is one. The reader wakes only when that changes.
func (v *View[K, V]) Get(key K) (value V, ok bool) {
	b := v.core.Get(box.Ask(key))
	return box.Get[V](b), b != nil
}

// Has reports whether key is present. The reader wakes only when that changes.
func (v *View[K, V]) Has(key K) bool { return v.core.Has(box.Ask(key)) }

// Len returns the number of keys. The reader wakes only when that changes.
func (v *View[K, V]) Len() int { return v.core.Len() }

// Keys yields the keys in order. The reader wakes when one comes, goes or moves.
func (v *View[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		v.core.All(false, func(key, _ box.Box) bool { return yield(box.Get[K](key)) })
	}
}

// All yields the keys and values in order. The reader wakes at any change.
// The loop sees the contents as they were when it began, and does not hold the
// graph, so its body may write.
func (v *View[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { v.core.All(true, unboxing(yield)) }
}

// Changes returns what this pulse did, for a rule or an action. At any other time
// it is empty. It is an event: the reader runs again when it has become empty.
// After a batch, an action is given the net effect of all of it.
//
// A key that was added and deleted is not listed, and one that was deleted and set is Changed.
func (v *View[K, V]) Changes() (changes []Change[K, V]) {
	v.core.Changes(func(c core.Change) { changes = append(changes, changeOf[K, V](c)) })
	return changes
}

// Snapshot returns the contents in a form that never changes, and that any goroutine can read with no
// lock. The reader wakes at any change. The first costs O(n), and each later one O(log n) for each
// change since the last.
//
// In a snapshot of [GroupBy] or [Index] the groups never change either, and the reader wakes for their
// members too. Any other value is held as it is, so a pointer or a component in it is still live.
func (v *View[K, V]) Snapshot() Snapshot[K, V] { return Snapshot[K, V]{core: v.core.Snapshot()} }
