package formula

import (
	"math"
	"slices"
)

// This file has what a formula needs to give more than one value.

var spills = table{
	"ANCHORARRAY": gridFn("r", wholeSpill),
	"ARRAY.FIXED": gridFn("ann", fixedArray).within(func(_ *measurer, args []expr) Size {
		return Size{literalOr(args[1], MaxRow), literalOr(args[2], MaxCol)}
	}),
	"DATA.TABLE": lazyFn("rr|r", dataTable).within(func(m *measurer, args []expr) Size {
		whole := m.of(args[0])
		return Size{max(whole.Rows-1, 1), max(whole.Cols-1, 1)}
	}),
}

// A Result is what a formula gives: the value of its own cell, and a spill if it has more than one.
type Result struct {
	Value
	Spill *Spill
}

// A Spill is the values that a formula puts in its own cell and in those below it and to its right.
type Spill struct{ values array }

// Size returns how many rows and columns s has.
func (s *Spill) Size() Size { return Size{s.values.rows, s.values.cols} }

// At returns the value at a row and column, which count from 0. It is never Empty.
func (s *Spill) At(row, col int) Value { return asResult(s.values.at(row, col)) }

// Equal reports whether two spills, which may be nil, have the same values.
func (s *Spill) Equal(other *Spill) bool {
	if s == other || s == nil || other == nil {
		return s == other
	}
	return s.Size() == other.Size() && slices.Equal(s.values.values, other.values.values)
}

// Fits reports whether s has room, from a place on. One that starts within a sheet of Excel's must end there.
func (s *Spill) Fits(row, col int) bool {
	last := Size{MaxRow, MaxCol}
	if row <= excelRows && col <= excelCols {
		last = Size{excelRows, excelCols}
	}
	return s.values.rows-1 <= last.Rows-row && s.values.cols-1 <= last.Cols-col
}

// asResult returns v as a cell shows it, when a formula has passed it on.
func asResult(v Value) Value {
	if v.Kind == Empty {
		return NumberOf(0)
	}
	v.Marks &^= Subtotal
	return v
}

// filledWith returns an array that has one value everywhere.
func filledWith(v Value, size Size) array {
	return array{size.Rows, size.Cols, slices.Repeat([]Value{v}, size.Cols)}
}

// wholeSpill is A1#, which a file writes as ANCHORARRAY(A1).
func wholeSpill(a args) operand {
	anchor := a.operands[0]
	if failed := needsRange(anchor); failed.Kind == Error {
		return operand{value: failed}
	}
	if anchor.isMany() {
		return operand{value: ErrorOf(BadRef, "# must follow one cell, and not a range")}
	}
	if a.inCycle() {
		return operand{value: a.cycle}
	}
	area, failed := a.env.Spill(anchor.area)
	return operand{value: failed, area: area}
}

// fixedArray is ARRAY.FIXED(values, rows, columns), which is an array formula of an old Excel.
func fixedArray(a args) operand {
	rows, cols := math.Trunc(a.number(1)), math.Trunc(a.number(2))
	if rows < 1 || cols < 1 || rows > excelRows || cols > excelCols {
		return operand{value: ErrorOf(BadValue, "ARRAY.FIXED needs a size that fits in a sheet")}
	}
	return a.tabulate(int(rows), int(cols), int(rows), a.arrayOf(a.operands[0]).stretched)
}

// lastSized is a formula, and the size that its spill had when a file was saved.
type lastSized struct {
	expr
	size Size
}

// WithLastSize returns f with the size that Excel found for its spill. Where we cannot compute
// f, all those cells show the error. Otherwise they would read as empty, which is wrong.
func (f Formula) WithLastSize(size Size) (_ Formula, ok bool) {
	fits := 1 <= size.Rows && size.Rows <= excelRows && 1 <= size.Cols && size.Cols <= excelCols
	return Formula{lastSized{f.root, size}}, fits && !f.IsZero() && size.Rows <= maxArray/size.Cols
}

// LastSize returns what was given to [Formula.WithLastSize], or the zero size.
func (f Formula) LastSize() Size {
	l, _ := f.root.(lastSized)
	return l.size
}

// knownSize returns the size of a result that could not be computed, as far as that is known.
func (f Formula) knownSize() Size {
	if l, ok := f.root.(lastSized); ok {
		return l.size
	}
	c, ok := f.root.(*namedCall)
	if !ok || c.name != "ARRAY.FIXED" && c.name != "DATA.TABLE" {
		return one
	}
	size := f.Reach(func(_, _ string) (Formula, bool) { return Formula{}, false })
	if size.Rows > maxArray/size.Cols {
		return one
	}
	return size
}
