package file

import (
	"maps"
	"slices"
	"strconv"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// Formats say how the number formats of a sheet have changed. A code of "" is none.
type Formats struct {
	Rows, Columns map[int]string // the new codes
	Cells         []Area         // the single cells whose own format has changed

	// Of returns the code that is to hold in a cell, and whether that is a change.
	Of func(row, col int) (code string, isNew bool)
}

func (f Formats) isEmpty() bool { return len(f.Rows)+len(f.Columns)+len(f.Cells) == 0 }

func (w *sheetWriter) formatCell(c *splice.Element, at place) {
	if code, isNew := w.formats.Of(at.row, at.col); isNew {
		c.Set("s", w.styleWith(number(c, "s"), code))
	}
}

func (w *sheetWriter) formatRow(row *splice.Element, code string) {
	style := w.styleWith(number(row, "s"), code)
	row.Set("s", style)
	row.Set("customFormat", flag(code != "" || style != "0"))
}

// formatColumns gives each column whose format changes an element of its own, cut out of the run that it was in.
func (w *sheetWriter) formatColumns() {
	for _, n := range slices.Sorted(maps.Keys(w.formats.Columns)) {
		list := w.root.Ensure("cols", "sheetPr", "dimension", "sheetViews", "sheetFormatPr")
		runs := list.Children()
		i := slices.IndexFunc(runs, func(run *splice.Element) bool { return number(run, "max") >= n })
		if i < 0 {
			i = len(runs)
		}
		if i == len(runs) || number(runs[i], "min") > n {
			runs = slices.Insert(runs, i, list.New("col", "min", strconv.Itoa(n), "max", strconv.Itoa(n), "width", numberText(w.width)))
		}
		run := runs[i]
		own := partOfRun(run, n, n)
		own[0].Set("style", w.styleWith(number(run, "style"), w.formats.Columns[n]))
		pieces := slices.Concat(partOfRun(run, number(run, "min"), n-1), own, partOfRun(run, n+1, number(run, "max")))
		list.SetChildren(slices.Replace(runs, i, i+1, pieces...))
	}
}

// partOfRun returns a copy of a run for some of its columns, unless those are none.
func partOfRun(run *splice.Element, first, last int) []*splice.Element {
	if first > last {
		return nil
	}
	part := run.Clone()
	part.Set("min", strconv.Itoa(first))
	part.Set("max", strconv.Itoa(last))
	return []*splice.Element{part}
}
