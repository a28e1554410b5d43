package collections

import (
	"iter"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// A Pair is the key of an entry of a [Join]: the keys of the two entries that it joins.
type Pair[L, R comparable] struct {
	Left  L
	Right R
}

func (p Pair[L, R]) sides() (left, right any) { return p.Left, p.Right }

// Join returns a view with an entry for each pair of entries that share a group in
// the two indexes, and that fn accepts. A pair that shares several has one entry.
// The result has no order of its own: see the package's doc.
//
// fn runs for a pair when that meets or either value changes, as the function of
// [MapValues] does for a key. So a change costs one call for each pair that its entry is in.
func Join[G, K, J comparable, V, W, R any](
	s cells.Scope, left *IndexView[G, K, V], right *IndexView[G, J, W], fn func(V, W) (R, bool),
) *View[Pair[K, J], R] {
	viewOf(left, "Join")
	viewOf(right, "Join")
	j := &joiner[G, K, J, V, W, R]{left: left, right: right, fn: fn}
	j.out.ordering = appeared
	construct(s, func() {
		g := access.Graph(s)
		j.out.start(s, role{"Join", fn}, j.update, left.feed(g), right.feed(g))
		j.parts.init(j.out.hub, j.run, func(l link[K, J]) any { return printable(l.key) })
		if left.graph == g && right.graph == g {
			left.joined, right.joined = true, true
		}
	})
	return &j.out
}

// A link is a pair of entries, with their slots in the sources of the indexes.
type link[K, J comparable] struct {
	key         Pair[K, J]
	left, right slot
}

type joiner[G, K, J comparable, V, W, R any] struct {
	left     *IndexView[G, K, V]
	right    *IndexView[G, J, W]
	fn       func(V, W) (R, bool)
	out      View[Pair[K, J], R]
	parts    runner[link[K, J]]
	arrivals uint64

	// If a pair can come up twice in the running head, those that fn has refused in it; else nil.
	refused map[link[K, J]]bool
}

func (j *joiner[G, K, J, V, W, R]) update() {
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

func (j *joiner[G, K, J, V, W, R]) fill() {
	expected := max(len(j.left.members.values), len(j.right.members.values)) // as most joins are many to one
	j.out.reserve(expected)
	for _, i := range j.left.slots() {
		name := j.left.rows[i].key
		for key, from := range j.left.each(name) {
			for other, to := range j.right.each(name) {
				l := link[K, J]{Pair[K, J]{key, other}, from, to}
				if first, _ := j.shared(l); first == name {
					j.parts.start(l)
				}
			}
		}
	}
}

func (j *joiner[G, K, J, V, W, R]) takeEvents() {
	lefts, rights := j.left.events.all(j.out.graph), j.right.events.all(j.out.graph)
	if len(lefts) > 0 && len(rights) > 0 || j.left.repeats(lefts) || j.right.repeats(rights) {
		j.refused = make(map[link[K, J]]bool)
	}
	// Where both of a pair have left their group, neither would find the other there.
	var gone map[G][]event[G, J]
	for _, e := range rights {
		if e.left && len(lefts) > 0 {
			if gone == nil {
				gone = make(map[G][]event[G, J])
			}
			gone[e.name] = append(gone[e.name], e)
		}
	}
	for _, e := range lefts {
		for other, to := range j.right.each(e.name) {
			j.review(link[K, J]{Pair[K, J]{e.key, other}, e.slot, to}, e.revalued)
		}
		for _, o := range gone[e.name] {
			j.review(link[K, J]{Pair[K, J]{e.key, o.key}, e.slot, o.slot}, e.revalued || o.revalued)
		}
	}
	for _, e := range rights {
		for key, from := range j.left.each(e.name) {
			j.review(link[K, J]{Pair[K, J]{key, e.key}, from, e.slot}, e.revalued)
		}
	}
}

// review sees to a pair that has met or parted, or one of whose values is new.
func (j *joiner[G, K, J, V, W, R]) review(l link[K, J], revalued bool) {
	j.out.hub.head.Count(1)
	if _, ok := j.shared(l); !ok {
		j.parts.stop(l)
		j.out.remove(j.out.find(l.key))
		return
	}
	if j.refused != nil && j.hasRun(l) || !revalued && (j.parts.kept.get(l) != nil || j.out.has(j.out.find(l.key))) {
		return
	}
	j.parts.stop(l)
	j.parts.start(l)
}

// hasRun reports whether the running head has called fn for a pair that shares a group.
func (j *joiner[G, K, J, V, W, R]) hasRun(l link[K, J]) bool {
	i := j.out.find(l.key)
	return j.out.has(i) && j.out.drafted(i) != nil || j.refused[l]
}

// shared returns the first group of the left entry that the right one is in too.
func (j *joiner[G, K, J, V, W, R]) shared(l link[K, J]) (name G, ok bool) {
	theirs := memberSet[G, J, W]{members: j.right.membersAt(l.right)}
	for _, m := range j.left.membersAt(l.left) {
		if _, ok := theirs.find(m.name); ok {
			return m.name, true
		}
	}
	return name, false
}

func (j *joiner[G, K, J, V, W, R]) run(l link[K, J]) bool {
	result, keep := j.fn(j.left.valueOf(l.left), j.right.valueOf(l.right))
	if !keep {
		if j.refused != nil {
			j.refused[l] = true
		}
		return j.out.remove(j.out.find(l.key))
	}
	i, pos := j.out.slotFor(l.key, &j.arrivals)
	return j.out.put(i, result, pos)
}

// each yields the key of each member of a group, and its slot in the source.
func (x *IndexView[G, K, V]) each(name G) iter.Seq2[K, slot] {
	return func(yield func(K, slot) bool) {
		group, ok := x.lookUp(name)
		if !ok {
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

// valueOf returns the value of an entry that is in some group.
func (x *IndexView[G, K, V]) valueOf(from slot) V {
	m := &x.membersAt(from)[0]
	return m.group.rows[m.slot].value
}

// repeats reports whether the events may lead to one pair twice, as an entry is in several groups.
func (x *IndexView[G, K, V]) repeats(events []event[G, K]) bool {
	return slices.ContainsFunc(events, func(e event[G, K]) bool { return len(x.membersAt(e.slot)) > 1 })
}
