package core

import (
	"fmt"
	"iter"
	"reflect"
)

// Print prints the contents in order, as fmt prints a map with that verb.
func (v *View) Print(f fmt.State, verb rune) {
	v.print(f, verb, func(yield func(key, value Box) bool) { v.All(true, yield) })
}

// Print is as [View.Print].
func (s *Snapshot) Print(f fmt.State, verb rune) {
	if s == nil {
		fmt.Fprint(f, "map[]")
		return
	}
	s.of.print(f, verb, s.all)
}

func (v *View) print(f fmt.State, verb rune, entries iter.Seq2[Box, Box]) {
	format, open, between, end := formatOf(f, verb), "map[", " ", "]"
	if verb == 'v' && f.Flag('#') {
		open, between, end = reflect.MapOf(v.keys.Go, v.values.Go).String()+"{", ", ", "}"
	}
	fmt.Fprint(f, open)
	before := ""
	for key, value := range entries {
		fmt.Fprintf(f, "%s"+format+":"+format, before, operand(v.keys.Any(key), verb), operand(v.values.Any(value), verb))
		before = between
	}
	fmt.Fprint(f, end)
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

// PrintItems prints a slice.
func PrintItems(f fmt.State, verb rune, items any) { fmt.Fprintf(f, formatOf(f, verb), items) }
