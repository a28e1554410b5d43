package collections

import (
	"iter"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
)

// GroupBy returns a view with a view for each group that by puts an entry of m
// in. It runs by as [MapValues] runs its function.
//
// The result has no order of its own (see the package's doc), but each group is in the
// order of m. A group stays the same view while it has members, so a change within it
// wakes only its own readers. Once empty it is removed, and stays empty for good.
func GroupBy[K, G comparable, V any](s cells.Scope, m Source[K, V], by func(K, V) G) *View[G, *View[K, V]] {
	groups := groupsOf[G, K, V](func(names []box.Box, key, value box.Box) []box.Box {
		return append(names, box.Of(by(box.Get[K](key), box.Get[V](value))))
	})
	return wrap[G, *View[K, V]](&core.NewIndex(s, role("GroupBy", by), coreOf(m, "GroupBy"), groups).View)
}

func groupsOf[G, K comparable, V any](of func(names []box.Box, key, value box.Box) []box.Box) core.Groups {
	return core.Groups{
		Types:  typesOf[G, *View[K, V]](),
		Of:     of,
		Wrap:   func(group *core.View) box.Box { return box.Of(wrap[K, V](group)) },
		Unwrap: func(group box.Box) *core.View { return box.Get[*View[K, V]](group).core },
	}
}

// An IndexView has a view for each group that has members. [Index] makes one.
type IndexView[G, K comparable, V any] struct {
	_ incomparable
	*View[G, *View[K, V]]
	index *core.Index
}

// Index is [GroupBy] for entries that may be in any number of groups, or none. The
// result can also be joined to another: see [Join]. A group that is listed twice counts once.
func Index[K, G comparable, V any](s cells.Scope, m Source[K, V], groups func(K, V) []G) *IndexView[G, K, V] {
	of := groupsOf[G, K, V](func(names []box.Box, key, value box.Box) []box.Box {
		return boxAll(names, groups(box.Get[K](key), box.Get[V](value)))
	})
	x := core.NewIndex(s, role("Index", groups), coreOf(m, "Index"), of)
	return &IndexView[G, K, V]{View: wrap[G, *View[K, V]](&x.View), index: x}
}

// Lookup yields the members of one group, in the order of the source. The reader
// wakes only when that group changes, and follows it also while it is empty.
func (x *IndexView[G, K, V]) Lookup(name G) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { x.index.Lookup(box.Of(name), unboxing(yield)) }
}

// Group returns a view of the members of one group, in the order of the source. Unlike the view
// that Get gives, it can be made while the group is empty, and goes on after it has been.
// Changes to other groups cost it nothing.
func (x *IndexView[G, K, V]) Group(s cells.Scope, name G) *View[K, V] {
	return wrap[K, V](x.index.Group(s, role("Group", nil), box.Of(name)))
}

// Snapshot is [View.Snapshot] with Lookup.
func (x *IndexView[G, K, V]) Snapshot() IndexSnapshot[G, K, V] {
	return IndexSnapshot[G, K, V]{x.View.Snapshot()}
}
