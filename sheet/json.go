package sheet

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/state"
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
}

// MarshalJSON returns an object with what was entered at each address. Go functions
// and the default are code, and are left out. Text that is not UTF-8 is an error.
func (s *Sheet) MarshalJSON() ([]byte, error) {
	if s.book == nil {
		return nil, errZero
	}
	return s.book.save(s, s.encode)
}

// MarshalJSON returns an object with each sheet under its name.
func (b *Book) MarshalJSON() ([]byte, error) {
	if b.graph == nil {
		return nil, errZero
	}
	return b.save(b, func() (data []byte, err error) {
		sheets := make(map[string]json.RawMessage)
		for _, s := range b.sheets.Peek() {
			if sheets[s.name], err = s.encode(); err != nil {
				return nil, err
			}
		}
		return state.Encode(sheets)
	})
}

func (b *Book) save(of any, encode func() ([]byte, error)) (data []byte, err error) {
	b.read(func() {
		b.followEdits() // so that an action which saves follows every edit
		data, err = state.Save(&b.edits.Cell, of, encode)
	})
	return data, err
}

func (s *Sheet) encode() ([]byte, error) {
	filled, all := s.filled.within(everywhere), make(map[string]any)
	for _, c := range filled {
		if !c.isFunc() {
			all[c.at.String()] = c.saved()
		}
	}
	data, err := state.Encode(all)
	for i := 0; err != nil && i < len(filled); i++ { // to name the cell
		if _, err := state.Encode(all[filled[i].at.String()]); err != nil {
			return nil, fmt.Errorf("%s: %w", qualify(s.name, filled[i].at), err)
		}
	}
	return data, err
}

// saved returns the JSON form of content that is no Go function.
func (c *content) saved() any {
	if c.hasFunc() {
		if v := c.formula.Func()(); v.Kind == formula.Error {
			return savedError{c.input, v.Text, isLocated(v)}
		}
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
func (s *Sheet) stageInputs(inputs map[place]content) {
	s.book.graph.Fail(s.book.edits.Add(edit{sheet: s, at: allInputs, inputs: inputs}))
}

// UnmarshalJSON loads each sheet of an object, as one transaction. It adds those
// that the book lacks, and leaves alone those that the object lacks.
func (b *Book) UnmarshalJSON(data []byte) error {
	if b.graph == nil {
		return errZero
	}
	var names []string
	sheets := make(map[string]map[place]content) // by name in upper case
	err := eachMember(data, func(name string, data []byte) (err error) {
		key := strings.ToUpper(name)
		if sheets[key] != nil {
			return fmt.Errorf("the sheet %q comes twice", name)
		}
		names = append(names, name)
		sheets[key], err = decodeSheet(name, data)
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

func decodeSheet(name string, data []byte) (map[place]content, error) {
	inputs := make(map[place]content)
	err := eachMember(data, func(addr string, data []byte) error {
		a, err := parsePlace(addr)
		if err != nil {
			return err
		}
		if a.Sheet != "" && !strings.EqualFold(a.Sheet, name) {
			return fmt.Errorf("%w: %q is in another sheet; load the book, with each cell under its own sheet", ErrAddress, addr)
		}
		at := placeOf(a.Top, a.Left)
		if _, twice := inputs[at]; twice {
			return fmt.Errorf("the cell %v comes twice", at)
		}
		inputs[at], err = decodeContent(at, data)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("sheet: cannot load %s: %w", name, err)
	}
	return inputs, nil
}

func decodeContent(at place, data []byte) (content, error) {
	var input string
	err := json.Unmarshal(data, &input)
	if err == nil {
		return typed(at, input)
	}
	var saved savedError
	d := json.NewDecoder(bytes.NewReader(data))
	d.DisallowUnknownFields()
	if d.Decode(&saved) == nil {
		for code := range formula.Cycle + 1 {
			if v := formula.ErrorOf(code, saved.Reason); code.String() == saved.Error {
				if saved.Located {
					v = located(v)
				}
				return constant(v), nil
			}
		}
	}
	return content{}, fmt.Errorf("%q needs a string, as it would be typed: %w", at, err)
}

// eachMember calls fn for the members of an object in order, also for a name that a map would have only once.
func eachMember(data []byte, fn func(name string, value []byte) error) error {
	if err := state.CheckText(data); err != nil {
		return err
	}
	if err := json.Unmarshal(data, new(struct{})); err != nil { // it is neither an object nor null
		return fmt.Errorf("it needs a JSON object: %w", err)
	}
	d := json.NewDecoder(bytes.NewReader(data))
	_, err := d.Token()
	for err == nil && d.More() {
		var value json.RawMessage
		token, _ := d.Token() // Decode gives the error too
		if err = d.Decode(&value); err == nil {
			name, _ := token.(string)
			err = fn(name, value)
		}
	}
	return err
}
