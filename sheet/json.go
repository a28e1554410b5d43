package sheet

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/sheet/internal/formula"
)

// anchor makes a sheet or book a [cells.AnyCell], so that Build checks its field,
// and a component loads it in place.
type anchor = cells.AnyCell

var errZero = errors.New("sheet: JSON works only with a sheet or book that a constructor has made")

// A savedError is an error value from SetValue, which nobody could type with its reason.
type savedError struct {
	Error   string `json:"error"`
	Reason  string `json:"reason"`
	Located bool   `json:"located,omitempty"` // the reason says where it arose

	Unsupported bool `json:"unsupported,omitempty"`
}

// A savedInput is what a locale has read otherwise than a book with none would. With no number it is text.
type savedInput struct {
	Typed  string   `json:"typed"`
	Number *float64 `json:"number,omitempty"`
}

// MarshalJSON returns an object with what was entered at each address, and the formats. Go functions
// and the default are code, and are left out. Text that is not UTF-8 is an error.
func (s *Sheet) MarshalJSON() ([]byte, error) {
	if s.book == nil {
		return nil, errZero
	}
	return s.book.save(s, s.encode)
}

// MarshalJSON returns an object with each sheet under its name. The book's own names
// and its options, if it has any, are under "".
func (b *Book) MarshalJSON() ([]byte, error) {
	if b.graph == nil {
		return nil, errZero
	}
	return b.save(b, func() (data []byte, err error) {
		sheets := make(map[string]json.RawMessage)
		all := slices.Collect(maps.Values(b.sheets.Peek()))
		if len(b.global.defined) > 0 {
			all = append(all, b.global)
		}
		for _, s := range all {
			if sheets[s.name], err = s.encode(); err != nil {
				return nil, err
			}
		}
		return codec.Encode(sheets)
	})
}

func (b *Book) save(of any, encode func() ([]byte, error)) (data []byte, err error) {
	b.read(func() {
		b.followEdits() // so that an action which saves follows every edit
		if b.engine.IsTracking() {
			b.formatting.Get()
		}
		data, err = codec.Save(&b.edits.Cell, of, encode)
	})
	return data, err
}

func (s *Sheet) encode() ([]byte, error) {
	inputs, all := s.inputs(), make(map[string]any)
	for at, c := range inputs {
		all[at.String()] = c.saved(at)
	}
	data, err := codec.Encode(all)
	if err != nil { // to name the cell
		for _, at := range inOrder(inputs) {
			if _, err := codec.Encode(all[at.String()]); err != nil && at.at != defining {
				return nil, fmt.Errorf("%s: %w", qualify(s.name, at.at), err)
			}
		}
	}
	return data, err
}

// saved returns the JSON form of content that is no Go function.
func (c *content) saved(at spot) any {
	if c.hasFunc() {
		if v := c.formula.Func()(); v.Kind == formula.Error {
			return savedError{c.input, v.Text, isLocated(v), v.Is(formula.Hard)}
		}
	}
	if last := c.formula.LastSize(); last.Rows > 0 {
		return savedSpill{c.input, last.Rows, last.Cols}
	}
	switch v, isLocalized := c.formula.Constant(); {
	case at.key == optionsKey:
		return json.RawMessage(c.input)
	case isLocalized && v.Kind == formula.Number:
		return savedInput{c.input, &v.Number}
	case isLocalized:
		return savedInput{Typed: c.input}
	}
	return c.input
}

// UnmarshalJSON replaces all that was entered with the inputs of an object, as one
// transaction. A Go function stays, unless the object has its address. A cell that
// comes twice, or is in another sheet, is an error.
func (s *Sheet) UnmarshalJSON(data []byte) error {
	if s.book == nil {
		return errZero
	}
	inputs, err := decodeSheet(s.name, data)
	if err != nil {
		return err
	}
	return s.book.write(func() { s.stageInputs(inputs) })
}

// stageInputs is for a caller that is in a write.
func (s *Sheet) stageInputs(inputs map[spot]content) {
	s.book.graph.Fail(s.book.edits.Add(edit{sheet: s, spot: spot{at: allInputs}, inputs: inputs}))
}

// UnmarshalJSON loads each sheet of an object, as one transaction. It adds those
// that the book lacks, and leaves alone those that the object lacks.
func (b *Book) UnmarshalJSON(data []byte) error {
	if b.graph == nil {
		return errZero
	}
	var names []string
	sheets := make(map[string]map[spot]content) // by name in upper case
	err := codec.EachMember(data, func(name string, data []byte) (err error) {
		key := strings.ToUpper(name)
		if sheets[key] != nil {
			return fmt.Errorf("the sheet %q comes twice", name)
		}
		names = append(names, name)
		if sheets[key], err = decodeSheet(name, data); name == "" {
			return err
		}
		return errors.Join(checkName(name), err)
	})
	if err != nil {
		return fmt.Errorf("sheet: cannot load a book: %w", err)
	}
	return b.write(func() {
		for _, name := range names {
			key := strings.ToUpper(name)
			s := b.sheets.Peek()[key]
			if s == nil {
				s = b.sheetFor(name)
				b.add(s, true)
			}
			s.stageInputs(sheets[key])
		}
	})
}
