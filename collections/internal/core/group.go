package core

import (
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/batchmap"
	"github.com/cells/cells/internal/engine"
)

// Groups says how to put entries in groups, and how to make a group a value.
type Groups struct {
	Types // of the index: its values are groups
	// Of appends the names of the groups of an entry.
	Of     func(names []Box, key, value Box) []Box
	Wrap   func(*View) Box
	Unwrap func(Box) *View
}

// An Index is a view with a view for each group that has members. They all share its head.
type Index struct {
	View
	source   *View
	groups   Groups
	parts    runner[slot]
	members  column[membership] // by slot in the source
	arrivals uint64
	names    []Box   // scratch
	watched  *probes // the names that have a view from Group; nil until there is one

	// What the open pulse has done.
	edited memo[*View]
	events memo[event] // only if joined
	joined bool
	// retired has the groups that the open batch has emptied. If it fills one again,
	// that is the same view, so that a change which is taken back is none.
	retired batchmap.Map[any, Box]
}

// An event tells a join that an entry has come to a group, left it, or got another value in it.
type event struct {
	name, key Box
	slot      slot
	left      bool
	revalued  bool
}

// NewIndex returns an index of source.
func NewIndex(s cells.Scope, r Role, source *View, groups Groups) *Index {
	x := &Index{source: source, groups: groups}
	x.setTypes(groups.Types)
	x.ordering = appeared
	construct(s, func() {
		x.start(s, r, x, source)
		x.parts.init(x.hub, x.regroup, source.nameAt)
		// "part of Shop.ByAisle[jam]" is about an entry, where "Shop.ByAisle[jam]" would be a group.
		x.parts.whole = new(engine.Cell)
		engine.InitCell(x.parts.whole, x.parts.scope, new(headBody), 0)
		x.parts.whole.Label("", &engine.Role{Whole: x.hub.whole})
	})
	return x
}

// Lookup yields the members of one group.
func (x *Index) Lookup(name Box, yield func(key, value Box) bool) {
	var pairs []pair
	x.graph.View(func() {
		if group := x.Get(x.keys.Ask(name)); group != nil {
			pairs = x.groups.Unwrap(group).pairs(contents)
		}
	})
	yieldPairs(pairs, yield)
}

// named returns the group with a name, or nil.
func (x *Index) named(name Box) *View {
	if group := x.valueAt(x.find(name)); group != nil {
		return x.groups.Unwrap(group)
	}
	return nil
}

func (x *Index) update() {
	defer x.parts.end()
	if x.filling {
		slots := x.source.slots()
		assign(x.graph, &x.members.values, make([]membership, len(x.source.rows)))
		for _, i := range slots {
			x.parts.start(i)
		}
	} else {
		x.takeChanges()
	}
	x.hub.head.Await()

	var changed aspectSet
	for _, group := range x.edited.all(x.graph) {
		changed |= x.publishGroup(group)
	}
	x.edited.Expire()
	if len(x.events.all(x.graph)) > 0 {
		changed |= setOf(feed)
	}
	if x.aspects != nil && !x.filling {
		x.aspects.wake(changed)
	}
}

// publishGroup wakes the readers of a group, and returns the aspects of the index that it has changed.
func (x *Index) publishGroup(group *View) aspectSet {
	group.publish()
	x.watched.refresh(group.name)
	if group.size == 0 {
		x.retire(group.name)
	}
	if aspectsOf(group.latest())&setOf(contents) == 0 {
		return 0
	}
	return setOf(members)
}

func (x *Index) retire(name Box) {
	i := x.find(name)
	if x.graph.Batching() && x.has(i) {
		x.retired.Keep(x.graph, x.keys.Any(name), x.rows[i].value)
	}
	x.remove(i)
}

func (x *Index) takeChanges() {
	changes := x.source.changes()
	for n := range changes {
		c := &changes[n]
		if c.now.present() && (c.moved || c.was.position != c.now.position) {
			for _, m := range x.membersAt(c.slot).all() {
				x.edit(m.group).place(m.slot, c.now.position, c.moved)
			}
		}
		if !c.revalued {
			continue
		}
		x.parts.stop(c.slot)
		if c.now.present() {
			x.parts.start(c.slot)
		} else {
			x.assign(c.slot, c.key, nil, true)
		}
	}
}

func (x *Index) regroup(i slot) bool {
	r := &x.source.rows[i]
	names := x.groups.Of(x.names, r.key, r.value)
	x.assign(i, r.key, names, x.parts.first())
	x.names = reuse(names)
	return true
}

// assign puts the entry in a slot of the source in the named groups, and no others.
func (x *Index) assign(i slot, key Box, names []Box, revalued bool) {
	r, was := &x.source.rows[i], x.membersAt(i)
	stay := func(m member) {
		if revalued {
			x.edit(m.group).put(m.slot, r.value, r.position)
			x.tell(event{name: m.group.name, key: key, slot: i, revalued: true})
		}
	}
	if slices.EqualFunc(was.all(), names, func(m member, name Box) bool { return x.keys.Equal(m.group.name, name) }) {
		for _, m := range was.all() {
			stay(m)
		}
		return
	}
	var now membership
	for _, name := range names {
		if !x.accepts(name) {
			continue
		}
		group := x.group(name)
		if now.find(group) != nil {
			continue
		}
		if m := was.find(group); m != nil {
			stay(*m)
			now.add(*m)
			continue
		}
		m := member{group, x.edit(group).open(key, i)}
		group.put(m.slot, r.value, r.position)
		x.tell(event{name: group.name, key: key, slot: i, revalued: revalued})
		now.add(m)
	}
	for _, m := range was.all() {
		if now.find(m.group) == nil {
			x.edit(m.group).remove(m.slot)
			x.tell(event{name: m.group.name, key: key, slot: i, left: true, revalued: revalued})
		}
	}
	if x.filling { // which is undone as a whole
		x.members.put(i, now)
	} else {
		x.members.set(x.graph, i, now)
	}
}

// group returns the view of a group, which is made if need be.
func (x *Index) group(name Box) *View {
	i, pos := x.slotFor(name, &x.arrivals)
	if !x.has(i) {
		x.put(i, x.newGroup(name), pos)
	}
	return x.groups.Unwrap(x.rows[i].value)
}

func (x *Index) newGroup(name Box) Box {
	if x.graph.Batching() {
		if group, ok := x.retired.Get(x.graph, x.keys.Any(name)); ok {
			return group
		}
	}
	group := &View{ordering: x.source.ordering, name: name, maker: x}
	group.inherit(x.source)
	group.join(x.hub, x.Anchor)
	x.edited.add(x.graph, group)
	return x.groups.Wrap(group)
}

// edit returns a group, which the head is to publish.
func (x *Index) edit(group *View) *View {
	if !group.filling && group.draft == len(group.log) {
		x.edited.add(x.graph, group)
	}
	return group
}

func (x *Index) tell(e event) {
	if x.joined && !x.filling && x.aspects.signals[feed] != nil {
		x.events.add(x.graph, e)
	}
}

func (x *Index) sourceRenumbered(r renumbering) {
	x.members.renumber(r)
	x.parts.renumber(r.slot)
	for i := range x.members.values {
		for _, m := range x.members.values[i].all() {
			m.group.rows[m.slot].from = slot(i)
		}
	}
	for follower := range x.followers {
		if j, ok := follower.(*joiner); ok {
			j.sideRenumbered(x, r)
		}
	}
}

// renumbered follows the compacting of the index, whose slots nobody keeps, or of a group.
func (x *Index) renumbered(v *View, _ renumbering) {
	if v == &x.View {
		return
	}
	for i := range v.rows {
		// A group whose making was undone still has its first entries, which are no longer its members.
		if m := x.membersAt(v.rows[i].from).find(v); m != nil {
			m.slot = slot(i)
		}
	}
}
