package formula

import (
	"fmt"
	"maps"
	"math"
	"strings"
)

// A table has the functions of one family, by name.
type table map[string]*function

// builtIn has all the families. It is filled in init, as INDIRECT leads back to the parser.
var builtIn = make(table)

func init() {
	for _, family := range []table{
		aggregates, conditions, dates, information, logic, lookups, mathematics, money,
		normal, references, regression, statistics, texts, trigonometry,
		lambdas, mappings, reshaping, selections, depreciation, interest, moments, spills,
		counting, ranking, trends, numerals,
	} {
		maps.Copy(builtIn, family)
	}
	for name, draw := range drawing {
		builtIn[name] = draw(0)
	}
}

// reserved has the names that no program could ever define. Its own function takes the place of any other.
const reserved = " SUM AVERAGE MIN MAX PRODUCT COUNT COUNTA IF IFERROR AND OR NOT TRUE FALSE ABS INT SQRT SIN COS ROUND MOD POWER PI CONCAT LEN INDEX "

// IsBuiltIn reports whether there is a function of that name, in upper case.
func IsBuiltIn(name string) bool { return builtIn[name] != nil }

// IsReserved reports whether a user may not define a function of that name, in upper case.
func IsReserved(name string) bool {
	return IsBuiltIn(name) && strings.Contains(reserved, " "+name+" ")
}

// A param says what a function makes of an argument before it sees it.
//
// The first kinds take one value. Given many, the function runs for each, and its result is an array.
// But for anything, an error in one is the result, and the function does not run.
type param byte

const (
	aNumber  param = 'n'
	aStrict  param = 's' // a number, as the functions that came from Excel's add-ins want it: no boolean, and no range
	aText    param = 't'
	aBool    param = 'b'
	aValue   param = 'v'
	anything param = 'e'

	aRange  param = 'r' // a grid, as it is
	anArray param = 'a' // the same; and even in a formula of an old Excel, it is computed as an array
)

func (p param) isGrid() bool { return p == aRange || p == anArray }

// A function has one of apply and choose.
type function struct {
	params      string
	least, most int
	loop        int // how many of the last params repeat
	reach       reach
	apply       func(args) operand
	choose      func(*evaluator, []expr) operand // is given its arguments unevaluated, so that it can pick which to read
}

const many = math.MaxInt

// withParams reads a signature, such as "nn", "t|n" or "r*rv". It has a letter for each param.
// Those after a | are optional, and those after a * may come any number of times, or not at all.
func withParams(signature string) *function {
	fixed, repeated, _ := strings.Cut(signature, "*")
	required, optional, _ := strings.Cut(fixed, "|")
	f := &function{params: required + optional + repeated, least: len(required), most: len(required + optional), loop: len(repeated), reach: anySize}
	if f.loop > 0 {
		f.most = many
	}
	return f
}

// fn makes a function that gives a value.
func fn(signature string, apply func(args) Value) *function {
	return gridFn(signature, func(a args) operand { return operand{value: apply(a)} }).within(oneValue)
}

// gridFn makes a function that may give a reference or an array.
func gridFn(signature string, apply func(args) operand) *function {
	f := withParams(signature)
	f.apply = apply
	return f
}

// lazyFn makes a function that evaluates its own arguments.
func lazyFn(signature string, choose func(*evaluator, []expr) operand) *function {
	f := withParams(signature)
	f.choose = choose
	return f
}

func constant(v Value) *function { return fn("", func(args) Value { return v }) }

func ofOne(of func(x float64) Value) *function {
	return fn("n", func(a args) Value { return of(a.number(0)) })
}

// ofReal is ofOne for a function that gives a NaN or an infinity where it has no value.
func ofReal(of func(x float64) float64) *function {
	return ofOne(func(x float64) Value { return NumberOf(of(x)) })
}

func ofTwo(of func(x, y float64) Value) *function {
	return fn("nn", func(a args) Value { return of(a.number(0), a.number(1)) })
}

func (f *function) param(i int) param {
	if fixed := len(f.params) - f.loop; i >= fixed {
		i = fixed + (i-fixed)%f.loop
	}
	return param(f.params[i])
}

// refusal says what is wrong with a number of arguments, or returns "".
func (f *function) refusal(name string, n int) string {
	var takes string
	switch fixed := len(f.params) - f.loop; {
	case n >= f.least && n <= f.most && (n <= fixed || (n-fixed)%f.loop == 0):
		return ""
	case n > f.least && f.most == many:
		return fmt.Sprintf("the last arguments of %s come in sets of %d, but it has %d in all", name, f.loop, n)
	case f.most == many:
		takes = "at least " + arguments(f.least)
	case f.most == f.least:
		takes = arguments(f.most)
	default:
		takes = fmt.Sprintf("%d to %d arguments", f.least, f.most)
	}
	return fmt.Sprintf("%s takes %s, but has %d", name, takes, n)
}

func arguments(n int) string {
	if n == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", n)
}
