package collections

import (
	"fmt"
	"slices"
)

// A collection prints as its contents. Printing is a read, so an action that prints one follows it.

// String returns the contents in order, as fmt prints a map.
func (v *View[K, V]) String() string { return fmt.Sprint(v) }

// Format prints the contents in order, as fmt prints a map with that verb.
func (v *View[K, V]) Format(f fmt.State, verb rune) {
	format, open, between, end := formatOf(f, verb), "map[", " ", "]"
	if verb == 'v' && f.Flag('#') {
		open, between, end = fmt.Sprintf("%T{", map[K]V(nil)), ", ", "}"
	}
	fmt.Fprint(f, open)
	before := ""
	for key, value := range v.All() {
		fmt.Fprintf(f, "%s"+format+":"+format, before, operand(key, verb), operand(value, verb))
		before = between
	}
	fmt.Fprint(f, end)
}

// String returns the items in order, as fmt prints a slice.
func (s *Set[T]) String() string { return fmt.Sprint(s) }

// Format prints the items in order, as fmt prints a slice with that verb.
func (s *Set[T]) Format(f fmt.State, verb rune) { formatItems(f, verb, slices.Collect(s.All())) }

// String returns the items as fmt prints a slice.
func (l *List[T]) String() string { return fmt.Sprint(l) }

// Format prints the items as fmt prints a slice with that verb.
func (l *List[T]) Format(f fmt.State, verb rune) { formatItems(f, verb, l.snapshot()) }

func formatItems[T any](f fmt.State, verb rune, items []T) {
	if verb == 's' {
		verb = 'v'
	}
	fmt.Fprintf(f, fmt.FormatString(f, verb), items)
}

// formatOf lets %s, which suits anything with a String method, print entries of any type.
func formatOf(f fmt.State, verb rune) string {
	if verb == 's' {
		verb = 'v'
	}
	return fmt.FormatString(f, verb)
}

// operand keeps a verb for numbers, such as %.1f, from spoiling the strings beside them.
func operand(x any, verb rune) any {
	if s, ok := x.(string); ok && verb != 'v' && verb != 'q' && verb != 'x' && verb != 'X' {
		return verbatim(s)
	}
	return x
}

type verbatim string

func (s verbatim) Format(f fmt.State, _ rune) { fmt.Fprint(f, string(s)) }
