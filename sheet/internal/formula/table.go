package formula

import (
	"fmt"
	"strings"
)

// This file evaluates tables, and references to them such as Sales[Price]. See table_parse.go for their syntax.

// A Table is a range whose columns have names. It is the definition of a name, which
// then stands for its rows of data. Those are at least one.
type Table struct {
	Area            Area // with its headers and totals. It always names its sheet
	Columns         []string
	Headers, Totals bool           // whether it has such a row
	places          map[string]int // of the columns, from 0, by their names in upper case
}

// Table returns the table that f defines, or nil.
func (f Formula) Table() *Table {
	t, _ := f.root.(*Table)
	return t
}

// Holds reports whether a cell is in t.
func (t *Table) Holds(sheet string, row, col int) bool {
	a := t.Area
	return a.Top <= row && row <= a.Bottom && a.Left <= col && col <= a.Right && strings.EqualFold(a.Sheet, sheet)
}

func (t *Table) data() Area {
	a := t.Area
	if t.Headers {
		a.Top++
	}
	if t.Totals {
		a.Bottom--
	}
	return a
}

func (t *Table) eval(e *evaluator) operand { return t.data().eval(e) }

// column returns the number in its sheet of a column whose name is in upper case, or 0.
func (t *Table) column(name string) int {
	place, ok := t.places[name]
	if !ok {
		place, ok = t.places[trim(name)]
	}
	if !ok {
		return 0
	}
	return t.Area.Left + place
}

// tableRows is a set of the parts of a table.
type tableRows uint8

const (
	headerRow tableRows = 1 << iota
	dataRows
	totalsRow
	thisRow
)

// A tableRef is a reference to some rows and columns of a table.
type tableRef struct {
	text        string // as it was written
	sheet, name string // the name is in upper case, and "" for the table that the formula is in
	rows        tableRows
	first, last string // the columns in upper case, or "" for all
}

func (r *tableRef) eval(e *evaluator) operand {
	o, lack := r.follow(e)
	if lack != "" { // Excel would refuse the formula, so IFERROR must not hide the slip
		o.value = Unsupported(BadRef, fmt.Sprintf("in %.80s, %s", r.text, lack))
	}
	return o
}

// follow evaluates r, or else says what the book lacks.
func (r *tableRef) follow(e *evaluator) (o operand, lack string) {
	if r.sheet != "" && !e.env.HasSheet(r.sheet) {
		return operand{value: NoSheet(r.sheet)}, ""
	}
	t, lack := r.table(e)
	if t == nil {
		return o, lack
	}
	if r.first != "" && (t.column(r.first) == 0 || t.column(r.last) == 0) {
		return o, "the table has no such column"
	}
	_, row, _ := e.env.Home()
	a, ok := r.within(t, row)
	switch {
	case ok:
		return a.eval(e), ""
	case r.rows == thisRow:
		return operand{value: ErrorOf(BadValue, fmt.Sprintf("in %.80s, the formula's row is not one of the table's data", r.text))}, ""
	}
	return operand{value: ErrorOf(BadRef, fmt.Sprintf("in %.80s, the table has no such row", r.text))}, ""
}

func (r *tableRef) table(e *evaluator) (t *Table, lack string) {
	if r.name == "" {
		return e.env.HomeTable(), "the table needs its name, as the formula is not in one"
	}
	f, ok := e.env.Name(r.sheet, r.name)
	if ok && f.Table() == nil {
		e.eval(&name{sheet: r.sheet, text: r.name}) // if it stands in for a table that could not be read, its hard error says so
	}
	return f.Table(), "there is no table of that name"
}

// within returns what r covers of t, for a formula in some row.
func (r *tableRef) within(t *Table, row int) (Area, bool) {
	a, data := t.Area, t.data()
	if r.first != "" {
		first, last := t.column(r.first), t.column(r.last)
		a.Left, a.Right = min(first, last), max(first, last)
	}
	switch r.rows {
	case thisRow:
		a.Top, a.Bottom = max(row, data.Top), min(row, data.Bottom)
	case headerRow:
		a.Bottom = data.Top - 1
	case headerRow | dataRows:
		a.Bottom = data.Bottom
	case dataRows:
		a.Top, a.Bottom = data.Top, data.Bottom
	case dataRows | totalsRow:
		a.Top = data.Top
	case totalsRow:
		a.Top = data.Bottom + 1
	}
	return a, a.Left > 0 && a.Top <= a.Bottom
}

func (r *tableRef) isOneRow() bool    { return r.rows&dataRows == 0 }
func (r *tableRef) isOneColumn() bool { return r.first != "" && r.first == r.last }

// bound returns the most rows and columns that r can have, given the definitions of names.
// It looks none up for one cell, such as Sales[@Qty].
func (r *tableRef) bound(definition func(sheet, name string) (Formula, bool)) (rows, cols int) {
	rows, cols = MaxRow, MaxCol
	if r.isOneRow() {
		rows = 1
	}
	if r.isOneColumn() {
		cols = 1
	}
	if r.name == "" || rows == 1 && cols == 1 {
		return rows, cols
	}
	f, _ := definition(r.sheet, r.name)
	if t := f.Table(); t != nil {
		if a, ok := r.within(t, t.data().Top); ok {
			return a.Bottom - a.Top + 1, a.Right - a.Left + 1
		}
	}
	return 1, 1 // an error value
}

// TableArea returns the area of a text that is one reference to a table, as a formula in some row would find
// it. It gives find the sheet and the name in upper case that come before the brackets; either may be "".
func TableArea(text string, row int, find func(sheet, name string) *Table) (Area, bool) {
	if !strings.Contains(text, "[") {
		return Area{}, false
	}
	f, err := ParseDefinition(text)
	r, ok := f.root.(*tableRef)
	if err != nil || !ok {
		return Area{}, false
	}
	t := find(r.sheet, r.name)
	if t == nil {
		return Area{}, false
	}
	return r.within(t, row)
}
