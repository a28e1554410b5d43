package collections

import (
	"iter"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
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
	return wrap[K, W](core.MapValues(s, role("MapValues", fn), coreOf(m, "MapValues"), box.TypeOf[W](), boxing(fn)))
}

// Filter returns a view of the entries of m that keep accepts, in the order of m.
// It runs keep as [MapValues] runs its function.
func Filter[K comparable, V any](s cells.Scope, m Source[K, V], keep func(K, V) bool) *View[K, V] {
	return wrap[K, V](core.Filter(s, role("Filter", keep), coreOf(m, "Filter"), unboxing(keep)))
}

// FlatMap returns a view of all the entries that fn yields for the entries of m. It
// runs fn, and the loop over its result, as [MapValues] runs its function. A nil
// result yields nothing.
//
// Where a key is yielded twice the first wins, and the next takes over when that one
// goes. First means in the order of m, or of its keys if it has no order of its own.
// The result has none: see the package's doc.
func FlatMap[K, J comparable, V, W any](s cells.Scope, m Source[K, V], fn func(K, V) iter.Seq2[J, W]) *View[J, W] {
	each := func(key, value box.Box, yield func(key, value box.Box)) {
		entries := fn(box.Get[K](key), box.Get[V](value))
		if entries == nil {
			return
		}
		for key, value := range entries {
			yield(box.Of(key), box.Of(value))
		}
	}
	return wrap[J, W](core.FlatMap(s, role("FlatMap", fn), coreOf(m, "FlatMap"), typesOf[J, W](), each, nil))
}

// Merge returns a view with the entries of all the sources. For a key that several
// have, the first of those wins. The result has no order of its own: see the package's doc.
func Merge[K comparable, V any](s cells.Scope, first Source[K, V], others ...Source[K, V]) *View[K, V] {
	sources := []*core.View{coreOf(first, "Merge")}
	for _, source := range others {
		sources = append(sources, coreOf(source, "Merge"))
	}
	return wrap[K, V](core.Merge(s, role("Merge", nil), sources))
}

// Components keeps one component for each key of m, and returns a view of them.
//
// It calls build when a key comes, with a scope that is disposed when the key
// goes, and a cell that follows the key's value. Cells in that scope do not run
// in the pulse that removes the key, and its clean-ups find the last value in the cell.
// What build reads does not become a source. It runs in the pulse, as a rule
// does, so it cannot write, and it is rolled back.
func Components[K comparable, V, C any](
	s cells.Scope, m Source[K, V], build func(s cells.Scope, key K, value cells.Cell[V]) C,
) *View[K, C] {
	g, source := s.Graph(), coreOf(m, "Components")
	each := func(boxedKey, first box.Box) (box.Box, *engine.Cell) {
		scope, key := g.RunScope(), box.Get[K](boxedKey)
		options := []cells.Option{cells.PartOf(source.Anchor, printable(key))}
		if equal := source.OwnEqual(); equal != nil {
			options = append(options, cells.Equal(func(a, b V) bool { return equal(box.Of(a), box.Of(b)) }))
		}
		value := cells.NewRuleFrom(scope, box.Get[V](first), func(last V) V {
			if b := source.Get(box.Ask(key)); b != nil {
				return box.Get[V](b)
			}
			return last
		}, options...)
		var component C
		g.Untracked(func() { component = build(scope, key, value) })
		return box.Of(component), access.Cell(value)
	}
	return wrap[K, C](core.Components(s, role("Components", build), source, box.TypeOf[C](), each))
}

// Require is a constraint on each entry of m. It runs check as [MapValues] runs its function. If
// that returns an error, the pulse is undone, and fails with a [*cells.ConstraintError] that names
// the key and wraps the error. Of several it gives the first, in the order that [Reduce] takes.
func Require[K comparable, V any](s cells.Scope, m Source[K, V], check func(K, V) error) *cells.Constraint {
	return core.Require(s, role("Require", check), coreOf(m, "Require"), unboxing(check))
}
