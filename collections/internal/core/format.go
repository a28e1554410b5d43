package core

import (
	"fmt"
	"reflect"
)

// Print prints the contents in order, as fmt prints a map with that verb.
func (v *View) Print(f fmt.State, verb rune) {
	format, open, between, end := formatOf(f, verb), "map[", " ", "]"
	if verb == 'v' && f.Flag('#') {
		open, between, end = reflect.MapOf(v.keys.Go, v.values.Go).String()+"{", ", ", "}"
	}
	fmt.Fprint(f, open)
	before := ""
	v.All(true, func(key, value Box) bool {
		fmt.Fprintf(f, "%s"+format+":"+format, before, operand(v.keys.Any(key), verb), operand(v.values.Any(value), verb))
		before = between
		return true
	})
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
