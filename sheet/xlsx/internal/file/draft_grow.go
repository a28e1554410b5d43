package file

import (
	"maps"
	"slices"
	"strconv"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// This file adds the rows and cells that a sheet lacks. Each goes into a gap between
// addresses, so a row or cell that has no address still follows the one that it followed.

func (w *sheetWriter) addCells() {
	rows, numbers := make(map[int]*splice.Element), make(map[*splice.Element]int)
	for row, n := range w.rows() {
		rows[n], numbers[row] = row, n
	}
	var added []*splice.Element
	wanted := slices.AppendSeq(slices.Collect(maps.Keys(w.missing)), maps.Keys(w.formats.Rows))
	slices.Sort(wanted)
	for _, n := range slices.Compact(wanted) {
		if rows[n] == nil {
			rows[n] = w.data.New("row", "r", strconv.Itoa(n))
			added, numbers[rows[n]] = append(added, rows[n]), n
		}
		if code, ok := w.formats.Rows[n]; ok {
			w.formatRow(rows[n], code)
		}
		if len(w.missing[n]) > 0 {
			w.addToRow(rows[n], n)
		}
	}
	merge(w.data, added, numbers)
}

func (w *sheetWriter) addToRow(row *splice.Element, n int) {
	numbers := make(map[*splice.Element]int)
	for c, at := range cellsOf(row, n) {
		numbers[c] = at.col
	}
	cols := slices.Sorted(slices.Values(w.missing[n]))
	var added []*splice.Element
	for _, col := range cols {
		c := row.New("c", "r", sheet.Addr(n, col), "s", w.styleAt(row, col))
		w.formatCell(c, place{n, col})
		w.change(c, w.changes[place{n, col}])
		added, numbers[c] = append(added, c), col
	}
	merge(row, added, numbers)
	row.Set("spans", "") // a hint, which may no longer hold
	row.Compact()
	w.widen(Area{n, cols[0], n, cols[len(cols)-1]})
}

// merge puts some elements, which are in order, among the children of a parent. A child with no number stays behind them.
func merge(parent *splice.Element, added []*splice.Element, numbers map[*splice.Element]int) {
	var all []*splice.Element
	for _, child := range parent.Children() {
		n, isNumbered := numbers[child]
		for len(added) > 0 && (!isNumbered || numbers[added[0]] < n) {
			all, added = append(all, added[0]), added[1:]
		}
		all = append(all, child)
	}
	parent.SetChildren(append(all, added...))
}

// styleAt returns the style that an empty place has from its row or column, and that a cell there has to name.
func (w *sheetWriter) styleAt(row *splice.Element, col int) string {
	if isTrue(row.Get("customFormat")) {
		return row.Get("s")
	}
	for _, group := range w.root.All("cols") {
		for _, c := range group.Children() {
			if number(c, "min") <= col && col <= number(c, "max") {
				return c.Get("style")
			}
		}
	}
	return ""
}

// widen has the area that the sheet says it uses take in another.
func (w *sheetWriter) widen(a Area) {
	dimension := w.root.Child("dimension")
	if dimension == nil {
		return
	}
	if old, err := parseArea(dimension.Get("ref")); err == nil {
		a = Area{min(a.Top, old.Top), min(a.Left, old.Left), max(a.Bottom, old.Bottom), max(a.Right, old.Right)}
		dimension.Set("ref", a.String())
	}
}
