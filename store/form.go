package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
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

	// A release that knows of no versions reads only "cells 1", so it refuses these.
	versionPrefix = "cells 2, version "
	movingSuffix  = ", migrating"
)

// errOutdated means that only a migration can make the rows fit this program.
var errOutdated = errors.New("open it again to migrate it")

// An edition is what the format row says.
type edition struct {
	version int  // of the state
	moving  bool // a migration to that version is committed, and some of its rows may still be staged
}

func (e edition) row() Row {
	text := versionPrefix + strconv.Itoa(e.version)
	switch {
	case e.version == 1:
		text = format
	case e.moving:
		text += movingSuffix
	}
	return Row{formatKey, []byte(text)}
}

// editionOf is given all the rows of a store that is not empty.
func editionOf(rows []Row) (edition, error) {
	i := slices.IndexFunc(rows, func(r Row) bool { return r.Key == formatKey })
	if i < 0 {
		return edition{}, fmt.Errorf("%w: it has no row %q, so it is not a store of cells; use another file or prefix", ErrFormat, formatKey)
	}
	text := string(rows[i].Value)
	if text == format {
		return edition{version: 1}, nil
	}
	number, moving := strings.CutSuffix(strings.TrimPrefix(text, versionPrefix), movingSuffix)
	version, err := strconv.Atoi(number)
	e := edition{version, moving}
	if err != nil || version < 1 || string(e.row().Value) != text {
		return edition{}, fmt.Errorf("%w: it is %.40q, and this version of the library reads %q and %q", ErrFormat, text, format, versionPrefix+"N")
	}
	return e, nil
}

// version is that of the state of this program.
func (db *DB) version() int { return len(db.options.Migrations) + 1 }

// checkFormat is given all the rows.
func (db *DB) checkFormat(at Mark, rows []Row) error {
	if len(rows) == 0 && at.ID == "" {
		return nil
	}
	stored, err := editionOf(rows)
	switch {
	case err != nil:
		return err
	case stored.version > db.version():
		return fmt.Errorf("%w: the store of %s has been migrated to version %d, and this program has version %d; run a later one", ErrFormat, db.name, stored.version, db.version())
	case stored.version < db.version():
		return fmt.Errorf("%w: the store of %s has version %d, and this program has version %d; %w", ErrFormat, db.name, stored.version, db.version(), errOutdated)
	case stored.moving:
		return fmt.Errorf("%w: the store of %s is on its way to version %d; %w", ErrFormat, db.name, stored.version, errOutdated)
	}
	return nil
}

// formatRow returns the row that says what a new store holds.
func (db *DB) formatRow() Row { return edition{version: db.version()}.row() }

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
