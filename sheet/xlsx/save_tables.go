package xlsx

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/internal/opened"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// tableOf returns the table that a name stands for, or nil.
func tableOf(n sheet.DefinedName) *formula.Table {
	f, _ := formula.ParseDefinition(n.Input) // the book has read it
	return f.Table()
}

// A namedTable is one of the book.
type namedTable struct {
	sheet.DefinedName
	*formula.Table
}

func tablesOf(names []sheet.DefinedName) (tables []namedTable) {
	for _, n := range names {
		if t := tableOf(n); t != nil {
			tables = append(tables, namedTable{n, t})
		}
	}
	return tables
}

// tableRound returns the name of the table that a cell is in, or "".
func (s *saver) tableRound(sheetName string, row, col int) string {
	for _, t := range s.now.tables {
		if t.Holds(sheetName, row, col) {
			return t.Name
		}
	}
	return ""
}

// saveTables writes each table that is new, or has another definition or an edited header.
func (s *saver) saveTables() error {
	for _, t := range s.now.tables {
		if err := s.saveTable(t); err != nil {
			return err
		}
	}
	return nil
}

func (s *saver) saveTable(t namedTable) error {
	isNew := !slices.Contains(s.was.names, t.DefinedName)
	if isNew {
		if err := s.checkTable(t); err != nil {
			return nameError(t.DefinedName, err)
		}
	}
	a := t.Area
	now, was := s.now.sheet(a.Sheet), s.was.sheet(a.Sheet)
	to := file.Table{Name: t.Name, Area: file.Area{Top: a.Top, Left: a.Left, Bottom: a.Bottom, Right: a.Right}, Headers: t.Headers, Totals: t.Totals, Columns: slices.Clone(t.Columns)}
	for i := range to.Columns {
		at := opened.Place{Row: a.Top, Col: a.Left + i}
		if !t.Headers || !isNew && now.Cells[at] == was.Cells[at] {
			continue
		}
		if err := s.nameColumn(&to, i, now.Cells[at].Constant); err != nil {
			return cellError(now.name, at, fmt.Errorf("it is a header of the table %s, %w", t.Name, err))
		}
	}
	if !isNew && slices.Equal(to.Columns, t.Columns) {
		return nil
	}
	if err := s.draft.SetTable(s.sheets[sheetKey(a.Sheet)], to); err != nil {
		return nameError(t.DefinedName, err)
	}
	return nil
}

func (s *saver) checkTable(t namedTable) error {
	a := t.Area
	switch {
	case s.now.sheet(a.Sheet) == nil:
		return fmt.Errorf("there is no sheet named %.40q", a.Sheet)
	case isOutside(a.Bottom, a.Right):
		return errOutside
	case t.Sheet != "":
		return errors.New("a table in Excel belongs to the whole book; define it there")
	}
	for _, other := range s.now.tables {
		if other.Name != t.Name && other.Holds(a.Sheet, max(a.Top, other.Area.Top), max(a.Left, other.Area.Left)) && other.Area.Top <= a.Bottom && other.Area.Left <= a.Right {
			return fmt.Errorf("it overlaps the table %s, which Excel does not allow", other.Name)
		}
	}
	for _, was := range s.was.tables {
		if was.Name == t.Name && sheetKey(was.Area.Sheet) != sheetKey(a.Sheet) {
			return errors.New("it is a table of the original, which cannot move to another sheet")
		}
	}
	return nil
}

// nameColumn gives a column the name in its header, as Excel takes any difference for damage.
func (s *saver) nameColumn(t *file.Table, i int, header formula.Value) error {
	isHeader := func(column string) bool { return strings.EqualFold(column, header.Text) }
	switch old := t.Columns[i]; {
	case header.Kind != formula.Text || header.Text == "":
		return fmt.Errorf("and so must be a text, such as %.40q", old)
	case isHeader(old):
	case slices.ContainsFunc(t.Columns, isHeader):
		return fmt.Errorf("which has another column named %.40q", header.Text)
	case s.usesColumn(old):
		return fmt.Errorf("and formulas know its column as %.40q; put that back, or change them too", old)
	}
	t.Columns[i] = header.Text
	return file.CheckText("and its text", header.Text, 255)
}

// usesColumn reports whether any formula or name may refer to a column of that name.
func (s *saver) usesColumn(name string) bool {
	plain := strings.NewReplacer("'", "", "@", "", " ", "")
	wanted := "[" + strings.ToUpper(plain.Replace(name)) + "]"
	uses := func(input string) bool {
		return strings.Contains(input, "[") && strings.Contains(strings.ToUpper(plain.Replace(input)), wanted)
	}
	for _, now := range s.now.sheets {
		for _, entry := range now.Cells {
			if uses(entry.Formula) {
				return true
			}
		}
	}
	return slices.ContainsFunc(s.now.names, func(n sheet.DefinedName) bool { return uses(n.Input) })
}
