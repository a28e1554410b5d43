package store

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/walk"
	"github.com/cells/cells/store/internal/loss"
)

// This file lets a migration read and write the stored state as Go values.

// An Entry is a key of a stored map, with its value. In a set that is a struct{}.
type Entry[K comparable, V any] struct {
	Key   K
	Value V
}

// Convert replaces a value, or each entry of a map or item of a list, with what fn
// makes of it. Keys and order are kept. A member that New does not have is dropped.
func Convert[Old, New any](s *Stored, path string, fn func(Old) (New, error)) error {
	return s.rewrite(path, func(text []byte) ([]byte, error) {
		old, err := codec.Decode(reflect.TypeFor[Old](), text)
		if err != nil {
			return nil, err
		}
		value, err := fn(*old.(*Old))
		if err != nil {
			return nil, err
		}
		return encodeWhole(&value)
	})
}

// ReadValue returns what is stored for a value or a writable rule.
func ReadValue[T any](s *Stored, path string) (value T, err error) {
	err = s.read(path, aValue, nil, reflect.TypeFor[T](), func(_, p any) { value = *p.(*T) })
	return value, err
}

// ReadList returns the items of a stored list.
func ReadList[T any](s *Stored, path string) (items []T, err error) {
	err = s.read(path, aList, nil, reflect.TypeFor[T](), func(_, p any) { items = append(items, *p.(*T)) })
	return items, err
}

// ReadMap returns the entries of a stored map or set, in its order.
func ReadMap[K comparable, V any](s *Stored, path string) (entries []Entry[K, V], err error) {
	err = s.read(path, aMap, reflect.TypeFor[K](), reflect.TypeFor[V](), func(key, p any) {
		k, _ := key.(K) // a nil is no K
		entries = append(entries, Entry[K, V]{k, *p.(*V)})
	})
	return entries, err
}

// WriteValue makes a field a value, whatever it was before.
func WriteValue[T any](s *Stored, path string, value T) error { return s.writeValue(path, &value) }

// WriteList makes a field a list of these items, whatever it was before.
func WriteList[T any](s *Stored, path string, items []T) error {
	return s.writeList(path, len(items), func(i int) any { return &items[i] })
}

// WriteMap makes a field a map or set of these entries in this order, whatever it was before. A key may come only once.
func WriteMap[K comparable, V any](s *Stored, path string, entries []Entry[K, V]) error {
	return s.writeMap(path, reflect.TypeFor[K](), len(entries), func(i int) (key, p any) { return entries[i].Key, &entries[i].Value })
}

// EachComponent calls fn with the stored state of each component in a field that collections.Components
// has made, until it fails. Such a field is not stored while it has no keys, so its absence is no error.
func EachComponent[K comparable](s *Stored, path string, fn func(K, *Stored) error) error {
	return s.eachComponent(path, reflect.TypeFor[K](), func(key any, component *Stored) error {
		k, _ := key.(K) // a nil is no K
		return fn(k, component)
	})
}

// Component returns the stored state of the component for one key, which is empty if there is none.
// What is written there is loaded only if the key is in the collection that the components follow.
func Component[K comparable](s *Stored, path string, key K) (*Stored, error) {
	return s.component(path, reflect.TypeFor[K](), key)
}

// read calls fn with each key, if there is a type for that, and a pointer to its value.
func (s *Stored) read(path, kind string, keyType, t reflect.Type, fn func(key, p any)) error {
	b, err := s.field(path, kind)
	if err != nil {
		return err
	}
	slots, err := s.slots(path, b)
	if err != nil {
		return err
	}
	for _, slot := range slots {
		var key any
		p, err := codec.Decode(t, slot.Value)
		if err == nil && keyType != nil {
			key, err = parseKey(keyType, slot.name)
		}
		if err != nil {
			return s.blame(path, slot.name, err)
		}
		fn(key, p)
	}
	return nil
}

func (s *Stored) writeValue(path string, p any) error {
	text, err := encodeWhole(p)
	if err != nil {
		return s.blame(path, "", err)
	}
	s.top.put(fieldText(path), &branch{text: text})
	return nil
}

func (s *Stored) writeList(path string, n int, item func(int) any) error {
	list, next := &branch{text: []byte("list")}, firstLabel
	for i := range n {
		text, err := encodeWhole(item(i))
		if err != nil {
			return s.blame(path, "", fmt.Errorf("index %d: %w", i, err))
		}
		list.put(labelText(next), &branch{text: text})
		next += labelGap
	}
	s.top.put(fieldText(path), list)
	return nil
}

func (s *Stored) writeMap(path string, keyType reflect.Type, n int, entry func(int) (key, p any)) error {
	orders := s.orders(path)
	field, order := &branch{text: []byte("map")}, uint64(0)
	for i := range n {
		key, p := entry(i)
		name, err := checkedKeyText(keyType, key)
		if err != nil {
			return s.blame(path, "", err)
		}
		if field.below[name] != nil {
			return s.blame(path, name, errors.New("the key comes twice"))
		}
		text, err := encodeWhole(p)
		if err != nil {
			return s.blame(path, name, err)
		}
		order = max(order+1, orders[name]) // so that dropping one entry changes no other row
		field.put(name, &branch{text: entryText(order, text)})
	}
	s.top.put(fieldText(path), field)
	return nil
}

// orders returns the order of each entry of a field, if that is a map.
func (s *Stored) orders(path string) map[string]uint64 {
	b := s.top.below[fieldText(path)]
	if b == nil || b.kind() != aMap {
		return nil
	}
	slots, _ := s.slots(path, b) // a map that cannot be read has no order to keep
	orders := make(map[string]uint64, len(slots))
	for _, slot := range slots {
		orders[slot.name] = slot.Order
	}
	return orders
}

func (s *Stored) eachComponent(path string, keyType reflect.Type, fn func(any, *Stored) error) error {
	if !s.Has(path) {
		return nil
	}
	b, err := s.field(path, components)
	if err != nil {
		return err
	}
	for _, name := range b.segments() {
		key, err := parseKey(keyType, name)
		if err == nil {
			err = fn(key, &Stored{top: b.below[name], place: s.name(path) + "/" + name + "/"})
		}
		if err != nil {
			return s.blame(path, name, err)
		}
	}
	return nil
}

func (s *Stored) component(path string, keyType reflect.Type, key any) (*Stored, error) {
	name, err := checkedKeyText(keyType, key)
	if err != nil {
		return nil, s.blame(path, "", err)
	}
	s.top.reach(fieldText(path))
	b, err := s.field(path, components)
	if err != nil {
		return nil, err
	}
	return &Stored{top: b.reach(name), place: s.name(path) + "/" + name + "/"}, nil
}

// pointerTo returns a pointer to a copy of a value, whose marshaler may be on the pointer.
func pointerTo(value any) any {
	if value == nil {
		return &value
	}
	return walk.Clone(reflect.ValueOf(value)).Addr().Interface()
}

// encodeWhole returns the JSON of what p points to, unless that would lose a part of it.
func encodeWhole(p any) ([]byte, error) {
	text, err := codec.Encode(p)
	if err != nil {
		return nil, err
	}
	back, err := codec.Decode(reflect.TypeOf(p).Elem(), text)
	if err != nil {
		return nil, fmt.Errorf("its JSON could not be loaded: %w", err)
	}
	if reflect.DeepEqual(p, back) {
		return text, nil
	}
	return text, loss.Check(p, back)
}
