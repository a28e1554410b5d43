package xlsx

import (
	"fmt"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// This file has the formulas that fill an area: spills, the array formulas of old files, and data tables.

func sizeOf(a file.Area) formula.Size {
	return formula.Size{Rows: a.Bottom - a.Top + 1, Cols: a.Right - a.Left + 1}
}

// fixedArray returns the input for an array formula of an old file. One such as {=SUM(A1:A9*2)} stays as it is.
func (t *translator) fixedArray(in *file.Sheet, input string, a file.Area) string {
	_, f, err := formula.Parse(input)
	if err != nil {
		return input
	}
	size := sizeOf(a)
	reach := f.Reach(func(sheet, name string) (formula.Formula, bool) { return t.lookUp(t.sheetNamed(in, sheet), name) })
	if a.Size() == 1 && reach == size {
		return input
	}
	return fmt.Sprintf("=ARRAY.FIXED(%s,%d,%d)", input[1:], size.Rows, size.Cols)
}

// refuse gives an error to all the cells of an area.
func refuse(s *sheet.Sheet, a file.Area, why string) error {
	for at := range placesIn(a) {
		if err := s.SetValue(sheet.Addr(at.Row, at.Col), sheet.Unsupported(why)); err != nil {
			return err
		}
	}
	return nil
}
