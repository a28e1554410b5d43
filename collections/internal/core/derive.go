package core

import (
	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/internal/engine"
)

// MapValues returns a view with the keys of source, and what fn gives for each. It leaves out those for which that is nil.
func MapValues(s cells.Scope, r Role, source *View, values *box.Type, fn func(key, value Box) Box) *View {
	d := &deriver{source: source}
	d.out.setTypes(Types{source.keys, values})
	return d.start(s, r, func(i slot) bool {
		result := fn(source.rows[i].key, source.rows[i].value)
		if result == nil {
			return d.out.remove(d.out.follower(i))
		}
		return d.put(i, result, nil)
	})
}

// Filter returns a view of the entries of source that keep accepts.
func Filter(s cells.Scope, r Role, source *View, keep func(key, value Box) bool) *View {
	d := &deriver{source: source, passesOn: true}
	return d.start(s, r, func(i slot) bool {
		row := &source.rows[i]
		if !keep(row.key, row.value) {
			return d.out.remove(d.out.follower(i))
		}
		if !d.parts.first() && d.out.has(d.out.follower(i)) { // only a cell has changed
			return false
		}
		return d.put(i, row.value, nil)
	})
}

// Components is MapValues whose results outlast a new value. build also returns the cell that follows the value.
func Components(s cells.Scope, r Role, source *View, values *box.Type, build func(key, value Box) (Box, *engine.Cell)) *View {
	d := &deriver{source: source, keepsResults: true}
	d.out.setTypes(Types{source.keys, values})
	return d.start(s, r, func(i slot) bool {
		component, given := build(source.rows[i].key, source.rows[i].value)
		return d.put(i, component, given)
	})
}

// A deriver makes a view that has some of the keys of its source, in the same order.
type deriver struct {
	source       *View
	out          View
	parts        runner[slot]
	passesOn     bool // its values are those of the source
	keepsResults bool // an entry's result outlasts a new value

	// The slots that the running head has yet to run the function for. Once the
	// function has read the view, those that are not in pending have had their turn.
	todo    []slot
	pending map[slot]bool
	scratch []slot
}

func (d *deriver) start(s cells.Scope, r Role, run func(slot) bool) *View {
	construct(s, func() {
		if d.passesOn {
			d.out.inherit(d.source)
		}
		d.out.start(s, r, d, d.source)
		d.out.deriver, d.out.ordering = d, d.source.ordering
		d.keepEntries()
		d.parts.init(d.out.hub, run, d.source.nameAt)
	})
	return &d.out
}

// put gives the entry in a slot of the source its result. The cell is the one that the function was given, or nil.
func (d *deriver) put(from slot, value Box, given *engine.Cell) bool {
	r, i := &d.source.rows[from], d.out.follower(from)
	if i == noSlot {
		i = d.out.openFollower(r.key, from)
	}
	if d.out.entries != nil {
		d.noteEntry(r.key, value, given)
	}
	return d.out.put(i, value, r.position)
}

func (d *deriver) update() {
	defer func() {
		d.todo, d.pending = nil, nil
		d.parts.end()
	}()
	if d.out.filling {
		d.todo = d.source.slots()
		d.out.reserveFollowers(len(d.todo), len(d.source.rows))
	} else {
		d.takeChanges()
	}
	for len(d.todo) > 0 {
		i := d.todo[0]
		d.todo = d.todo[1:]
		if d.pending == nil || d.take(i) {
			d.parts.start(i)
		}
	}
	d.out.hub.head.Await()
}

// takeChanges stops every part that is out of date before any runs, as one may read another.
func (d *deriver) takeChanges() {
	changes, todo := d.source.changes(), reuse(d.scratch)
	for n := range changes {
		c := &changes[n]
		i := d.out.follower(c.slot)
		if !c.now.present() {
			d.parts.stop(c.slot)
			d.out.remove(i)
			continue
		}
		if c.was.present() && (c.moved || c.was.position != c.now.position) {
			d.out.place(i, c.now.position, c.moved)
		}
		if c.revalued && (!d.keepsResults || !c.was.present()) {
			d.parts.stop(c.slot)
			todo = append(todo, c.slot)
		}
	}
	d.todo, d.scratch = todo, todo
}

func (d *deriver) sourceRenumbered(r renumbering) {
	d.out.renumberSources(r)
	d.parts.renumber(r.slot)
	d.scratch = nil
}

// take reports whether a slot was pending, and it no longer is.
func (d *deriver) take(i slot) bool {
	was := d.pending[i]
	delete(d.pending, i)
	return was
}

// asks reports whether the reader of a view is its own function. d may be nil.
func (d *deriver) asks() bool { return d != nil && d.out.graph.Held() && d.parts.running() }

// answer looks up a key for the view's own function, which cannot wait for the
// head. It follows the key in the source and the part for that key instead.
func (d *deriver) answer(key Box) Box {
	if d.source.Get(d.source.keys.Ask(key)) == nil {
		return nil
	}
	if d.pending == nil {
		d.pending = make(map[slot]bool, len(d.todo))
		for _, i := range d.todo {
			d.pending[i] = true
		}
	}
	from := d.source.find(key)
	if d.take(from) {
		d.parts.start(from)
	}
	d.parts.follow(from)
	return d.out.valueAt(d.out.follower(from))
}
