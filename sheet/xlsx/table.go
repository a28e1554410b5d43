package xlsx

import (
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// tableNames returns the tables of a sheet as the names that a book has for them.
func tableNames(s *file.Sheet) (names []file.Name) {
	for _, t := range s.Tables {
		a := formula.Area{Sheet: strings.TrimSpace(s.Name), Top: t.Area.Top, Left: t.Area.Left, Bottom: t.Area.Bottom, Right: t.Area.Right}
		table := formula.Table{Area: a, Columns: t.Columns, Headers: t.Headers, Totals: t.Totals}
		names = append(names, file.Name{Name: t.Name, Formula: table.String()})
	}
	return names
}

// tables defines those of a sheet.
func (l *loader) tables(from *file.Sheet) error {
	for _, n := range tableNames(from) {
		_, err := formula.ParseDefinition(n.Formula)
		if err == nil && formula.IsName(n.Name) {
			err = l.book.DefineName(n.Name, n.Formula)
		} else {
			err = l.refuseName(l.book.DefineName, n.Name, "the table "+n.Name+" cannot be read")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// tableArea returns the range that a text such as Sales[Price] or [@Qty] stands for in a cell.
func (t *translator) tableArea(at site, text string) (formula.Area, bool) {
	named := func(upper string) *formula.Table { return t.definitions[scopedName{nil, upper}].Table() }
	return formula.TableArea(text, at.row, func(_, name string) *formula.Table {
		if name != "" || at.sheet == nil {
			return named(name)
		}
		for _, own := range at.sheet.Tables {
			table := named(strings.ToUpper(own.Name))
			if table != nil && table.Holds(strings.TrimSpace(at.sheet.Name), at.row, at.col) {
				return table
			}
		}
		return nil
	})
}
