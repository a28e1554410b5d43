package formula

import (
	"fmt"
	"slices"
)

// A call is that of a reserved function.
type call struct {
	f    *function
	args []expr
}

// A namedCall is that of any other. The user's function comes first, so a new built-in one breaks no program.
// A LAMBDA that has a defined name comes last.
type namedCall struct {
	call // its function may be nil
	name string
}

// omitted is an argument that is left out, as in IF(A1,,2).
type omitted struct{}

func (omitted) eval(*evaluator) operand { return operand{} }

func (c *namedCall) eval(e *evaluator) operand {
	own := e.env.Func(c.name)
	if own == nil && !IsBuiltIn(c.name) && !IsExcels(c.name) {
		if defined := e.eval(&name{text: c.name, otherwise: omitted{}}); defined.closure != nil {
			return e.invoke(defined, c.args)
		}
	}
	if own == nil && c.f != nil {
		if reason := c.f.refusal(c.name, len(c.args)); reason != "" {
			return operand{value: Unsupported(BadValue, reason)}
		}
		return c.call.eval(e)
	}
	if own == nil && IsExcels(c.name) {
		return lackingFunc(c.name)(e, nil)
	}
	if own == nil {
		return operand{value: ErrorOf(BadName, fmt.Sprintf("there is no function named %s", c.name))}
	}
	given := make([]Arg, len(c.args))
	for i, arg := range c.args {
		given[i] = e.grid(e.eval(arg)).arg()
	}
	if e.inCycle() {
		return operand{value: e.cycle}
	}
	return operand{value: own(given)}
}

func (c *call) eval(e *evaluator) operand {
	if c.f.choose != nil {
		return c.f.choose(e, c.args)
	}
	a := args{e, c.args, make([]operand, len(c.args))}
	var spread []int // the arguments that have many values where the function takes one
	for i, arg := range c.args {
		switch o, p := e.eval(arg), c.f.param(i); {
		case p.isGrid():
			a.operands[i] = o
		case !o.isMany():
			a.operands[i].value = e.convert(e.single(o), p)
		case p == aStrict && o.isReference():
			a.operands[i].value = ErrorOf(BadValue, "this function takes a cell, and not a range")
		default:
			a.operands[i], spread = o, append(spread, i)
		}
	}
	if spread == nil {
		return c.run(a)
	}
	operands := make([]operand, len(spread))
	for n, i := range spread {
		operands[n] = a.operands[i]
	}
	return e.lift(operands, func(values []Value) Value {
		for n, i := range spread {
			a.operands[i] = operand{value: e.convert(values[n], c.f.param(i))}
		}
		if o := c.run(a); !o.isMany() {
			return e.single(o)
		}
		return Unsupported(BadValue, "an array of ranges or of arrays is not supported")
	})
}

func (c *call) run(a args) operand {
	for i, o := range a.operands {
		if p := c.f.param(i); o.value.Kind == Error && !p.isGrid() && p != anything {
			return o
		}
	}
	return c.f.apply(a)
}

func (e *evaluator) convert(v Value, to param) Value {
	switch {
	case v.Kind == Error:
		return v
	case to == aStrict && v.Kind == Bool:
		return ErrorOf(BadValue, "this function takes a number, and not TRUE or FALSE")
	case to == aNumber, to == aStrict:
		return e.toNumber(v)
	case to == aText:
		return TextOf(v.String())
	case to == aBool:
		return v.toBool()
	}
	return v
}

// args are the arguments of one run of a function, as its params have made them.
type args struct {
	*evaluator
	exprs    []expr
	operands []operand
}

func (a args) len() int { return len(a.operands) }

// given reports whether an argument is there. One that is left out between commas is not, and reads as empty.
func (a args) given(i int) bool { return i < a.len() && a.exprs[i] != expr(omitted{}) }

func (a args) value(i int) Value    { return a.operands[i].value }
func (a args) number(i int) float64 { return a.value(i).Number }
func (a args) text(i int) string    { return a.value(i).Text }
func (a args) bool(i int) bool      { return a.number(i) != 0 }
func (a args) grid(i int) grid      { return a.evaluator.grid(a.operands[i]) }

// numberOr is for an optional number or boolean. One that is left out between commas is 0, as it is to most functions.
func (a args) numberOr(i int, absent float64) float64 {
	if i >= a.len() {
		return absent
	}
	return a.number(i)
}

// each visits some grids. It says of each value whether it stood in a cell or an array, or was given directly.
func (a args) each(from, to int, visit func(v Value, inCell bool)) {
	for _, o := range a.operands[from:to] {
		if !o.isReference() && o.array == nil {
			visit(o.value, false)
			continue
		}
		for entry := range a.evaluator.grid(o).all() {
			visit(entry.Value, true)
		}
	}
}

// numbers returns those of some grids as SUM finds them, or else the first error.
func (a args) numbers(from, to int) (all []float64, failed Value) {
	for _, o := range a.operands[from:to] {
		if !o.isReference() && o.array == nil {
			o.value = a.toNumber(o.value)
		}
		g := a.evaluator.grid(o)
		for entry := range g.all() {
			if v := g.counted(entry); v.Kind == Number {
				all = append(all, v.Number)
			} else if v.Kind == Error && failed.Kind != Error {
				failed = v
			}
		}
	}
	return slices.Clip(all), failed
}
