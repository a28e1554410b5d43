package container

import "maps"

// A Map is a Go map in which the zero value stands for no entry, and whose memory follows
// its contents. The zero Map is empty.
type Map[K, V comparable] struct {
	values map[K]V
	most   int // the greatest length that values has had
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int { return len(m.values) }

// Get returns the value of key.
func (m *Map[K, V]) Get(key K) V { return m.values[key] }

// Set gives key a value.
func (m *Map[K, V]) Set(key K, value V) {
	if value == *new(V) {
		m.remove(key)
		return
	}
	if m.values == nil {
		m.values = make(map[K]V)
	}
	m.values[key] = value
	m.most = max(m.most, len(m.values))
}

func (m *Map[K, V]) remove(key K) {
	delete(m.values, key)
	if Sparse(len(m.values), m.most) {
		smaller := make(map[K]V, len(m.values))
		maps.Copy(smaller, m.values)
		m.values, m.most = smaller, len(smaller)
	}
}

// All yields the entries in no order.
func (m *Map[K, V]) All(yield func(K, V) bool) { maps.All(m.values)(yield) }
