package state

import (
	"encoding/json"
	"reflect"
	"slices"
	"unsafe"
)

// This file loads the fields that hold no cell. Package json does it, in place, so
// it merges as it always does. First, all that it could write to is noted for a rollback.

// plain loads a field that is addressable.
func (l loader) plain(v reflect.Value, f field, data []byte) error {
	l.shield(v, make(map[unsafe.Pointer]bool))
	// A struct of that one field lies where the field does, and carries its options.
	holder := reflect.StructOf([]reflect.StructField{{Name: "F", Type: v.Type(), Tag: tagOf(f.key + "," + f.options)}})
	key, err := json.Marshal(f.key)
	if err != nil {
		return err
	}
	object := slices.Concat([]byte("{"), key, []byte(":"), data, []byte("}"))
	if v.Type().Size() == 0 {
		return json.Unmarshal(object, reflect.New(holder).Interface())
	}
	return json.Unmarshal(object, reflect.NewAt(holder, v.Addr().UnsafePointer()).Interface())
}

// keep has a rollback give v the value that it has now.
func (l loader) keep(v reflect.Value) {
	old := clone(v)
	l.graph.OnUndo(func() { v.Set(old) })
}

// shield has a rollback put back all that package json could change through v, which is addressable.
func (l loader) shield(v reflect.Value, visited map[unsafe.Pointer]bool) {
	t := v.Addr().Type()
	if t.Implements(unmarshaler) || t.Implements(textUnmarshaler) {
		l.keep(v)
		unshare(v, 0) // it may write to memory of its own, as a big.Int does
		if v.Kind() != reflect.Struct {
			return
		}
	} else if v.Kind() != reflect.Struct && v.Kind() != reflect.Array {
		l.keep(v)
	}
	if !firstVisit(v, visited) {
		return
	}
	switch v.Kind() {
	case reflect.Map:
		if !v.IsNil() {
			m, old := reflect.ValueOf(v.Interface()), cloneMap(v)
			l.graph.OnUndo(func() {
				m.Clear()
				copyMap(m, old)
			})
		}
	case reflect.Interface:
		if e := v.Elem(); e.Kind() == reflect.Pointer && !e.IsNil() && firstVisit(e, visited) {
			l.shield(e.Elem(), visited)
		}
	case reflect.Slice:
		for _, item := range v.Slice(0, v.Cap()).Seq2() {
			l.shield(item, visited)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Type().Field(i); (f.IsExported() || f.Anonymous) && f.Tag.Get("json") != "-" {
				l.shield(open(v.Field(i)), visited)
			}
		}
	default:
		children(v, func(_ any, child reflect.Value) { l.shield(child, visited) })
	}
}

// unshare gives v copies of the slices and maps in it. It follows no pointer.
func unshare(v reflect.Value, depth int) {
	switch {
	case depth > 16: // a slice can contain itself
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			unshare(open(v.Field(i)), depth+1)
		}
	case v.Kind() == reflect.Map && !v.IsNil():
		v.Set(cloneMap(v))
	case v.Kind() == reflect.Slice && !v.IsNil():
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		fallthrough
	case v.Kind() == reflect.Array:
		for _, item := range v.Seq2() {
			unshare(item, depth+1)
		}
	}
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
