package formula

import (
	"cmp"
	"math"
)

var logic = table{
	"IF":      anyBranch(lazyFn("br|r", choose)),
	"IFS":     anyBranch(lazyFn("br*br", firstThatHolds)),
	"SWITCH":  anyBranch(lazyFn("vvr*r", switchOn)),
	"CHOOSE":  anyBranch(lazyFn("nr*r", chooseNth)),
	"IFERROR": lazyFn("ee", catching(func(v Value) bool { return v.Kind == Error })).within(oneValue),
	"IFNA":    lazyFn("ee", catching(func(v Value) bool { return v.Kind == Error && v.Code == NotAvailable })).within(oneValue),
	"AND":     overBools(func(trues, all int) bool { return trues == all }),
	"OR":      overBools(func(trues, _ int) bool { return trues > 0 }),
	"XOR":     overBools(func(trues, _ int) bool { return trues%2 == 1 }),
	"NOT":     fn("b", func(a args) Value { return BoolOf(!a.bool(0)) }),
	"TRUE":    constant(BoolOf(true)),
	"FALSE":   constant(BoolOf(false)),
}

// A chooser says which argument is the result, or gives that itself, with an index of -1.
type chooser func(arg func(i int) Value) (index int, instead Value)

// branch evaluates only the arguments that pick asks for, and the one that it picks, which may be
// a reference. But if one that it asks for has many values, all are evaluated, and it picks for each place.
func (e *evaluator) branch(exprs []expr, pick chooser) operand {
	operands, known, spread := make([]operand, len(exprs)), make([]bool, len(exprs)), false
	evaluate := func(i int) operand {
		if !known[i] && !e.inCycle() {
			operands[i], known[i] = e.eval(exprs[i]), true
		}
		return operands[i]
	}
	first := true
	index, instead := pick(func(i int) Value {
		if first { // no value could spare this one
			operands[i], known[i], first = e.eval(exprs[i]), true, false
		}
		if spread = spread || evaluate(i).isMany(); spread {
			return ErrorOf(BadValue, "") // which ends the choice
		}
		operands[i] = operand{value: e.single(operands[i])}
		return operands[i].value
	})
	switch {
	case spread:
		for i := range exprs {
			evaluate(i)
		}
	case index < 0 || e.inCycle():
		return operand{value: instead}
	default:
		return evaluate(index)
	}
	return e.lift(operands, func(values []Value) Value {
		index, result := pick(func(i int) Value { return values[i] })
		if index >= 0 {
			result = values[index]
		}
		if result.Kind == Empty {
			return NumberOf(0)
		}
		return result
	})
}

// choose is IF.
func choose(e *evaluator, exprs []expr) operand {
	return e.branch(exprs, func(arg func(int) Value) (int, Value) {
		switch condition := arg(0).toBool(); {
		case condition.Kind == Error:
			return -1, condition
		case condition.Number != 0:
			return 1, Value{}
		case len(exprs) == 3:
			return 2, Value{}
		}
		return -1, BoolOf(false)
	})
}

func firstThatHolds(e *evaluator, exprs []expr) operand {
	return e.branch(exprs, func(arg func(int) Value) (int, Value) {
		for i := 0; i < len(exprs); i += 2 {
			if condition := arg(i).toBool(); condition.Kind == Error {
				return -1, condition
			} else if condition.Number != 0 {
				return i + 1, Value{}
			}
		}
		return -1, ErrorOf(NotAvailable, "no condition of IFS holds")
	})
}

func switchOn(e *evaluator, exprs []expr) operand {
	return e.branch(exprs, func(arg func(int) Value) (int, Value) {
		v, i := arg(0), 1
		for ; i+1 < len(exprs) && v.Kind != Error; i += 2 {
			if other := arg(i); other.Kind == Error {
				return -1, other
			} else if isCase(v, other) {
				return i + 1, Value{}
			}
		}
		switch {
		case v.Kind == Error:
			return -1, v
		case i < len(exprs):
			return i, Value{}
		}
		return -1, ErrorOf(NotAvailable, "no case of SWITCH matches")
	})
}

// isCase compares as SWITCH does. Unlike with =, an empty cell is 0, but not "" or FALSE.
func isCase(x, y Value) bool {
	return cmp.Or(x.Kind, Number) == cmp.Or(y.Kind, Number) && compare(x, y) == 0
}

func chooseNth(e *evaluator, exprs []expr) operand {
	return e.branch(exprs, func(arg func(int) Value) (int, Value) {
		n := e.toNumber(arg(0))
		if n.Kind == Error {
			return -1, n
		}
		if index := math.Trunc(n.Number); 1 <= index && index < float64(len(exprs)) {
			return int(index), Value{}
		}
		return -1, ErrorOf(BadValue, "CHOOSE has no value with that number")
	})
}

// catching makes IFERROR or IFNA. They give a value, and never a reference.
func catching(caught func(Value) bool) func(*evaluator, []expr) operand {
	return func(e *evaluator, exprs []expr) operand {
		tried := e.lift([]operand{e.eval(exprs[0])}, func(v []Value) Value { return v[0] })
		needed := caught(tried.value)
		for i := 0; tried.array != nil && i < len(tried.array.values) && !needed; i++ {
			needed = caught(tried.array.values[i])
		}
		if !needed || e.inCycle() {
			return tried
		}
		return e.lift([]operand{tried, e.eval(exprs[1])}, func(v []Value) Value {
			if caught(v[0]) {
				return v[1]
			}
			return v[0]
		})
	}
}

// overBools makes AND, OR or XOR. They pass over text, unless it is given directly and spells TRUE or FALSE.
func overBools(holds func(trues, all int) bool) *function {
	return fn("r*r", func(a args) Value {
		var failed Value
		trues, all := 0, 0
		a.each(0, a.len(), func(v Value, inCell bool) {
			if b := v.toBool(); b.Kind == Bool && (v.Kind != Text || !inCell) {
				trues, all = trues+int(b.Number), all+1
			} else if v.Kind == Error && failed.Kind != Error {
				failed = v
			}
		})
		switch {
		case failed.Kind == Error:
			return failed
		case all == 0:
			return ErrorOf(BadValue, "no argument is TRUE, FALSE or a number")
		}
		return BoolOf(holds(trues, all))
	})
}
