package unknown

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// Keep returns text, which the type has written, with the members of stored that the type lacks.
// They go when what held them goes: a pointer that is now nil, a key of a map, an item of a slice.
func (s *Shape) Keep(stored, text []byte) ([]byte, error) {
	switch {
	case !s.In(stored), string(text) == "null":
		return text, nil
	case opens(stored, '[') && opens(text, '['):
		return s.keepInItems(stored, text)
	case !opens(stored, '{') || !opens(text, '{'):
		return nil, errNoPlace
	case s.t.Kind() == reflect.Struct:
		return s.keepInStruct(stored, text)
	}
	return s.keepInMap(stored, text)
}

var errNoPlace = errors.New("it is stored with members that this program does not know, and its new JSON has no place for them; make this change with a program that knows them")

// An object is one that is being put together.
type object struct {
	keys, values [][]byte
	index        map[string]int // by name
}

func objectOf(text []byte) *object {
	o := &object{index: make(map[string]int)}
	for p := partsOf(text); p.next(); {
		o.add(p.name(), p.key, p.value)
	}
	return o
}

func (o *object) add(name, key, value []byte) {
	o.index[string(name)] = len(o.keys)
	o.keys, o.values = append(o.keys, key), append(o.values, value)
}

func (o *object) text() []byte {
	members := make([][]byte, len(o.keys))
	for i, key := range o.keys {
		members[i] = slices.Concat(key, []byte(":"), o.values[i])
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(",")))
}

func (s *Shape) keepInStruct(stored, text []byte) ([]byte, error) {
	o := objectOf(text)
	for p := partsOf(stored); p.next(); {
		name := p.name()
		if f := s.field(name); f != nil {
			if err := f.keep(o, p); err != nil {
				return nil, fmt.Errorf("%s: %w", f.name, err)
			}
			continue
		}
		if _, written := o.index[string(name)]; !written && !s.writes(stored, name) {
			o.add(name, p.key, p.value)
		}
	}
	return o.text(), nil
}

// keep gives the field, in o, the unknown members of what is stored for it.
func (f *field) keep(o *object, stored parts) (err error) {
	i, written := o.index[string(f.name)]
	if !written {
		switch {
		case !f.omitsZero || !f.shape.In(stored.value):
			return nil
		case f.indirect:
			return errNoPlace
		}
		// The struct is still there. With only its unknown members, it loads as zero.
		i = len(o.keys)
		o.add(f.name, stored.key, []byte("{}"))
	}
	o.values[i], err = f.shape.Keep(stored.value, o.values[i])
	return err
}

func (s *Shape) keepInMap(stored, text []byte) (_ []byte, err error) {
	o := objectOf(text)
	for p := partsOf(stored); p.next(); {
		i, stays := o.index[string(p.name())]
		if !stays {
			continue
		}
		if o.values[i], err = s.elem.Keep(p.value, o.values[i]); err != nil {
			return nil, fmt.Errorf("key %s: %w", p.name(), err)
		}
	}
	return o.text(), nil
}

func itemsOf(array []byte) (items [][]byte) {
	for p := partsOf(array); p.next(); {
		items = append(items, p.value)
	}
	return items
}

func (s *Shape) keepInItems(stored, text []byte) (_ []byte, err error) {
	before, items := itemsOf(stored), itemsOf(text)
	sources := before
	if !s.elem.inPlace(before, items) {
		arrivals := make([]Arrival, len(items))
		for i, item := range items {
			arrivals[i] = Arrival{Text: item, Replaces: -1}
		}
		if sources, err = s.elem.Match(before, arrivals); err != nil {
			return nil, err
		}
	}
	for i := range min(len(sources), len(items)) {
		if items[i], err = s.elem.Keep(sources[i], items[i]); err != nil {
			return nil, fmt.Errorf("index %d: %w", i, err)
		}
	}
	return fmt.Appendf(nil, "[%s]", bytes.Join(items, []byte(","))), nil
}

// inPlace reports whether the items of a slice are plainly where they were: at most one was edited, or else some were appended.
func (s *Shape) inPlace(before, after [][]byte) bool {
	if s == nil || len(after) < len(before) {
		return s == nil
	}
	edits := 0
	for i, was := range before {
		if !bytes.Equal(s.seen(was), s.seen(after[i])) {
			edits++
		}
	}
	return edits == 0 || edits == 1 && len(after) == len(before)
}
