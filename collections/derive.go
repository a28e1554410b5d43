package collections

import (
	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
)

// MapValues returns a view with the keys of m, and fn of each key and value.
//
// fn runs for a key when that is added or its value changes. It is a rule, so it
// may read other cells, and then runs again for just the keys that read one which
// changed. Its [cells.Graph.RunScope] lasts until it runs again for the key, or the key goes.
//
// fn may also Get other keys of this very view, as for totals over a tree. Make the
// view in Build or Update then, so that it is assigned before fn first runs.
func MapValues[K comparable, V, W any](s cells.Scope, m Source[K, V], fn func(K, V) W) *View[K, W] {
	d := &deriver[K, V, W]{source: viewOf(m, "MapValues")}
	return d.start(s, role{"MapValues", fn}, func(i slot) bool {
		r := &d.source.rows[i]
		return d.put(i, fn(r.key, r.value), nil)
	})
}

// Filter returns a view of the entries of m that keep accepts, in the order of m.
// It runs keep as [MapValues] runs its function.
func Filter[K comparable, V any](s cells.Scope, m Source[K, V], keep func(K, V) bool) *View[K, V] {
	d := &deriver[K, V, V]{source: viewOf(m, "Filter")}
	d.narrows = func() { d.out.inherit(d.source) }
	return d.start(s, role{"Filter", keep}, func(i slot) bool {
		switch r := &d.source.rows[i]; {
		case !keep(r.key, r.value):
			return d.out.remove(d.out.follower(i))
		case !d.parts.first() && d.out.has(d.out.follower(i)): // only a cell has changed
			return false
		default:
			return d.put(i, r.value, nil)
		}
	})
}

// A deriver makes a view that has some of the keys of its source, in the same order.
type deriver[K comparable, V, W any] struct {
	source       *View[K, V]
	out          View[K, W]
	parts        runner[slot]
	narrows      func() // readies a view that has only some of the source's entries; else nil
	keepsResults bool   // an entry's result outlasts a new value

	// The slots that the running head has yet to run the function for. Once the
	// function has read the view, those that are not in pending have had their turn.
	todo    []slot
	pending map[slot]bool
	scratch []slot
}

func (d *deriver[K, V, W]) start(s cells.Scope, r role, run func(slot) bool) *View[K, W] {
	construct(s, func() {
		if d.narrows != nil {
			d.narrows()
		}
		d.out.start(s, r, d.update, d.source.feed(access.Graph(s)))
		d.out.fromPart, d.out.ordering = d.fromPart, d.source.ordering
		d.keepEntries()
		d.parts.init(d.out.hub, run, func(i slot) any { return printable(d.source.rows[i].key) })
	})
	return &d.out
}

// put gives the entry in a slot of the source its result. The cell is the one that the function was given, or nil.
func (d *deriver[K, V, W]) put(from slot, value W, given *engine.Cell) bool {
	r, i := &d.source.rows[from], d.out.follower(from)
	if i == noSlot {
		i = d.out.openFollower(r.key, from)
	}
	if d.out.entries != nil {
		d.noteEntry(r.key, value, given)
	}
	return d.out.put(i, value, r.position)
}

func (d *deriver[K, V, W]) update() {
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
		if d.todo = d.todo[1:]; d.pending == nil || d.take(i) {
			d.parts.start(i)
		}
	}
	d.out.hub.head.Await()
}

// takeChanges stops every part that is out of date before any runs, as one may read another.
func (d *deriver[K, V, W]) takeChanges() {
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

// take reports whether a slot was pending, and it no longer is.
func (d *deriver[K, V, W]) take(i slot) bool {
	was := d.pending[i]
	delete(d.pending, i)
	return was
}

// fromPart looks up a key for the view's own function, which cannot wait for the
// head. It follows the key in the source and the part for that key instead.
func (d *deriver[K, V, W]) fromPart(key K) (value W, ok, done bool) {
	if !d.out.graph.Held() || !d.parts.running() {
		return value, false, false
	}
	if _, ok := d.source.Get(key); !ok {
		return value, false, true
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
	value, ok = d.out.valueAt(d.out.follower(from))
	return value, ok, true
}
