package formula

import (
	"math"
	"regexp"
)

var information = table{
	"ISBLANK":   valueTest(func(v Value) bool { return v.Kind == Empty }),
	"ISNUMBER":  valueTest(func(v Value) bool { return v.Kind == Number }),
	"ISTEXT":    valueTest(func(v Value) bool { return v.Kind == Text }),
	"ISNONTEXT": valueTest(func(v Value) bool { return v.Kind != Text }),
	"ISLOGICAL": valueTest(func(v Value) bool { return v.Kind == Bool }),
	"ISERROR":   valueTest(func(v Value) bool { return v.Kind == Error }),
	"ISERR":     valueTest(func(v Value) bool { return v.Kind == Error && v.Code != NotAvailable }),
	"ISNA":      valueTest(func(v Value) bool { return v.Kind == Error && v.Code == NotAvailable }),
	"ISREF":     fn("r", func(a args) Value { return BoolOf(a.operands[0].isReference()) }),
	"ISEVEN":    parityTest(0),
	"ISODD":     parityTest(1),
	"NA":        constant(ErrorOf(NotAvailable, "the formula calls NA")),
	"N":         ofFirstCell(numberOrZero),
	"T":         ofFirstCell(textOrNothing),

	"FORMULATEXT": fn("r", formulaText),
	"ISFORMULA":   fn("r", isFormula),
	"TYPE":        fn("a", typeOf),
	"ERROR.TYPE":  fn("e", errorType),
}

func typeOf(a args) Value {
	switch o := a.operands[0]; {
	case o.closure != nil:
		return NumberOf(128)
	case o.isMany() || o.array != nil:
		return NumberOf(64)
	}
	return NumberOf([...]float64{Empty: 1, Number: 1, Text: 2, Bool: 4, Error: 16}[a.single(a.operands[0]).Kind])
}

var errorTypes = map[Code]float64{Null: 1, Div0: 2, BadValue: 3, BadRef: 4, BadName: 5, BadNum: 6, NotAvailable: 7, Blocked: 9, Calc: 14}

func errorType(a args) Value {
	if a.value(0).Kind != Error {
		return ErrorOf(NotAvailable, "the value is no error")
	}
	return NumberOf(errorTypes[a.value(0).Code])
}

func isFormula(a args) Value {
	if failed, ok := a.notRanges(0, 1); ok {
		return failed
	}
	o := a.operands[0]
	if o.isMany() {
		return Unsupported(BadValue, "ISFORMULA of more than one cell is not supported")
	}
	return BoolOf(a.env.FormulaText(o.area.Sheet, o.area.Top, o.area.Left) != "")
}

func formulaText(a args) Value {
	o := a.operands[0]
	switch {
	case o.value.Kind == Error:
		return o.value
	case !o.isReference():
		return ErrorOf(BadValue, "FORMULATEXT takes a cell")
	}
	text := a.env.FormulaText(o.area.Sheet, o.area.Top, o.area.Left)
	if text == "" {
		return ErrorOf(NotAvailable, "the cell has no formula")
	}
	return TextOf(filePrefixes.ReplaceAllString(text, "$1"))
}

// filePrefixes matches what Excel writes before newer names in a file, and never shows. Its group is a quoted text.
var filePrefixes = regexp.MustCompile(`("[^"]*")|\b_xl(?:fn|ws|pm)\.`)

func valueTest(holds func(Value) bool) *function {
	return fn("e", func(a args) Value { return BoolOf(holds(a.value(0))) })
}

func parityTest(rest float64) *function {
	return fn("s", func(a args) Value { return BoolOf(math.Mod(wholeBelow(math.Abs(a.number(0))), 2) == rest) })
}

// ofFirstCell makes N or T. They take each value of an array, but only the first of a range.
func ofFirstCell(of func(grid, Value) Value) *function {
	return gridFn("r", func(a args) operand {
		g := a.grid(0)
		if g.isReference() {
			g = g.part(0, 0, 1, 1)
		}
		return a.lift([]operand{g.operand}, func(v []Value) Value { return of(g, v[0]) })
	}).within(firstArgument)
}

func numberOrZero(g grid, v Value) Value {
	if v = g.counted(Entry{Value: v}); v.Kind == Text {
		return NumberOf(0)
	}
	return v.ToNumber()
}

func textOrNothing(_ grid, v Value) Value {
	if v.Kind == Error {
		return v
	}
	return TextOf(v.Text)
}
