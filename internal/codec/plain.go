package codec

import (
	"encoding/json"
	"reflect"
	"slices"
	"unsafe"

	"github.com/cells/cells/internal/walk"
)

// This file loads the fields that hold no cell. Package json does it, in place, so
// it merges as it always does. First, all that it could write to is noted for a rollback.

// plain loads a field that is addressable.
func (l loader) plain(v reflect.Value, m member) error {
	l.newShield().cover(v, false)
	// A struct of that one field lies where the field does, and carries its options.
	holder := reflect.StructOf([]reflect.StructField{{Name: "F", Type: v.Type(), Tag: tagOf(m.Key + "," + m.Options)}})
	object := slices.Concat([]byte(`{"`+m.Key+`":`), m.data, []byte("}")) // a valid name needs no escapes
	if v.Type().Size() == 0 {
		return json.Unmarshal(object, reflect.New(holder).Interface())
	}
	return json.Unmarshal(object, reflect.NewAt(holder, v.Addr().UnsafePointer()).Interface())
}

// keep has a rollback give v the value that it has now.
func (l loader) keep(v reflect.Value) {
	old := walk.Clone(v)
	l.graph.OnUndo(func() { v.Set(old) })
}

// A shield has a rollback put back, in place, what a load could write to.
type shield struct {
	loader
	covered map[place]bool
}

// A place has a type, as a struct lies where its first field does.
type place struct {
	address unsafe.Pointer
	reflect.Type
}

func (l loader) newShield() shield { return shield{l, make(map[place]bool)} }

// cover shields v, which is addressable, unless it is a cell or a scope: those look after themselves.
// What is private only a method can write to. Its pointers are not followed, as they could lead anywhere.
func (s shield) cover(v reflect.Value, private bool) {
	t := v.Type()
	if at := (place{v.Addr().UnsafePointer(), t}); !s.covered[at] {
		s.covered[at] = true
		if t.Kind() != reflect.Struct || !walk.IsCell(t) && !walk.IsScope(t) {
			s.contents(v, private)
		}
	}
}

func (s shield) contents(v reflect.Value, private bool) {
	if v.Kind() == reflect.Struct {
		s.fields(v, private)
		return
	}
	s.keep(v)
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if v.Kind() == reflect.Interface {
			v = v.Elem()
		}
		if v.Kind() == reflect.Pointer && !v.IsNil() && !private {
			s.cover(v.Elem(), false)
		}
	case reflect.Map:
		if !v.IsNil() {
			m, old := walk.Clone(v), cloneMap(v)
			s.graph.OnUndo(func() {
				m.Clear()
				copyMap(m, old)
			})
		}
	case reflect.Slice, reflect.Array:
		s.items(v.Slice(0, v.Cap()), private)
	}
}

func (s shield) fields(v reflect.Value, private bool) {
	t := v.Type()
	all := private || walk.DecodesItself(t) && !hasLock(t) // it may write to memory of its own, as a big.Int does
	for i := range t.NumField() {
		f := t.Field(i)
		if seen := (f.IsExported() || f.Anonymous) && f.Tag.Get("json") != "-"; (seen || all) && !isLock(f.Type) {
			s.cover(walk.Open(v.Field(i)), private || !seen)
		}
	}
}

func (s shield) items(v reflect.Value, private bool) {
	if k := v.Type().Elem().Kind(); k <= reflect.Complex128 || k == reflect.String { // they lead nowhere
		old := reflect.AppendSlice(reflect.Zero(v.Type()), v)
		s.graph.OnUndo(func() { reflect.Copy(v, old) })
		return
	}
	for _, item := range v.Seq2() {
		s.cover(item, private)
	}
}

func isLock(t reflect.Type) bool { return t.PkgPath() == "sync" }

// hasLock reports whether a struct guards its fields, which then cannot be read from outside.
func hasLock(t reflect.Type) bool {
	return slices.ContainsFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return isLock(f.Type) })
}

func cloneMap(m reflect.Value) reflect.Value {
	c := reflect.MakeMapWithSize(m.Type(), m.Len())
	copyMap(c, m)
	return c
}

func copyMap(to, from reflect.Value) {
	for key, value := range from.Seq2() {
		to.SetMapIndex(key, value)
	}
}
