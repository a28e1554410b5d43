package xlsx

import (
	"iter"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/internal/opened"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// A snapshot is one state of a book, as plain data.
type snapshot struct {
	sheets  []*sheetSnapshot
	names   []sheet.DefinedName
	tables  []namedTable // those of the names that are
	options sheet.Options
}

type sheetSnapshot struct {
	name string
	opened.Contents
	values map[opened.Place]sheet.Value // of the cells that are not empty, once they are computed
	spills map[opened.Place]file.Area   // by the cell that has the formula
}

// inputsOf returns what has been entered in a book.
func inputsOf(book *sheet.Book) *snapshot {
	b := &snapshot{names: book.Names(), options: book.Options()}
	b.tables = tablesOf(b.names)
	for _, s := range book.Sheets() {
		b.sheets = append(b.sheets, &sheetSnapshot{name: s.Name(), Contents: opened.ContentsOf(s)})
	}
	return b
}

// sheet returns that of a name, or nil.
func (b *snapshot) sheet(name string) *sheetSnapshot {
	for _, s := range b.sheets {
		if sheetKey(s.name) == sheetKey(name) {
			return s
		}
	}
	return nil
}

func (b *snapshot) compute(book *sheet.Book) {
	for _, s := range b.sheets {
		s.compute(book.Sheet(s.name))
	}
}

func (s *sheetSnapshot) compute(from *sheet.Sheet) {
	s.values, s.spills = make(map[opened.Place]sheet.Value, len(s.Cells)), make(map[opened.Place]file.Area)
	for addr, v := range from.Between(1, 1, formula.MaxRow, formula.MaxCol).All() {
		s.values[placeOf(addr)] = v
	}
	for at, e := range s.Cells {
		if e.Formula == "" || !s.isSpilled(at.Row+1, at.Col) && !s.isSpilled(at.Row, at.Col+1) {
			continue
		}
		for addr := range from.Block(sheet.Addr(at.Row, at.Col) + "#").All() {
			if last := placeOf(addr); addr != "" && last != at {
				s.spills[at] = file.Area{Top: at.Row, Left: at.Col, Bottom: last.Row, Right: last.Col}
			}
		}
	}
}

func (s *sheetSnapshot) isSpilled(row, col int) bool {
	at := opened.Place{Row: row, Col: col}
	_, isEntered := s.Cells[at]
	return !isEntered && s.values[at].Kind() != sheet.KindEmpty
}

// format returns that of a cell, which may be that of its row or column.
func (s *sheetSnapshot) format(row, col int) string {
	for _, at := range []opened.Place{{Row: row, Col: col}, {Row: row}, {Col: col}} {
		if code := s.Formats[at]; code != "" {
			return code
		}
	}
	return ""
}

func placeOf(addr string) opened.Place {
	row, col, _ := sheet.RowCol(addr) // it is from a block
	return opened.Place{Row: row, Col: col}
}

func areaOf(at opened.Place) file.Area {
	return file.Area{Top: at.Row, Left: at.Col, Bottom: at.Row, Right: at.Col}
}

func placesIn(a file.Area) iter.Seq[opened.Place] {
	return func(yield func(opened.Place) bool) {
		for row := a.Top; row <= a.Bottom; row++ {
			for col := a.Left; col <= a.Right; col++ {
				if !yield(opened.Place{Row: row, Col: col}) {
					return
				}
			}
		}
	}
}
