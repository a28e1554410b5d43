package core

import (
	"slices"

	"github.com/cells/cells"
)

// Merge returns a view with the entries of all the sources. For a key that several have, the first wins.
func Merge(s cells.Scope, r Role, sources []*View) *View {
	m := &merger{sources: sources}
	m.out.ordering = appeared
	construct(s, func() {
		m.out.inherit(sources[0])
		m.out.origin = nil // it has several
		m.out.start(s, r, m, sources...)
	})
	return &m.out
}

type merger struct {
	sources  []*View
	out      View
	arrivals uint64
}

func (m *merger) update() {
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
func (m *merger) review(n int, key Box) {
	switch winner := slices.IndexFunc(m.sources, func(v *View) bool { return v.has(v.find(key)) }); {
	case winner < 0:
		m.out.remove(m.out.find(key))
	case winner >= n: // or the change is hidden
		source := m.sources[winner]
		i, pos := m.out.slotFor(key, &m.arrivals)
		m.out.put(i, source.valueAt(source.find(key)), pos)
	}
}
