package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
)

// A format is entered, saved and undone as a cell is, in a spot of its own beside that of the cell.

const formatKey = "format:"

// No cell has these. They are the row in the place of a whole column, and the column in that of a whole row.
const everyRow, everyCol = 0, formula.MaxCol + 1

func (p place) wholeRow() place    { return placeOf(p.row(), everyCol) }
func (p place) wholeColumn() place { return placeOf(everyRow, p.col()) }

// maxFormatted is the most cells, rows or columns that one call of SetFormat takes.
const maxFormatted = 1 << 20

// SetFormat gives a cell a number format, such as "0.0%" or "yyyy-mm-dd", written as in an English
// Excel. It is an edit, and "" removes the format. The format stays when the cell is cleared.
//
// The address may be a range, or whole rows or columns, as "B:D". A cell's
// own format comes before that of its row, and that before its column's.
//
// A format changes only [Sheet.Shown], but for "@": what is then typed in the cell is text.
func (s *Sheet) SetFormat(addr, code string) error {
	target, a, err := s.resolve(addr)
	if err != nil {
		return err
	}
	places, err := formatPlaces(areaOf(a))
	if err == nil {
		err = formula.CheckFormat(code)
	}
	if err != nil {
		return fmt.Errorf("sheet: cannot give %s the format %.40q: %w", addr, code, err)
	}
	b := s.book
	return b.write(func() {
		for _, at := range places {
			b.graph.Fail(b.edits.Add(edit{sheet: target, spot: spot{at, formatKey}, content: content{input: code}}))
		}
	})
}

// Format returns the number format of a cell: its own, or else that of its row or column. It returns
// "" if there is none, and for a bad address. The reader wakes when that changes.
func (s *Sheet) Format(addr string) (code string) {
	if target, at, err := s.find(addr); err == nil {
		s.book.read(func() { code = target.followFormat(at) })
	}
	return code
}

// Shown returns the text that Excel shows in a cell that is wide enough: its value, by its format and
// the book's locale. A date that is out of range is "####". The reader wakes when any of the three changes.
func (s *Sheet) Shown(addr string) (text string) {
	target, at, err := s.find(addr)
	if err != nil {
		return badRef(err).String()
	}
	s.book.read(func() {
		v := target.At(at.row(), at.col())
		text = s.book.currentOptions().settings().Show(v.v, target.followFormat(at))
	})
	return text
}

// formatPlaces returns those that hold the format of an area.
func formatPlaces(a area) ([]place, error) {
	switch {
	case a.top == 1 && a.bottom == formula.MaxRow:
		a.top, a.bottom = everyRow, everyRow
	case a.left == 1 && a.right == formula.MaxCol:
		a.left, a.right = everyCol, everyCol
	}
	if a.count() > maxFormatted {
		return nil, errors.New("the range is too large; name whole rows or columns, as B:D")
	}
	return slices.Collect(a.places()), nil
}

// formatArea is the reverse of formatPlaces, for one place.
func formatArea(at place) area {
	a := at.area()
	switch {
	case at.row() == everyRow:
		a.top, a.bottom = 1, formula.MaxRow
	case at.col() == everyCol:
		a.left, a.right = 1, formula.MaxCol
	}
	return a
}

// formatAddr returns "B2", "B:B" or "2:2".
func formatAddr(at place) string {
	var line string
	switch {
	case at.row() == everyRow:
		line = strings.TrimSuffix(formula.Addr(1, at.col()), "1")
	case at.col() == everyCol:
		line = strconv.Itoa(at.row())
	default:
		return at.String()
	}
	return line + ":" + line
}

// formatOf reads a format that was saved under an address.
func formatOf(addr, code string) (spot, content, error) {
	a, err := parseArea(addr)
	if err != nil {
		return spot{}, content{}, err
	}
	places, err := formatPlaces(areaOf(a))
	if err != nil || len(places) != 1 || a.Sheet != "" {
		return spot{}, content{}, fmt.Errorf("%w: a format is saved for one cell, row or column of its own sheet, and not for %.40q", ErrAddress, addr)
	}
	if err := formula.CheckFormat(code); err != nil {
		return spot{}, content{}, fmt.Errorf("%s cannot have the format %.40q: %w", addr, code, err)
	}
	return spot{places[0], formatKey}, content{input: code}, nil
}

// keepsText reports whether what is typed at a place is text, whatever it looks like. The caller holds the graph, or is the head.
func (s *Sheet) keepsText(at place) bool { return formula.IsTextFormat(s.formats.at(at)) }

// asText returns the content for input in a cell that is formatted as text. That
// has an apostrophe if it needs one, so it is the same text under any later format.
func asText(input string) content {
	if input == "" || input[0] == '\'' {
		return content{input: input}
	}
	if v, _, _ := formula.Parse(input); v.Kind != formula.Text || strings.ContainsAny(input, "0123456789") {
		input = "'" + input // some locale may read what has a digit
	}
	return content{input: input}
}
