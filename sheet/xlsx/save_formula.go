package xlsx

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/internal/opened"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// setFormula gives c the role, the area and the text by which a file says what some input does.
func (s *sheetSaver) setFormula(c *file.Change, input string) (err error) {
	input = "=" + strings.TrimSpace(strings.TrimSpace(input)[1:])
	switch name, args := wholeCall(input); name {
	case "ARRAY.FIXED":
		return s.setFixedArray(c, args)
	case "DATA.TABLE":
		return s.setDataTable(c, args)
	}
	at := opened.Place{Row: c.Row, Col: c.Col}
	w := s.spellerAt(c)
	if c.Formula, err = w.spell(input); err != nil {
		return err
	}
	// A plain formula takes one cell of a range wherever an @ would, so one that lacks such an @ has to be dynamic.
	area, spills := s.now.spills[at]
	if spills || w.usesArrays || s.now.values[at].String() == "#SPILL!" || s.names.fromLegacy(input) != input {
		c.Role, c.Area = file.Dynamic, cmp.Or(area, c.Area)
		return nil
	}
	bare := strings.Join(slices.DeleteFunc(slices.Collect(tokensOf(input)), func(token string) bool { return token == "@" }), "")
	if bare != input && s.names.fromLegacy(bare) == input {
		c.Formula, err = w.spell(bare)
	}
	return err
}

func (s *sheetSaver) spellerAt(c *file.Change) *speller {
	return &speller{saver: s.saver, sheet: s.to, table: s.tableRound(s.now.name, c.Row, c.Col)}
}

// wholeCall returns the function, in upper case, and the arguments of a formula that is one call.
func wholeCall(input string) (name string, args []string) {
	name, rest, _ := strings.Cut(input[1:], "(")
	args = arguments(slices.Collect(tokensOf(rest)))
	if strings.Join(args, ",")+")" != rest {
		return "", nil
	}
	for i := range args {
		args[i] = strings.TrimSpace(args[i])
	}
	return strings.ToUpper(strings.TrimSpace(name)), args
}

func (s *sheetSaver) setFixedArray(c *file.Change, args []string) (err error) {
	args = append(args, "", "")
	rows, _ := strconv.Atoi(args[1]) // what is no number is too small
	cols, _ := strconv.Atoi(args[2])
	if rows < 1 || cols < 1 {
		return errors.New("a file can hold ARRAY.FIXED only with plain numbers for its rows and columns")
	}
	if isOutside(rows, cols) {
		return errOutside
	}
	c.Role = file.Array
	c.Area.Bottom, c.Area.Right = c.Row+rows-1, c.Col+cols-1
	if c.Formula, err = s.spellerAt(c).spell("=" + args[0]); err != nil {
		return err
	}
	return s.checkFree(c.Area)
}

func (s *sheetSaver) setDataTable(c *file.Change, args []string) error {
	args = append(args, "", "")
	whole, isNear := s.nearArea(args[0])
	row, isRow := s.nearCell(args[1])
	column, isColumn := s.nearCell(args[2])
	c.Role, c.RowInput, c.ColumnInput = file.DataTable, row, column
	c.Area.Bottom, c.Area.Right = whole.Bottom, whole.Right
	switch {
	case !isNear || !isRow || !isColumn || row+column == "":
		return errors.New("a file can hold a data table only if its range and its inputs are plain addresses in its own sheet")
	case whole.Top != c.Row-1 || whole.Left != c.Col-1 || whole.Bottom < c.Row || whole.Right < c.Col:
		return errors.New("a file can hold a data table only in the second row and column of its range")
	}
	return s.checkFree(c.Area)
}

// nearArea returns the area of an address or a name, and whether that is in the sheet that is being saved.
func (s *sheetSaver) nearArea(ref string) (formula.Area, bool) {
	in, a := s.names.rangeOf(site{sheet: s.to}, ref)
	return a, in == s.to && !isOutside(a.Bottom, a.Right)
}

// nearCell is nearArea for one cell, or for nothing.
func (s *sheetSaver) nearCell(ref string) (addr string, ok bool) {
	if ref == "" {
		return "", true
	}
	a, ok := s.nearArea(ref)
	return formula.Addr(a.Top, a.Left), ok && a.Top == a.Bottom && a.Left == a.Right
}
