package collections

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/engine"
)

var errZero = errors.New("collections: JSON can be loaded only into a collection that a constructor has made")

// MarshalJSON returns an object with the keys in order. They must be of a type
// that package json takes for the keys of a map.
func (v *View[K, V]) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for key, value := range v.All() {
		object, err := json.Marshal(map[K]V{key: value})
		if err != nil {
			return nil, err
		}
		members = append(members, object[1:len(object)-1])
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// UnmarshalJSON does nothing: a view is recomputed.
func (v *View[K, V]) UnmarshalJSON([]byte) error { return nil }

// UnmarshalJSON replaces the contents with those of an object, in its order, as one transaction.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	if m.View == nil {
		return errZero
	}
	pairs, err := decodeObject[K, V](data)
	return replace(m.graph, m, err, func() { m.replace(pairs, true) })
}

// decodeObject decodes one member at a time, since a Go map would lose their order.
func decodeObject[K comparable, V any](data []byte) (pairs []pair[K, V], err error) {
	if err := json.Unmarshal(data, new(map[K]json.RawMessage)); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	for _, err = decoder.Token(); err == nil && decoder.More(); {
		var p pair[K, V]
		p, err = decodeMember[K, V](decoder)
		pairs = append(pairs, p)
	}
	return pairs, err
}

func decodeMember[K comparable, V any](decoder *json.Decoder) (p pair[K, V], err error) {
	name, err := decoder.Token()
	if err != nil {
		return p, err
	}
	object, err := json.Marshal(map[string]bool{name.(string): true})
	if err != nil {
		return p, err
	}
	var keys map[K]bool
	err = errors.Join(json.Unmarshal(object, &keys), decoder.Decode(&p.value))
	if err != nil {
		return p, fmt.Errorf("key %q: %w", name, err)
	}
	for p.key = range keys {
		break
	}
	return p, nil
}

// decodeArray decodes one item at a time, so that an error can say which.
func decodeArray[T any](data []byte) ([]T, error) {
	var texts []json.RawMessage
	if err := json.Unmarshal(data, &texts); err != nil {
		return nil, err
	}
	items := make([]T, len(texts))
	for i, text := range texts {
		if err := json.Unmarshal(text, &items[i]); err != nil {
			return nil, fmt.Errorf("index %d: %w", i, err)
		}
	}
	return items, nil
}

// MarshalJSON returns an array of the items.
func (s *Set[T]) MarshalJSON() ([]byte, error) { return json.Marshal(slices.AppendSeq([]T{}, s.All())) }

// UnmarshalJSON replaces the items with those of an array, as one transaction.
func (s *Set[T]) UnmarshalJSON(data []byte) error {
	if s.items == nil {
		return errZero
	}
	items, err := decodeArray[T](data)
	return replace(s.items.graph, s, err, func() { s.items.replace(asPairs(items), true) })
}

// MarshalJSON returns an array of the items.
func (l *List[T]) MarshalJSON() ([]byte, error) { return json.Marshal(l.snapshot()) }

// UnmarshalJSON replaces the items with those of an array, as one transaction.
func (l *List[T]) UnmarshalJSON(data []byte) error {
	if l.hub == nil {
		return errZero
	}
	items, err := decodeArray[T](data)
	return replace(l.hub.graph, l, err, func() { l.load(items) })
}

// replace makes the edits, unless decoding has failed.
func replace(g *engine.Graph, c cells.AnyCell, decoding error, edits func()) error {
	if decoding != nil {
		return fmt.Errorf("collections: cannot load %s: %w", c.Name(), decoding)
	}
	return g.Update(func() error {
		edits()
		return nil
	})
}
