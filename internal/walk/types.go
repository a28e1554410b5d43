package walk

import (
	"encoding"
	"encoding/json"
	"reflect"
	"runtime"
	"slices"
	"sync"
)

// holding says what package json can reach from a type.
type holding uint8

const (
	holdsLive   holding = 1 << iota // a cell or a scope
	holdsLeaf                       // a leaf, for certain
	holdsOpaque                     // an interface, which may hold anything
)

// HoldsLive reports whether t leads to a cell or a scope, which JSON cannot create.
func HoldsLive(t reflect.Type) bool { return holds(t)&holdsLive != 0 }

// HoldsLeaves reports whether a value of type t has state, whatever it holds.
func HoldsLeaves(t reflect.Type) bool { return holds(t)&holdsLeaf != 0 }

// MayHoldLeaves reports whether a value of type t can have state.
func MayHoldLeaves(t reflect.Type) bool { return holds(t)&(holdsLeaf|holdsOpaque) != 0 }

var holdings sync.Map // reflect.Type to holding

func holds(t reflect.Type) holding {
	cached, ok := holdings.Load(t)
	if !ok {
		cached = explore(t, make(map[reflect.Type]bool), make(map[reflect.Type]bool))
		holdings.Store(t, cached)
	}
	return cached.(holding)
}

// explore notes the types that it meets in visited, or in hidden if only a method leads to them.
func explore(t reflect.Type, visited, hidden map[reflect.Type]bool) (h holding) { //nolint:unparam // hidden is passed on as visited
	if visited[t] {
		return 0
	}
	visited[t] = true
	if IsLeaf(t) || isSettable(t) {
		return holdsLive | holdsLeaf
	}
	if IsCell(t) || IsScope(t) {
		h = holdsLive
	}
	switch t.Kind() {
	case reflect.Interface:
		h |= holdsOpaque
	case reflect.Struct:
		if IsCell(t) {
			h |= holdsOpaque
		}
		for _, f := range Fields(t) {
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

// isSettable reports whether t is an interface such as cells.Writable. Users implement that, so it cannot have a mark.
func isSettable(t reflect.Type) bool {
	if t.Kind() != reflect.Interface || !IsCell(t) {
		return false
	}
	_, ok := t.MethodByName("TrySet")
	return ok
}

// behindMethods returns the types that the UnmarshalJSON of a struct may load: the
// values of a view, or any field of a struct of the user's.
func behindMethods(t reflect.Type) (types []reflect.Type) {
	switch how := LoadingOf(t); {
	case how.By == ByUser:
		for _, f := range untagged(t) {
			types = append(types, f.Type)
		}
	case how.By == ByLibrary && how.Embedded >= 0:
		types = append(types, t.Field(how.Embedded).Type)
	case how.By == ByLibrary:
		if view, ok := markOf(t).(anyView); ok {
			types = append(types, view.valueType())
		}
	}
	return types
}

// untagged returns the fields that a struct may save by a method of its own, exported or not.
func untagged(t reflect.Type) (fields []reflect.StructField) {
	for i := range t.NumField() {
		if f := t.Field(i); f.Tag.Get("json") != "-" {
			fields = append(fields, f)
		}
	}
	return fields
}

// DecodesItself reports whether package json leaves a value of type t to a method.
func DecodesItself(t reflect.Type) bool {
	p := reflect.PointerTo(t)
	return implements[json.Unmarshaler](p) || implements[encoding.TextUnmarshaler](p)
}

// A Loading says how a struct is loaded.
type Loading struct {
	By       Loader
	Embedded int // the index of the embedded field that it has the method from, or -1
}

// A Loader is who loads a struct.
type Loader uint8

// The loaders.
const (
	ByFields  Loader = iota // it has no method for that, or only that of a component
	ByLibrary               // a method of one of the library's cells
	ByUser                  // a method of the user's
)

var loadings sync.Map // reflect.Type to Loading

// LoadingOf says how a struct is loaded.
func LoadingOf(t reflect.Type) Loading {
	if cached, ok := loadings.Load(t); ok {
		return cached.(Loading)
	}
	how, depth := findMethod(t, make(map[reflect.Type]bool))
	if depth < 0 && DecodesItself(t) { // as text
		how.By = ByUser
	}
	loadings.Store(t, how)
	return how
}

// findMethod finds the UnmarshalJSON of t. The depth is that of its embedding, or -1 if there is none.
func findMethod(t reflect.Type, visited map[reflect.Type]bool) (how Loading, depth int) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() == reflect.Interface && implements[json.Unmarshaler](t) {
		return Loading{ByLibrary, -1}, 0
	}
	if visited[t] || !implements[json.Unmarshaler](reflect.PointerTo(t)) {
		return Loading{ByFields, -1}, -1
	}
	visited[t] = true
	defer delete(visited, t)
	depth = -1
	for i := 0; t.Kind() == reflect.Struct && !declares(t) && i < t.NumField(); i++ {
		if !t.Field(i).Anonymous {
			continue
		}
		inner, d := findMethod(t.Field(i).Type, visited)
		if d >= 0 && (depth < 0 || d+1 < depth) {
			how, depth = Loading{inner.By, i}, d+1
		}
	}
	if depth >= 0 {
		return how, depth
	}
	switch markOf(t).(type) {
	case nil:
		return Loading{ByUser, -1}, 0
	case Scope:
		return Loading{ByFields, -1}, 0
	}
	return Loading{ByLibrary, -1}, 0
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
