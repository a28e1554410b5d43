package walk

import (
	"fmt"
	"reflect"
	"unsafe"
)

// A Visitor is told what a walk finds. Each value that it is given is a pointer to a struct.
type Visitor interface {
	// Enter reports whether the walk is to go into a scope.
	Enter(scope any) bool
	// Cell is given each of the library's cells that JSON loads, with its path, such as ".Rows[2].Done".
	Cell(cell any, path string)
}

// A Walk goes through each pointer, map and slice once, and never into a type that can have no leaves.
type Walk struct {
	Visitor
	Visited Visited // is filled in
	Skip    Visited // what an earlier walk has been through; may be nil

	// Indirect is set if the walk has skipped something, or met a method of the
	// user's. A load may then write to more than the cells that were found.
	Indirect bool
}

// Visited is a set of pointers, maps and slices.
type Visited map[reference]bool

// A reference has a type because a struct and its first field have one address.
type reference struct {
	to     unsafe.Pointer
	typ    reflect.Type
	length int
}

func referenceOf(v reflect.Value) (ref reference, ok bool) {
	switch v.Kind() {
	case reflect.Slice:
		return reference{v.UnsafePointer(), v.Type(), v.Len()}, true
	case reflect.Pointer, reflect.Map:
		return reference{v.UnsafePointer(), v.Type(), 0}, true
	}
	return ref, false
}

// Add reports false if v is a reference that is in the set already.
func (set Visited) Add(v reflect.Value) bool {
	ref, ok := referenceOf(v)
	if !ok {
		return true
	}
	first := !set[ref]
	set[ref] = true
	return first
}

// From walks v, which is at a path.
func (w *Walk) From(v reflect.Value, path string) {
	if !v.IsValid() || !MayHoldLeaves(v.Type()) {
		return
	}
	if ref, ok := referenceOf(v); ok && w.Skip[ref] && !v.IsNil() {
		w.Indirect = true
		return
	}
	if !w.Visited.Add(v) {
		return
	}
	if v.Kind() == reflect.Struct {
		w.structure(addressable(v), path)
		return
	}
	Children(v, func(step any, child reflect.Value) {
		if step == nil {
			w.From(child, path)
		} else {
			w.From(child, fmt.Sprintf("%s[%v]", path, step))
		}
	})
	w.Indirect = w.Indirect || DecodesItself(v.Type())
}

func (w *Walk) structure(v reflect.Value, path string) {
	self, how := v.Addr().Interface(), LoadingOf(v.Type())
	switch {
	case IsScope(v.Type()) && !w.Enter(self):
		w.Indirect = true
	case how.By == ByFields:
		Children(v, func(step any, child reflect.Value) { w.From(child, path+"."+step.(Field).Key) })
	case how.Embedded >= 0:
		w.From(Open(v.Field(how.Embedded)), path)
	case how.By == ByLibrary:
		w.Cell(self, path)
	default:
		w.Indirect = true
		for _, f := range untagged(v.Type()) {
			if HoldsLive(f.Type) {
				w.From(Open(v.FieldByIndex(f.Index)), path+"."+f.Name)
			}
		}
	}
}

// IsLive reports whether v leads to a cell or a scope, or could by its type.
func IsLive(v reflect.Value) bool { return isLive(v, make(Visited)) }

func isLive(v reflect.Value, visited Visited) bool {
	h := holds(v.Type())
	found := h&holdsLive != 0
	if !found && h&holdsOpaque != 0 && visited.Add(v) {
		Children(v, func(_ any, child reflect.Value) { found = found || isLive(child, visited) })
	}
	return found
}

// Children calls fn for what package json finds directly in v. The step is a [Field], a key or index, or nil.
func Children(v reflect.Value, fn func(step any, child reflect.Value)) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if !v.IsNil() {
			fn(nil, v.Elem())
		}
	case reflect.Struct:
		v = addressable(v)
		for _, f := range Fields(v.Type()) {
			if child, err := v.FieldByIndexErr(f.Index); err == nil {
				fn(f, Open(child))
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
	return Clone(v)
}

// Clone returns an addressable copy of v.
func Clone(v reflect.Value) reflect.Value {
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	return c
}

// Open lifts the ban on a field that is not exported, or lies in an embedded struct that is not.
func Open(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}
