package sheet

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/sheet/internal/formula"
)

// This file reads what a sheet has saved, for JSON and for a store.

func decodeSheet(name string, data []byte) (map[spot]content, error) {
	inputs := make(map[spot]content)
	err := codec.EachMember(data, func(key string, data []byte) error {
		at, c, err := decodeMember(name, key, data)
		if _, twice := inputs[at]; twice && err == nil {
			return fmt.Errorf("the cell %v comes twice", at)
		}
		inputs[at] = c
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("sheet: cannot load %s: %w", cmp.Or(name, "the names and options"), err)
	}
	return inputs, nil
}

// decodeMember reads what a sheet has saved under a key. For no data, the content is empty.
func decodeMember(sheet, key string, data []byte) (at spot, c content, err error) {
	if name, isName := strings.CutPrefix(key, namePrefix); isName {
		var input string
		if data != nil && json.Unmarshal(data, &input) != nil {
			return at, c, fmt.Errorf("the name %q needs a string", name)
		}
		return definitionOf(name, input)
	}
	if sheet == "" {
		o, err := decodeOptions(string(data))
		if key != optionsKey {
			err = fmt.Errorf("%.40q is neither %q nor a name; a sheet needs a name that is not empty", key, optionsKey)
		} else if err == nil {
			c, err = o.content()
		}
		return spot{defining, optionsKey}, c, err
	}
	if addr, isFormat := strings.CutPrefix(key, formatKey); isFormat {
		var code string
		if data != nil && json.Unmarshal(data, &code) != nil {
			return at, c, fmt.Errorf("the format of %.40q needs a string", addr)
		}
		return formatOf(addr, code)
	}
	a, err := parsePlace(key)
	if err == nil && a.Sheet != "" && !strings.EqualFold(a.Sheet, sheet) {
		err = fmt.Errorf("%w: %q is in another sheet; load the book, with each cell under its own sheet", ErrAddress, key)
	}
	if at.at = placeOf(a.Top, a.Left); err == nil && data != nil {
		c, err = decodeContent(at.at, data)
	}
	return at, c, err
}

func decodeContent(at place, data []byte) (content, error) {
	var input string
	err := json.Unmarshal(data, &input)
	if err == nil {
		return typed(at, input)
	}
	if saved, err := decodeStrictly[savedInput](data); err == nil && saved.Typed != "" {
		v := formula.TextOf(saved.Typed)
		if saved.Number != nil {
			v = formula.NumberOf(*saved.Number)
		}
		return content{saved.Typed, formula.OfConstant(v)}, nil
	}
	if saved, err := decodeStrictly[savedSpill](data); err == nil && saved.Formula != "" {
		return saved.content(at)
	}
	if saved, err := decodeStrictly[savedError](data); err == nil {
		if v, known := saved.value(); known {
			return constant(v), nil
		}
	}
	return content{}, fmt.Errorf("%q needs a string, as it would be typed: %w", at, err)
}

// value returns the error that was saved, and whether its code is known.
func (e savedError) value() (v formula.Value, known bool) {
	for code := range formula.Calc + 1 {
		if code.String() != e.Error {
			continue
		}
		if v = formula.ErrorOf(code, e.Reason); e.Unsupported {
			v.Marks = formula.Hard
		}
		if e.Located {
			v = located(v)
		}
		return v, true
	}
	return v, false
}

func decodeStrictly[T any](data []byte) (v T, err error) {
	d := json.NewDecoder(bytes.NewReader(data))
	d.DisallowUnknownFields()
	err = d.Decode(&v)
	return v, err
}
