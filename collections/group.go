package collections

import (
	"iter"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/batchmap"
	"github.com/cells/cells/internal/engine"
)

// GroupBy returns a view with a view for each group that by puts an entry of m
// in. It runs by as [MapValues] runs its function.
//
// The result has no order of its own (see the package's doc), but each group is in the
// order of m. A group stays the same view while it has members, so a change within it
// wakes only its own readers. Once empty it is removed, and stays empty for good.
func GroupBy[K, G comparable, V any](s cells.Scope, m Source[K, V], by func(K, V) G) *View[G, *View[K, V]] {
	var one [1]G
	return newIndex(s, role{"GroupBy", by}, viewOf(m, "GroupBy"), func(key K, value V) []G {
		one[0] = by(key, value)
		return one[:]
	}).View
}

// An IndexView has a view for each group that has members. [Index] makes one.
type IndexView[G, K comparable, V any] struct {
	*View[G, *View[K, V]]
	source   *View[K, V]
	groupsOf func(K, V) []G
	parts    runner[slot]
	members  column[membership[G, K, V]] // by slot in the source
	arrivals uint64
	scratch  []member[G, K, V]

	// What the open pulse has done.
	edited memo[pair[G, *View[K, V]]]
	events memo[event[G, K]] // only if joined
	joined bool
	// retired has the groups that the open batch has emptied. If it fills one again,
	// that is the same view, so that a change which is taken back is none.
	retired batchmap.Map[G, *View[K, V]]
}

// A member is an entry's place in one group.
type member[G, K comparable, V any] struct {
	name  G
	group *View[K, V]
	slot  slot
}

// A membership is a list of members, which allocates nothing if it has only one.
type membership[G, K comparable, V any] struct {
	one     [1]member[G, K, V]
	several *[]member[G, K, V]
}

func membershipOf[G, K comparable, V any](members []member[G, K, V]) (m membership[G, K, V]) {
	if len(members) > 1 {
		several := slices.Clone(members)
		m.several = &several
	} else {
		copy(m.one[:], members)
	}
	return m
}

// membersAt returns the places of the entry in a slot of the source. The slice is good until they change.
func (x *IndexView[G, K, V]) membersAt(i slot) []member[G, K, V] {
	if int(i) >= len(x.members.values) {
		return nil
	}
	switch m := &x.members.values[i]; {
	case m.several != nil:
		return *m.several
	case m.one[0].group != nil:
		return m.one[:]
	}
	return nil
}

// An event tells a join that an entry has come to a group, left it, or got another value in it.
type event[G, K comparable] struct {
	name     G
	key      K
	slot     slot
	left     bool
	revalued bool
}

// Index is [GroupBy] for entries that may be in any number of groups, or none. The
// result can also be joined to another: see [Join]. A group that is listed twice counts once.
func Index[K, G comparable, V any](s cells.Scope, m Source[K, V], groups func(K, V) []G) *IndexView[G, K, V] {
	return newIndex(s, role{"Index", groups}, viewOf(m, "Index"), groups)
}

// Lookup yields the members of one group, in the order of the source. The reader
// wakes only when that group changes, and follows it also while it is empty.
func (x *IndexView[G, K, V]) Lookup(name G) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		var members iter.Seq2[K, V]
		x.graph.View(func() {
			if group, ok := x.Get(name); ok {
				members = group.snapshot(contents)
			}
		})
		if members != nil {
			members(yield)
		}
	}
}

func newIndex[K, G comparable, V any](s cells.Scope, r role, source *View[K, V], groupsOf func(K, V) []G) *IndexView[G, K, V] {
	x := &IndexView[G, K, V]{View: &View[G, *View[K, V]]{ordering: appeared}, source: source, groupsOf: groupsOf}
	construct(s, func() {
		x.start(s, r, x.update, source.feed(access.Graph(s)))
		x.parts.init(x.hub, x.regroup, func(i slot) any { return printable(source.rows[i].key) })
		// "part of Shop.ByAisle[jam]" is about an entry, where "Shop.ByAisle[jam]" would be a group.
		x.parts.whole = new(engine.Cell)
		engine.InitCell(x.parts.whole, x.parts.scope, new(headBody), 0)
		x.parts.whole.Label("", &engine.Role{Whole: x.hub.whole})
	})
	return x
}

func (x *IndexView[G, K, V]) update() {
	defer x.parts.end()
	if x.filling {
		slots := x.source.slots()
		assign(x.graph, &x.members.values, make([]membership[G, K, V], len(x.source.rows)))
		for _, i := range slots {
			x.parts.start(i)
		}
	} else {
		x.takeChanges()
	}
	x.hub.head.Await()

	for _, edited := range x.edited.all(x.graph) {
		name, group := edited.key, edited.value
		if group.publish(); group.size == 0 {
			x.remove(x.find(name))
			x.retired.Keep(x.graph, name, group)
		}
	}
	if x.edited.Expire(); len(x.events.all(x.graph)) > 0 {
		x.aspects.wake(setOf(feed))
	}
}

func (x *IndexView[G, K, V]) takeChanges() {
	changes := x.source.changes()
	for n := range changes {
		c := &changes[n]
		if c.now.present() && (c.moved || c.was.position != c.now.position) {
			for _, m := range x.membersAt(c.slot) {
				x.edit(m).place(m.slot, c.now.position, c.moved)
			}
		}
		if c.revalued {
			if x.parts.stop(c.slot); c.now.present() {
				x.parts.start(c.slot)
			} else {
				x.assign(c.slot, c.key, nil, true)
			}
		}
	}
}

func (x *IndexView[G, K, V]) regroup(i slot) bool {
	r := &x.source.rows[i]
	x.assign(i, r.key, x.groupsOf(r.key, r.value), x.parts.first())
	return true
}

// assign puts the entry in a slot of the source in the named groups, and no others.
func (x *IndexView[G, K, V]) assign(i slot, key K, names []G, revalued bool) {
	r, members := &x.source.rows[i], x.membersAt(i)
	stay := func(m member[G, K, V]) {
		if revalued {
			x.edit(m).put(m.slot, r.value, r.position)
			x.tell(event[G, K]{name: m.name, key: key, slot: i, revalued: true})
		}
	}
	if slices.EqualFunc(members, names, func(m member[G, K, V], name G) bool { return m.name == name }) {
		for _, m := range members {
			stay(m)
		}
		return
	}
	was, is := memberSet[G, K, V]{members: members}, memberSet[G, K, V]{members: x.scratch}
	for _, name := range names {
		if _, twice := is.find(name); twice || !x.accepts(name) {
			continue
		}
		m, stays := was.find(name)
		if stays {
			stay(m)
		} else {
			m = member[G, K, V]{name: name, group: x.group(name)}
			m.slot = x.edit(m).open(key, i)
			m.group.put(m.slot, r.value, r.position)
			x.tell(event[G, K]{name: name, key: key, slot: i, revalued: revalued})
		}
		is.add(m)
	}
	for _, m := range members {
		if _, stays := is.find(m.name); !stays {
			x.edit(m).remove(m.slot)
			x.tell(event[G, K]{name: m.name, key: key, slot: i, left: true, revalued: revalued})
		}
	}
	if now := membershipOf(is.members); x.filling { // which is undone as a whole
		x.members.values[i] = now
	} else {
		x.members.set(x.graph, i, now)
	}
	x.scratch = reuse(is.members)
}

// group returns the view of a group, which is made if need be.
func (x *IndexView[G, K, V]) group(name G) *View[K, V] {
	i, pos := x.slotFor(name, &x.arrivals)
	if x.has(i) {
		return x.rows[i].value
	}
	group, retired := x.retired.Get(x.graph, name)
	if !retired {
		group = &View[K, V]{ordering: x.source.ordering}
		group.inherit(x.source)
		group.join(x.hub, x.anchor)
		x.edited.add(x.graph, pair[G, *View[K, V]]{name, group})
	}
	x.put(i, group, pos)
	return group
}

// edit returns the group of m, which the head is to publish.
func (x *IndexView[G, K, V]) edit(m member[G, K, V]) *View[K, V] {
	if g := m.group; !g.filling && g.draft == len(g.log) {
		x.edited.add(x.graph, pair[G, *View[K, V]]{m.name, g})
	}
	return m.group
}

func (x *IndexView[G, K, V]) tell(e event[G, K]) {
	if x.joined && !x.filling && x.aspects.signals[feed] != nil {
		x.events.add(x.graph, e)
	}
}

// A memberSet finds an entry's groups by name. Most entries have few, and then need no map.
type memberSet[G, K comparable, V any] struct {
	members []member[G, K, V]
	index   map[G]int
}

func (s *memberSet[G, K, V]) add(m member[G, K, V]) { s.members = append(s.members, m) }

func (s *memberSet[G, K, V]) find(name G) (m member[G, K, V], ok bool) {
	if len(s.members) <= 8 {
		for _, m := range s.members {
			if m.name == name {
				return m, true
			}
		}
		return m, false
	}
	if s.index == nil {
		s.index = make(map[G]int)
	}
	for n := len(s.index); n < len(s.members); n++ {
		s.index[s.members[n].name] = n
	}
	if n, ok := s.index[name]; ok {
		return s.members[n], true
	}
	return m, false
}
