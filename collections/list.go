package collections

import (
	"iter"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
)

// ErrIndex means that an index was outside a list or a sorted view.
var ErrIndex = core.ErrIndex

// A List is a reactive slice. It is edited as a [Map] is. An edit's index refers
// to the list as the edits before it leave it; one that is out of range fails the
// pulse with [ErrIndex].
type List[T any] struct {
	_ incomparable
	isLeaf
	anchor
	core *core.List
}

// A Splice says that the items Removed, from index At on, gave way to those Inserted.
type Splice[T any] struct {
	At                int
	Removed, Inserted []T
}

// NewList returns a list with a copy of the items.
func NewList[T any](s cells.Scope, items ...T) *List[T] {
	l := core.NewList(s, box.TypeOf[T](), boxAll(nil, items))
	return &List[T]{anchor: l.Anchor, core: l}
}

// SetEqual sets the test for whether an item has changed, as [View.SetEqual] does.
func (l *List[T]) SetEqual(equal func(a, b T) bool) { l.core.SetEqual(box.Test(equal)) }

// At returns the item at index i. The reader wakes only when that changes. As
// with a slice, an index out of range is a panic, whose value matches [ErrIndex].
func (l *List[T]) At(i int) T { return box.Get[T](l.core.At(i)) }

// Len returns the number of items. The reader wakes only when that changes.
func (l *List[T]) Len() int { return l.core.Len() }

// All yields the indexes and items as they were when the loop began. The reader wakes at any change.
func (l *List[T]) All() iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		for i, item := range l.core.Items() {
			if !yield(i, box.Get[T](item)) {
				return
			}
		}
	}
}

// Changes returns the splices of this pulse in the order made, for a rule or an
// action. At any other time it is empty. The caller must not change them.
// Splices that together leave the list as it was are no change.
func (l *List[T]) Changes() (splices []Splice[T]) {
	for _, s := range l.core.Changes() {
		splices = append(splices, Splice[T]{s.At, unboxAll[T](s.Removed), unboxAll[T](s.Inserted)})
	}
	return splices
}

// Append adds items at the end.
func (l *List[T]) Append(items ...T) { l.core.Append(boxAll(nil, items)) }

// Insert puts items before index i, which may be the length.
func (l *List[T]) Insert(i int, items ...T) { l.core.Insert(i, boxAll(nil, items)) }

// SetAt replaces the item at index i.
func (l *List[T]) SetAt(i int, item T) { l.core.SetAt(i, box.Of(item)) }

// Delete removes the item at index i.
func (l *List[T]) Delete(i int) { l.core.Delete(i) }

// Clear removes every item.
func (l *List[T]) Clear() { l.core.Clear() }

// SortFunc sorts the list, and keeps equal items in their order.
func (l *List[T]) SortFunc(cmp func(a, b T) int) { l.core.SortFunc(unboxing(cmp)) }

// Reverse reverses the list.
func (l *List[T]) Reverse() { l.core.Reverse() }
