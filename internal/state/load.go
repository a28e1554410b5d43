package state

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"sync"
	"unsafe"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/fields"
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
	if v == nil || !isLive(reflect.ValueOf(v), make(map[unsafe.Pointer]bool)) {
		return nil
	}
	return loader{g}.live(clone(reflect.ValueOf(v)), data, path)
}

func failed(path string, err error) error { return fmt.Errorf("cells: cannot load %s: %w", path, err) }

// texts collects the JSON of a field, each time that its name comes.
type texts [][]byte

func (t *texts) UnmarshalJSON(data []byte) error {
	*t = append(*t, slices.Clone(data))
	return nil
}

var standIns sync.Map // reflect.Type to that of its stand-in

// standIn returns a struct type with the names that package json sees in t, each for a field of texts.
func standIn(t reflect.Type) reflect.Type {
	cached, ok := standIns.Load(t)
	if !ok {
		var all []reflect.StructField
		for i, f := range fieldsOf(t) {
			all = append(all, reflect.StructField{Name: fmt.Sprint("F", i), Type: reflect.TypeFor[texts](), Tag: tagOf(f.key + ",")})
		}
		cached = reflect.StructOf(all)
		standIns.Store(t, cached)
	}
	return cached.(reflect.Type)
}

func tagOf(text string) reflect.StructTag { return reflect.StructTag("json:" + strconv.Quote(text)) }

// fields loads a struct that is addressable.
func (l loader) fields(v reflect.Value, data []byte, path string) error {
	present := reflect.New(standIn(v.Type()))
	if err := json.Unmarshal(data, present.Interface()); err != nil {
		if e, ok := err.(*json.UnmarshalTypeError); ok { //nolint:errorlint // package json does not wrap it
			e.Type = v.Type()
		}
		return failed(path, err)
	}
	for i, f := range fieldsOf(v.Type()) {
		for _, text := range present.Elem().Field(i).Interface().(texts) {
			target, err := l.reach(v, f)
			switch at := path + "." + f.Name; {
			case err != nil:
				err = failed(at, err)
			case isLive(target, make(map[unsafe.Pointer]bool)):
				err = l.live(target, text, at)
			default:
				if err = l.plain(target, f, text); err != nil {
					err = failed(at, err)
				}
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// reach returns a field of v. As package json does, it makes the embedded structs on the way that are nil.
func (l loader) reach(v reflect.Value, f field) (reflect.Value, error) {
	for _, i := range f.Index {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() {
				if !v.CanSet() || holds(v.Type())&holdsLive != 0 {
					return v, fmt.Errorf("it is in an embedded %v that is nil, which JSON cannot create", v.Type())
				}
				l.keep(v)
				v.Set(reflect.New(v.Type().Elem()))
			}
			v = v.Elem()
		}
		v = v.Field(i)
	}
	return open(v), nil
}

// live loads into the cells that v holds, and leaves v itself as it is.
func (l loader) live(v reflect.Value, data []byte, path string) error {
	if fields.IsNil(v) {
		if string(data) == "null" {
			return nil
		}
		return fmt.Errorf("cells: cannot load %s: it is nil, and JSON cannot create cells", path)
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return l.live(v.Elem(), data, path)
	case reflect.Struct:
		v = addressable(v)
		if how, _ := loadingOf(v.Type()); how == byFields {
			return l.fields(v, data, path)
		}
	default:
		if v = addressable(v); !v.Addr().Type().Implements(unmarshaler) {
			return l.elements(v, data, path)
		}
	}
	if u, ok := v.Addr().Interface().(json.Unmarshaler); ok {
		return u.UnmarshalJSON(data)
	}
	return json.Unmarshal(data, v.Addr().Interface())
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
	var target reflect.Value
	if v.Kind() != reflect.Map {
		target = v.Index(int(key.Int()))
	} else if old := v.MapIndex(key); !old.IsValid() {
		return fmt.Errorf("cells: cannot load %s: it is nil, and JSON cannot create cells", path)
	} else if target = clone(old); target.Kind() != reflect.Pointer { // it may have plain parts, which must be put back
		l.graph.OnUndo(func() { v.SetMapIndex(key, old) })
		defer v.SetMapIndex(key, target)
	}
	if isLive(target, make(map[unsafe.Pointer]bool)) {
		return l.live(target, data, path)
	}
	if err := l.plain(target, field{key: "item"}, data); err != nil {
		return failed(path, err)
	}
	return nil
}
