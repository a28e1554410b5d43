package store

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/store/internal/loss"
)

// This file turns what a pass has changed into rows.

// An item is a value that has a row of its own.
type item struct {
	state.Item
	name      string // under the key of its leaf; "" if the leaf is that one value
	unchanged bool   // as far as can be seen in memory
	stored    []byte // if it has come from elsewhere in a list, the JSON that it had there
	traced    bool   // stored says all; the row of that name may be another item's
}

// A saver gathers rows.
type saver struct {
	*pass
	rows    []state.Row
	inexact bool // the JSON of some value gives back a little else, such as a time with no name for its zone
}

// edits returns the rows that the pass has changed in the leaves that had rows before. Call it once.
func (p *pass) edits() (*saver, error) {
	for leaf := range p.changed {
		engine.Settle(leaf.Cell()) // a lazy rule; this may add to the others
	}
	s := &saver{pass: p}
	for leaf, t := range p.changed {
		if !p.hasRows(leaf) {
			continue
		}
		if err := s.save(leaf, t.at, t.deltas); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// addYoung adds all the rows of the leaves that had none, and puts the rows in order.
func (s *saver) addYoung() error {
	for leaf, at := range s.unsaved {
		engine.Settle(leaf.Cell())
		if err := s.save(leaf, at, nil); err != nil {
			return err
		}
	}
	slices.SortFunc(s.rows, byKey)
	return nil
}

// prefixes returns how the keys begin that are to be removed before the rows are set. That takes
// in those of a new component, which must not inherit what a program without its view has left behind.
func (p *pass) prefixes() ([]string, error) {
	var all []string
	for _, at := range slices.AppendSeq(slices.Collect(maps.Keys(p.gone)), maps.Keys(p.born)) {
		prefix, err := prefixOf(at)
		if err != nil {
			return nil, fmt.Errorf("cannot save the key %v: %w", at.Key, err)
		}
		all = append(all, prefix)
	}
	return outermost(all), nil
}

// save adds the rows of a leaf that have changed since the deltas, or all if there are none.
func (s *saver) save(leaf state.Leaf, at state.Address, since []state.Delta) error {
	key, err := keyOf(at)
	var rows []state.Row
	if table, ok := leaf.(state.Table); err == nil && ok {
		rows, err = table.Rows(since)
	} else if err == nil {
		rows, err = s.rowsOf(leaf.(state.Typed), since)
	}
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", cmp.Or(key, leaf.Cell().Blame()), err)
	}
	if since == nil && !isOneValue(leaf) {
		s.rows = append(s.rows, state.Row{Key: key, Value: []byte(headOf(leaf))})
	}
	for _, row := range rows {
		s.rows = append(s.rows, state.Row{Key: itemKey(key, row.Key), Value: row.Value})
	}
	return nil
}

var errInPlace = errors.New("it was edited in place, where its test for a change cannot see that; set a changed copy")

func (s *saver) rowsOf(leaf state.Typed, since []state.Delta) (rows []state.Row, err error) {
	if since == nil { // it has no rows, so none with unknown members
		drop(s.graph, s.richer, state.Leaf(leaf))
	}
	items, err := s.touched(leaf, since)
	if err != nil {
		return nil, err
	}
	for _, it := range items {
		var text []byte
		switch {
		case it.unchanged && !s.editedInPlace(leaf, it):
			continue
		case it.unchanged && leaf.Equal(it.Value, it.Value): // so no rule has heard of it
			err = errInPlace
		case it.Value != nil:
			text, err = s.encodeItem(leaf, it)
		}
		switch {
		case err != nil && leaf.Kind() == state.Map:
			return nil, fmt.Errorf("key %s: %w", it.name, err)
		case err != nil && leaf.Kind() == state.List:
			return nil, fmt.Errorf("index %d: %w", it.Key, err)
		case err != nil:
			return nil, err
		case text != nil && leaf.Kind() == state.Map:
			text = entryText(it.Order, text)
		}
		rows = append(rows, state.Row{Key: it.name, Value: text})
	}
	return rows, nil
}

// encodeItem returns the JSON of an item, with any members that it is stored with and its type lacks.
func (s *saver) encodeItem(leaf state.Typed, it item) ([]byte, error) {
	text, err := s.encode(it.Value)
	stored := it.stored
	if !it.traced {
		stored = s.richer[leaf][it.name]
	}
	if err != nil || stored == nil {
		return text, err
	}
	return shapeOf(leaf).Keep(stored, text)
}

// encode returns the JSON of a value, unless that would lose a part of it.
func (s *saver) encode(value any) ([]byte, error) {
	text, err := codec.Encode(value)
	if err != nil || s.trial != nil { // the trial has checked it
		return text, err
	}
	back, err := codec.Decode(reflect.TypeOf(value).Elem(), text)
	switch {
	case err != nil:
		return nil, fmt.Errorf("its JSON could not be loaded: %w", err)
	case reflect.DeepEqual(value, back):
		return text, nil
	}
	s.inexact = true
	return text, loss.Check(value, back)
}

// touched returns the items that have been written since the deltas, or all if there are none.
func (m *mirror) touched(leaf state.Typed, since []state.Delta) (items []item, err error) {
	switch {
	case isOneValue(leaf):
		return []item{{Item: leaf.At(nil), unchanged: since != nil && state.Holds(leaf, since)}}, nil
	case leaf.Kind() == state.List && since != nil && state.Holds(leaf, since):
		return m.spliced(leaf, since), nil
	case leaf.Kind() == state.List && m.richer[leaf] != nil:
		return m.relabelRicher(leaf, since)
	case leaf.Kind() == state.List:
		return m.relabel(leaf, since), nil
	}
	whole := since == nil
	if whole {
		since = []state.Delta{leaf.Snapshot()}
	}
	keyType, _ := leaf.Types()
	for was := range state.Oldest(since) {
		it := item{Item: leaf.At(was.Key)}
		it.unchanged = !whole && it.Order == was.Order && state.Same(leaf, was.Value, it.Value)
		if it.name, err = checkedKeyText(keyType, was.Key); err != nil {
			return nil, err
		}
		items = append(items, it)
	}
	return items, nil
}

// editedInPlace reports whether an item that seems to be unchanged is no longer what its row says.
func (m *mirror) editedInPlace(leaf state.Typed, it item) bool {
	row := m.texts[leaf][it.name]
	if row == nil || it.Value == nil {
		return false
	}
	stored, err := decodeItem(leaf, row)
	if err != nil {
		return true
	}
	was, _ := codec.Encode(stored.Value) // the row itself may have members that the type lacks
	now, err := codec.Encode(it.Value)
	return err != nil || !bytes.Equal(was, now)
}

// spoilt is for a pass that has been undone, which does not undo an edit in place. It returns the rows that would.
func (p *pass) spoilt() (rows []state.Row) {
	for leaf, t := range p.changed {
		typed, ok := leaf.(state.Typed)
		if !ok || p.texts[leaf] == nil || leaf.Cell().IsStale() {
			continue
		}
		var items []item
		if leaf.Kind() == state.List {
			items = p.spliced(typed, t.deltas)
		} else {
			items, _ = p.touched(typed, t.deltas) // a key that has no text has no row
		}
		for _, it := range items {
			if key, err := keyOf(t.at); err == nil && p.editedInPlace(typed, it) {
				rows = append(rows, state.Row{Key: itemKey(key, it.name), Value: p.texts[leaf][it.name]})
			}
		}
	}
	slices.SortFunc(rows, byKey)
	return rows
}

// isMutable reports whether a value of type t can be edited in place, by one who has only a copy.
func isMutable(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Interface:
		return true
	case reflect.Array:
		return isMutable(t.Elem())
	case reflect.Struct:
		for i := 0; i < t.NumField() && t != reflect.TypeFor[time.Time](); i++ {
			if isMutable(t.Field(i).Type) {
				return true
			}
		}
	}
	return false
}
