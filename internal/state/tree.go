package state

import (
	"reflect"
	"slices"

	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/walk"
)

// A Tree has the leaves and views of one component, but not those in the entries of the views.
type Tree struct {
	Nodes    []Node // in the order of the fields
	byPath   map[string]Node
	byCell   map[*engine.Cell][]Node
	indirect bool // loading JSON may write to other cells than these
}

// A Node is a leaf, or a view that has entries.
type Node struct {
	Path string
	Leaf Leaf // or nil
	View View // or nil
}

// At returns the node at a path, or the zero one.
func (t *Tree) At(path string) Node { return t.byPath[path] }

// An Address finds a leaf or a view, also after its component has been made anew. It is comparable.
type Address struct {
	view any // the Address of the view whose entry it is in, or nil for the root
	Key  any // of that entry
	Path string
}

// At returns the address of a path in the same component as a. That of the component itself has the empty path.
func (a Address) At(path string) Address { return Address{a.view, a.Key, path} }

// In returns the address of the component for a key of the view at a.
func (a Address) In(key any) Address { return Address{view: a, Key: key} }

// View returns the address of the view whose entry a is in, if there is one.
func (a Address) View() (view Address, ok bool) {
	view, ok = a.view.(Address)
	return view, ok
}

// A builder fills a tree. That of a root has all that the component leads to, wherever
// it was made, but for the components that it is inside. That of an entry has only what was made for it.
type builder struct {
	*Tree
	scope  *engine.Scope
	isRoot bool
}

func build(value any, scope *engine.Scope, isRoot bool, skip walk.Visited) (*Tree, walk.Visited) {
	t := &Tree{byPath: make(map[string]Node), byCell: make(map[*engine.Cell][]Node)}
	w := walk.Walk{Visitor: builder{t, scope, isRoot}, Visited: make(walk.Visited), Skip: skip}
	w.From(reflect.ValueOf(value), "")
	t.indirect = t.indirect || w.Indirect
	return t, w.Visited
}

// inside reports whether s is outer, or lies in it.
func inside(s, outer *engine.Scope) bool {
	for s != nil && s != outer {
		s = s.Parent()
	}
	return s != nil
}

func (b builder) Enter(component any) bool {
	switch s := access.Component(component); {
	case s == nil:
		return true
	case b.isRoot:
		return !inside(b.scope.Parent(), s)
	default:
		return inside(s, b.scope)
	}
}

func (b builder) Cell(v any, path string) {
	var cell *engine.Cell
	n, first := Node{Path: path}, false
	switch face := access.Face(v).(type) {
	case Leaf:
		if walk.IsLeaf(reflect.TypeOf(v)) { // and not the View of a Map, or a wrapper that hides the writes
			n.Leaf, cell = face, face.Cell()
		}
	case View:
		if maker := face.Maker(); maker.HasEntries() {
			n.View, cell, first = maker, maker.Cell(), maker == face
		} else {
			b.indirect = b.indirect || walk.HoldsLeaves(reflect.TypeOf(v))
		}
	}
	switch {
	case cell == nil || engine.GraphOf(cell) == nil:
	case !b.isRoot && !inside(cell.Scope(), b.scope):
		b.indirect = true
	case first: // the first path to a view is that of its entries, and its own comes before a filter's
		b.add(n, cell, 0)
	default:
		b.add(n, cell, len(b.byCell[cell]))
	}
}

func (t *Tree) add(n Node, cell *engine.Cell, at int) {
	t.Nodes = append(t.Nodes, n)
	t.byPath[n.Path] = n
	t.byCell[cell] = slices.Insert(t.byCell[cell], at, n)
}

// A Root is a component whose state is followed.
type Root struct {
	*Tree
	Follower Follower
	Scope    *engine.Scope
	walked   walk.Visited // which no walk of an entry need go through again
}

// NewRoot finds the state of a component that is complete.
func NewRoot(scope *engine.Scope, component any) *Root {
	t, walked := build(component, scope, true, nil)
	return &Root{Tree: t, Scope: scope, walked: walked}
}

// Of returns the tree of an entry that lies under r.
func (r *Root) Of(e *Entry) *Tree {
	if e.tree == nil {
		e.tree, _ = build(e.Value, e.Scope, false, r.walked)
	}
	return e.tree
}

// Resolve returns what is at an address now, or the zero node.
func (r *Root) Resolve(a Address) Node {
	outer, nested := a.View()
	if !nested {
		return r.At(a.Path)
	}
	if view := r.Resolve(outer).View; view != nil {
		if _, e, _ := view.Get(a.Key); e != nil {
			return r.Of(e).At(a.Path)
		}
	}
	return Node{}
}

// Each calls fn for every leaf of t, which is the tree of the component at an address, and for those below.
func (r *Root) Each(t *Tree, at Address, fn func(Leaf, Address)) {
	for _, n := range t.Nodes {
		switch {
		case n.Leaf != nil:
			fn(n.Leaf, at.At(n.Path))
		case t.byCell[n.View.Cell()][0].Path == n.Path:
			for e := range n.View.Entries {
				r.Each(r.Of(e), at.At(n.Path).In(e.Key), fn)
			}
		}
	}
}
