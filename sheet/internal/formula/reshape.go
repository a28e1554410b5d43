package formula

import (
	"cmp"
	"fmt"
	"math"
)

// reshaping has the functions that make, cut and join arrays.
var reshaping = table{
	"SEQUENCE":   arrayFn("n|nnn", sequence).within(reachOfSequence),
	"TRANSPOSE":  arrayFn("a", transpose).within(reachOfTranspose),
	"TAKE":       cutting(taken).within(firstArgument),
	"DROP":       cutting(dropped).within(firstArgument),
	"VSTACK":     arrayFn("a*a", stackDown),
	"HSTACK":     arrayFn("a*a", stackAcross),
	"CHOOSEROWS": choosing(false),
	"CHOOSECOLS": choosing(true),
	"MMULT":      arrayFn("aa", matrixProduct),
	"TOCOL":      flattening(false).within(reachOfToCol),
	"TOROW":      flattening(true).within(reachOfToRow),
}

// arrayFn is gridFn, but an array of one place becomes a value, so that an error in it is the result.
func arrayFn(signature string, apply func(args) operand) *function {
	return gridFn(signature, func(a args) operand {
		o := apply(a)
		if o.array != nil && !o.isMany() {
			return operand{value: o.array.values[0]}
		}
		return o
	})
}

// arrays reads all the arguments.
func (a args) arrays() []*array {
	all := make([]*array, a.len())
	for i, o := range a.operands {
		all[i] = a.arrayOf(o)
	}
	return all
}

// numberOrOne takes an argument that is left out between commas as absent, as the newer functions do.
func (a args) numberOrOne(i int) float64 {
	if !a.given(i) {
		return 1
	}
	return a.number(i)
}

// count returns n without its fraction, and within what an int can hold.
func count(n float64) int { return int(max(min(n, math.MaxInt32), -math.MaxInt32)) }

var emptyArray = operand{value: ErrorOf(Calc, "the result has no rows or no columns")}

func sequence(a args) operand {
	rows, cols, start, step := count(a.numberOrOne(0)), count(a.numberOrOne(1)), a.numberOrOne(2), a.numberOrOne(3)
	switch {
	case rows < 0 || cols < 0:
		return operand{value: ErrorOf(BadValue, "the size of a SEQUENCE cannot be negative")}
	case rows == 0 || cols == 0:
		return emptyArray
	}
	return a.tabulate(rows, cols, rows, func(row, col int) Value { return NumberOf(start + float64(step*float64(row*cols+col))) })
}

func transpose(a args) operand {
	of := a.arrayOf(a.operands[0])
	return a.tabulate(of.cols, of.rows, of.cols, func(row, col int) Value { return of.at(col, row) })
}

// cutting makes TAKE or DROP. Of a range they give a reference, and read nothing.
func cutting(cut func(n, length int) (from, left int)) *function {
	return arrayFn("an|n", func(a args) operand {
		g := a.grid(0)
		if g.value.Kind == Error {
			return operand{value: g.value}
		}
		rows, cols := g.size()
		row, col := 0, 0
		if a.given(1) {
			row, rows = cut(count(a.number(1)), rows)
		}
		if a.given(2) {
			col, cols = cut(count(a.number(2)), cols)
		}
		if rows <= 0 || cols <= 0 {
			return emptyArray
		}
		return a.chosen(g.part(row, col, rows, cols).operand)
	})
}

func taken(n, length int) (from, left int) {
	if n < 0 {
		return max(length+n, 0), min(-n, length)
	}
	return 0, min(n, length)
}

func dropped(n, length int) (from, left int) { return max(n, 0), length - max(n, -n) }

// padded is at for an array that is stacked with a larger one.
func (a *array) padded(row, col int) Value {
	if row >= a.rows || col >= a.cols {
		return ErrorOf(NotAvailable, "the stacked arrays have different sizes")
	}
	return a.at(row, col)
}

func stackDown(a args) operand {
	all, rows, cols, kept := a.arrays(), 0, 0, 0
	for _, part := range all {
		rows, cols, kept = rows+part.rows, max(cols, part.cols), rows+part.kept()
	}
	return a.tabulate(rows, cols, kept, func(row, col int) Value {
		i := 0
		for ; row >= all[i].rows; i++ {
			row -= all[i].rows
		}
		return all[i].padded(row, col)
	})
}

func stackAcross(a args) operand {
	all, rows, cols, kept := a.arrays(), 0, 0, 0
	for _, part := range all {
		rows, cols, kept = max(rows, part.rows), cols+part.cols, max(kept, part.kept())
	}
	for _, part := range all {
		if part.rows < rows {
			kept = max(kept, part.rows+1)
		}
	}
	return a.tabulate(rows, cols, kept, func(row, col int) Value {
		i := 0
		for ; col >= all[i].cols; i++ {
			col -= all[i].cols
		}
		return all[i].padded(row, col)
	})
}

// choosing makes CHOOSEROWS, or CHOOSECOLS if across. A negative number counts from the end.
func choosing(across bool) *function {
	return arrayFn("aa*a", func(a args) operand {
		all := a.arrays()
		from := records{all[0], across}
		if a.value(0).Kind == Error {
			return operand{value: a.value(0)}
		}
		var picks []int
		for _, numbers := range all[1:] {
			for i := range numbers.rows * numbers.cols {
				v := a.toNumber(numbers.at(i/numbers.cols, i%numbers.cols))
				n := count(v.Number)
				switch {
				case v.Kind == Error:
					return operand{value: v}
				case n == 0 || max(n, -n) > from.len():
					return operand{value: ErrorOf(BadValue, fmt.Sprintf("there is no number %d among %d rows or columns", n, from.len()))}
				case len(picks) > maxArray:
					return operand{value: Unsupported(BadNum, "too many rows or columns are chosen")}
				case n < 0:
					n += from.len() + 1
				}
				picks = append(picks, n-1)
			}
		}
		return a.pick(from, picks)
	})
}

// maxProducts bounds the time that MMULT can take.
const maxProducts = 1 << 28

func matrixProduct(a args) operand {
	all := a.arrays()
	x, y := all[0], all[1]
	if failed := cmp.Or(a.notNumbers(x), a.notNumbers(y)); failed.Kind == Error {
		return operand{value: failed}
	}
	switch {
	case x.cols != y.rows:
		return operand{value: ErrorOf(BadValue, "MMULT needs as many columns in its first array as there are rows in its second")}
	case len(x.values) > maxProducts/y.cols:
		return operand{value: Unsupported(BadNum, "the arrays are too large for MMULT")}
	}
	a.work += len(x.values) * y.cols / 32
	return a.tabulate(x.rows, y.cols, x.kept(), func(row, col int) Value {
		sum := 0.0
		for i := range x.cols {
			sum += float64(x.at(row, i).Number * y.at(i, col).Number)
		}
		return NumberOf(sum)
	})
}

// notNumbers returns an error unless an array has only numbers.
func (e *evaluator) notNumbers(a *array) Value {
	for _, v := range a.values {
		if v.Kind != Number {
			failed, _ := firstError(e.grid(operand{}).counted(Entry{Value: v}), ErrorOf(BadValue, "each value must be a number"))
			return failed
		}
	}
	return Value{}
}
