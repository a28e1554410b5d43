package collections

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/equality"
	"github.com/cells/cells/internal/state"
)

var errZero = errors.New("collections: JSON can be loaded only into a collection that a constructor has made")

// MarshalJSON returns an object with the keys in order. They must be of a type
// that package json takes for the keys of a map.
func (v *View[K, V]) MarshalJSON() ([]byte, error) {
	return state.Save(v.hub.whole, v, func() ([]byte, error) {
		data := []byte("{")
		for key, value := range v.All() {
			object, err := state.Encode(map[K]int{key: 0})
			if err != nil {
				return nil, err
			}
			text, err := state.Encode(value)
			if err != nil {
				return nil, err
			}
			data = append(append(append(data, object[1:len(object)-2]...), text...), ',')
		}
		return append(bytes.TrimSuffix(data, []byte(",")), '}'), nil
	})
}

// UnmarshalJSON leaves the entries to be recomputed. But if they have state of their
// own, as those of [Components] do, it loads that, once the keys have settled.
func (v *View[K, V]) UnmarshalJSON(data []byte) error {
	if v.hub == nil || !state.MayHoldLeaves(reflect.TypeFor[V]()) {
		return nil
	}
	pairs, err := decodeObject[K](data, func(text []byte) ([]byte, error) { return text, nil })
	if err != nil && state.HoldsLeaves(reflect.TypeFor[V]()) {
		return loadError(v, err)
	} else if len(pairs) == 0 {
		return nil
	}
	maker := cmp.Or(v.origin, v) // it has the entries that a filter hides until they are loaded
	load := &entryLoad[K, V]{maker, pairs, make(map[K]V), maker.hub.head.IsDisposed()}
	return v.graph.Update(func() error { return v.graph.Then(v.hub.whole, load) })
}

// An entryLoad is the engine.Sequel that loads the entries of a view. Keys may follow
// from the state of other entries, so in any round an entry may come, go or be made anew.
type entryLoad[K comparable, V any] struct {
	view        *View[K, V]
	saved       []pair[K, []byte]
	loaded      map[K]V
	wasDisposed bool
}

// outlived reports whether the view has gone during the load, with the entry that it was in.
func (l *entryLoad[K, V]) outlived() bool { return l.view.hub.head.IsDisposed() && !l.wasDisposed }

func (l *entryLoad[K, V]) path(key K) string {
	return fmt.Sprintf("%s[%v]", l.view.Name(), printable(key))
}

func (l *entryLoad[K, V]) Step() error {
	if l.outlived() {
		return nil
	}
	for _, p := range l.saved {
		value, ok := l.view.Get(p.key)
		if old, done := l.loaded[p.key]; !ok || done && !remade(old, value) {
			continue
		}
		l.loaded[p.key] = value
		if err := state.LoadInPlace(l.view.graph, value, p.value, l.path(p.key)); err != nil {
			return err
		}
	}
	return nil
}

func (l *entryLoad[K, V]) End() error {
	if l.outlived() || !state.HoldsLeaves(reflect.TypeFor[V]()) {
		return nil
	}
	for _, p := range l.saved {
		if !l.view.Has(p.key) {
			return fmt.Errorf("collections: cannot load %s: there is no such key; save and load the collection that its keys come from too", l.path(p.key))
		}
	}
	return nil
}

// remade reports whether an entry is known to be another than it was. One that holds a function is unlike even itself.
func remade[V any](old, now V) bool {
	alike := func(a, b V) bool { return cells.Same(a, b) || equality.Alike(a, b) }
	return !alike(old, now) && alike(now, now)
}

// UnmarshalJSON replaces the contents with those of an object, in its order, as
// one transaction. It changes only what differs, as [Map.Replace] does.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	if m.View == nil {
		return errZero
	}
	pairs, err := decodeObject[K](data, state.Decode[V])
	return replace(m.graph, m, err, func() { m.replace(pairs, true) })
}

// decodeObject decodes one member at a time, since a Go map would lose their order.
func decodeObject[K comparable, V any](data []byte, decode func([]byte) (V, error)) (pairs []pair[K, V], err error) {
	if err := cmp.Or(state.CheckText(data), json.Unmarshal(data, new(map[K]ignored))); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	for _, err = decoder.Token(); err == nil && decoder.More(); {
		var p pair[K, V]
		p, err = decodeMember[K](decoder, decode)
		pairs = append(pairs, p)
	}
	return pairs, err
}

type ignored struct{}

func (*ignored) UnmarshalJSON([]byte) error { return nil }

func decodeMember[K comparable, V any](decoder *json.Decoder, decode func([]byte) (V, error)) (p pair[K, V], err error) {
	name, err := decoder.Token()
	if err != nil {
		return p, err
	}
	object, err := json.Marshal(map[string]bool{name.(string): true})
	if err != nil {
		return p, err
	}
	var keys map[K]bool
	var text json.RawMessage
	if err = errors.Join(json.Unmarshal(object, &keys), decoder.Decode(&text)); err == nil {
		p.value, err = decode(text)
	}
	if err != nil {
		return p, fmt.Errorf("key %q: %w", name, err)
	}
	for p.key = range keys {
		break
	}
	return p, nil
}

// encodeArray goes item by item, as package json would make a string of small numbers.
func encodeArray[T any](h *hub, items iter.Seq[T]) ([]byte, error) {
	return state.Save(h.whole, nil, func() ([]byte, error) {
		data := []byte("[")
		for item := range items {
			text, err := state.Encode(item)
			if err != nil {
				return nil, err
			}
			data = append(append(data, text...), ',')
		}
		return append(bytes.TrimSuffix(data, []byte(",")), ']'), nil
	})
}

// decodeArray decodes one item at a time, so that an error can say which. Small numbers may be a string, in base 64.
func decodeArray[T any](data []byte) (items []T, err error) {
	if reflect.TypeFor[T]().Kind() == reflect.Uint8 && bytes.HasPrefix(bytes.TrimSpace(data), []byte(`"`)) {
		return state.Decode[[]T](data)
	}
	var texts []json.RawMessage
	if err := json.Unmarshal(data, &texts); err != nil {
		return nil, cmp.Or(state.CheckText(data), err)
	}
	items = make([]T, len(texts))
	for i, text := range texts {
		if items[i], err = state.Decode[T](text); err != nil {
			return nil, fmt.Errorf("index %d: %w", i, err)
		}
	}
	return items, nil
}

// MarshalJSON returns an array of the items.
func (s *Set[T]) MarshalJSON() ([]byte, error) { return encodeArray(s.items.hub, s.All()) }

// UnmarshalJSON replaces the items with those of an array, as one transaction.
func (s *Set[T]) UnmarshalJSON(data []byte) error {
	if s.items == nil {
		return errZero
	}
	items, err := decodeArray[T](data)
	for i := range items {
		if !reflect.ValueOf(&items[i]).Elem().Comparable() { // an interface has got a slice or a map
			err = fmt.Errorf("index %d: an array or an object cannot be in a set of %v", i, reflect.TypeFor[T]())
			break
		}
	}
	return replace(s.items.graph, s, err, func() { s.items.replace(asPairs(items), true) })
}

// MarshalJSON returns an array of the items.
func (l *List[T]) MarshalJSON() ([]byte, error) {
	return encodeArray(l.hub, slices.Values(l.snapshot()))
}

// UnmarshalJSON replaces the items with those of an array, as one transaction.
func (l *List[T]) UnmarshalJSON(data []byte) error {
	if l.hub == nil {
		return errZero
	}
	items, err := decodeArray[T](data)
	return replace(l.hub.graph, l, err, func() { l.load(items) })
}

// MarshalText returns the JSON of both keys, so that a join can be saved as any view can.
func (p Pair[L, R]) MarshalText() ([]byte, error) { return json.Marshal([]any{p.Left, p.Right}) }

// UnmarshalText reads what MarshalText gives.
func (p *Pair[L, R]) UnmarshalText(text []byte) error {
	return json.Unmarshal(text, &[]any{&p.Left, &p.Right})
}

// replace makes the edits, unless decoding has failed.
func replace(g *engine.Graph, c cells.AnyCell, decoding error, edits func()) error {
	if decoding != nil {
		return loadError(c, decoding)
	}
	return g.Update(func() error {
		edits()
		return nil
	})
}

func loadError(c cells.AnyCell, err error) error {
	return fmt.Errorf("collections: cannot load %s: %w", c.Name(), err)
}
