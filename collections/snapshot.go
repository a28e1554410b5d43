package collections

import (
	"iter"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
)

// A Snapshot is the contents of a map or view at one time: see [View.Snapshot]. It never
// changes and takes no lock, and reading it adds no source to a rule. The zero Snapshot is empty.
type Snapshot[K comparable, V any] struct{ core *core.Snapshot }

// Get returns the value of key, and whether there is one.
func (s Snapshot[K, V]) Get(key K) (value V, ok bool) {
	b := s.core.Get(box.Ask(key))
	return box.Get[V](b), b != nil
}

// Has reports whether key is present.
func (s Snapshot[K, V]) Has(key K) bool { return s.core.Get(box.Ask(key)) != nil }

// Len returns the number of keys.
func (s Snapshot[K, V]) Len() int { return s.core.Len() }

// Keys yields the keys in order.
func (s Snapshot[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		s.core.From(0, func(key, _ box.Box) bool { return yield(box.Get[K](key)) })
	}
}

// All yields the keys and values in order.
func (s Snapshot[K, V]) All() iter.Seq2[K, V] { return from[K, V](s.core, 0) }

func from[K comparable, V any](s *core.Snapshot, rank int) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { s.From(rank, unboxing(yield)) }
}

// A SetSnapshot is the [Snapshot] of a [Set].
type SetSnapshot[T comparable] struct{ items Snapshot[T, struct{}] }

// Has reports whether item is in the set.
func (s SetSnapshot[T]) Has(item T) bool { return s.items.Has(item) }

// Len returns the number of items.
func (s SetSnapshot[T]) Len() int { return s.items.Len() }

// All yields the items in order.
func (s SetSnapshot[T]) All() iter.Seq[T] { return s.items.Keys() }

// A SortedSnapshot is the [Snapshot] of a [SortedView].
type SortedSnapshot[K comparable, V any] struct{ Snapshot[K, V] }

// At returns the entry of rank i, from 0. A rank out of range is a panic, whose value matches [ErrIndex].
func (s SortedSnapshot[K, V]) At(i int) (K, V) {
	key, value := s.core.At(i)
	return box.Get[K](key), box.Get[V](value)
}

// Search is as [SortedView.Search].
func (s SortedSnapshot[K, V]) Search(passes func(V) bool) int {
	return s.core.Search(func(value box.Box) bool { return passes(box.Get[V](value)) })
}

// From is as [SortedView.From].
func (s SortedSnapshot[K, V]) From(rank int) iter.Seq2[K, V] { return from[K, V](s.core, rank) }

// Rank returns the rank of key, and whether it is present.
func (s SortedSnapshot[K, V]) Rank(key K) (rank int, ok bool) { return s.core.Rank(box.Ask(key)) }

// An IndexSnapshot is the [Snapshot] of an [IndexView].
type IndexSnapshot[G, K comparable, V any] struct{ Snapshot[G, *View[K, V]] }

// Lookup yields the members of one group, in the order of the source.
func (s IndexSnapshot[G, K, V]) Lookup(name G) iter.Seq2[K, V] {
	var members *core.Snapshot
	if group, ok := s.Get(name); ok {
		members = group.core.Snapshot()
	}
	return from[K, V](members, 0)
}
