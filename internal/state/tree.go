package state

import (
	"fmt"
	"iter"
	"reflect"
	"unsafe"

	"github.com/cells/cells/internal/engine"
)

// A Leaf is a value, a writable rule, a collection or a sheet. Its methods are called with the graph held.
type Leaf interface {
	// Cell returns the cell that takes its writes. Several leaves may share one.
	Cell() *engine.Cell
	Kind() Kind
	// Before returns what would take back its changes in the pulse that is ending,
	// or nil if there are none. It runs no user code.
	Before(engine.Change) Delta
	// Snapshot returns what would give any leaf of its type its contents. It runs no user code.
	Snapshot() Delta
	// Holds reports whether restoring the deltas, last to first, would change nothing.
	Holds([]Delta) bool
	// Restore is a write. The delta may be from another leaf that had the same path.
	Restore(Delta) error
}

// A Delta is a change that a leaf can make to itself.
type Delta any

// A Kind is a kind of leaf.
type Kind uint8

// The kinds. Each delta of the first two is its whole contents.
const (
	Value     Kind = iota
	Rule           // it can also change without a write
	Structure      // a collection or a sheet
)

// A Keyed is a view whose entries may have state of their own. Its methods
// are called with the graph held, and read nothing through it.
type Keyed interface {
	Cell() *engine.Cell
	// Entry returns the entry of a key, or nil.
	Entry(key any) *Entry
	Entries() iter.Seq[*Entry]
}

// An Entry is what a view has made for one key. It is the Entry of the scope that was made for that.
type Entry struct {
	View       Keyed
	Key, Value any
	Scope      *engine.Scope
	Maker      uint64 // from engine.Graph.NextID, when it was made

	tree *tree // nil until it is needed
}

// A tree has the leaves and keyed views of one component, but not those in the entries of the views.
type tree struct {
	nodes  []node // in a set order
	byPath map[string]int
	byCell map[*engine.Cell][]int
}

type node struct {
	path string
	leaf Leaf  // or nil
	view Keyed // or nil
}

// treeOf walks v. If scope is not nil, only what was made inside it counts.
func treeOf(v any, scope *engine.Scope) *tree {
	w := walker{scope, make(map[unsafe.Pointer]bool), &tree{byPath: make(map[string]int), byCell: make(map[*engine.Cell][]int)}}
	if v != nil {
		w.walk(reflect.ValueOf(v), "")
	}
	return w.tree
}

func (e *Entry) leaves() *tree {
	if e.tree == nil {
		e.tree = treeOf(e.Value, e.Scope)
	}
	return e.tree
}

type walker struct {
	scope   *engine.Scope
	visited map[unsafe.Pointer]bool
	*tree
}

func (w walker) includes(s *engine.Scope) bool {
	for w.scope != nil && s != nil && s != w.scope {
		s = s.Parent()
	}
	return w.scope == nil || s != nil
}

func (w walker) walk(v reflect.Value, path string) {
	if v.Kind() != reflect.Pointer && v.Kind() != reflect.Struct && !MayHoldLeaves(v.Type()) && !mayHideLeaves(v.Type()) {
		return
	}
	// A struct's first field has its address, so only pointers that lead to structs are noted.
	if !firstVisit(v, w.visited) {
		return
	}
	if v.Kind() == reflect.Struct {
		if v = addressable(v); !w.enter(v, path) {
			return
		}
	}
	children(v, func(step any, child reflect.Value) {
		switch step := step.(type) {
		case field:
			w.walk(child, path+"."+step.key)
		case reflect.Value:
			w.walk(child, fmt.Sprintf("%s[%v]", path, step))
		default:
			w.walk(child, path)
		}
	})
}

// mayHideLeaves reports whether t leads to a struct that loads itself, and so may save fields that are not exported.
func mayHideLeaves(t reflect.Type) bool {
	for range 8 { // a type can contain itself
		if k := t.Kind(); k == reflect.Pointer || k == reflect.Slice || k == reflect.Array || k == reflect.Map {
			t = t.Elem()
		}
	}
	if t.Kind() != reflect.Struct {
		return false
	}
	how, _ := loadingOf(t)
	return how == byUser
}

// enter sees to a struct that is a cell or loads itself. For any other, it reports whether its fields are to be walked.
func (w walker) enter(v reflect.Value, path string) bool {
	self := v.Addr().Interface()
	if holds(v.Type())&holdsLive != 0 {
		if s := scopeOf(self); s != nil && !w.includes(s) {
			return false
		}
	}
	switch how, embedded := loadingOf(v.Type()); {
	case how == byFields:
		return true
	case embedded >= 0:
		w.walk(open(v.Field(embedded)), path)
	case how == byLibrary:
		w.add(self, path)
	default:
		for i := range v.NumField() {
			if f := v.Type().Field(i); f.Tag.Get("json") != "-" && holds(f.Type)&holdsLive != 0 {
				w.walk(open(v.Field(i)), path+"."+f.Name)
			}
		}
	}
	return false
}

// scopeOf is ScopeOf for a struct that may embed a nil pointer to a component.
func scopeOf(v any) *engine.Scope {
	defer func() { _ = recover() }()
	return ScopeOf(v)
}

func (w walker) add(v any, path string) {
	for _, adapt := range adapters {
		var cell *engine.Cell
		n := node{path: path}
		switch part := adapt(v).(type) {
		case Leaf:
			n.leaf, cell = part, part.Cell()
		case Keyed:
			n.view, cell = part, part.Cell()
		default:
			continue
		}
		if cell.Graph() != nil && w.includes(cell.Scope()) {
			w.byPath[path], w.byCell[cell] = len(w.nodes), append(w.byCell[cell], len(w.nodes))
			w.nodes = append(w.nodes, n)
		}
		return
	}
}

// An address finds a leaf or a keyed view, also after its component has been made anew.
type address struct {
	in   *entryAddress // nil for the root
	path string
}

type entryAddress struct {
	view address
	key  any
}

func (a address) depth() (n int) {
	for ; a.in != nil; a = a.in.view {
		n++
	}
	return n
}

// resolve returns what is at an address now.
func (t *tree) resolve(a address) (n node, ok bool) {
	if a.in != nil {
		if n, ok = t.resolve(a.in.view); !ok || n.view == nil {
			return n, false
		}
		e := n.view.Entry(a.in.key)
		if e == nil {
			return n, false
		}
		t = e.leaves()
	}
	i, ok := t.byPath[a.path]
	if ok {
		n = t.nodes[i]
	}
	return n, ok
}

// locate returns the nodes of a cell and the entry that they are in, which is nil for the root.
func (t *tree) locate(c *engine.Cell) (nodes []node, in *Entry) {
	pick := func(t *tree) {
		for _, i := range t.byCell[c] {
			nodes = append(nodes, t.nodes[i])
		}
	}
	pick(t)
	for s := c.Scope(); s != nil && nodes == nil; s = s.Parent() {
		if e, ok := s.Entry.(*Entry); ok {
			if views, _ := t.locate(e.View.Cell()); views != nil {
				pick(e.leaves())
				in = e
			}
		}
	}
	return nodes, in
}

// addressOf returns the address of an entry, which is nil for the root, and its Maker.
// It reports whether the entry is in t.
func (t *tree) addressOf(e *Entry) (a *entryAddress, maker uint64, ok bool) {
	if e == nil {
		return nil, 0, true
	}
	views, outer := t.locate(e.View.Cell())
	if views == nil {
		return nil, 0, false
	}
	in, _, ok := t.addressOf(outer)
	return &entryAddress{address{in, views[0].path}, e.Key}, e.Maker, ok
}
