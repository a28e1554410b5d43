package node

import (
	"cmp"
	"runtime"

	"github.com/cells/cells/internal/site"
)

// This file says where a cell comes from. None of it needs a hold on the graph.

// An Origin is the kind of a cell, and its place in the user's code if it has one.
type Origin struct {
	Kind, File string
	Line       int
}

// Origin finds the place from the function itself, when asked, which makes it free for
// the constructors. A cell that the library made for a structure has the place of that.
func (c *Cell) Origin() Origin {
	kind, at := c.describe()
	file, line := site.Position(at)
	if file == "" {
		if outer := c.outer(); outer != nil {
			o := outer.Origin()
			file, line = o.File, o.Line
		}
	}
	return Origin{kind, file, line}
}

// outer returns the structure that c belongs to, or nil.
func (c *Cell) outer() *Cell {
	if c.IsPart() {
		return c.Host()
	}
	whole, _ := c.partOf()
	return whole
}

// Function returns the function of c, or nil.
func (c *Cell) Function() *runtime.Func {
	_, at := c.describe()
	return site.Func(at)
}

// describe returns the kind of c, and its function or site.Place. It gives a part that of its whole.
func (c *Cell) describe() (kind string, at any) {
	kind, at = c.body.Describe()
	if role := c.about.Load().role; role != nil && (role.Kind != "" || role.Func != nil) {
		return cmp.Or(role.Kind, kind), role.Func
	}
	if whole, _ := c.partOf(); whole != nil {
		_, at = whole.describe()
	}
	return kind, at
}

// An ID tells a cell from the others of its graph.
type ID struct {
	Reader bool
	Number uint64
}

// ID returns the ID of c.
func (c *Cell) ID() ID { return ID{c.Is(IsReader), c.id} }

// HasName reports whether c has been given a name.
func (c *Cell) HasName() bool { return c.about.Load().name != "" }

// Whole returns what c is a part of, and which part. A cell with a name is no part.
func (c *Cell) Whole() (whole *Cell, key any) {
	if c.HasName() {
		return nil, nil
	}
	return c.partOf()
}

func (c *Cell) partOf() (whole *Cell, key any) {
	if role := c.about.Load().role; role != nil {
		return role.Whole, role.Key
	}
	if part, ok := c.body.(PartBody); ok {
		return part.Whole()
	}
	return nil, nil
}
