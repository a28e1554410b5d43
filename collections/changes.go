package collections

import "fmt"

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

func (c *change[K, V]) public() Change[K, V] {
	return Change[K, V]{c.kind(), c.key, c.was.value, c.now.value}
}

// Changes returns what this pulse did, for a rule or an action. At any other time
// it is empty. It is an event: the reader runs again when it has become empty.
// After a batch, an action is given the net effect of all of it.
//
// A key that was added and deleted is not listed, and one that was deleted and set is Changed.
func (v *View[K, V]) Changes() (changes []Change[K, V]) {
	defer v.enter(news).Leave()
	window, _ := v.graph.Window()
	net := v.net(window)
	for i := range net {
		if c := &net[i]; c.kind() != 0 {
			changes = append(changes, c.public())
		}
	}
	if changes != nil {
		v.graph.SawChanges()
	}
	return changes
}
