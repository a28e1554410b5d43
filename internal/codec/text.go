// Package codec reads and writes the JSON of values, collections and components.
// It refuses what package json would garble, and loads cells in place.
package codec

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/goroutine"
	"github.com/cells/cells/internal/walk"
)

// CheckText refuses JSON that package json would garble without a word.
func CheckText(data []byte) error {
	for at := 0; at < len(data); {
		c, size := utf8.DecodeRune(data[at:])
		switch {
		case c == utf8.RuneError && size == 1:
			return fmt.Errorf("the text is not UTF-8: it has the byte %#x after %q; convert it to UTF-8", data[at], bytes.ToValidUTF8(data[max(at-20, 0):at], nil))
		case c == 0:
			return errors.New("the text is not UTF-8: it has a zero byte, as UTF-16 does; convert it to UTF-8")
		case c != '\\':
		case !utf16.IsSurrogate(escapeAt(data, at)):
			size = 2
			if at+1 < len(data) && data[at+1] >= utf8.RuneSelf {
				size = 1
			}
		case utf16.DecodeRune(escapeAt(data, at), escapeAt(data, at+6)) == utf8.RuneError:
			return fmt.Errorf("the text is not UTF-8: %s is half of a character", data[at:at+6])
		default:
			size = 12
		}
		at += size
	}
	return nil
}

// escapeAt returns what a \u escape stands for, or -1 if there is none.
func escapeAt(data []byte, at int) rune {
	if at+6 > len(data) || data[at] != '\\' || data[at+1] != 'u' {
		return -1
	}
	n, err := strconv.ParseUint(string(data[at+2:at+6]), 16, 16)
	if err != nil {
		return -1
	}
	return rune(n)
}

var marshaler = reflect.TypeFor[json.Marshaler]()

// Decode returns a pointer to a new value of type t.
func Decode(t reflect.Type, data []byte) (any, error) {
	if err := CheckText(data); err != nil {
		return nil, err
	}
	p := reflect.New(t)
	err := json.Unmarshal(data, p.Interface())
	if walk.HoldsLive(t) && (err != nil || hasCells(p)) {
		err = errors.Join(fmt.Errorf("a %v holds cells, and JSON cannot create those; keep the keys in a Set or Map, and make the components with collections.Components", t), err)
	}
	return p.Interface(), err
}

// hasCells reports whether package json has made a cell or a scope in v, which no constructor has then seen.
func hasCells(v reflect.Value) (found bool) {
	switch t := v.Type(); {
	case !walk.HoldsLive(t), t.Kind() == reflect.Struct && walk.LoadingOf(t).By == walk.ByUser:
		return false
	case t.Kind() == reflect.Struct && (walk.IsCell(t) || walk.IsScope(t)):
		return true
	}
	walk.Children(v, func(_ any, child reflect.Value) { found = found || hasCells(child) })
	return found
}

// Encode returns the JSON of what p points to. So marshalers on pointers are used too, as those are what loads it.
func Encode(p any) ([]byte, error) {
	data, err := json.Marshal(p)
	if err == nil && (bytes.Contains(data, []byte(`\ufffd`)) || bytes.ContainsRune(data, utf8.RuneError)) {
		err = checkStrings(reflect.ValueOf(p), make(walk.Visited))
	}
	if err != nil {
		return nil, err
	}
	return data, CheckText(data) // a marshaler may give any bytes
}

// checkStrings finds a string that package json has garbled.
func checkStrings(v reflect.Value, visited walk.Visited) (err error) {
	if v.Kind() == reflect.String && !utf8.ValidString(v.String()) {
		return fmt.Errorf("the text %.40q is not UTF-8; convert it, or keep it as a []byte", v.String())
	}
	if t := v.Type(); visited.Add(v) && !t.Implements(marshaler) {
		walk.Children(v, func(step any, child reflect.Value) {
			if key, ok := step.(reflect.Value); ok && err == nil {
				err = checkStrings(key, visited)
			}
			if err == nil {
				err = checkStrings(child, visited)
			}
		})
	}
	return err
}

// saving has, for each goroutine, the cells that it is saving inside each other.
var saving goroutine.Table[savingCell]

type savingCell struct {
	cell  *engine.Cell
	of    any // tells apart those that share a cell
	outer *savingCell
}

// Save calls encode for the contents of c. Package json starts afresh in each
// MarshalJSON, so only this can tell that they lead back to c.
func Save(c *engine.Cell, of any, encode func() ([]byte, error)) ([]byte, error) {
	me := goroutine.Current()
	outer := saving.Get(me)
	for s := outer; s != nil; s = s.outer {
		if s.cell == c && s.of == of {
			return nil, saveError{fmt.Errorf(`cells: cannot save %s: it holds something that leads back to it, such as a pointer to a parent; tag that field json:"-"`, c.Name())}
		}
	}
	saving.Set(me, &savingCell{c, of, outer})
	defer saving.Set(me, outer)
	data, err := encode()
	var inner saveError
	switch {
	case err == nil:
		return data, nil
	case errors.As(err, &inner):
		return nil, inner
	}
	return nil, saveError{fmt.Errorf("cells: cannot save %s: %w", c.Name(), err)}
}

// A saveError names its cell already.
type saveError struct{ error }

func (e saveError) Unwrap() error { return e.error }
