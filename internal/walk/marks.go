// Package walk finds the state in a Go value: the leaves and views that package json
// would reach from it, down through structs, slices, maps and nested components.
//
// It knows nothing of the graph. Each of the library's types says what it is by
// embedding one of the marks below, which take no memory.
package walk

import "reflect"

// Cell marks a type that is a cell.
type Cell struct{}

// Scope marks a type that is a scope.
type Scope struct{}

// Leaf marks a cell that holds state: a value, a writable rule, a collection or a sheet.
type Leaf struct{}

// View marks a cell with values of type V, which its fields do not show.
type View[V any] struct{}

// AnyCell is for an interface to embed, if only cells implement it.
type AnyCell interface{ isCell() }

// AnyScope is for an interface to embed, if only scopes implement it.
type AnyScope interface{ isScope() }

type anyLeaf interface{ isLeaf() }

type anyView interface{ valueType() reflect.Type }

func (Cell) isCell()                    {}
func (Scope) isScope()                  {}
func (Leaf) isLeaf()                    {}
func (View[V]) valueType() reflect.Type { return reflect.TypeFor[V]() }

// IsCell reports whether t is a cell, or embeds one.
func IsCell(t reflect.Type) bool { return implements[AnyCell](t) }

// IsScope reports whether t is a scope, or embeds one.
func IsScope(t reflect.Type) bool { return implements[AnyScope](t) }

// IsLeaf reports whether t is a leaf, or embeds one.
func IsLeaf(t reflect.Type) bool { return implements[anyLeaf](t) }

// implements counts the methods of a pointer to a struct as the struct's.
func implements[I any](t reflect.Type) bool {
	i := reflect.TypeFor[I]()
	return t.Implements(i) || t.Kind() == reflect.Struct && reflect.PointerTo(t).Implements(i)
}

// markOf returns the mark that is a field of t itself, or nil. Only the library's own types have one.
func markOf(t reflect.Type) any {
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		if f := t.Field(i).Type; f.Kind() == reflect.Struct && f.NumField() == 0 {
			switch mark := reflect.Zero(f).Interface(); mark.(type) {
			case Cell, Scope, Leaf, anyView:
				return mark
			}
		}
	}
	return nil
}
