package collections

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/internal/walk"
)

var errZero = errors.New("collections: JSON can be loaded only into a collection that a constructor has made")

// MarshalJSON returns an object with the keys in order. They must be of a type
// that package json takes for the keys of a map.
func (v *View[K, V]) MarshalJSON() ([]byte, error) {
	return codec.Save(v.hub.whole, v, func() ([]byte, error) {
		return codec.EncodeObject(func(yield func(key, value any) bool) {
			v.All()(func(key K, value V) bool { return yield(&key, &value) })
		})
	})
}

// UnmarshalJSON leaves the entries to be recomputed. But if they have state of their
// own, as those of [Components] do, it loads that.
func (v *View[K, V]) UnmarshalJSON(data []byte) error {
	if v.hub == nil {
		return nil
	}
	return loadView(viewFace[K, V]{v}, reflect.TypeFor[V](), data)
}

func loadView(view state.View, values reflect.Type, data []byte) error {
	if !walk.MayHoldLeaves(values) {
		return nil
	}
	maker := view.Maker() // it has the entries that a filter hides until they are loaded
	g := engine.GraphOf(maker.Cell())
	var wants []state.Want
	err := codec.DecodeObject(data, view.KeyType(), func(key any, text []byte) error {
		path := fmt.Sprintf("%s[%v]", maker.Cell().Name(), printable(key))
		want := state.Want{Key: key, ByJSON: true}
		want.Fill = func(value any, _ *state.Entry) error { return codec.LoadInPlace(g, value, text, path) }
		if walk.HoldsLeaves(values) {
			want.Missing = func() error {
				return fmt.Errorf("collections: cannot load %s: there is no such key; save and load the collection that its keys come from too", path)
			}
		}
		wants = append(wants, want)
		return nil
	})
	switch {
	case err != nil && walk.HoldsLeaves(values):
		return loadError(view.Cell().Name(), err)
	case len(wants) == 0:
		return nil
	}
	return g.Update(func() error { return state.Await(maker, wants) })
}

// UnmarshalJSON replaces the contents with those of an object, in its order, as
// one transaction. It changes only what differs, as [Map.Replace] does.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	if m.View == nil {
		return errZero
	}
	return loadMap(mapLeaf[K, V]{m}, data)
}

func loadMap(leaf state.Typed, data []byte) error {
	keys, values := leaf.Types()
	d := state.Entries{Whole: true}
	err := codec.DecodeObject(data, keys, func(key any, text []byte) error {
		value, err := codec.Decode(values, text)
		d.Items = append(d.Items, state.Item{Key: key, Value: value})
		return err
	})
	return load(leaf, d, err)
}

// MarshalJSON returns an array of the items.
func (s *Set[T]) MarshalJSON() ([]byte, error) {
	return saveArray(s.items.hub, pointersTo(slices.Collect(s.All())))
}

// UnmarshalJSON replaces the items with those of an array, as one transaction.
func (s *Set[T]) UnmarshalJSON(data []byte) error {
	if s.items == nil {
		return errZero
	}
	return loadSet(mapLeaf[T, struct{}]{s.items}, data)
}

func loadSet(leaf state.Typed, data []byte) error {
	t, _ := leaf.Types()
	d := state.Entries{Whole: true}
	items, err := codec.DecodeArray(data, t)
	for i, item := range items {
		key := reflect.ValueOf(item).Elem()
		if !key.Comparable() { // an interface has got a slice or a map
			return load(leaf, nil, fmt.Errorf("index %d: an array or an object cannot be in a set of %v", i, t))
		}
		d.Items = append(d.Items, state.Item{Key: key.Interface(), Value: &struct{}{}})
	}
	return load(leaf, d, err)
}

// MarshalJSON returns an array of the items.
func (l *List[T]) MarshalJSON() ([]byte, error) { return saveArray(l.hub, pointersTo(l.snapshot())) }

func saveArray(h *hub, items []any) ([]byte, error) {
	return codec.Save(h.whole, nil, func() ([]byte, error) { return codec.EncodeArray(slices.Values(items)) })
}

// UnmarshalJSON replaces the items with those of an array, as one transaction.
func (l *List[T]) UnmarshalJSON(data []byte) error {
	if l.hub == nil {
		return errZero
	}
	items, err := codec.DecodeArray(data, reflect.TypeFor[T]())
	return load(listLeaf[T]{l}, wholeList(items), err)
}

// MarshalText returns the JSON of both keys, so that a join can be saved as any view can.
func (p Pair[L, R]) MarshalText() ([]byte, error) { return json.Marshal([]any{p.Left, p.Right}) }

// UnmarshalText reads what MarshalText gives.
func (p *Pair[L, R]) UnmarshalText(text []byte) error {
	return json.Unmarshal(text, &[]any{&p.Left, &p.Right})
}

// load gives a collection what has been decoded, unless that has failed.
func load(leaf state.Leaf, d state.Delta, decoding error) error {
	if decoding != nil {
		return loadError(leaf.Cell().Name(), decoding)
	}
	return engine.GraphOf(leaf.Cell()).Update(func() error { return state.Put(leaf, d) })
}

func loadError(name string, err error) error {
	return fmt.Errorf("collections: cannot load %s: %w", name, err)
}
