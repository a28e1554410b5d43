package loss

import (
	"encoding"
	"encoding/json"
	"fmt"
	"math/big"
	"net/url"
	"reflect"
	"slices"
	"sync"
	"time"
)

var (
	timeType = reflect.TypeFor[time.Time]()
	locks    = []reflect.Type{reflect.TypeFor[sync.Mutex](), reflect.TypeFor[sync.RWMutex](), reflect.TypeFor[sync.Once]()}
	shapes   sync.Map // a *shape for each struct type
)

// A shape says what matters in a struct.
type shape struct {
	isTime bool // time.Time, or a type defined as one
	fields []field
}

type field struct {
	index  int
	name   string
	hidden bool // from package json
}

func shapeOf(t reflect.Type) *shape {
	if s, ok := shapes.Load(t); ok {
		return s.(*shape)
	}
	s := &shape{isTime: t.ConvertibleTo(timeType)}
	for i := range t.NumField() {
		f := t.Field(i)
		if f.Name != "_" && f.Tag.Get("json") != "-" && !slices.Contains(locks, f.Type) {
			s.fields = append(s.fields, field{i, f.Name, !f.IsExported() && !f.Anonymous})
		}
	}
	shapes.Store(t, s)
	return s
}

// of returns the field of an addressable struct, such that its methods can be called even if it is not exported.
func (f field) of(v reflect.Value) reflect.Value {
	v = v.Field(f.index)
	if v.CanInterface() {
		return v
	}
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

func addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	return c
}

func asTime(v reflect.Value) time.Time {
	return *(*time.Time)(addressable(v).Addr().UnsafePointer())
}

func marshals(t reflect.Type) bool {
	p := reflect.PointerTo(t)
	return p.Implements(reflect.TypeFor[json.Marshaler]()) || p.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

// embedded returns the name of a field whose marshaler Go may have promoted to t, or "".
func embedded(t reflect.Type) string {
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		f := t.Field(i)
		if f.Anonymous && (marshals(f.Type) || f.Type.Kind() == reflect.Pointer && marshals(f.Type.Elem())) {
			return f.Name
		}
	}
	return ""
}

func marshalerAdvice(v reflect.Value) string {
	if v.Type() != timeType {
		return fmt.Sprintf("make the marshaler and unmarshaler of %v keep the whole value, or give it an Equal method if the two are the same", v.Type())
	}
	if _, offset := asTime(v).Zone(); offset%60 != 0 {
		return "JSON drops the seconds of a zone's offset, so convert the time to UTC"
	}
	return ""
}

// sameValue reports whether a and b, whose insides differ, stand for the same value.
func (w *walk) sameValue(a, b reflect.Value) bool {
	a, b = addressable(a).Addr(), addressable(b).Addr()
	switch x := a.Interface().(type) {
	case *json.RawMessage:
		was, wasJSON := parse(*x)
		back, isJSON := parse(*b.Interface().(*json.RawMessage))
		return wasJSON && isJSON && w.held(reflect.ValueOf(was), reflect.ValueOf(back)) == nil
	case *json.Number: // "" is written as 0
		was, back := number(*x), number(*b.Interface().(*json.Number))
		return was != nil && back != nil && was.Cmp(back) == 0
	case *big.Float: // 0.1 comes back with 64 bits, however few it had
		return new(big.Float).SetPrec(x.Prec()).Set(b.Interface().(*big.Float)).Cmp(x) == 0
	case *url.URL:
		return x.String() == b.Interface().(*url.URL).String()
	}
	t := a.Type().Elem()
	return marshals(t) && embedded(t) == "" && vouches(a, b)
}

// vouches reports whether the type that a and b point to has a method that calls them equal.
func vouches(a, b reflect.Value) bool {
	// The names are constants, as with any other the linker would keep every method of the program.
	for _, method := range []reflect.Value{a.MethodByName("Equal"), a.MethodByName("Cmp"), a.MethodByName("Compare")} {
		if !method.IsValid() || method.Type().NumIn() != 1 || method.Type().NumOut() != 1 {
			continue
		}
		for _, other := range []reflect.Value{b, b.Elem()} {
			if method.Type().In(0) == other.Type() { // a promoted method takes the embedded type
				answer := method.Call([]reflect.Value{other})[0].Interface()
				return answer == true || answer == 0
			}
		}
	}
	return false
}
