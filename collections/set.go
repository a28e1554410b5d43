package collections

import (
	"iter"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
)

// A Set is a reactive set, in order of insertion. It is edited as a [Map] is. As
// the [Source] of a view, its items are the keys, and the values are struct{}.
type Set[T comparable] struct {
	isLeaf
	anchor
	items *View[T, struct{}]
	edits *core.Map
}

// NewSet returns a set of the items.
func NewSet[T comparable](s cells.Scope, items ...T) *Set[T] {
	entries := core.NewEntries(len(items))
	for _, item := range items {
		entries.Add(box.Of(item), box.Of(struct{}{}))
	}
	m := core.NewMap(s, "Set", typesOf[T, struct{}](), entries)
	return &Set[T]{anchor: m.Anchor, items: wrap[T, struct{}](&m.View), edits: m}
}

// Has reports whether item is in the set. The reader wakes only when that changes.
func (s *Set[T]) Has(item T) bool { return s.items.Has(item) }

// Len returns the number of items. The reader wakes only when that changes.
func (s *Set[T]) Len() int { return s.items.Len() }

// All yields the items in order, as they were when the loop began. The reader wakes at any change.
func (s *Set[T]) All() iter.Seq[T] { return s.items.Keys() }

// Snapshot returns the items in a form that never changes, as [View.Snapshot] does.
func (s *Set[T]) Snapshot() SetSnapshot[T] { return SetSnapshot[T]{s.items.Snapshot()} }

// Add adds those of the items that are not in the set.
func (s *Set[T]) Add(items ...T) { s.edits.Add(boxAll(nil, items)) }

// Remove removes those of the items that are in the set.
func (s *Set[T]) Remove(items ...T) { s.edits.Remove(boxAll(nil, items)) }

// Clear removes every item.
func (s *Set[T]) Clear() { s.edits.Clear() }

// Changes returns what this pulse added and removed, as [View.Changes] does. An
// item that was removed and added again is in neither.
func (s *Set[T]) Changes() (added, removed []T) {
	for _, c := range s.items.Changes() {
		switch c.Kind {
		case Added:
			added = append(added, c.Key)
		case Deleted:
			removed = append(removed, c.Key)
		}
	}
	return added, removed
}

func (s *Set[T]) view() *View[T, struct{}] { return s.items }
