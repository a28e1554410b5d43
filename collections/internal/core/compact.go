package core

import (
	"github.com/cells/cells/collections/internal/container"
)

// This file gives memory back. Once most slots of a table are empty, the entries move to the
// lowest ones. That happens between transactions, when no log speaks of a slot, and all who
// keep slots are told: the maker of the view, and the makers of the views that follow it.

// A renumbering has the new slot for each old one, or noSlot.
type renumbering struct {
	to   []slot
	size int // how many slots there are now
}

// A slotKeeper is a maker that keeps slots of its own view.
type slotKeeper interface {
	renumbered(v *View, r renumbering)
}

// A slotFollower is a maker that keeps slots of its source.
type slotFollower interface {
	sourceRenumbered(r renumbering)
}

// Expire is for the graph, when the changes in the log are final.
func (v *View) Expire() {
	v.log, v.last, v.draft = reuse(v.log), 0, 0
	if !container.Sparse(v.size, len(v.rows)) {
		return
	}
	r := v.compact()
	if keeper, ok := v.maker.(slotKeeper); ok {
		keeper.renumbered(v, r)
	}
	for m := range v.followers {
		if follower, ok := m.(slotFollower); ok {
			follower.sourceRenumbered(r)
		}
	}
}

// followers yields the makers of the views that follow v.
func (v *View) followers(yield func(maker) bool) {
	if v.aspects == nil || v.aspects.signals[feed] == nil {
		return
	}
	for reader := range v.aspects.signals[feed].signal.Readers() {
		face, ok := reader.Face().(viewFace)
		if ok && !yield(face.v.maker) {
			return
		}
	}
}

// compact moves the entries to the lowest slots, in the order of their old ones.
func (t *table) compact() renumbering {
	r := renumbering{make([]slot, len(t.rows)), t.size}
	rows := make([]row, 0, t.size)
	for i := range t.rows {
		r.to[i] = noSlot
		if t.rows[i].present() {
			r.to[i] = slot(len(rows))
			rows = append(rows, t.rows[i])
		}
	}
	t.rows, t.free, t.byKey, t.order = rows, nil, nil, nil
	t.dropMirror()
	for from, i := range t.bySource {
		if i > 0 {
			t.bySource[from] = r.to[i-1] + 1
		}
	}
	if t.list != nil {
		t.renumberList(r)
	}
	return r
}

func (t *table) renumberList(r renumbering) {
	items := make([]item, 0, t.size)
	t.list.From(0, func(it *item) bool {
		items = append(items, t.itemOf(r.to[it.slot]))
		return true
	})
	t.list.Load(items)
}

// renumberSources is for a table that has one entry at most for each slot of its source.
// Its own turn to be compacted may be yet to come.
func (t *table) renumberSources(r renumbering) {
	t.bySource = make([]slot, r.size)
	for i := range t.rows {
		if row := &t.rows[i]; row.present() {
			row.from = r.to[row.from]
			t.bySource[row.from] = slot(i) + 1
		}
	}
}

// slot returns the new slot for an old one.
func (r renumbering) slot(i slot) slot { return r.to[i] }

// reuse empties a list, and lets it go if it is far longer than it needed to be.
func reuse[T any](list []T) []T {
	if cap(list) > container.Small && (cap(list) > 8*len(list) || cap(list) > 1<<14) {
		return nil
	}
	clear(list)
	return list[:0]
}
