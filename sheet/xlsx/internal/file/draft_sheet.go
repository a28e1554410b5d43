package file

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// A Change is what to do to one cell.
type Change struct {
	Cell                  // as it is to be
	Sets                  Aspects
	IsResult              bool   // its value is from a formula, its own or another cell's
	RowInput, ColumnInput string // the addresses, for a data table; it may lack one
}

// Aspects are the parts of a cell that a [Change] sets.
type Aspects uint8

// The aspects.
const (
	ItsFormula Aspects = 1 << iota // with its role and area; a constant has none
	ItsArea                        // that of the formula that it has
	ItsValue
)

type place struct{ row, col int }

// A sheetWriter makes the changes to one Sheet.
type sheetWriter struct {
	*Draft
	root, data *splice.Element
	formats    Formats
	width      float64 // for a new column element, as Excel hides a column that has none
	changes    map[place]Change
	missing    map[int][]int // by row, in order, the columns of the changes that have found no cell
}

// Apply makes all the changes to a sheet. No two are of the same cell.
func (d *Draft) Apply(s *Sheet, changes []Change, formats Formats) error {
	if len(changes) == 0 && formats.isEmpty() {
		return nil
	}
	w := &sheetWriter{Draft: d, formats: formats, width: s.DefaultWidth, root: d.root(s.part), changes: make(map[place]Change, len(changes)), missing: make(map[int][]int)}
	w.data = w.root.Ensure("sheetData", "sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols")
	for _, a := range formats.Cells {
		w.changes[place{a.Top, a.Left}] = Change{}
	}
	for _, c := range changes {
		w.changes[place{c.Row, c.Col}] = c
	}
	if err := w.unshare(s); err != nil {
		return err
	}
	w.formatColumns()
	w.changeCells()
	w.addCells()
	w.data.Compact()
	return nil
}

// rows yields each row with its number. A row or a cell that has no address comes next.
func (w *sheetWriter) rows() iter.Seq2[*splice.Element, int] {
	return func(yield func(*splice.Element, int) bool) {
		n := 0
		for _, row := range w.data.All("row") {
			n = cmp.Or(number(row, "r"), n+1)
			if !yield(row, n) {
				return
			}
		}
	}
}

func cellsOf(row *splice.Element, n int) iter.Seq2[*splice.Element, place] {
	return func(yield func(*splice.Element, place) bool) {
		at := place{n, 0}
		for _, c := range row.All("c") {
			at.col++
			if addr := c.Get("r"); addr != "" {
				at.row, at.col, _ = parseCell(addr) // the reader has checked it
			}
			if !yield(c, at) {
				return
			}
		}
	}
}

// cells yields every cell, and keeps only one row in pieces at a time.
func (w *sheetWriter) cells(yield func(*splice.Element, place) bool) {
	for row, n := range w.rows() {
		for c, at := range cellsOf(row, n) {
			if !yield(c, at) {
				return
			}
		}
		row.Compact()
	}
}

// unshare gives its own text to each copy of a shared formula whose first cell loses that formula.
func (w *sheetWriter) unshare(s *Sheet) error {
	isReplaced := func(at place) bool { return w.changes[at].Sets&ItsFormula != 0 }
	if !slices.ContainsFunc(s.Cells, func(c Cell) bool { return c.Formula != "" && isReplaced(place{c.Row, c.Col}) }) {
		return nil
	}
	lost, copies := make(map[string]bool), make(map[place]string)
	for c, at := range w.cells {
		switch f := c.Child("f"); {
		case f == nil || f.Get("t") != "shared":
		case !isReplaced(at):
			copies[at] = f.Get("si")
		case f.HasContent():
			lost[f.Get("si")] = true
		}
	}
	for _, c := range s.Cells {
		at := place{c.Row, c.Col}
		if number, isCopy := copies[at]; !isCopy || !lost[number] {
			continue
		}
		if _, _, err := formula.Parse(c.Formula); err != nil { // so it has not been moved to this cell
			return fmt.Errorf("%s shares the formula %.80q, which cannot be read, with a cell that has been edited", sheet.Addr(c.Row, c.Col), c.Formula)
		}
		change := w.changes[at]
		if change.Sets == 0 {
			change.Cell = c
		}
		change.Sets |= ItsFormula
		w.changes[at] = change
	}
	return nil
}

// changeCells changes the cells that the sheet has, and notes the others.
func (w *sheetWriter) changeCells() {
	found := make(map[place]bool)
	for c, at := range w.cells {
		w.formatCell(c, at)
		if change, ok := w.changes[at]; ok {
			w.change(c, change)
			found[at] = true
		}
	}
	for at := range w.changes {
		if !found[at] {
			w.missing[at.row] = append(w.missing[at.row], at.col)
		}
	}
}
