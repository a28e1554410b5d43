package collections

import (
	"iter"

	"github.com/cells/cells"
)

// A Set is a reactive set, in order of insertion. It is edited as a [Map] is. As
// the [Source] of a view, its items are the keys, and the values are struct{}.
type Set[T comparable] struct {
	isLeaf
	anchor
	items *Map[T, struct{}]
}

// NewSet returns a set of the items.
func NewSet[T comparable](s cells.Scope, items ...T) *Set[T] {
	m := newMap(s, "Set", asPairs(items))
	return &Set[T]{anchor: m.anchor, items: m}
}

// Has reports whether item is in the set. The reader wakes only when that changes.
func (s *Set[T]) Has(item T) bool { return s.items.Has(item) }

// Len returns the number of items. The reader wakes only when that changes.
func (s *Set[T]) Len() int { return s.items.Len() }

// All yields the items in order, as they were when the loop began. The reader wakes at any change.
func (s *Set[T]) All() iter.Seq[T] { return s.items.Keys() }

// Add adds those of the items that are not in the set.
func (s *Set[T]) Add(items ...T) { s.forEach(items, func(item T) { s.items.Set(item, struct{}{}) }) }

// Remove removes those of the items that are in the set.
func (s *Set[T]) Remove(items ...T) { s.forEach(items, s.items.Delete) }

// Clear removes every item.
func (s *Set[T]) Clear() { s.items.Clear() }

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

func (s *Set[T]) view() *View[T, struct{}] { return s.items.View }

// forEach makes the edits in one instant.
func (s *Set[T]) forEach(items []T, edit func(T)) {
	s.items.graph.Do(func() error {
		for _, item := range items {
			edit(item)
		}
		return nil
	})
}

func asPairs[T comparable](items []T) []pair[T, struct{}] {
	pairs := make([]pair[T, struct{}], len(items))
	for i, item := range items {
		pairs[i].key = item
	}
	return pairs
}
