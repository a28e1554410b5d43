package core

import (
	"fmt"
	"iter"
	"reflect"
	"slices"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/internal/walk"
)

// Save returns an object with the keys in order.
func (v *View) Save() ([]byte, error) {
	return codec.Save(v.hub.whole, v, func() ([]byte, error) {
		return v.encode(func(yield func(key, value Box) bool) { v.All(true, yield) })
	})
}

// Save is as [View.Save].
func (s *Snapshot) Save() ([]byte, error) {
	if s == nil {
		return []byte("{}"), nil
	}
	return s.of.encode(s.all)
}

// SaveKeys returns an array of the keys.
func (s *Snapshot) SaveKeys() ([]byte, error) {
	return codec.EncodeArray(func(yield func(any) bool) {
		s.From(0, func(key, _ Box) bool { return yield(s.of.keys.Pointer(key)) })
	})
}

func (v *View) encode(entries iter.Seq2[Box, Box]) ([]byte, error) {
	return codec.EncodeObject(func(yield func(key, value any) bool) {
		entries(func(key, value Box) bool { return yield(v.keys.Pointer(key), v.values.Pointer(value)) })
	})
}

// LoadEntries loads the state that the entries have of their own.
func (v *View) LoadEntries(data []byte) error {
	view, values := viewFace{v}, v.values.Go
	if !walk.MayHoldLeaves(values) {
		return nil
	}
	maker := view.Maker() // it has the entries that a filter hides until they are loaded
	g := engine.GraphOf(maker.Cell())
	var wants []state.Want
	err := codec.DecodeObject(data, view.KeyType(), func(key any, text []byte) error {
		path := fmt.Sprintf("%s[%v]", maker.Cell().Name(), v.keys.Printable(key))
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

// Load replaces the contents with those of an object.
func (m *Map) Load(data []byte) error {
	d := state.Entries{Whole: true}
	err := codec.DecodeObject(data, m.keys.Go, func(key any, text []byte) error {
		value, err := codec.Decode(m.values.Go, text)
		d.Items = append(d.Items, state.Item{Key: key, Value: value})
		return err
	})
	return load(mapLeaf{m}, d, err)
}

// SaveSet returns an array of the keys.
func (m *Map) SaveSet() ([]byte, error) {
	return saveArray(m.hub, pointersTo(m.keys.Type, m.keyList()))
}

func (v *View) keyList() (keys []Box) {
	for _, p := range v.pairs(keyOrder) {
		keys = append(keys, p.key)
	}
	return keys
}

// LoadSet replaces the keys with the items of an array.
func (m *Map) LoadSet(data []byte) error {
	leaf, t := mapLeaf{m}, m.keys.Go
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

// Save returns an array of the items.
func (l *List) Save() ([]byte, error) { return saveArray(l.hub, pointersTo(l.values, l.Items())) }

func saveArray(h *hub, items []any) ([]byte, error) {
	return codec.Save(h.whole, nil, func() ([]byte, error) { return codec.EncodeArray(slices.Values(items)) })
}

// Load replaces the items with those of an array.
func (l *List) Load(data []byte) error {
	items, err := codec.DecodeArray(data, l.values.Go)
	return load(listLeaf{l}, wholeList(items), err)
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
