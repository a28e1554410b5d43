package formula

import "math"

var references = table{
	"INDEX":     gridFn("an|nn", index).within(reachOfIndex),
	"OFFSET":    gridFn("rnn|nn", offset).within(reachOfOffset),
	"INDIRECT":  gridFn("t|b", indirect),
	"ADDRESS":   fn("nn|nbt", address),
	"HYPERLINK": fn("t|v", hyperlink),
	"ROW":       coordinates(false),
	"COLUMN":    coordinates(true),
	"ROWS":      fn("a", countRows),
	"COLUMNS":   fn("a", countColumns),
}

// index is INDEX(range, row, column, area). It gives a reference, and reads none of
// the range. A row or column of 0 means all of them, and there is only one area.
func index(a args) operand {
	of, row, col, areas := a.grid(0), math.Trunc(a.number(1)), math.Trunc(a.numberOr(2, 0)), 1.0
	if of.value.Kind == Error {
		return of.operand
	}
	if a.given(3) {
		areas = math.Trunc(a.number(3))
	}
	bounds := of.area
	if !of.isReference() {
		rows, cols := of.size()
		bounds = Area{Top: 1, Left: 1, Bottom: rows, Right: cols}
	}
	whole := bounds
	if a.len() == 2 && whole.Top == whole.Bottom {
		row, col = 0, row
	}
	switch {
	case row < 0 || col < 0 || areas < 1:
		return operand{value: ErrorOf(BadValue, "INDEX counts from 1")}
	case a.len() == 2 && of.isReference() && whole.Top != whole.Bottom && whole.Left != whole.Right:
		return operand{value: ErrorOf(BadRef, "INDEX needs a row and a column for this range")}
	case areas > 1 || !narrow(&bounds.Top, &bounds.Bottom, row) || !narrow(&bounds.Left, &bounds.Right, col):
		return operand{value: ErrorOf(BadRef, "INDEX points outside its range")}
	case a.inCycle():
		return operand{value: a.cycle}
	}
	return of.part(bounds.Top-whole.Top, bounds.Left-whole.Left, bounds.Bottom-bounds.Top+1, bounds.Right-bounds.Left+1).operand
}

// narrow shrinks first..last to the nth of them, if there is one. An n of 0 keeps all.
func narrow(first, last *int, n float64) bool {
	if n-1 > float64(*last-*first) {
		return false
	}
	if n > 0 {
		*first += int(n) - 1
		*last = *first
	}
	return true
}

// chosen returns a reference that values have picked, unless one of them may have come of a #CYCLE!.
func (e *evaluator) chosen(o operand) operand {
	if e.inCycle() {
		return operand{value: e.cycle}
	}
	return o
}

// needsRange returns an error unless o is a reference.
func needsRange(o operand) Value {
	if o.isReference() || o.value.Kind == Error {
		return o.value
	}
	return ErrorOf(BadValue, "this function takes a range of cells here, and not a value or an array")
}

// fitsExcel reports whether a reference is within a sheet of Excel's.
func (g grid) fitsExcel() bool {
	s := g.shape()
	return s.rows-1 <= excelRows-g.area.Top && s.cols-1 <= excelCols-g.area.Left
}

// offset is OFFSET(range, rows, columns, height, width). It reads no cell.
func offset(a args) operand {
	from := a.grid(0)
	if failed := needsRange(from.operand); failed.Kind == Error {
		return operand{value: failed}
	}
	to, s, limit := from.area, from.shape(), shape{MaxRow, MaxCol}
	if from.fitsExcel() {
		limit = shape{excelRows, excelCols}
	}
	move := func(first, last *int, arg, length, limit int) bool {
		if !a.given(arg+2) && math.Abs(a.number(arg)) < 1 { // a whole column stays whole
			return true
		}
		size := float64(length)
		if a.given(arg + 2) {
			size = a.number(arg + 2)
		}
		// A negative size reaches back, and a fraction of one cell is a cell.
		start := float64(*first) + math.Trunc(a.number(arg))
		end := start + math.Copysign(max(math.Trunc(math.Abs(size))-1, 0), size)
		*first, *last = int(min(start, end)), int(max(start, end))
		return size != 0 && min(start, end) >= 1 && max(start, end) <= float64(limit)
	}
	if !move(&to.Top, &to.Bottom, 1, s.rows, limit.rows) || !move(&to.Left, &to.Right, 2, s.cols, limit.cols) {
		return operand{value: ErrorOf(BadRef, "OFFSET points outside the sheet, or at no cells")}
	}
	return a.chosen(operand{area: to})
}

// coordinates makes ROW, or COLUMN if across. It reads no cell.
func coordinates(across bool) *function {
	return gridFn("|r", func(a args) operand {
		_, row, col := a.env.Home()
		l := line{a.evaluator.grid(operand{area: Area{"", row, col, row, col}}), across}
		if a.given(0) {
			l.grid = a.grid(0)
		}
		if failed := needsRange(l.operand); failed.Kind == Error {
			return operand{value: failed}
		}
		first, _ := l.along(l.area.Top, l.area.Left)
		if l.len() == 1 {
			return operand{value: NumberOf(float64(first))}
		}
		rows, cols := l.along(l.len(), 1)
		if !across {
			rows, _ = l.size()
		}
		return a.tabulate(rows, cols, rows, func(row, col int) Value { return NumberOf(float64(first + row + col)) })
	}).within(func(m *measurer, args []expr) Size {
		if across {
			return Size{1, firstArgument(m, args).Cols}
		}
		return Size{firstArgument(m, args).Rows, 1}
	})
}

func countRows(a args) Value {
	if a.value(0).Kind == Error {
		return a.value(0)
	}
	rows, _ := a.grid(0).size()
	return NumberOf(float64(rows))
}

func countColumns(a args) Value {
	if a.value(0).Kind == Error {
		return a.value(0)
	}
	return NumberOf(float64(a.grid(0).shape().cols))
}
