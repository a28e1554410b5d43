package spreadsheet

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/sheet"
)

// maxClip is the most cells that are copied or pasted at once.
const maxClip = 100_000

var errLargeClip = fmt.Errorf("at most %d cells can be copied or pasted at once", maxClip)

// A clip is a rectangle of entries: what was copied, pasted or typed.
type clip struct {
	Rows [][]entry `json:"rows"`
	From *place    `json:"from,omitempty"` // where its first cell was, if references are to move with it
}

// An entry is for one cell.
type entry struct {
	Input     string  `json:"input"`
	Format    *string `json:"format,omitempty"`    // nil leaves the cell's own
	Formatted string  `json:"formatted,omitempty"` // what a copy gives to other programs
	TypedOver bool    `json:"typedOver,omitempty"` // it was typed afresh, and neither amended nor pasted
}

// copyOf returns the clip of an area. Of a very large one, such as a whole column, it takes the part in use.
func copyOf(s *sheet.Sheet, a area) (clip, error) {
	if a.size() > maxClip {
		a = a.trimmed(s)
	}
	if a.size() > maxClip {
		return clip{}, errLargeClip
	}
	c := clip{Rows: make([][]entry, a.Bottom-a.Top+1), From: &place{a.Top, a.Left}}
	spilled := make(map[string]bool) // by formulas of the clip, which will spill again
	for at := range a.places() {
		addr := at.String()
		input, format := s.Input(addr), s.Format(addr)
		switch {
		case isFormula(input):
			for addr := range s.Block(addr + "#").All() {
				spilled[addr] = true
			}
		case input == "" && !spilled[addr]:
			input = inputFor(s.Get(addr))
		}
		c.Rows[at.Row-a.Top] = append(c.Rows[at.Row-a.Top], entry{Input: input, Format: &format, Formatted: formatted(s, addr)})
	}
	return c, nil
}

// inputFor returns what to type to get a value.
func inputFor(v sheet.Value) string {
	switch v.Kind() {
	case sheet.KindNumber:
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	case sheet.KindText:
		return "'" + v.String()
	default:
		return v.String()
	}
}

// over returns the edits that fill an area with c, repeated as far as is needed.
func (c clip) over(a area) ([]edit, error) {
	if a.size() > maxClip {
		return nil, errLargeClip
	}
	if !c.isRectangle() {
		return nil, errors.New("the rows must be equally long, and not empty")
	}
	if c.From != nil && !c.From.area().isValid() {
		return nil, errors.New("the cells come from outside the sheet")
	}
	var edits []edit
	for at := range a.places() {
		row, col := (at.Row-a.Top)%len(c.Rows), (at.Col-a.Left)%len(c.Rows[0])
		e := c.Rows[row][col]
		if len(e.Input) > maxInput {
			return nil, fmt.Errorf("%v: %w", at, errLargeInput)
		}
		if c.From != nil && isFormula(e.Input) {
			moved, ok := access.ShiftFormula(e.Input, at.Row-(c.From.Row+row), at.Col-(c.From.Col+col))
			if !ok {
				return nil, fmt.Errorf("%v: a reference of %s would move off the sheet", at, e.Input)
			}
			e.Input = moved
		}
		edits = append(edits, edit{at.String(), e})
	}
	return edits, nil
}

func (c clip) isRectangle() bool {
	for _, row := range c.Rows {
		if len(row) == 0 || len(row) != len(c.Rows[0]) {
			return false
		}
	}
	return len(c.Rows) > 0
}
