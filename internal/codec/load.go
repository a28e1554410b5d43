package codec

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"sync"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/fields"
	"github.com/cells/cells/internal/walk"
)

// A loader decodes JSON into a value that holds cells. Package json alone would replace a
// cell with nil for a null, make unusable cells for a longer list, and leave plain fields half
// written after an error. So it only matches the names here, and decodes what holds no cell.
type loader struct{ graph *engine.Graph }

// LoadComponent loads the fields of a pointer to a struct, as one transaction. The path is for errors.
func LoadComponent(g *engine.Graph, p reflect.Value, data []byte, path string) error {
	if err := CheckText(data); err != nil {
		return failed(path, err)
	}
	return g.Update(func() (err error) {
		g.Untracked(func() { err = loader{g}.fields(p.Elem(), data, path) })
		return err
	})
}

// LoadInPlace loads the cells that v holds, if it holds any. The caller is in an Update.
func LoadInPlace(g *engine.Graph, v any, data []byte, path string) error {
	if v == nil || !walk.IsLive(reflect.ValueOf(v)) && !walk.HoldsLeaves(reflect.TypeOf(v)) {
		return nil
	}
	return loader{g}.live(walk.Clone(reflect.ValueOf(v)), data, path)
}

var errNil = errors.New("it is nil, and JSON cannot create cells")

// failed adds the path to an error, if there is one.
func failed(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cells: cannot load %s: %w", path, err)
}

// A catcher is given the JSON of a field, each time that its name comes.
type catcher func([]byte)

func (c *catcher) UnmarshalJSON(data []byte) error {
	(*c)(data)
	return nil
}

var standIns sync.Map // reflect.Type to that of its stand-in

// standIn returns a struct type with the names that package json sees in t, each for a catcher.
func standIn(t reflect.Type) reflect.Type {
	cached, ok := standIns.Load(t)
	if !ok {
		var all []reflect.StructField
		for i, f := range walk.Fields(t) {
			all = append(all, reflect.StructField{Name: fmt.Sprint("F", i), Type: reflect.TypeFor[catcher](), Tag: tagOf(f.Key + ",")})
		}
		cached = reflect.StructOf(all)
		standIns.Store(t, cached)
	}
	return cached.(reflect.Type)
}

func tagOf(text string) reflect.StructTag { return reflect.StructTag("json:" + strconv.Quote(text)) }

// A member is part of an object, with the field that it is for.
type member struct {
	walk.Field
	data []byte
}

// membersOf has package json match the names in an object to the fields of t.
func membersOf(t reflect.Type, data []byte) (members []member, err error) {
	catchers := reflect.New(standIn(t))
	for i, f := range walk.Fields(t) {
		catch := func(data []byte) { members = append(members, member{f, slices.Clone(data)}) }
		catchers.Elem().Field(i).Set(reflect.ValueOf(catcher(catch)))
	}
	err = json.Unmarshal(data, catchers.Interface())
	if e := (*json.UnmarshalTypeError)(nil); errors.As(err, &e) {
		e.Type = t
	}
	return members, err
}

// fields loads a struct that is addressable.
func (l loader) fields(v reflect.Value, data []byte, path string) error {
	members, err := membersOf(v.Type(), data)
	if err != nil {
		return failed(path, err)
	}
	for _, m := range members {
		path := path + "." + m.Name
		target, err := l.reach(v, m.Field)
		if err != nil {
			return failed(path, err)
		}
		if err := l.member(target, m, path); err != nil {
			return err
		}
	}
	return nil
}

func (l loader) member(v reflect.Value, m member, path string) error {
	if walk.IsLive(v) {
		return l.live(v, m.data, path)
	}
	return failed(path, l.plain(v, m))
}

// reach returns a field of v. As package json does, it makes the embedded structs on the way that are nil.
func (l loader) reach(v reflect.Value, f walk.Field) (reflect.Value, error) {
	for _, i := range f.Index {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() {
				if !v.CanSet() || walk.HoldsLive(v.Type()) {
					return v, fmt.Errorf("it is in an embedded %v that is nil, which JSON cannot create", v.Type())
				}
				l.keep(v)
				v.Set(reflect.New(v.Type().Elem()))
			}
			v = v.Elem()
		}
		v = v.Field(i)
	}
	return walk.Open(v), nil
}

// live loads into the cells that v holds, and replaces none of them. V is addressable.
func (l loader) live(v reflect.Value, data []byte, path string) error {
	switch t := v.Type(); {
	case fields.IsNil(v) && string(data) == "null":
		return nil
	case fields.IsNil(v):
		return failed(path, errNil)
	case t.Kind() == reflect.Pointer:
		return l.live(v.Elem(), data, path)
	case t.Kind() == reflect.Interface:
		return l.copied(v.Elem(), v.Set, func(c reflect.Value) error { return l.live(c, data, path) })
	case t.Kind() == reflect.Struct:
		return l.structure(v, data, path)
	case walk.DecodesItself(t):
		return l.byMethod(v, data, path)
	}
	return l.elements(v, data, path)
}

func (l loader) structure(v reflect.Value, data []byte, path string) error {
	switch how := walk.LoadingOf(v.Type()); {
	case how.By == walk.ByUser:
		return l.byMethod(v, data, path)
	case how.By == walk.ByLibrary && how.Embedded >= 0:
		return l.live(walk.Open(v.Field(how.Embedded)), data, path)
	case how.By == walk.ByLibrary:
		return v.Addr().Interface().(json.Unmarshaler).UnmarshalJSON(data)
	case walk.IsCell(v.Type()) && v.Addr().Type().Implements(marshaler):
		return nil // a cell of the user's that saves itself and has no way to load, as if it were a rule
	}
	return l.fields(v, data, path)
}

// byMethod leaves v to a method of the user's.
func (l loader) byMethod(v reflect.Value, data []byte, path string) error {
	l.newShield().contents(v, false)
	if u, ok := v.Addr().Interface().(json.Unmarshaler); ok {
		return failed(path, u.UnmarshalJSON(data))
	}
	return failed(path, json.Unmarshal(data, v.Addr().Interface()))
}

// copied loads what is in a map or an interface, and so is not addressable: it loads a copy, and puts that back.
func (l loader) copied(old reflect.Value, put func(reflect.Value), load func(reflect.Value) error) error {
	c := walk.Clone(old)
	err := load(c)
	if !c.Comparable() || !c.Equal(old) {
		l.graph.OnUndo(func() { put(old) })
		put(c)
	}
	return err
}

var rawType = reflect.TypeFor[json.RawMessage]()

// elements loads a slice, an array or a map.
func (l loader) elements(v reflect.Value, data []byte, path string) error {
	texts := reflect.New(reflect.SliceOf(rawType))
	if v.Kind() == reflect.Map {
		texts = reflect.New(reflect.MapOf(v.Type().Key(), rawType))
	}
	if err := json.Unmarshal(data, texts.Interface()); err != nil {
		return failed(path, err)
	}
	if n := texts.Elem().Len(); n != v.Len() {
		return fmt.Errorf("cells: cannot load %s: it has %d items and the JSON has %d; use package collections for a number that varies",
			path, v.Len(), n)
	}
	for key, text := range texts.Elem().Seq2() {
		if err := l.element(v, key, text.Bytes(), fmt.Sprintf("%s[%v]", path, key)); err != nil {
			return err
		}
	}
	return nil
}

func (l loader) element(v, key reflect.Value, data []byte, path string) error {
	load := func(item reflect.Value) error { return l.member(item, member{walk.Field{Key: "item"}, data}, path) }
	if v.Kind() != reflect.Map {
		return load(v.Index(int(key.Int())))
	}
	old := v.MapIndex(key)
	if !old.IsValid() {
		return failed(path, errNil)
	}
	return l.copied(old, func(item reflect.Value) { v.SetMapIndex(key, item) }, load)
}
