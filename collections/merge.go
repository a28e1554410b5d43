package collections

import (
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
)

// Merge returns a view with the entries of all the sources. For a key that several
// have, the first of those wins. The result has no order of its own: see the package's doc.
func Merge[K comparable, V any](s cells.Scope, first Source[K, V], others ...Source[K, V]) *View[K, V] {
	m := &merger[K, V]{sources: []*View[K, V]{viewOf(first, "Merge")}}
	m.out.ordering = appeared
	for _, source := range others {
		m.sources = append(m.sources, viewOf(source, "Merge"))
	}
	construct(s, func() {
		var feeds []*engine.Cell
		for _, source := range m.sources {
			feeds = append(feeds, source.feed(access.Graph(s)))
		}
		m.out.inherit(m.sources[0])
		m.out.origin = nil // it has several
		m.out.start(s, role{kind: "Merge"}, m.update, feeds...)
	})
	return &m.out
}

type merger[K comparable, V any] struct {
	sources  []*View[K, V]
	out      View[K, V]
	arrivals uint64
}

func (m *merger[K, V]) update() {
	for _, source := range m.sources {
		source.changes()
	}
	for n, source := range m.sources {
		if m.out.filling {
			for _, i := range source.slots() {
				m.review(n, source.rows[i].key)
			}
			continue
		}
		for _, c := range source.latest() {
			if c.revalued {
				m.review(n, c.key)
			}
		}
	}
}

// review follows a change to key in source n.
func (m *merger[K, V]) review(n int, key K) {
	switch winner := slices.IndexFunc(m.sources, func(v *View[K, V]) bool { return v.has(v.find(key)) }); {
	case winner < 0:
		m.out.remove(m.out.find(key))
	case winner >= n: // or the change is hidden
		value, _ := m.sources[winner].lookUp(key)
		i, pos := m.out.slotFor(key, &m.arrivals)
		m.out.put(i, value, pos)
	}
}
