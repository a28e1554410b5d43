package collections

import (
	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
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
	mustExist(left, "Join")
	mustExist(right, "Join")
	pair := func(l, r box.Box) box.Box { return box.Of(Pair[K, J]{box.Get[K](l), box.Get[J](r)}) }
	result := func(l, r box.Box) box.Box {
		value, keep := fn(box.Get[V](l), box.Get[W](r))
		if !keep {
			return nil
		}
		return box.Of(value)
	}
	return wrap[Pair[K, J], R](core.Join(s, role("Join", fn), left.index, right.index, typesOf[Pair[K, J], R](), pair, result))
}
