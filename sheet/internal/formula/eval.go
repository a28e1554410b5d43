package formula

import (
	"fmt"
	"strings"
)

// Eval returns the result of f, which is never Empty.
//
// It reads every operand, even after an error, but for the branches that IF and its kin do
// not take, and the cells that a look-up has no need of. Once it has read a #CYCLE! that is
// its result, and it goes on with only those reads that no value could have spared it.
// Short of that, the first [Hard] error that it meets is its result.
func (f Formula) Eval(env Env) Result {
	e := &evaluator{env: env}
	var r Result
	if o := e.eval(f.root); o.isMany() {
		r.Spill = &Spill{*e.arrayOf(o)}
		r.Value = r.Spill.At(0, 0)
	} else {
		r.Value = asResult(e.single(o))
	}
	if e.inCycle() {
		return Result{Value: e.cycle}
	}
	if e.hard.Kind == Error {
		r = Result{Value: asResult(e.hard)}
		if size := f.knownSize(); size != one {
			r.Spill = &Spill{filledWith(r.Value, size)}
		}
	}
	r.Marks |= e.marks
	return r
}

type evaluator struct {
	env   Env
	cycle Value              // the #CYCLE! that it has read, if any
	hard  Value              // the first hard error
	marks Marks              // for the result
	names map[string]operand // those that have been evaluated, or are under way

	scope        *binding // the variables that are in force
	nested, work int      // see maxNested and maxWork
	draws        draws
}

// An expr is a node of a parsed formula.
type expr interface {
	eval(*evaluator) operand
}

// An operand is a value, an array, or a reference that has not been read yet.
type operand struct {
	value Value
	area  Area
	array *array

	closure *closure // if it is a LAMBDA; its value is then #CALC!
}

func (o operand) isReference() bool { return o.area.Top != 0 }

// isMany reports whether o has more than one value.
func (o operand) isMany() bool {
	return o.array != nil && o.array.rows*o.array.cols > 1 || o.isReference() && !o.area.isCell()
}

func (e *evaluator) inCycle() bool { return e.cycle.Kind == Error }

// note must see each value that is read or computed, so that nothing can swallow these errors.
func (e *evaluator) note(v Value) Value {
	e.work += 1 + len(v.Text)/64
	switch {
	case v.Kind != Error:
	case v.Code == Cycle:
		e.cycle = v
	case v.Is(Hard) && e.hard.Kind != Error:
		e.hard = v
	}
	return v
}

func (e *evaluator) eval(x expr) operand {
	e.nested++
	o := x.eval(e)
	e.nested--
	e.note(o.value)
	return o
}

// single returns the value of an operand that must not have many.
func (e *evaluator) single(o operand) Value {
	switch {
	case o.isMany():
		rows, cols := e.grid(o).size()
		return e.note(Unsupported(BadValue, fmt.Sprintf(
			"an array of %d rows and %d columns is not supported where one value is needed", rows, cols)))
	case o.array != nil:
		return o.array.values[0]
	case o.isReference():
		return e.note(e.env.Cell(o.area.Sheet, o.area.Top, o.area.Left))
	}
	return o.value
}

// A Value or an Area is its own expr. The commonest have smaller forms, as a sheet may hold millions.
type (
	number   float64
	nearCell struct{ row, col int32 } // in the formula's own sheet
	nearArea struct{ top, left, bottom, right int32 }
)

func (v Value) eval(*evaluator) operand  { return operand{value: v} }
func (n number) eval(*evaluator) operand { return operand{value: NumberOf(float64(n))} }
func (c nearCell) eval(*evaluator) operand {
	return operand{area: Area{"", int(c.row), int(c.col), int(c.row), int(c.col)}}
}

func (a nearArea) eval(*evaluator) operand {
	return operand{area: Area{"", int(a.top), int(a.left), int(a.bottom), int(a.right)}}
}

func (a Area) eval(e *evaluator) operand {
	if a.Sheet != "" && !e.env.HasSheet(a.Sheet) {
		return operand{value: NoSheet(a.Sheet)}
	}
	return operand{area: a}
}

// NoSheet returns the #REF! for a sheet that the book lacks.
func NoSheet(name string) Value {
	switch { // Excel allows neither of these in a name
	case strings.Contains(name, "]"):
		return lacking("links to other files", name)
	case strings.Contains(name, ":"):
		return lacking("ranges of sheets", name)
	}
	return ErrorOf(BadRef, fmt.Sprintf("there is no sheet named %q", name))
}

// bracketed is (x). It is kept because a subtraction in brackets is not final.
type bracketed struct{ expr }

// plus is +x, which reads a reference and converts nothing.
type plus struct{ x expr }

func (p plus) eval(e *evaluator) operand {
	return e.lift([]operand{e.eval(p.x)}, func(v []Value) Value { return v[0] })
}

func firstError(values ...Value) (Value, bool) {
	for _, v := range values {
		if v.Kind == Error {
			return v, true
		}
	}
	return Value{}, false
}
