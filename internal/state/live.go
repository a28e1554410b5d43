package state

import (
	"encoding"
	"encoding/json"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/cells/cells/internal/engine"
)

// The packages above this one say what they are made of.
var (
	// Cell is the interface cells.AnyCell.
	Cell reflect.Type
	// Scope is the interface cells.Scope.
	Scope reflect.Type
	// Writable has interfaces that only leaves implement.
	Writable []reflect.Type
	// ScopeOf returns what is behind a component, and nil for anything else.
	ScopeOf func(any) *engine.Scope

	adapters []func(any) any
)

// Adapt says how a value that implements I is part of a state. The function returns
// a [Leaf], a [Keyed], or nil for neither.
func Adapt[I any](adapt func(I) any) {
	adapters = append(adapters, func(v any) any {
		if i, ok := v.(I); ok {
			return adapt(i)
		}
		return nil
	})
}

var (
	marshaler       = reflect.TypeFor[json.Marshaler]()
	unmarshaler     = reflect.TypeFor[json.Unmarshaler]()
	textUnmarshaler = reflect.TypeFor[encoding.TextUnmarshaler]()
	module          = strings.TrimSuffix(reflect.TypeFor[holding]().PkgPath(), "/internal/state")
)

// holding says what package json can reach from a type.
type holding uint8

const (
	holdsLive   holding = 1 << iota // a cell or a scope, which must be loaded in place
	holdsLeaf                       // a leaf, for certain
	holdsOpaque                     // an interface, which may hold anything
)

var holdingCache sync.Map // reflect.Type to holding

func holds(t reflect.Type) holding {
	cached, ok := holdingCache.Load(t)
	if !ok {
		cached = explore(t, make(map[reflect.Type]bool), make(map[reflect.Type]bool))
		holdingCache.Store(t, cached)
	}
	return cached.(holding)
}

func implements(t, i reflect.Type) bool {
	return t.Implements(i) || t.Kind() == reflect.Struct && reflect.PointerTo(t).Implements(i)
}

// decodesItself reports whether package json leaves a value of type t to a method.
func decodesItself(t reflect.Type) bool {
	p := reflect.PointerTo(t)
	return p.Implements(unmarshaler) || p.Implements(textUnmarshaler)
}

// explore notes the types that it meets in visited, or in hidden if only a method leads to them.
func explore(t reflect.Type, visited, hidden map[reflect.Type]bool) (h holding) { //nolint:unparam // hidden is passed on as visited
	if visited[t] {
		return 0
	}
	visited[t] = true
	_, settable := t.MethodByName("TrySet")
	if settable && t.Kind() == reflect.Interface && t.Implements(Cell) || slices.ContainsFunc(Writable, func(i reflect.Type) bool { return implements(t, i) }) {
		return holdsLive | holdsLeaf
	}
	if implements(t, Cell) || implements(t, Scope) {
		h = holdsLive
	}
	switch t.Kind() {
	case reflect.Interface:
		h |= holdsOpaque
	case reflect.Struct:
		if implements(t, Cell) { // such as a view, whose values its fields do not show
			h |= holdsOpaque
		}
		for _, f := range fieldsOf(t) {
			h |= explore(f.Type, visited, hidden)
		}
		for _, inner := range behindMethods(t) {
			h |= explore(inner, hidden, hidden) &^ holdsLive
		}
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		h |= explore(t.Elem(), visited, hidden)
	}
	return h
}

// behindMethods returns the types that the UnmarshalJSON of a struct may load: the
// values of a view, or any field of a struct of the user's.
func behindMethods(t reflect.Type) (types []reflect.Type) {
	switch how, _ := loadingOf(t); how {
	case byLibrary:
		if get, ok := reflect.PointerTo(t).MethodByName("Get"); ok && get.Type.NumOut() == 2 {
			types = append(types, get.Type.Out(0))
		}
	case byUser:
		for i := range t.NumField() {
			if f := t.Field(i); f.Tag.Get("json") != "-" {
				types = append(types, f.Type)
			}
		}
	}
	return types
}

// MayHoldLeaves reports whether a value of type t can have state.
func MayHoldLeaves(t reflect.Type) bool { return holds(t)&(holdsLeaf|holdsOpaque) != 0 }

// HoldsLeaves reports whether a value of type t has state, whatever it holds.
func HoldsLeaves(t reflect.Type) bool { return holds(t)&holdsLeaf != 0 }

// isLive reports whether v leads to a cell or a scope, or could by its type.
func isLive(v reflect.Value) bool {
	visited := make(map[unsafe.Pointer]bool)
	var search func(reflect.Value) bool
	search = func(v reflect.Value) bool {
		h := holds(v.Type())
		found := h&holdsLive != 0
		if !found && h&holdsOpaque != 0 && firstVisit(v, visited) {
			children(v, func(_ any, child reflect.Value) { found = found || search(child) })
		}
		return found
	}
	return search(v)
}

func firstVisit(v reflect.Value, visited map[unsafe.Pointer]bool) bool {
	if v.Kind() != reflect.Pointer && v.Kind() != reflect.Map || v.IsNil() {
		return true
	}
	first := !visited[v.UnsafePointer()]
	visited[v.UnsafePointer()] = true
	return first
}

// children calls fn for what package json finds directly in v, with a field, an index, a key or nil.
func children(v reflect.Value, fn func(step any, child reflect.Value)) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if !v.IsNil() {
			fn(nil, v.Elem())
		}
	case reflect.Struct:
		v = addressable(v)
		for _, f := range fieldsOf(v.Type()) {
			if child, err := v.FieldByIndexErr(f.Index); err == nil {
				fn(f, open(child))
			}
		}
	case reflect.Slice, reflect.Array, reflect.Map:
		for key, child := range v.Seq2() {
			fn(key, child)
		}
	}
}

func addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	return clone(v)
}

// clone returns an addressable copy of v.
func clone(v reflect.Value) reflect.Value {
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	return c
}

// open lifts the ban on a field that is not exported, or lies in an embedded struct that is not.
func open(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

// A loading says how a struct is loaded.
type loading uint8

const (
	byFields  loading = iota // it has no method for it, or only that of a component
	byLibrary                // by a method of one of this module's cells
	byUser                   // by a method of the user's
)

// loadingOf says how a struct is loaded. If that is by a method that it has from
// an embedded field, it also returns the index of that field, and otherwise -1.
func loadingOf(t reflect.Type) (how loading, embedded int) {
	type answer struct {
		how      loading
		embedded int
	}
	cached, ok := loadingCache.Load(t)
	if !ok {
		a, depth := answer{embedded: -1}, 0
		a.how, a.embedded, depth = findMethod(t, make(map[reflect.Type]bool))
		if depth < 0 && reflect.PointerTo(t).Implements(textUnmarshaler) {
			a.how = byUser
		}
		cached = a
		loadingCache.Store(t, a)
	}
	return cached.(answer).how, cached.(answer).embedded
}

var loadingCache sync.Map

// findMethod finds the UnmarshalJSON of t. The depth is that of its embedding, or -1 if there is none.
func findMethod(t reflect.Type, visited map[reflect.Type]bool) (how loading, embedded, depth int) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() == reflect.Interface && t.Implements(unmarshaler) {
		return byLibrary, -1, 0
	}
	if visited[t] || !reflect.PointerTo(t).Implements(unmarshaler) {
		return byFields, -1, -1
	}
	visited[t] = true
	defer delete(visited, t)
	embedded, depth = -1, -1
	for i := 0; t.Kind() == reflect.Struct && !declares(t) && i < t.NumField(); i++ {
		if f := t.Field(i); f.Anonymous {
			if h, _, d := findMethod(f.Type, visited); d >= 0 && (depth < 0 || d+1 < depth) {
				how, embedded, depth = h, i, d+1
			}
		}
	}
	switch pkg := t.PkgPath(); {
	case depth >= 0:
		return how, embedded, depth
	case pkg == module && t.Name() == "core":
		return byFields, -1, 0
	case implements(t, Cell) && strings.HasPrefix(pkg, module) && !strings.HasSuffix(pkg, "_test"):
		return byLibrary, -1, 0
	}
	return byUser, -1, 0
}

// declares reports whether t has an UnmarshalJSON that the compiler did not write to promote another.
func declares(t reflect.Type) bool {
	return slices.ContainsFunc([]reflect.Type{t, reflect.PointerTo(t)}, func(t reflect.Type) bool {
		m, ok := t.MethodByName("UnmarshalJSON")
		if !ok {
			return false
		}
		f := runtime.FuncForPC(m.Func.Pointer())
		file, _ := f.FileLine(f.Entry())
		return file != "<autogenerated>"
	})
}
