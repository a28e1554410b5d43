package node

import (
	"cmp"
	"fmt"
	"path"
	"strings"
	"unsafe"

	"github.com/cells/cells/internal/engine/list"
)

// about holds what few cells need. Those that need none of it share their
// scope's, which keeps cells small.
type about struct {
	scope    *Scope
	name     string         // fixed once published, so any goroutine may read it
	run      *Scope         // the scope of the last run, or nil
	watch    *watch         // nil unless the cell is watched
	fallBack func() bool    // takes the fallback, and reports whether that is a change
	spare    unsafe.Pointer // see SetSpare
	role     *Role          // nil unless the cell belongs to a structure
}

// A Role is what a cell is to a structure that is made of cells. It bears only
// on what the cell is called, and how it is shown.
type Role struct {
	Kind  string // in place of its own, if not ""
	Func  any    // a function or a site.Place, in place of its own function
	Whole *Cell  // the cell that it is a part of, or nil
	Key   any    // which part, or nil
	Host  *Cell  // see SetHost
	Face  any    // the structure as package state sees it, or nil
}

// Face returns that of the role of c, or nil.
func (c *Cell) Face() any {
	if role := c.about.Load().role; role != nil {
		return role.Face
	}
	return nil
}

// SetHost makes c a part of a structure, and leaves what it is called alone. Package inspect
// hides it, and charges its runs to host. That is c itself if no cell of the structure is to be drawn.
func (c *Cell) SetHost(host *Cell) {
	var role Role
	if old := c.about.Load().role; old != nil {
		role = *old
	}
	role.Host = host
	c.Label("", &role)
}

// Host returns what was given to SetHost, or nil.
func (c *Cell) Host() *Cell {
	if role := c.about.Load().role; role != nil {
		return role.Host
	}
	return nil
}

// IsPart reports whether another cell has been made the host of c.
func (c *Cell) IsPart() bool { return c.Host() != nil && c.Host() != c }

// Label gives a new cell a name, a role or both.
func (c *Cell) Label(name string, role *Role) {
	named := name != "" && !c.HasName()
	if !named && role == nil {
		return
	}
	c.edit(func(a *about) { a.name, a.role = cmp.Or(a.name, name), cmp.Or(role, a.role) })
	if named && !c.Is(IsReader) {
		c.tree.named.add(c)
	}
}

// edit gives c an about of its own, changed by fn.
func (c *Cell) edit(fn func(*about)) {
	a := *c.about.Load()
	fn(&a)
	c.about.Store(&a)
}

// SetSpare gives the body of c a little more room, which few cells need. The caller holds the graph.
func (c *Cell) SetSpare(spare unsafe.Pointer) { c.edit(func(a *about) { a.spare = spare }) }

// Spare returns what was given to SetSpare, or nil.
func (c *Cell) Spare() unsafe.Pointer { return c.about.Load().spare }

// Scope returns the scope that c was created in.
func (c *Cell) Scope() *Scope { return c.about.Load().scope }

// NewerThan reports whether c was created in the graph of s, after s.
func (c *Cell) NewerThan(s *Scope) bool {
	if c.tree != s.tree {
		return false
	}
	if c.Is(IsReader) {
		return c.id > s.id
	}
	return c.id > s.lastValueID
}

// SetName names c, unless it has a name.
func (c *Cell) SetName(name string) { c.Label(name, nil) }

// SetFallback lets r be part of a loop. The function stores r's fallback, as
// [Body.Run] would store a result.
func (r *Reader) SetFallback(fallBack func() bool) {
	r.edit(func(a *about) { a.fallBack = fallBack })
}

// Fallback returns what was given to SetFallback, or nil.
func (r *Reader) Fallback() func() bool { return r.about.Load().fallBack }

// Name returns the name of c, or else of what it is a part of, or else its kind,
// its number and its place. It needs no hold on the graph.
func (c *Cell) Name() string {
	if name := c.about.Load().name; name != "" {
		return name
	}
	if whole, key := c.Whole(); key != nil {
		return fmt.Sprintf("%s[%v]", whole.Name(), key)
	} else if whole != nil {
		return "part of " + strings.TrimPrefix(whole.Name(), "part of ")
	}
	o := c.Origin()
	if o.File != "" {
		return fmt.Sprintf("%s #%d (%s:%d)", o.Kind, c.id, path.Base(o.File), o.Line)
	}
	return fmt.Sprintf("%s #%d", o.Kind, c.id)
}

// Blame returns the name of c for an error. The caller holds the graph.
func (c *Cell) Blame() string {
	if !c.HasName() {
		for _, name := range c.tree.namers {
			name()
		}
	}
	return c.Name()
}

// WhileNaming runs define, and calls name before any error names a cell, and
// at the end. So cells have their names as soon as they are in their fields.
func (t *Tree) WhileNaming(name, define func()) {
	t.namers = append(t.namers, name)
	defer func() {
		list.Truncate(&t.namers, len(t.namers)-1)
		name()
	}()
	define()
}
