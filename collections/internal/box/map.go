package box

import "github.com/cells/cells/collections/internal/container"

// A Map is a Go map whose keys are in boxes. The zero Map is empty.
type Map[T any] struct {
	byHash container.Map[uint64, *link[T]]
}

// A link is one of the entries that share a hash.
type link[T any] struct {
	key   Box
	value T
	next  *link[T]
}

// Empty reports whether m has no entries.
func (m *Map[T]) Empty() bool { return m.byHash.Len() == 0 }

// Get returns the value of a key, or the zero value.
func (m *Map[T]) Get(key Query) (value T) {
	if m.Empty() {
		return value
	}
	for l := m.byHash.Get(key.Hash()); l != nil; l = l.next {
		if key.Is(l.key) {
			return l.value
		}
	}
	return value
}

// Set gives a key a value.
func (m *Map[T]) Set(key Query, value T) {
	hash := key.Hash()
	first := m.byHash.Get(hash)
	for l := first; l != nil; l = l.next {
		if key.Is(l.key) {
			l.value = value
			return
		}
	}
	m.byHash.Set(hash, &link[T]{key.Keep(), value, first})
}

// Delete removes a key, if it is there.
func (m *Map[T]) Delete(key Query) {
	hash := key.Hash()
	first := m.byHash.Get(hash)
	for place := &first; *place != nil; place = &(*place).next {
		if key.Is((*place).key) {
			*place = (*place).next
			break
		}
	}
	m.byHash.Set(hash, first)
}

// All yields the entries in no order.
func (m *Map[T]) All(yield func(Box, T) bool) {
	for _, l := range m.byHash.All {
		for ; l != nil; l = l.next {
			if !yield(l.key, l.value) {
				return
			}
		}
	}
}

// Len returns about how many entries there are: keys that share a hash count once.
func (m *Map[T]) Len() int { return m.byHash.Len() }
