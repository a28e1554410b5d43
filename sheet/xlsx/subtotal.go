package xlsx

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// skipsRowsOf returns a sheet of which Excel's SUBTOTAL may skip rows, or nil. A book hides no rows.
// Every SUBTOTAL skips those that a filter hides, and one with a code over 100 skips all hidden rows.
func (t *translator) skipsRowsOf(at site, args []string) *file.Sheet {
	code, err := strconv.Atoi(strings.TrimSpace(args[0]))
	onlyFiltered, anywhere := err == nil && code < 100, t.hiding
	if onlyFiltered {
		anywhere = t.filtering
	}
	if anywhere == nil {
		return nil
	}
	for _, arg := range args[1:] {
		s, a := t.rangeOf(at, arg)
		if s == nil {
			return anywhere
		}
		first, _ := slices.BinarySearch(s.Hidden, a.Top)
		if first < len(s.Hidden) && s.Hidden[first] <= a.Bottom && (s.Filtered || !onlyFiltered) {
			return s
		}
	}
	return nil
}

// rangeOf returns the range that an argument is. The sheet is nil if that depends on values, or on who uses a name.
func (t *translator) rangeOf(at site, arg string) (*file.Sheet, formula.Area) {
	in := at.sheet
	if a, ok := t.tableArea(at, arg); ok {
		return t.sheetNamed(in, a.Sheet), a
	}
	a, err := formula.ParseArea(arg)
	isRange := err == nil
	if prefix, name, ok := formula.CutName(arg); ok {
		a, isRange = t.areaNamed(t.sheetNamed(in, prefix), name)
	}
	if !isRange || in == nil {
		return nil, a
	}
	return t.sheetNamed(in, a.Sheet), a
}

func (t *translator) sheetNamed(in *file.Sheet, name string) *file.Sheet {
	if name == "" {
		return in
	}
	return t.sheets[sheetKey(name)]
}
