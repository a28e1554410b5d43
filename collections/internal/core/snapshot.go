package core

import (
	"fmt"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/container"
)

// A Snapshot is the contents of a view at one time. It never changes, so it needs no lock. nil is empty.
type Snapshot struct {
	of    *View                 // only for its name and its types
	list  container.BTree[item] // in order
	byKey container.Trie[item]
}

// Len returns the number of keys.
func (s *Snapshot) Len() int {
	if s == nil {
		return 0
	}
	return s.list.Len()
}

// Get returns the value of key, or nil.
func (s *Snapshot) Get(key box.Query) Box {
	if it := s.find(key); it != nil {
		return it.value
	}
	return nil
}

func (s *Snapshot) find(key box.Query) *item {
	if s == nil {
		return nil
	}
	return s.byKey.Find(key.Hash(), func(it *item) bool { return key.Is(it.key) })
}

// Rank returns the rank of key, and whether it is present.
func (s *Snapshot) Rank(key box.Query) (int, bool) {
	it := s.find(key)
	if it == nil {
		return 0, false
	}
	rank, _ := locate(&s.list, *it)
	return rank, true
}

// At returns the entry of a rank, and panics if there is none.
func (s *Snapshot) At(rank int) (key, value Box) {
	if s == nil {
		panic(fmt.Errorf("%w: %d in the zero snapshot", ErrIndex, rank))
	}
	it := s.list.At(rank)
	if it == nil {
		panic(fmt.Errorf("%w: %d in a snapshot of %s, whose length is %d", ErrIndex, rank, s.of.Anchor.Name(), s.Len()))
	}
	return it.key, it.value
}

// Search returns the first rank whose value passes a test, which all later ones must pass too.
func (s *Snapshot) Search(passes func(value Box) bool) int {
	if s == nil {
		return 0
	}
	rank, _, _ := s.list.Search(func(it *item) bool { return !passes(it.value) })
	return rank
}

func (s *Snapshot) all(yield func(key, value Box) bool) { s.From(0, yield) }

// From yields the entries from a rank on.
func (s *Snapshot) From(rank int, yield func(key, value Box) bool) {
	if s != nil {
		s.list.From(rank, func(it *item) bool { return yield(it.key, it.value) })
	}
}

// A mirror has the contents of a table as they were at its last snapshot, and notes the slots that have
// changed since. It takes a rollback for one more change, so it needs no log.
type mirror struct {
	list  container.BTree[item] // not used if the table has a list of its own
	byKey container.Trie[item]
	last  *Snapshot
	stale []item // what each slot had before each change; its order is 0 if it was empty
	// onStale is called at the first change after a snapshot, for the index that the table is a group of.
	onStale func()
}

// Snapshot returns the contents. The reader follows them, and the members of any groups.
func (v *View) Snapshot() *Snapshot {
	if v.frozen != nil {
		return v.frozen
	}
	read := v.enter(contents)
	defer read.Leave()
	x, ok := v.maker.(*Index)
	if !ok || v.name != nil {
		return v.snapshot(v.itemOf)
	}
	if read.Tracking {
		v.signal(members).Follow()
	}
	return v.snapshot(x.frozenItem)
}

// snapshot brings the mirror up to date with what itemOf makes of each slot.
func (v *View) snapshot(itemOf func(slot) item) *Snapshot {
	switch {
	case v.mirror == nil:
		v.fillMirror(itemOf)
	case len(v.mirror.stale) > 0:
		v.mendMirror(itemOf)
	default:
		return v.mirror.last
	}
	m, list := v.mirror, v.list
	if list == nil {
		list = &m.list
	}
	m.last = &Snapshot{v, list.Snapshot(), m.byKey.Snapshot()}
	return m.last
}

func (v *View) fillMirror(itemOf func(slot) item) {
	v.hub.head.Count(v.size)
	m, items := new(mirror), make([]item, v.size)
	for n, i := range v.inOrder() {
		items[n] = itemOf(i)
		m.byKey.Put(v.keys.Hash(items[n].key), func(*item) bool { return false }, items[n])
	}
	if v.list == nil {
		m.list.Load(items)
	}
	v.mirror, v.order = m, nil
}

// mendMirror takes out all that has gone before it puts anything in, as a key may have changed its slot.
func (v *View) mendMirror(itemOf func(slot) item) {
	m := v.mirror
	v.hub.head.Count(len(m.stale))
	for _, was := range m.stale {
		now := &v.rows[was.slot]
		if was.order == 0 {
			continue
		}
		if was.key != now.key {
			m.byKey.Remove(v.keys.Hash(was.key), v.hasKey(was.key))
		}
		if was.order != now.order && v.list == nil {
			unlist(&m.list, was)
		}
	}
	for _, was := range m.stale {
		if !v.has(was.slot) {
			continue
		}
		now := itemOf(was.slot)
		m.byKey.Put(v.keys.Hash(now.key), v.hasKey(now.key), now)
		if v.list == nil {
			enlist(&m.list, now)
		}
	}
	m.stale = reuse(m.stale)
}

func (t *table) hasKey(key Box) func(*item) bool {
	return func(it *item) bool { return it.key == key || t.keys.Equal(it.key, key) }
}

// noteStale comes before a change to a slot. A mirror that has fallen far behind is
// dropped, so that a table of which nobody takes snapshots any more stops paying.
func (t *table) noteStale(i slot) {
	m := t.mirror
	if m == nil {
		return
	}
	if len(m.stale) > t.size+container.Small {
		t.dropMirror()
		return
	}
	m.goStale()
	m.stale = append(m.stale, t.itemOf(i))
}

func (t *table) dropMirror() {
	if t.mirror != nil {
		t.mirror.goStale()
		t.mirror = nil
	}
}

func (m *mirror) goStale() {
	if len(m.stale) == 0 && m.onStale != nil {
		m.onStale()
	}
}

// frozenItem returns an entry of the index, with a view of a snapshot of the group in place of the group.
func (x *Index) frozenItem(i slot) item {
	it := x.itemOf(i)
	group := x.groups.Unwrap(it.value)
	frozen := &View{ordering: group.ordering, frozen: group.snapshot(group.itemOf)}
	frozen.inherit(group)
	frozen.join(x.hub, x.Anchor)
	if group.mirror.onStale == nil {
		group.mirror.onStale = func() { x.noteStaleGroup(group.name) }
	}
	it.value = x.groups.Wrap(frozen)
	return it
}

func (x *Index) noteStaleGroup(name Box) {
	if i := x.find(name); i != noSlot {
		x.noteStale(i)
	}
}

// thaw gives a frozen group the rows that a view of it needs.
func (v *View) thaw() {
	v.frozen.list.From(0, func(it *item) bool {
		v.put(v.open(it.key, noSlot), it.value, position{it.order, it.order})
		return true
	})
	v.filling = false
}
