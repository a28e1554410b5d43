package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/internal/walk"
)

// This file lays out the rows. The form is in docs/stored-form.md.

const (
	formatKey   = "format"
	format      = "cells 1"
	statePrefix = "state/"
)

// checkFormat is given all the rows.
func (db *DB) checkFormat(at Mark, rows []Row) error {
	i := slices.IndexFunc(rows, func(r Row) bool { return r.Key == formatKey })
	switch {
	case len(rows) == 0 && at.ID == "":
		return nil
	case i < 0:
		return fmt.Errorf("%w: it has no row %q, so it is not a store of cells; use another file or prefix", ErrFormat, formatKey)
	case string(rows[i].Value) != format:
		return fmt.Errorf("%w: it is %.40q, and this version of the library reads %q", ErrFormat, rows[i].Value, format)
	}
	return nil
}

// formatRow returns the row that says what a new store holds.
func (db *DB) formatRow() Row { return Row{formatKey, []byte(format)} }

// stateRows returns the rows that hold state, with the keys that package state knows.
func stateRows(rows []Row) []state.Row {
	kept := make([]state.Row, 0, len(rows))
	for _, r := range rows {
		if key, ok := strings.CutPrefix(r.Key, statePrefix); ok {
			kept = append(kept, state.Row{Key: key, Value: r.Value})
		}
	}
	return kept
}

func byKey(a, b state.Row) int { return strings.Compare(a.Key, b.Key) }

// keyOf returns the key of the leaf at an address. A value has its JSON there, and a collection its head.
func keyOf(at state.Address) (string, error) {
	prefix, err := prefixOf(at)
	return prefix + fieldText(at.Path), err
}

// prefixOf returns how the keys begin of the leaves in the component that an address is in.
func prefixOf(at state.Address) (string, error) {
	view, nested := at.View()
	if !nested {
		return "", nil
	}
	outer, err := keyOf(view)
	if err != nil {
		return "", err
	}
	key, err := keyText(at.Key)
	return outer + "/" + key + "/", err
}

// itemKey returns the key of an item of a leaf, which for a leaf that is one value has no name.
func itemKey(leaf, name string) string {
	if name == "" {
		return leaf
	}
	return leaf + "/" + name
}

// fieldText returns the segment for a path in a component. The empty path is that of a cell which is the whole of one.
func fieldText(path string) string { return state.Escape(strings.TrimPrefix(path, ".")) }

// headOf returns what says of a leaf with items which kind it is.
func headOf(leaf state.Leaf) string {
	switch leaf.Kind() {
	case state.Map:
		return "map"
	case state.List:
		return "list"
	}
	return leaf.(state.Table).Head()
}

// keyText returns the segment for the key of a collection: its JSON, less the quotes if that is a string.
func keyText(key any) (string, error) {
	if key != nil { // its marshaler may be on the pointer
		key = walk.Clone(reflect.ValueOf(key)).Addr().Interface()
	}
	data, err := codec.Encode(key)
	text := string(data)
	if err == nil && data[0] == '"' {
		err = json.Unmarshal(data, &text)
	}
	return state.Escape(text), err
}

// checkedKeyText is keyText for a key that must come back as it is.
func checkedKeyText(t reflect.Type, key any) (string, error) {
	text, err := keyText(key)
	if err != nil {
		return "", fmt.Errorf("a key of type %T: %w", key, err)
	}
	if back, err := parseKey(t, text); err != nil || back != key {
		return "", fmt.Errorf("key %s: %w", text, cmp.Or(err, errors.New("JSON does not give it back as it is, so it cannot be a key in a store")))
	}
	return text, nil
}

// parseKey is the reverse of keyText.
func parseKey(t reflect.Type, segment string) (any, error) {
	text, err := state.Unescape(segment)
	if err != nil || t == reflect.TypeFor[string]() {
		return text, err
	}
	quoted, _ := json.Marshal(text) // a string always has JSON
	p, err := codec.Decode(t, quoted)
	if err != nil {
		p, err = codec.Decode(t, []byte(text))
	}
	if err != nil {
		return nil, err
	}
	key := reflect.ValueOf(p).Elem()
	if !key.Comparable() {
		return nil, fmt.Errorf("%s cannot be a key", text)
	}
	return key.Interface(), nil
}

// entryText returns the row for an entry of a map.
func entryText(order uint64, value []byte) []byte {
	return fmt.Appendf(nil, `{"order":%d,"value":%s}`, order, value)
}

// decodeItem reads the value in a row, and its order if it is in a map. For no row, the item is absent.
func decodeItem(leaf state.Typed, row []byte) (it state.Item, err error) {
	if row == nil {
		return it, nil
	}
	if leaf.Kind() == state.Map {
		var entry struct {
			Order uint64          `json:"order"`
			Value json.RawMessage `json:"value"`
		}
		if err := json.Unmarshal(row, &entry); err != nil || entry.Order == 0 {
			return it, cmp.Or(err, errors.New("it has no order"))
		}
		it.Order, row = entry.Order, entry.Value
	}
	_, t := leaf.Types()
	it.Value, err = codec.Decode(t, row)
	return it, err
}
