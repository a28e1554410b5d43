package inspect

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/cells/cells/internal/engine"
)

// nameOf returns the name of c, with the key of its component if that has
// one, as in "Service[api].Count". It needs the graph frozen.
func nameOf(c *engine.Cell) string {
	name, structure := c.Name(), structureOf(c)
	if part, _, ok := strings.Cut(name, " of "); ok && c.HasName() && c.IsPart() && !isPlumbing(structure) {
		return part + " of " + nameOf(structure) // "the timer of async.Held" is "the timer of Service[api].tooLong"
	}
	if s, field := componentOf(name, structure.Scope()); s != nil {
		name = s.Name + keysOf(s) + "." + field
	} else if keys := keysOf(structure.Scope()); keys != "" && structure.HasName() {
		name += " " + keys
	}
	return printable(name, nameLength)
}

// labelOf returns the name of c, less what the box around it says.
func labelOf(c *engine.Cell) string {
	if s, field := componentOf(c.Name(), c.Scope()); s == c.Scope() {
		return printable(field, nameLength)
	}
	return printable(c.Name(), nameLength)
}

// componentOf finds the component, from s outwards, after whose field Build gave a name.
func componentOf(name string, s *engine.Scope) (component *engine.Scope, field string) {
	if prefix, field, ok := strings.Cut(name, "."); ok && prefix != "" {
		for ; s != nil; s = s.Parent() {
			if s.Name == prefix {
				return s, field
			}
		}
	}
	return nil, ""
}

// titleOf returns the name of a scope.
func titleOf(s *engine.Scope) string {
	switch {
	case keyOf(s) != nil:
		return nameOf(&s.RunOf().Cell)
	case s.RunOf() != nil:
		return "a run of " + nameOf(&s.RunOf().Cell)
	}
	return printable(cmp.Or(s.Name, "component")+keysOf(s), nameLength)
}

// keysOf returns the keys of the entries that s was made for, outermost first, as in "[eu][api]".
func keysOf(s *engine.Scope) (keys string) {
	for ; s != nil; s = s.Parent() {
		if key := keyOf(s); key != nil {
			keys = fmt.Sprintf("[%v]%s", key, keys)
		}
	}
	return keys
}

// keyOf returns nil unless s is the scope of one entry of a structure.
func keyOf(s *engine.Scope) (key any) {
	if owner := s.RunOf(); owner != nil {
		_, key = owner.Whole()
	}
	return key
}
