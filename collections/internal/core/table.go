package core

import (
	"cmp"
	"slices"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/container"
	"github.com/cells/cells/internal/engine"
)

// A table is the contents of a map or view, and the log of its recent changes.
// The log serves to undo them, to pass them to other views, and to report them.
//
// Each entry keeps one slot for as long as it is present. A view finds its entry
// by the slot in its source, so a change passes down a line of views with no hashing.
type table struct {
	graph *engine.Graph
	keys  *box.Keys
	test
	rows []row // by slot
	free []slot
	size int

	byKey    *container.Finder // nil until a key is first looked for
	bySource []slot            // one more than the slot, by the slot in the source
	order    []slot            // nil until first needed; then each present slot, and if untidy, others
	untidy   bool

	list   *container.BTree[item] // the present entries in order, if it is of a [Ranked], which keeps it
	mirror *mirror                // nil unless there are snapshots

	filling     bool // it is getting its first contents, which are no change
	log         []change
	last, draft int // where the latest pulse's changes begin in log, and the running head's
	tie         engine.Log
}

type slot = int32

const noSlot slot = -1

// A position is an entry's place. Views that keep the keys of their source inherit it.
type position struct {
	order uint64 // entries are in rising order of this; 0 if the key is absent
	seq   uint64 // rises in order of insertion
}

type placed struct {
	value Box // nil if the key is absent
	position
}

func (p position) present() bool { return p.order != 0 }

type row struct {
	key Box
	placed
	from    slot  // its slot in the source, or noSlot
	touched int32 // its index in the log, if it is in the draft
}

// find returns the slot of key, or noSlot. The entry may be one that the running head has removed.
func (t *table) find(key Box) slot { return t.seek(t.keys.Ask(key)) }

func (t *table) seek(key box.Query) slot {
	if t.byKey == nil {
		t.index(t.size)
	}
	return t.byKey.Find(key.Hash(), func(i slot) bool { return key.Is(t.rows[i].key) })
}

func (t *table) index(room int) {
	t.byKey = new(container.Finder)
	t.byKey.Reserve(room)
	for i := range t.rows {
		if t.inUse(slot(i)) {
			t.byKey.Add(t.keys.Hash(t.rows[i].key), slot(i))
		}
	}
}

// follower returns the slot of the entry that came from a slot of the source, or noSlot.
func (t *table) follower(from slot) slot {
	if int(from) >= len(t.bySource) {
		return noSlot
	}
	return t.bySource[from] - 1
}

// valueAt returns the value in a slot, or nil.
func (t *table) valueAt(i slot) Box {
	if i == noSlot {
		return nil
	}
	return t.rows[i].value
}

// nameAt returns what an error is to show of the key in a slot.
func (t *table) nameAt(i slot) any { return t.keys.Name(t.rows[i].key) }

func (t *table) equal(a, b Box) bool { return t.same(t.graph, a, b) }

func (t *table) has(i slot) bool { return i != noSlot && t.rows[i].present() }

func (t *table) inUse(i slot) bool { return t.rows[i].present() || t.drafted(i) != nil }

// drafted returns the change that the running head has made to a slot, or nil.
func (t *table) drafted(i slot) *change {
	if at := int(t.rows[i].touched); t.draft <= at && at < len(t.log) && t.log[at].slot == i {
		return &t.log[at]
	}
	return nil
}

// open returns a slot for a new key, which must be put there at once.
func (t *table) open(key Box, from slot) slot {
	i := slot(len(t.rows))
	for len(t.free) > 0 && int(i) == len(t.rows) {
		if last := t.free[len(t.free)-1]; !t.inUse(last) { // a rollback may have filled it again
			i = last
		}
		t.free = t.free[:len(t.free)-1]
	}
	if int(i) == len(t.rows) {
		t.rows = append(t.rows, row{})
	}
	t.link(i, key, from)
	return i
}

// openFollower is open for a table that has one entry at most for each slot of its source.
func (t *table) openFollower(key Box, from slot) slot {
	if n := int(from) + 1; n > len(t.bySource) {
		t.bySource = append(t.bySource, make([]slot, n-len(t.bySource))...)
	}
	return t.open(key, from)
}

func (t *table) link(i slot, key Box, from slot) {
	t.rows[i].key, t.rows[i].from = key, from
	if t.byKey != nil {
		t.byKey.Add(t.keys.Hash(key), i)
	}
	if uint(from) < uint(len(t.bySource)) {
		t.bySource[from] = i + 1
	}
}

// unlink empties the slot of an absent key.
func (t *table) unlink(i slot, key Box, from slot) {
	t.rows[i] = (row{})
	if t.byKey != nil {
		t.byKey.Remove(t.keys.Hash(key), i)
	}
	if uint(from) < uint(len(t.bySource)) {
		t.bySource[from] = 0
	}
}

// put gives a slot a value and a position, and reports whether the value is new in this pulse.
func (t *table) put(i slot, value Box, pos position) bool {
	if t.filling {
		t.become(i, placed{value, pos})
		return true
	}
	c := t.touch(i)
	c.revalued = !c.was.present() || !t.equal(c.was.value, value)
	if !c.revalued {
		value = c.was.value
	}
	t.become(i, placed{value, pos})
	return c.revalued
}

// place gives a present entry another position. That moves it only if it passes others.
func (t *table) place(i slot, pos position, moved bool) {
	if !t.has(i) || !moved && t.rows[i].position == pos {
		return
	}
	if !t.filling {
		c := t.touch(i)
		c.moved = c.moved || moved
	}
	t.become(i, placed{t.rows[i].value, pos})
}

// remove reports whether there was an entry.
func (t *table) remove(i slot) bool {
	if !t.has(i) {
		return false
	}
	if !t.filling {
		t.touch(i)
	}
	t.become(i, placed{})
	if t.filling {
		t.unlink(i, t.rows[i].key, t.rows[i].from)
	}
	return true
}

// touch notes what a slot held before this run of the head.
func (t *table) touch(i slot) *change {
	if c := t.drafted(i); c != nil {
		return c
	}
	if t.draft == len(t.log) {
		t.graph.Extend(&t.tie, t.draft)
	}
	r := &t.rows[i]
	r.touched = int32(len(t.log))
	t.log = append(t.log, change{}) // to fill it in place is much quicker than to copy it there
	c := &t.log[r.touched]
	c.key, c.was, c.slot, c.from = r.key, r.placed, i, r.from
	return c
}

func (t *table) become(i slot, s placed) {
	t.noteStale(i)
	r := &t.rows[i]
	was := r.position
	r.placed = s
	if was.order == s.order {
		return
	}
	t.untidy = true
	switch {
	case !s.present():
		t.size--
	case !was.present():
		t.size++
		if t.order != nil {
			t.order = append(t.order, i)
		}
	}
	if len(t.order) > 2*t.size+32 {
		t.inOrder()
	}
}

// inOrder returns the present slots. The slice is the table's own. Changing the
// table costs O(1) because the order is mended only here.
func (t *table) inOrder() []slot {
	if t.order == nil {
		t.order, t.untidy = make([]slot, len(t.rows)), true
		for i := range t.order {
			t.order[i] = slot(i)
		}
	}
	if t.untidy {
		t.order = slices.DeleteFunc(t.order, func(i slot) bool { return !t.rows[i].present() })
		slices.SortFunc(t.order, func(i, j slot) int { return cmp.Or(cmp.Compare(t.rows[i].order, t.rows[j].order), cmp.Compare(i, j)) })
		t.order, t.untidy = slices.Compact(t.order), false
	}
	return t.order
}

// reserve makes room for the first contents.
func (t *table) reserve(n int) { t.rows = slices.Grow(t.rows, n) }

// reserveFollowers is reserve for a table that is filled with [table.openFollower].
func (t *table) reserveFollowers(n, sourceSlots int) {
	t.reserve(n)
	t.bySource = make([]slot, sourceSlots)
}

// trim gives back the room that the first contents have not needed.
func (t *table) trim() {
	if n := len(t.rows); cap(t.rows) > n+n/8+container.Small {
		t.rows = slices.Clone(t.rows)
	}
}

// clear empties the table of all but its settings.
func (t *table) clear() {
	t.dropMirror()
	t.rows, t.free, t.size, t.byKey, t.bySource, t.order = nil, nil, 0, nil, nil, nil
}
