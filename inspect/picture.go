package inspect

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/fields"
)

// A DrawOption is a setting for [DOT] and [Mermaid].
type DrawOption struct {
	around   bool
	centre   cells.AnyCell
	distance int
}

// Around draws only the surroundings of c: what lies up to distance edges
// upstream of it, and as far downstream, in any scope.
func Around(c cells.AnyCell, distance int) DrawOption { return DrawOption{true, c, distance} }

// A picture is a copy of part of a graph, so that it can be written with the graph released.
type picture struct {
	nodes []*node  // by level
	edges [][2]int // the places in nodes of a source and its reader
	root  *group
}

type node struct {
	cell    *engine.Cell
	name    string
	place   int
	turn    int // its place in the order of choosing, which is the nearest first around a cell
	level   int
	value   string // "" for a kind with none
	action  bool
	stale   bool
	partial bool // it has a source or reader that is not in the picture
}

func draw(s cells.Scope, opts []DrawOption) (p *picture, err error) {
	if fields.IsNil(reflect.ValueOf(s)) {
		return nil, errors.New("inspect: the scope is nil; pass a Graph or a Component")
	}
	scope := access.Scope(s)
	var l lens
	choose := func() []*engine.Cell { return l.within(scope) }
	for _, opt := range opts {
		if !opt.around {
			continue
		}
		if l.centre = cellOf(opt.centre); l.centre == nil || engine.GraphOf(l.centre) != engine.GraphAt(scope) || opt.distance < 0 {
			return nil, errors.New("inspect: Around needs a cell of the graph that is drawn, and a distance of 0 or more")
		}
		choose = func() []*engine.Cell { return l.surroundings(reach{distance: opt.distance}) }
	}
	err = engine.GraphAt(scope).Freeze(func() { p = newPicture(l, choose()) })
	return p, err
}

// cellOf returns nil for a nil cell or a constant.
func cellOf(c cells.AnyCell) *engine.Cell {
	if fields.IsNil(reflect.ValueOf(c)) {
		return nil
	}
	return access.Cell(c)
}

// newPicture needs the graph frozen.
func newPicture(l lens, chosen []*engine.Cell) *picture {
	p := &picture{root: new(group)}
	nodes, groups := make(map[*engine.Cell]*node), make(map[*engine.Scope]*group)
	for i, c := range chosen {
		nodes[c] = &node{cell: c, name: nameOf(c), turn: i, level: int(c.Level()), value: valueOf(c), action: c.IsAction(), stale: c.IsStale()}
	}
	slices.SortFunc(chosen, byLevel)
	for i, c := range chosen {
		n, g := nodes[c], p.groupOf(homeOf(c), groups)
		n.place, p.nodes, g.nodes = i, append(p.nodes, n), append(g.nodes, n)
	}
	p.root.unwrap()
	for _, n := range p.nodes {
		for source := range l.sources(n.cell) {
			if from := nodes[source]; from != nil {
				p.edges = append(p.edges, [2]int{from.place, n.place})
			} else {
				n.partial = true
			}
		}
		for reader := range l.readers(n.cell) {
			if n.partial = n.partial || nodes[reader] == nil; n.partial {
				break
			}
		}
	}
	return p
}

func byLevel(a, b *engine.Cell) int {
	return cmp.Or(cmp.Compare(a.Level(), b.Level()), cmp.Compare(a.ID().Number, b.ID().Number))
}

func valueOf(c *engine.Cell) string {
	switch {
	case c.IsFresh():
		return "(has not run)"
	case !c.HasValue():
		return ""
	case c.IsStale():
		return fmt.Sprintf("%s (out of date)", describe(c.Value()))
	}
	return describe(c.Value())
}
