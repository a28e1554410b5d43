package core

import (
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/engine"
)

// Group returns a view of whichever group has a name. It follows a signal for that
// name, so the changes of other groups cost it nothing.
func (x *Index) Group(s cells.Scope, r Role, name Box) *View {
	f := &groupFollower{index: x, name: name}
	f.out.ordering = x.source.ordering
	construct(s, func() {
		f.out.inherit(x.source)
		f.out.prepare(s, r, f)
		f.out.hub.head.Start(x.feedOf(f.out.graph, name))
	})
	return &f.out
}

// feedOf is feed for one name.
func (x *Index) feedOf(g *engine.Graph, name Box) *engine.Cell {
	if x.graph != g || x.keys.IsNaN(name) {
		return x.feed(g)
	}
	if x.watched == nil { // each refresh of these is a change
		x.watched = x.newPresenceProbes()
		x.watched.look = func(Box) found { return presence(true) }
		x.watched.equal = func(_, _ found) bool { return false }
	}
	return &x.watched.probeOf(x.keys.Ask(name)).signal.Cell
}

type groupFollower struct {
	index *Index
	name  Box
	out   View
}

// update relies on this: a group gives way to another of its name only after a pulse that leaves it empty.
func (f *groupFollower) update() {
	f.index.changes()
	group := f.index.named(f.name)
	switch {
	case group == nil:
		for _, i := range slices.Clone(f.out.inOrder()) {
			f.out.remove(i)
		}
	case f.out.size == 0:
		for _, i := range group.slots() {
			f.out.copy(group.rows[i].key, group.rows[i].placed, true, false)
		}
	default:
		for _, c := range group.changes() {
			f.out.copy(c.key, c.now, c.revalued, c.moved)
		}
	}
}

// copy gives a key what it has in a source, and returns its slot. It is for a view that finds its entries by key.
func (t *table) copy(key Box, p placed, revalued, moved bool) slot {
	i := t.find(key)
	if !p.present() {
		t.remove(i)
		return i
	}
	if i == noSlot {
		i = t.open(key, noSlot)
	}
	if revalued || !t.has(i) {
		t.put(i, p.value, p.position)
	}
	t.place(i, p.position, moved)
	return i
}
