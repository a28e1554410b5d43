package collections

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
	"github.com/cells/cells/internal/site"
	"github.com/cells/cells/internal/walk"
)

// The types of this package are thin shells round those of package core, which knows no types.
// A program compiles generic code again for each of its own types, so all that a shell does is
// to put keys and values in boxes, and take them out. This file has what the shells share.

// anchor makes a collection a [cells.AnyCell], so that Build names it and checks its field.
type anchor = cells.AnyCell

// isLeaf tells package walk that a collection is state.
type isLeaf = walk.Leaf

// incomparable keeps == from the structs that only a pointer should be held to.
type incomparable [0]func()

func typesOf[K comparable, V any]() core.Types {
	return core.Types{Keys: box.KeysOf[K](printable), Values: box.TypeOf[V]()}
}

func role(kind string, fn any) core.Role { return core.Role{Kind: kind, Func: site.Here(fn)} }

func wrap[K comparable, V any](v *core.View) *View[K, V] {
	return &View[K, V]{anchor: v.Anchor, core: v}
}

// coreOf returns the source that was given to the exported function called name.
func coreOf[K comparable, V any](m Source[K, V], name string) *core.View {
	mustExist(m, name)
	return m.view().core
}

func mustExist(source any, name string) {
	v := reflect.ValueOf(source)
	if source == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		panic(fmt.Sprintf("collections: the source of %s is nil; create that first", name))
	}
}

// unboxing returns a function of two boxes that calls fn with what is in them.
func unboxing[A, B, R any](fn func(A, B) R) func(a, b box.Box) R {
	return func(a, b box.Box) R { return fn(box.Get[A](a), box.Get[B](b)) }
}

// boxing is unboxing that also puts the result in a box.
func boxing[A, B, R any](fn func(A, B) R) func(a, b box.Box) box.Box {
	return func(a, b box.Box) box.Box { return box.Of(fn(box.Get[A](a), box.Get[B](b))) }
}

// boxAll appends a box for each item.
func boxAll[T any](boxes []box.Box, items []T) []box.Box {
	boxes = slices.Grow(boxes, len(items))
	for _, item := range items {
		boxes = append(boxes, box.Of(item))
	}
	return boxes
}

// unboxAll returns nil for no boxes.
func unboxAll[T any](boxes []box.Box) []T {
	if len(boxes) == 0 {
		return nil
	}
	items := make([]T, len(boxes))
	for i, b := range boxes {
		items[i] = box.Get[T](b)
	}
	return items
}

// printable keeps fmt from following a key that is a pointer, to memory that the graph does not guard.
func printable(key any) any {
	switch k := key.(type) {
	case fmt.Stringer:
	case interface{ sides() (left, right any) }:
		left, right := k.sides()
		return Pair[any, any]{printable(left), printable(right)}
	default:
		if v := reflect.ValueOf(key); v.Kind() == reflect.Pointer {
			return v.UnsafePointer()
		}
	}
	return key
}
