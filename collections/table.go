package collections

import (
	"cmp"
	"slices"

	"github.com/cells/cells/internal/engine"
)

// A table is the contents of a map or view, and the log of its recent changes.
// The log serves to undo them, to pass them to other views, and to report them.
//
// Each entry keeps one slot for as long as it is present. A view finds its entry
// by the slot in its source, so a change passes down a line of views with no hashing.
type table[K comparable, V any] struct {
	graph *engine.Graph
	equal func(a, b V) bool
	rows  []row[K, V] // by slot
	free  []slot
	size  int

	byKey    *finder // nil until a key is first looked for
	bySource []slot  // one more than the slot, by the slot in the source
	order    []slot  // nil until first needed; then each present slot, and if untidy, others
	untidy   bool

	filling     bool // it is getting its first contents, which are no change
	log         []change[K, V]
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

type placed[V any] struct {
	value V
	position
}

func (p position) present() bool { return p.order != 0 }

type row[K comparable, V any] struct {
	key K
	placed[V]
	from    slot  // its slot in the source, or noSlot
	touched int32 // its index in the log, if it is in the draft
}

// find returns the slot of key, or noSlot. The entry may be one that the running head has removed.
func (t *table[K, V]) find(key K) slot {
	if t.byKey == nil {
		t.index(t.size)
	}
	f, hash := t.byKey, hashOf(key)
	for at := f.wrap(hash); f.buckets[at].hash != 0; at = f.wrap(at + 1) {
		if b := f.buckets[at]; b.hash == hash && t.rows[b.slot].key == key {
			return b.slot
		}
	}
	return noSlot
}

func (t *table[K, V]) index(room int) {
	t.byKey = new(finder)
	t.byKey.reserve(room)
	for i := range t.rows {
		if t.inUse(slot(i)) {
			t.byKey.add(bucket{hashOf(t.rows[i].key), slot(i)})
		}
	}
}

// follower returns the slot of the entry that came from a slot of the source, or noSlot.
func (t *table[K, V]) follower(from slot) slot {
	if int(from) >= len(t.bySource) {
		return noSlot
	}
	return t.bySource[from] - 1
}

func (t *table[K, V]) lookUp(key K) (v V, ok bool) { return t.valueAt(t.find(key)) }

func (t *table[K, V]) valueAt(i slot) (v V, ok bool) {
	if i == noSlot {
		return v, false
	}
	return t.rows[i].value, t.rows[i].present()
}

func (t *table[K, V]) has(i slot) bool { return i != noSlot && t.rows[i].present() }

func (t *table[K, V]) inUse(i slot) bool { return t.rows[i].present() || t.drafted(i) != nil }

// drafted returns the change that the running head has made to a slot, or nil.
func (t *table[K, V]) drafted(i slot) *change[K, V] {
	if at := int(t.rows[i].touched); t.draft <= at && at < len(t.log) && t.log[at].slot == i {
		return &t.log[at]
	}
	return nil
}

// open returns a slot for a new key, which must be put there at once.
func (t *table[K, V]) open(key K, from slot) slot {
	i := slot(len(t.rows))
	for len(t.free) > 0 && int(i) == len(t.rows) {
		if last := t.free[len(t.free)-1]; !t.inUse(last) { // a rollback may have filled it again
			i = last
		}
		t.free = t.free[:len(t.free)-1]
	}
	if int(i) == len(t.rows) {
		t.rows = append(t.rows, row[K, V]{})
	}
	t.link(i, key, from)
	return i
}

// openFollower is open for a table that has one entry at most for each slot of its source.
func (t *table[K, V]) openFollower(key K, from slot) slot {
	if n := int(from) + 1; n > len(t.bySource) {
		t.bySource = append(t.bySource, make([]slot, n-len(t.bySource))...)
	}
	return t.open(key, from)
}

func (t *table[K, V]) link(i slot, key K, from slot) {
	if t.rows[i].key, t.rows[i].from = key, from; t.byKey != nil {
		t.byKey.add(bucket{hashOf(key), i})
	}
	if uint(from) < uint(len(t.bySource)) {
		t.bySource[from] = i + 1
	}
}

// unlink empties the slot of an absent key.
func (t *table[K, V]) unlink(i slot, key K, from slot) {
	if t.rows[i] = (row[K, V]{}); t.byKey != nil {
		t.byKey.remove(bucket{hashOf(key), i})
	}
	if uint(from) < uint(len(t.bySource)) {
		t.bySource[from] = 0
	}
}

// put gives a slot a value and a position, and reports whether the value is new in this pulse.
func (t *table[K, V]) put(i slot, value V, pos position) bool {
	if t.filling {
		t.become(i, placed[V]{value, pos})
		return true
	}
	c := t.touch(i)
	if c.revalued = !c.was.present() || !t.equal(c.was.value, value); !c.revalued {
		value = c.was.value
	}
	t.become(i, placed[V]{value, pos})
	return c.revalued
}

// place gives a present entry another position. That moves it only if it passes others.
func (t *table[K, V]) place(i slot, pos position, moved bool) {
	if !t.has(i) || !moved && t.rows[i].position == pos {
		return
	}
	if !t.filling {
		c := t.touch(i)
		c.moved = c.moved || moved
	}
	t.become(i, placed[V]{t.rows[i].value, pos})
}

// remove reports whether there was an entry.
func (t *table[K, V]) remove(i slot) bool {
	if !t.has(i) {
		return false
	}
	if !t.filling {
		t.touch(i)
	}
	if t.become(i, placed[V]{}); t.filling {
		t.unlink(i, t.rows[i].key, t.rows[i].from)
	}
	return true
}

// touch notes what a slot held before this run of the head.
func (t *table[K, V]) touch(i slot) *change[K, V] {
	if c := t.drafted(i); c != nil {
		return c
	}
	if t.draft == len(t.log) {
		t.graph.Extend(&t.tie, t.draft)
	}
	r := &t.rows[i]
	r.touched = int32(len(t.log))
	t.log = append(t.log, change[K, V]{}) // to fill it in place is much quicker than to copy it there
	c := &t.log[r.touched]
	c.key, c.was, c.slot, c.from = r.key, r.placed, i, r.from
	return c
}

func (t *table[K, V]) become(i slot, s placed[V]) {
	r := &t.rows[i]
	was := r.position
	if r.placed = s; was.order == s.order {
		return
	}
	t.untidy = true
	switch {
	case !s.present():
		t.size--
	case !was.present():
		if t.size++; t.order != nil {
			t.order = append(t.order, i)
		}
	}
	if len(t.order) > 2*t.size+32 {
		t.inOrder()
	}
}

// inOrder returns the present slots. The slice is the table's own. Changing the
// table costs O(1) because the order is mended only here.
func (t *table[K, V]) inOrder() []slot {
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
func (t *table[K, V]) reserve(n int) { t.rows = slices.Grow(t.rows, n) }

// reserveFollowers is reserve for a table that is filled with [table.openFollower].
func (t *table[K, V]) reserveFollowers(n, sourceSlots int) {
	t.reserve(n)
	t.bySource = make([]slot, sourceSlots)
}

// trim gives back the room that the first contents have not needed.
func (t *table[K, V]) trim() {
	if n := len(t.rows); cap(t.rows) > n+n/8+shortList {
		t.rows = slices.Clone(t.rows)
	}
}

// clear empties the table of all but its settings.
func (t *table[K, V]) clear() {
	t.rows, t.free, t.size, t.byKey, t.bySource, t.order = nil, nil, 0, nil, nil, nil
}
