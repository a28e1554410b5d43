// Package loss finds what a value has lost on its way through JSON. It does not
// guess from the type: it compares the value with the one that came back.
package loss

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"unsafe"
)

// Check compares a value with what its JSON gave back. Both are pointers to the same type.
// It returns nil if nothing that matters was lost, and otherwise names the member and says what to do.
func Check(original, decoded any) error {
	var w walk
	l := w.compare(reflect.ValueOf(original).Elem(), reflect.ValueOf(decoded).Elem())
	if l == nil {
		return nil
	}
	advice := cmp.Or(l.advice, `if the JSON names of two fields clash, give each a name of its own; or tag the member json:"-" if it may be lost`)
	return fmt.Errorf("%s is %s, but its JSON gives back %s; %s", cmp.Or(l.path, "the value"), brief(l.was), brief(l.back), advice)
}

// A loss is a member that differs. Its path grows as the walk returns.
type loss struct {
	path, advice string
	was, back    reflect.Value
}

func unless(same bool, a, b reflect.Value) *loss {
	if same {
		return nil
	}
	return &loss{was: a, back: b}
}

func (l *loss) under(step string) *loss {
	l.path = step + l.path
	return l
}

// A walk compares a, the original, with b, which is of the same type.
type walk struct {
	followed int
	seen     map[visit]bool
}

type visit struct {
	a, b   unsafe.Pointer
	t      reflect.Type
	length int
}

func (w *walk) compare(a, b reflect.Value) *loss {
	l := w.insides(a, b)
	if l == nil || w.sameValue(a, b) {
		return nil
	}
	if marshals(a.Type()) && embedded(a.Type()) == "" {
		l.advice = marshalerAdvice(a)
	}
	return l
}

func (w *walk) insides(a, b reflect.Value) *loss {
	switch a.Kind() {
	case reflect.Struct:
		return w.fields(addressable(a), addressable(b))
	case reflect.Interface:
		return w.held(a.Elem(), b.Elem())
	case reflect.Array:
		return w.items(a, b)
	case reflect.Pointer, reflect.Slice, reflect.Map:
		return w.follow(a, b)
	case reflect.Func, reflect.Chan:
		return unless(a.IsNil() == b.IsNil(), a, b)
	}
	return unless(a.Equal(b), a, b)
}

// follow compares what two pointers, slices or maps lead to. An unmarshaler may
// build a cycle, as with pointers to parents, so a long walk notes where it has been.
func (w *walk) follow(a, b reflect.Value) (l *loss) {
	if a.IsNil() || b.IsNil() {
		return unless(empty(a) && empty(b), a, b)
	}
	if a.Kind() != reflect.Pointer && a.Len() != b.Len() {
		l = &loss{was: a, back: b}
		if a.Kind() == reflect.Map {
			l.advice = keyAdvice
		}
		return l
	}
	length := 0
	if a.Kind() == reflect.Slice {
		length = a.Len()
	}
	w.followed++
	here := visit{a.UnsafePointer(), b.UnsafePointer(), a.Type(), length}
	if here.a == here.b || w.seen != nil && w.seen[here] {
		return nil
	}
	if w.followed == 200 {
		w.seen = make(map[visit]bool)
	}
	if w.seen != nil {
		w.seen[here] = true
	}
	switch a.Kind() {
	case reflect.Pointer:
		l = w.compare(a.Elem(), b.Elem())
	case reflect.Slice:
		l = w.items(a, b)
	default:
		l = w.entries(a, b)
	}
	if l != nil {
		delete(w.seen, here) // an Equal may excuse it here, and not elsewhere
	}
	return l
}

func (w *walk) items(a, b reflect.Value) *loss {
	if a.Type().Elem().Kind() == reflect.Uint8 && a.Kind() == reflect.Slice && string(a.Bytes()) == string(b.Bytes()) {
		return nil
	}
	for i := range a.Len() {
		if l := w.compare(a.Index(i), b.Index(i)); l != nil {
			return l.under(fmt.Sprintf("[%d]", i))
		}
	}
	return nil
}

const keyAdvice = "use keys that come back from their text as they were, each with a text of its own"

func (w *walk) entries(a, b reflect.Value) *loss {
	var byText map[string][2]reflect.Value // for keys that == does not find again, such as times
	for it := a.MapRange(); it.Next(); {
		key, value := it.Key(), it.Value()
		back := b.MapIndex(key)
		if !back.IsValid() {
			if byText == nil {
				byText = make(map[string][2]reflect.Value)
				for k, v := range b.Seq2() {
					byText[text(k)] = [2]reflect.Value{k, v}
				}
			}
			entry, found := byText[text(key)]
			if !found || w.compare(key, entry[0]) != nil {
				return &loss{path: "[" + brief(key) + "]", advice: keyAdvice, was: value}
			}
			back = entry[1]
		}
		if l := w.compare(value, back); l != nil {
			return l.under("[" + brief(key) + "]")
		}
	}
	return nil
}

func (w *walk) fields(a, b reflect.Value) *loss {
	t := a.Type()
	shape := shapeOf(t)
	if shape.isTime {
		return unless(asTime(a).Equal(asTime(b)), a, b)
	}
	for _, f := range shape.fields {
		was := f.of(a)
		l := w.compare(was, f.of(b))
		if l == nil {
			continue
		}
		inner := embedded(t)
		switch {
		case marshals(t) && inner != "" && inner != f.name:
			l.advice = fmt.Sprintf("%v has the JSON methods of the %s that it embeds, unless it declares its own; give that field a name", t, inner)
		case marshals(t) || !f.hidden:
		case was.IsZero(): // an unmarshaler has filled it in, as with a cache
			continue
		default:
			l.advice = fmt.Sprintf(`the field %s of %v is not exported, so it would be lost; export it, or tag it json:"-" if it may be`, f.name, t)
		}
		return l.under("." + f.name)
	}
	return nil
}

// empty reports whether v is nil, has no items, or points to such a value, which JSON may write as null.
func empty(v reflect.Value) bool {
	if v.Kind() == reflect.Pointer && !v.IsNil() {
		v = v.Elem()
	}
	switch v.Kind() {
	case reflect.Slice, reflect.Map:
		return v.Len() == 0
	case reflect.Pointer, reflect.Interface:
		return v.IsNil()
	}
	return false
}

// text returns the JSON of v, or "" if it has none.
func text(v reflect.Value) string {
	data, _ := json.Marshal(addressable(v).Addr().Interface())
	return string(data)
}

// brief describes v without going inside it, where there may be a cycle.
func brief(v reflect.Value) string {
	switch k := v.Kind(); {
	case k == reflect.Invalid:
		return "nothing"
	case k == reflect.String:
		return fmt.Sprintf("%.40q", v.String())
	case k == reflect.Slice, k == reflect.Map:
		return fmt.Sprintf("a %v of length %d", v.Type(), v.Len())
	case k <= reflect.Complex128:
		return fmt.Sprint(v)
	case k == reflect.Struct && marshals(v.Type()):
		return fmt.Sprintf("%.60s", strings.Trim(text(v), `"`))
	case k != reflect.Struct && k != reflect.Array && v.IsNil():
		return "nil"
	}
	return fmt.Sprintf("a %v", v.Type())
}
