package sheet

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cells/cells"
)

// anchor makes a sheet or book a [cells.AnyCell], so that Build checks its field,
// and a component loads it in place.
type anchor = cells.AnyCell

var errZero = errors.New("sheet: JSON can be loaded only into a sheet or book that a constructor has made")

// MarshalJSON returns an object with what was entered at each address. Go functions
// and the default are code, and are left out.
func (s *Sheet) MarshalJSON() ([]byte, error) {
	inputs := make(map[string]string)
	s.book.read(func() {
		s.book.followEdits() // so that an action which saves follows every edit
		for _, c := range s.filled.within(everywhere) {
			if c.input != "" {
				inputs[c.at.String()] = c.input
			}
		}
	})
	return json.Marshal(inputs)
}

// UnmarshalJSON replaces all that was entered with the inputs of an object, as one
// transaction. A Go function stays, unless the object has its address.
func (s *Sheet) UnmarshalJSON(data []byte) error {
	if s.book == nil {
		return errZero
	}
	var inputs map[string]json.RawMessage
	if err := json.Unmarshal(data, &inputs); err != nil {
		return fmt.Errorf("sheet: cannot load %s: %w", s.name, err)
	}
	return s.book.graph.Update(func() error { return s.replace(inputs) })
}

func (s *Sheet) replace(inputs map[string]json.RawMessage) error {
	err := s.book.stage(s, allInputs, content{})
	for _, addr := range slices.Sorted(maps.Keys(inputs)) {
		if err == nil {
			err = s.load(addr, inputs[addr])
		}
	}
	if err != nil {
		return fmt.Errorf("sheet: cannot load %s: %w", s.name, err)
	}
	return nil
}

func (s *Sheet) load(addr string, data []byte) error {
	var input string
	if err := json.Unmarshal(data, &input); err != nil {
		return fmt.Errorf("%q needs a string, as it would be typed: %w", addr, err)
	}
	return s.Set(addr, input)
}

// MarshalJSON returns an object with each sheet under its name.
func (b *Book) MarshalJSON() (data []byte, err error) {
	b.graph.View(func() {
		sheets := make(map[string]*Sheet)
		for _, s := range b.sheets.Get() {
			sheets[s.name] = s
		}
		data, err = json.Marshal(sheets)
	})
	return data, err
}

// UnmarshalJSON loads each sheet of an object, as one transaction. It adds those
// that the book lacks, and leaves alone those that the object lacks.
func (b *Book) UnmarshalJSON(data []byte) error {
	if b.graph == nil {
		return errZero
	}
	var sheets map[string]map[string]json.RawMessage
	if err := json.Unmarshal(data, &sheets); err != nil {
		return fmt.Errorf("sheet: cannot load a book: %w", err)
	}
	return b.graph.Update(func() (err error) {
		for _, name := range slices.Sorted(maps.Keys(sheets)) {
			s := b.Sheet(name)
			if s == nil {
				s, err = b.AddSheet(name)
			}
			if err == nil {
				err = s.replace(sheets[name])
			}
			if err != nil {
				break
			}
		}
		return err
	})
}
