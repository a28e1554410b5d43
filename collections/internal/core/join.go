package core

import (
	"iter"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
)

// Join returns a view of the pairs of entries that share a group. pair makes
// the key from their keys, and fn the value from their values, or else nil.
func Join(s cells.Scope, r Role, left, right *Index, t Types, pair, fn func(left, right Box) Box) *View {
	j := &joiner{left: left, right: right, pair: pair, fn: fn}
	j.out.setTypes(t)
	j.out.ordering = appeared
	construct(s, func() {
		j.out.start(s, r, j, &left.View, &right.View)
		j.parts.init(j.out.hub, j.run, func(l link) any { return t.Keys.Name(j.keyOf(l)) })
		if left.graph == j.out.graph && right.graph == j.out.graph {
			left.joined, right.joined = true, true
		}
	})
	return &j.out
}

// A link is a pair of entries, by their slots in the sources of the indexes.
type link struct{ left, right slot }

type joiner struct {
	left, right *Index
	pair, fn    func(left, right Box) Box
	out         View
	parts       runner[link]
	arrivals    uint64

	// If a pair can come up twice in the running head, those that fn has refused in it; else nil.
	refused map[link]bool
}

func (j *joiner) update() {
	defer func() {
		j.refused = nil
		j.parts.end()
	}()
	j.left.changes()
	j.right.changes()
	if j.out.filling {
		j.fill()
	} else {
		j.takeEvents()
	}
	j.out.hub.head.Await()
}

func (j *joiner) fill() {
	expected := max(len(j.left.members.values), len(j.right.members.values)) // as most joins are many to one
	j.out.reserve(expected)
	for _, i := range j.left.slots() {
		name := j.left.rows[i].key
		for _, from := range j.left.each(name) {
			for _, to := range j.right.each(name) {
				if l := (link{from, to}); j.left.keys.Equal(j.shared(l), name) {
					j.parts.start(l)
				}
			}
		}
	}
}

func (j *joiner) takeEvents() {
	lefts, rights := j.left.events.all(j.out.graph), j.right.events.all(j.out.graph)
	if len(lefts) > 0 && len(rights) > 0 || j.left.repeats(lefts) || j.right.repeats(rights) {
		j.refused = make(map[link]bool)
	}
	// Where both of a pair have left their group, neither would find the other there.
	var gone box.Map[[]event]
	for _, e := range rights {
		if e.left && len(lefts) > 0 {
			name := j.right.keys.Ask(e.name)
			gone.Set(name, append(gone.Get(name), e))
		}
	}
	for _, e := range lefts {
		for other, to := range j.right.each(e.name) {
			j.review(link{e.slot, to}, j.pair(e.key, other), e.revalued)
		}
		for _, o := range gone.Get(j.left.keys.Ask(e.name)) {
			j.review(link{e.slot, o.slot}, j.pair(e.key, o.key), e.revalued || o.revalued)
		}
	}
	for _, e := range rights {
		for key, from := range j.left.each(e.name) {
			j.review(link{from, e.slot}, j.pair(key, e.key), e.revalued)
		}
	}
}

// review sees to a pair that has met or parted, or one of whose values is new.
func (j *joiner) review(l link, key Box, revalued bool) {
	j.out.hub.head.Count(1)
	if j.shared(l) == nil {
		j.parts.stop(l)
		j.out.remove(j.out.find(key))
		return
	}
	if j.refused != nil && j.hasRun(l, key) {
		return
	}
	if !revalued && (j.parts.kept.Get(l) != nil || j.out.has(j.out.find(key))) { // they had met before
		return
	}
	j.parts.stop(l)
	j.parts.start(l)
}

// hasRun reports whether the running head has called fn for a pair that shares a group.
func (j *joiner) hasRun(l link, key Box) bool {
	i := j.out.find(key)
	return j.out.has(i) && j.out.drafted(i) != nil || j.refused[l]
}

// shared returns the name of one group that both entries are in, always the same one, or nil.
// It goes through the groups of the entry that has fewer.
func (j *joiner) shared(l link) Box {
	few, many, index := j.left.membersAt(l.left), j.right.membersAt(l.right), j.right
	if len(few.all()) > len(many.all()) {
		few, many, index = many, few, j.left
	}
	for _, m := range few.all() {
		if index.isIn(many, m.group.name) {
			return m.group.name
		}
	}
	return nil
}

func (x *Index) isIn(ms *membership, name Box) bool {
	if all := ms.all(); len(all) == 1 {
		return x.keys.Equal(all[0].group.name, name)
	}
	return ms.find(x.named(name)) != nil
}

func (j *joiner) run(l link) bool {
	result := j.fn(j.left.rowOf(l.left).value, j.right.rowOf(l.right).value)
	if result == nil {
		if j.refused != nil {
			j.refused[l] = true
		}
		return j.out.remove(j.out.find(j.keyOf(l)))
	}
	i, pos := j.out.slotFor(j.keyOf(l), &j.arrivals)
	return j.out.put(i, result, pos)
}

func (j *joiner) keyOf(l link) Box {
	return j.pair(j.left.rowOf(l.left).key, j.right.rowOf(l.right).key)
}

// sideRenumbered follows the compacting of the source of an index, which may be on both sides.
func (j *joiner) sideRenumbered(x *Index, r renumbering) {
	j.parts.renumber(func(l link) link {
		if j.left == x {
			l.left = r.slot(l.left)
		}
		if j.right == x {
			l.right = r.slot(l.right)
		}
		return l
	})
}

// each yields the key of each member of a group, and its slot in the source.
func (x *Index) each(name Box) iter.Seq2[Box, slot] {
	return func(yield func(Box, slot) bool) {
		group := x.named(name)
		if group == nil {
			return
		}
		// Their order does not matter, so the rows will do unless most are empty.
		if len(group.rows) > 2*group.size+8 {
			for _, i := range group.inOrder() {
				if !yield(group.rows[i].key, group.rows[i].from) {
					return
				}
			}
			return
		}
		for i := range group.rows {
			if r := &group.rows[i]; r.present() && !yield(r.key, r.from) {
				return
			}
		}
	}
}

// rowOf returns an entry that is in some group.
func (x *Index) rowOf(from slot) *row {
	m := x.membersAt(from).all()[0]
	return &m.group.rows[m.slot]
}

// repeats reports whether the events may lead to one pair twice, as an entry is in several groups.
func (x *Index) repeats(events []event) bool {
	return slices.ContainsFunc(events, func(e event) bool { return len(x.membersAt(e.slot).all()) > 1 })
}
