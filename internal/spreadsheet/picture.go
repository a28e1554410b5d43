package spreadsheet

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet"
)

// The size of a picture for which only a corner is given.
const pictureRows, pictureColumns = 120, 40

// A picture is a window on a sheet, as a page needs it.
type picture struct {
	Sheets  []string `json:"sheets"`
	Sheet   int      `json:"sheet"`
	Rows    int      `json:"rows"` // of the whole grid
	Columns int      `json:"columns"`
	area
	Cells map[string]cellView `json:"cells"`
}

type cellView struct {
	Input     string `json:"input"`
	Shows     string `json:"shows"` // the value, with no format
	Formatted string `json:"formatted"`
	IsNumber  bool   `json:"isNumber"`
	Problem   string `json:"problem"`
}

// windowAt returns the window that starts as near to a corner as the grid allows.
func (g *grid) windowAt(top, left int) area {
	top, left = max(min(top, g.rows-pictureRows+1), 1), max(min(left, g.columns-pictureColumns+1), 1)
	return area{top, left, min(top+pictureRows-1, g.rows), min(left+pictureColumns-1, g.columns)}
}

// picture returns the cells of a window, and one more if also is valid: a page's selected cell may be far out of view.
func (g *grid) picture(window, also area) picture {
	p := picture{Sheet: g.index, Rows: g.rows, Columns: g.columns, area: window, Cells: make(map[string]cellView)}
	for _, a := range []area{window, also} {
		if !a.isValid() {
			continue
		}
		for addr, v := range a.filled(g.sheet) {
			p.Cells[addr] = cellView{
				Input:     g.sheet.Input(addr),
				Shows:     v.String(),
				Formatted: formatted(g.sheet, addr),
				IsNumber:  v.Kind() == sheet.KindNumber,
				Problem:   problem(g.sheet, addr),
			}
		}
	}
	return p
}

// formatted returns the text for a cell. Typing sets no format, so where there is
// none, a number that was typed as 6.5% or 1/31/2025 is shown as it was typed.
func formatted(s *sheet.Sheet, addr string) string {
	input := strings.TrimSpace(s.Input(addr))
	_, err := strconv.ParseFloat(input, 64)
	isPlain := input == "" || isFormula(input) || err == nil
	if !isPlain && s.Get(addr).Kind() == sheet.KindNumber && s.Format(addr) == "" {
		return input
	}
	return s.Shown(addr)
}

func isFormula(input string) bool { return strings.HasPrefix(input, "=") }

// problem explains the error in a cell, or returns "".
func problem(s *sheet.Sheet, addr string) string {
	v := s.Get(addr)
	if v.Err() == nil {
		return ""
	}
	if loop := s.Loop(addr); loop != nil {
		return fmt.Sprintf("%v from the loop %s → %s", v, strings.Join(loop, " → "), loop[0])
	}
	return v.Err().Error()
}
