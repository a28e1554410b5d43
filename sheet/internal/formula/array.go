package formula

import "fmt"

// These bound the time and the memory that one array can take: the values that it has, and those that it keeps.
const maxPlaces, maxArray = 1 << 24, 1 << 22

// An array is values in rows and columns. It may keep fewer rows than it has, and the rest are
// then like the last that it keeps. So one that is computed from A:A costs what the filled rows do.
type array struct {
	rows, cols int
	values     []Value // row by row
}

func (a *array) kept() int { return len(a.values) / a.cols }

func (a *array) at(row, col int) Value { return a.values[min(row, a.kept()-1)*a.cols+col] }

func (a *array) eval(*evaluator) operand { return operand{array: a} }

// stretched is at for an array that meets a larger one. A single row or column repeats.
func (a *array) stretched(row, col int) Value {
	if a.rows == 1 {
		row = 0
	}
	if a.cols == 1 {
		col = 0
	}
	if row >= a.rows || col >= a.cols {
		return ErrorOf(NotAvailable, "the arrays have different sizes")
	}
	return a.at(row, col)
}

// tabulate returns an array of a function's results. The rows from kept on must be like the one before.
func (e *evaluator) tabulate(rows, cols, kept int, fn func(row, col int) Value) operand {
	if kept > maxArray/cols || rows > maxPlaces/cols {
		return operand{value: e.note(Unsupported(BadNum, fmt.Sprintf("an array of %d rows and %d columns is too large", rows, cols)))}
	}
	a := &array{rows, cols, make([]Value, kept*cols)}
	drawn := e.draws.all
	for i := range a.values {
		a.values[i] = e.note(fn(i/cols, i%cols))
	}
	if e.draws.all > drawn && kept < rows {
		return e.drawRest(a, fn)
	}
	return operand{array: a}
}

// arrayOf reads an operand of any size.
func (e *evaluator) arrayOf(o operand) *array {
	if o.isReference() && o.isMany() {
		g := e.grid(o)
		rows, cols := g.size()
		if o = e.tabulate(rows, cols, min(g.height()+1, rows), func(int, int) Value { return Value{} }); o.array != nil {
			for entry := range g.all() {
				o.array.values[entry.Row*cols+entry.Col] = entry.Value
			}
		}
	}
	if o.array == nil {
		return &array{1, 1, []Value{e.single(o)}}
	}
	return o.array
}

// lift calls fn with the values of some operands. If any has many, it does so for each place, and gives an array.
func (e *evaluator) lift(operands []operand, fn func([]Value) Value) operand {
	values, many := make([]Value, len(operands)), false
	for _, o := range operands {
		many = many || o.isMany()
	}
	if !many {
		for i, o := range operands {
			values[i] = e.single(o)
		}
		return operand{value: e.note(fn(values))}
	}
	arrays, rows, cols, kept := make([]*array, len(operands)), 1, 1, 1
	for i, o := range operands {
		arrays[i] = e.arrayOf(o)
		rows, cols = max(rows, arrays[i].rows), max(cols, arrays[i].cols)
	}
	for _, a := range arrays {
		if kept = max(kept, a.kept()); 1 < a.rows && a.rows < rows {
			kept = max(kept, a.rows+1)
		}
	}
	return e.tabulate(rows, cols, kept, func(row, col int) Value {
		for i, a := range arrays {
			values[i] = a.stretched(row, col)
		}
		return fn(values)
	})
}
