package formula

import "strings"

// mappings are the functions that call a LAMBDA for each value, row or column.
var mappings = table{
	"MAP":    anyBranch(arrayFn("aa*a", mapped)),
	"BYROW":  arrayFn("aa", byRow).within(firstArgument),
	"BYCOL":  arrayFn("aa", byColumn).within(firstArgument),
	"REDUCE": arrayFn("aa|a", reduce),
	"SCAN":   anyBranch(arrayFn("aa|a", scan)),
}

// callback calls the last argument, which is a LAMBDA or the bare name of a function, as in BYROW(A1:C9,SUM).
// Whether it does may turn on values, so it calls nothing after a #CYCLE!.
func (a args) callback(given ...expr) operand {
	last := a.len() - 1
	if a.inCycle() {
		return operand{value: a.cycle}
	}
	if n, ok := a.exprs[last].(*name); ok && a.operands[last].closure == nil && IsExcels(n.text) {
		function := strings.TrimPrefix(n.text, "_XLETA.") // as a file has it
		return a.eval(&namedCall{call{builtIn[function], given}, function})
	}
	return a.invoke(a.operands[last], given)
}

// element returns the result of a callback as one place of an array.
func (e *evaluator) element(o operand) Value {
	if o.isMany() {
		return ErrorOf(Calc, "the LAMBDA must give one value, as an array cannot hold arrays")
	}
	return e.single(o)
}

// fewBlanks is how many empty rows at the end of a range are passed one by one. If there are more, one stands for all.
const fewBlanks = 1 << 12

// pieces are an argument that is passed to a callback bit by bit. Those of a range are references, for ROW and OFFSET.
type pieces struct {
	from grid
	*array
}

func (a args) pieces(i int) pieces { return pieces{a.grid(i), a.arrayOf(a.operands[i])} }

// distinct returns a number of rows past which all are like the last.
func (p pieces) distinct() int {
	if p.from.isReference() && p.rows-p.kept() <= fewBlanks {
		return p.rows
	}
	return p.kept()
}

func (p pieces) part(row, col, rows, cols int) expr {
	isBlank := p.distinct() < p.rows && row >= p.kept()-1
	switch {
	case p.from.isReference() && !isBlank:
		return evaluated(p.from.part(row, col, rows, cols).operand)
	case rows == 1 && cols == 1:
		return p.at(row, col)
	}
	return evaluated(grid{p.from.e, operand{array: p.array}}.part(row, col, rows, cols).operand)
}

func mapped(a args) operand {
	all, rows, cols, kept := make([]pieces, a.len()-1), 1, 1, 1
	for i := range all {
		all[i] = a.pieces(i)
		rows, cols, kept = max(rows, all[i].rows), max(cols, all[i].cols), max(kept, all[i].distinct())
	}
	for _, p := range all {
		if p.rows != rows || p.cols != cols {
			return operand{value: Unsupported(BadValue, "MAP over arrays of different sizes is not supported")}
		}
	}
	given := make([]expr, len(all))
	return a.tabulate(rows, cols, kept, func(row, col int) Value {
		for i, p := range all {
			given[i] = p.part(row, col, 1, 1)
		}
		return a.element(a.callback(given...))
	})
}

func byRow(a args) operand {
	p := a.pieces(0)
	return a.tabulate(p.rows, 1, p.distinct(), func(row, _ int) Value { return a.element(a.callback(p.part(row, 0, 1, p.cols))) })
}

func byColumn(a args) operand {
	p := a.pieces(0)
	return a.tabulate(1, p.cols, 1, func(_, col int) Value { return a.element(a.callback(p.part(0, col, p.rows, 1))) })
}

// folding returns the values of REDUCE or SCAN, and a function that takes in one and returns
// the result so far. With nothing to start from, the first value is the first result.
func (a args) folding() (p pieces, step func(row, col int) operand) {
	p = a.pieces(a.len() - 2)
	sofar, started := a.operands[0], a.len() == 3 && a.given(0)
	return p, func(row, col int) operand {
		if started {
			sofar = a.callback(evaluated(sofar), p.part(row, col, 1, 1))
		} else {
			sofar, started = operand{value: p.at(row, col)}, true
		}
		return sofar
	}
}

func reduce(a args) (result operand) {
	p, step := a.folding()
	for i := 0; i < p.rows*p.cols && !a.inCycle() && a.work < maxWork; i++ {
		result = step(i/p.cols, i%p.cols)
	}
	if failed, ok := a.exhausted(); ok {
		return operand{value: failed}
	}
	return a.chosen(result)
}

func scan(a args) operand {
	p, step := a.folding()
	return a.tabulate(p.rows, p.cols, p.rows, func(row, col int) Value { return a.element(step(row, col)) })
}
