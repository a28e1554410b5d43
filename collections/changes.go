package collections

import (
	"fmt"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
)

// A Kind says what happened to a key.
type Kind uint8

// The kinds of change.
const (
	Added   Kind = iota + 1
	Changed      // in its value, or in its place in the order
	Deleted
)

// String returns "added", "changed" or "deleted".
func (k Kind) String() string {
	if k < Added || k > Deleted {
		return fmt.Sprintf("Kind(%d)", uint8(k))
	}
	return [...]string{Added: "added", Changed: "changed", Deleted: "deleted"}[k]
}

// A Change is the net effect of one pulse, or one batch, on one key.
type Change[K comparable, V any] struct {
	Kind     Kind
	Key      K
	Old, New V // the zero value where the key is absent
}

func changeOf[K comparable, V any](c core.Change) Change[K, V] {
	return Change[K, V]{Kind(c.Kind), box.Get[K](c.Key), box.Get[V](c.Old), box.Get[V](c.New)}
}

// A Move is a [Change] with ranks. To patch a list, take the moves in order: remove
// the item at From, unless that is -1, and then insert the new one at To, unless that is -1.
type Move[K comparable, V any] struct {
	Change[K, V]
	From, To int
}
