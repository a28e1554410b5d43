package collections

import (
	"fmt"
	"slices"

	"github.com/cells/cells/collections/internal/core"
)

// A collection prints as its contents. Printing is a read, so an action that prints one follows it.

// String returns the contents in order, as fmt prints a map.
func (v *View[K, V]) String() string { return fmt.Sprint(v) }

// Format prints the contents in order, as fmt prints a map with that verb.
func (v *View[K, V]) Format(f fmt.State, verb rune) { v.core.Print(f, verb) }

// String returns the items in order, as fmt prints a slice.
func (s *Set[T]) String() string { return fmt.Sprint(s) }

// Format prints the items in order, as fmt prints a slice with that verb.
func (s *Set[T]) Format(f fmt.State, verb rune) { core.PrintItems(f, verb, slices.Collect(s.All())) }

// String returns the items as fmt prints a slice.
func (l *List[T]) String() string { return fmt.Sprint(l) }

// Format prints the items as fmt prints a slice with that verb.
func (l *List[T]) Format(f fmt.State, verb rune) {
	core.PrintItems(f, verb, append([]T{}, unboxAll[T](l.core.Items())...))
}

// Format prints the contents as [View.Format] does.
func (s Snapshot[K, V]) Format(f fmt.State, verb rune) { s.core.Print(f, verb) }

// Format prints the items as [Set.Format] does.
func (s SetSnapshot[T]) Format(f fmt.State, verb rune) {
	core.PrintItems(f, verb, slices.Collect(s.All()))
}
