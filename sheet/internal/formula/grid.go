package formula

import "iter"

// A grid is an argument as rows and columns, which count from 0. It is a reference, an array or a
// single value, and reads only what it is asked for. It may be a whole column, so a function
// must not visit each of its places: it goes through filled, or stops at height.
type grid struct {
	e *evaluator
	operand
}

func (e *evaluator) grid(o operand) grid { return grid{e, o} }

// size counts a whole column or row as Excel does, unless cells lie past that.
func (g grid) size() (rows, cols int) {
	switch {
	case g.array != nil:
		return g.array.rows, g.array.cols
	case !g.isReference():
		return 1, 1
	}
	a := g.area
	if a.Bottom == MaxRow && a.Top <= excelRows {
		a.Bottom = max(excelRows, g.e.env.LastRow(a))
	}
	if a.Right == MaxCol && a.Left <= excelCols {
		a.Right = excelCols
	}
	return a.Bottom - a.Top + 1, a.Right - a.Left + 1
}

// height returns a number of rows past which all is empty.
func (g grid) height() int {
	switch {
	case g.isReference():
		return max(g.e.env.LastRow(g.area)-g.area.Top+1, 0)
	case g.array == nil:
		return 1
	}
	for col := range g.array.cols {
		if g.array.at(g.array.rows-1, col).Kind != Empty {
			return g.array.rows
		}
	}
	return g.array.kept() - 1
}

// at reads one place. Which one may turn on values, so it reads nothing after a #CYCLE!.
func (g grid) at(row, col int) Value {
	switch {
	case g.array != nil:
		g.e.work++
		return g.array.at(row, col)
	case !g.isReference():
		return g.value
	case g.e.inCycle():
		return g.e.cycle
	}
	return g.e.note(g.e.env.Cell(g.area.Sheet, g.area.Top+row, g.area.Left+col))
}

// filled yields the places that are not empty, row by row. It reads none past the last that is taken.
func (g grid) filled() iter.Seq[Entry] {
	if g.isReference() {
		return g.inside(g.e.env.Filled(g.area))
	}
	return func(yield func(Entry) bool) {
		_, cols := g.size()
		for row := range g.height() {
			for col := range cols {
				if v := g.at(row, col); v.Kind != Empty && !yield(Entry{row, col, v}) {
					return
				}
			}
		}
	}
}

// all is filled for a caller that takes every place.
func (g grid) all() iter.Seq[Entry] {
	if g.isReference() {
		return g.inside(g.e.env.All(g.area))
	}
	return g.filled()
}

// equalTo is filled, but may leave out any place whose value has another [Key] than v. On a long
// column it costs what the matches do, and wakes only for them. The caller must test each.
func (g grid) equalTo(v Value) iter.Seq[Entry] {
	if !g.isReference() || g.area.Left != g.area.Right || g.e.inCycle() {
		return g.filled()
	}
	if entries, ok := g.e.env.Candidates(g.area, v); ok {
		return g.inside(entries)
	}
	return g.filled()
}

// inside turns the entries of a sheet into those of g.
func (g grid) inside(entries iter.Seq[Entry]) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for entry := range entries {
			if !yield(Entry{entry.Row - g.area.Top, entry.Col - g.area.Left, g.e.note(entry.Value)}) {
				return
			}
		}
	}
}

// part returns so many rows and columns, from a place on. For a reference they may
// reach past its edges, but not past those of the sheet. Its operand can be a function's result.
func (g grid) part(row, col, rows, cols int) grid {
	if a := &g.area; g.isReference() {
		a.Top, a.Left = a.Top+row, a.Left+col
		a.Bottom, a.Right = a.Top+min(rows-1, MaxRow-a.Top), a.Left+min(cols-1, MaxCol-a.Left)
	} else if whole := g.array; whole != nil {
		g.operand = g.e.tabulate(rows, cols, min(rows, max(whole.kept()-row, 1)), func(r, c int) Value { return whole.at(row+r, col+c) })
	}
	return g
}

// An Arg is an argument of a user's function.
type Arg struct {
	Rows, Cols int
	Filled     []Entry // row by row, counted from 0; a single value is there even if it is empty
}

func (g grid) arg() (a Arg) {
	if a.Rows, a.Cols = g.size(); !g.isMany() {
		a.Filled = []Entry{{Value: g.e.single(g.operand)}}
		return a
	}
	for entry := range g.all() {
		a.Filled = append(a.Filled, entry)
	}
	return a
}
