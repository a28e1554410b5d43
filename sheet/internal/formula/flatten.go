package formula

import (
	"cmp"
	"slices"
)

// flattening makes TOCOL, or TOROW if across.
func flattening(across bool) *function {
	const skipBlanks, skipErrors = 1, 2
	return arrayFn("a|nb", func(a args) operand {
		skip := count(a.numberOr(1, 0))
		if skip < 0 || skip > skipBlanks|skipErrors {
			return operand{value: ErrorOf(BadValue, "what to skip is a number from 0 to 3")}
		}
		of := a.arrayOf(a.operands[0])
		isKept := func(v Value) bool {
			return (v.Kind != Empty || skip&skipBlanks == 0) && (v.Kind != Error || skip&skipErrors == 0)
		}
		rows := of.rows
		if !slices.ContainsFunc(of.values[len(of.values)-of.cols:], isKept) {
			rows = of.kept() // the rest are like the last, so A:A costs what its filled rows do
		}
		if rows > maxArray/of.cols {
			return operand{value: Unsupported(BadNum, "the array is too large to be put in one line")}
		}
		var kept []Entry
		for i := range rows * of.cols {
			row, col := i/of.cols, i%of.cols
			if v := of.at(row, col); isKept(v) {
				kept = append(kept, Entry{row, col, v})
			}
		}
		if a.numberOr(2, 0) != 0 {
			slices.SortStableFunc(kept, func(x, y Entry) int { return cmp.Compare(x.Col, y.Col) })
		}
		at := func(row, col int) Value { return kept[row+col].Value }
		switch {
		case len(kept) == 0:
			return emptyArray
		case across:
			return a.tabulate(1, len(kept), 1, at)
		}
		return a.tabulate(len(kept), 1, len(kept), at)
	})
}
