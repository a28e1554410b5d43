package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/internal/opened"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// A sheetSaver finds how the cells of one sheet differ from those in the file.
type sheetSaver struct {
	*saver
	to       *file.Sheet
	was, now *sheetSnapshot
	stored   map[opened.Place]file.Cell
	filled   map[[2]int]bool // by the formulas in the file, so their values only look like constants
}

func (s *saver) saveCells() error {
	for _, now := range s.now.sheets {
		one := &sheetSaver{saver: s, to: s.sheets[sheetKey(now.name)], was: cmp.Or(s.was.sheet(now.name), new(sheetSnapshot)), now: now}
		if err := one.save(); err != nil {
			return err
		}
	}
	return nil
}

func (s *sheetSaver) save() error {
	s.stored, s.filled = make(map[opened.Place]file.Cell, len(s.to.Cells)), s.to.FilledByFormulas()
	for _, c := range s.to.Cells {
		s.stored[opened.Place{Row: c.Row, Col: c.Col}] = c
	}
	var changes []file.Change
	for _, at := range s.places() {
		c, err := s.change(at)
		if err != nil {
			return cellError(s.now.name, at, err)
		}
		if c.Sets != 0 {
			changes = append(changes, c)
		}
	}
	formats, err := s.formats()
	if err != nil {
		return err
	}
	if err := s.draft.Apply(s.to, changes, formats); err != nil {
		return fmt.Errorf("in the sheet %.40q, %w", s.now.name, err)
	}
	return nil
}

// places returns, row by row, those that have anything in the file or in the book.
func (s *sheetSaver) places() []opened.Place {
	all := slices.Collect(maps.Keys(s.stored))
	all = slices.AppendSeq(all, maps.Keys(s.now.Cells))
	all = slices.AppendSeq(all, maps.Keys(s.now.values))
	return inOrder(all)
}

func inOrder(places []opened.Place) []opened.Place {
	slices.SortFunc(places, func(a, b opened.Place) int { return cmp.Or(a.Row-b.Row, a.Col-b.Col) })
	return slices.Compact(places)
}

var errOutside = errors.New("a sheet in Excel ends at XFD1048576")

func isOutside(row, col int) bool { return row > file.MaxRow || col > file.MaxCol }

func (s *sheetSaver) change(at opened.Place) (c file.Change, err error) {
	if isOutside(at.Row, at.Col) {
		return c, errOutside
	}
	stored := s.stored[at]
	entry, isEntered := s.now.Cells[at]
	c.Cell = stored
	c.Row, c.Col = at.Row, at.Col
	switch {
	case entry != s.was.Cells[at]:
		c.Cell, c.Sets = file.Cell{Row: at.Row, Col: at.Col, Area: areaOf(at)}, file.ItsFormula|file.ItsValue
		c.IsResult = entry.Formula != "" || !isEntered
		if entry.Formula != "" {
			err = s.setFormula(&c, entry.Formula)
		}
	case stored.Role == file.Lost && !isEntered && s.now.values[at].Kind() == sheet.KindEmpty: // a spill had marked it with an empty formula
		c.Role, c.Sets = file.Plain, file.ItsFormula
	case !stored.IsConstant() || s.filled[[2]int{at.Row, at.Col}] || !isEntered:
		c.IsResult = true
		err = s.fitArea(&c)
	default: // a constant, which may be one that we cannot read
		return c, nil
	}
	if err != nil {
		return c, err
	}
	if err := s.setValue(&c); err != nil {
		return c, err
	}
	if c.Value != stored.Value {
		c.Sets |= file.ItsValue
	}
	return c, nil
}

// fitArea gives an array formula that is in the file the area that it now fills.
func (s *sheetSaver) fitArea(c *file.Change) error {
	at := opened.Place{Row: c.Row, Col: c.Col}
	area := cmp.Or(s.now.spills[at], areaOf(at))
	switch {
	case c.Role == file.Array, c.Role == file.DataTable:
		return s.checkFree(c.Area)
	case c.Role == file.Dynamic && !isStorable(s.now.values[at]) && s.checkFree(c.Area) == nil: // Excel is to find its area
	case c.Role == file.Dynamic && area != c.Area:
		c.Area, c.Sets = area, file.ItsArea
	case c.Role == file.Plain && area.Size() > 1: // it uses a name that has become a range
		c.Role, c.Area, c.Sets = file.Dynamic, area, file.ItsFormula
	}
	return nil
}

// checkFree returns an error if something has been entered in the fixed area of a formula.
func (s *sheetSaver) checkFree(a file.Area) error {
	if isOutside(a.Bottom, a.Right) {
		return errOutside
	}
	for at := range placesIn(a) {
		entry, isEntered := s.now.Cells[at]
		if isEntered && (at.Row != a.Top || at.Col != a.Left) && (entry != s.was.Cells[at] || !entry.Constant.Is(formula.Hard)) {
			return fmt.Errorf("its formula fills %v, and Excel cannot also hold what is entered in %s; clear one of the two", a, sheet.Addr(at.Row, at.Col))
		}
	}
	return nil
}

// isStorable reports whether a file can have v as a value. Excel keeps the newer errors, such as #SPILL!, in another way.
func isStorable(v sheet.Value) bool {
	classic := []string{"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#NULL!"}
	return v.Kind() != sheet.KindError || slices.Contains(classic, v.String()) && !errors.Is(v.Err(), sheet.ErrUnsupported)
}

func (s *sheetSaver) setValue(c *file.Change) error {
	v := s.now.values[opened.Place{Row: c.Row, Col: c.Col}]
	c.Value = file.Value{Kind: v.Kind()}
	switch {
	case !isStorable(v) && !c.IsResult:
		return fmt.Errorf("it has no formula for Excel to compute, and its value is %w", v.Err())
	case !isStorable(v):
		c.Value = file.Value{}
		s.draft.AskToRecalculate()
	case v.Kind() == sheet.KindNumber, v.Kind() == sheet.KindBool:
		c.Value.Number = v.Float()
	case v.Kind() != sheet.KindEmpty:
		c.Value.Text = v.String()
	}
	return file.CheckText("its text", c.Value.Text, 32767)
}

// formats returns what has changed in the number formats.
func (s *sheetSaver) formats() (file.Formats, error) {
	f := file.Formats{Rows: make(map[int]string), Columns: make(map[int]string), Of: func(row, col int) (string, bool) {
		code, own := s.now.format(row, col), opened.Place{Row: row, Col: col}
		return code, code != s.was.format(row, col) || s.now.Formats[own] != s.was.Formats[own]
	}}
	for _, at := range inOrder(slices.AppendSeq(slices.Collect(maps.Keys(s.now.Formats)), maps.Keys(s.was.Formats))) {
		switch code := s.now.Formats[at]; {
		case code == s.was.Formats[at]:
		case isOutside(at.Row, at.Col):
			return f, cellError(s.now.name, at, fmt.Errorf("it has a format, and %w", errOutside))
		case at.Col == 0:
			f.Rows[at.Row] = code
		case at.Row == 0:
			f.Columns[at.Col] = code
		default:
			f.Cells = append(f.Cells, areaOf(at))
		}
	}
	return f, nil
}
