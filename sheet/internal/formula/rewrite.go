package formula

import (
	"slices"
	"strings"
)

// This file rewrites the formulas of a file as they would be typed. One that does not parse stays as it is.

// A source is an operand, and where it is in the input. Only a parser that is rewriting makes them.
type source struct {
	expr
	from, to int
}

func parseToRewrite(input string) (root expr, p *parser) {
	p = &parser{scanner: scanner{input: input}, rewriting: true}
	if root, _ = p.parse(); p.err != nil {
		return nil, p
	}
	return root, p
}

// Shift returns a formula as it would be if it were copied some rows down and some columns to the right.
func Shift(input string, rows, cols int) string {
	root, p := parseToRewrite(input)
	if root == nil {
		return input
	}
	var out strings.Builder
	at := 0
	for _, c := range p.corners {
		out.WriteString(input[at:c.from])
		out.WriteString(c.moved(rows, cols).String())
		at = c.to
	}
	return out.String() + input[at:]
}

// ShiftWithin is Shift for a paste. It reports false if a reference would go off an edge of the sheet.
func ShiftWithin(input string, rows, cols int) (string, bool) {
	_, p := parseToRewrite(input)
	for _, c := range p.corners {
		to := c.moved(rows, cols)
		wrapsRow := to.row != c.row && to.row != c.row+rows
		wrapsCol := to.col != c.col && to.col != c.col+cols
		if wrapsRow || wrapsCol {
			return "", false
		}
	}
	return Shift(input, rows, cols), true
}

// FromLegacy adds an @ wherever an Excel without dynamic arrays would have taken one cell of a
// range. It leaves out those before the names of which isOneValue, which may be nil, says so.
func FromLegacy(input string, isOneValue func(name string) bool) string {
	root, _ := parseToRewrite(input)
	if root == nil {
		return input
	}
	l := legacy{isOneValue: isOneValue}
	l.mark(root, true, false)
	if l.givesArray(root) {
		return "=@(" + l.insert(input)[strings.Index(input, "=")+1:] + ")"
	}
	return l.insert(input)
}

type legacy struct {
	isOneValue func(name string) bool
	marks      []int // where an @ goes
}

func (l *legacy) insert(input string) string {
	slices.Sort(l.marks)
	for _, at := range slices.Backward(l.marks) {
		input = input[:at] + "@" + input[at:]
	}
	return input
}

// mark visits x. It is told whether one value is wanted of that, and whether a function round it computes arrays.
func (l *legacy) mark(x expr, wantsOne, inArray bool) {
	switch x := x.(type) {
	case source:
		if wantsOne && !inArray && l.mayBeRange(x.expr) {
			l.marks, wantsOne = append(l.marks, x.from), false
		}
		l.mark(x.expr, wantsOne, inArray)
	case bracketed:
		l.mark(x.expr, wantsOne, inArray)
	case plus:
		l.mark(x.x, true, inArray)
	case implicit:
		l.mark(x.x, false, inArray)
	case *binary:
		l.mark(x.left, true, inArray)
		l.mark(x.right, true, inArray)
	case between:
		l.mark(x.from, false, inArray)
		l.mark(x.to, false, inArray)
	case *namedCall:
		if IsBuiltIn(x.name) { // of any other, we do not know where it takes a range
			l.mark(&x.call, wantsOne, inArray)
		}
	case *call:
		for i := 0; x.f != nil && x.f.refusal("", len(x.args)) == "" && i < len(x.args); i++ {
			// IF and its kin pass on a branch as it is, and take no hint to compute arrays.
			p, lazy := x.f.param(i), x.f.choose != nil
			l.mark(x.args[i], !p.isGrid() || lazy && wantsOne && !inArray, p == anArray || inArray && (!lazy || p.isGrid()))
		}
	}
}

func (l *legacy) mayBeRange(x expr) bool {
	switch x := x.(type) {
	case Area, nearArea:
		return !isCell(x)
	case between, overlap:
		return true
	case *tableRef:
		return !x.isOneRow() || !x.isOneColumn()
	case *name:
		return l.isOneValue == nil || !l.isOneValue(x.text)
	case *namedCall:
		return l.mayBeRange(&x.call)
	case *call: // such as OFFSET, or INDEX with a row that may say "all"
		if x.f == nil || x.f.choose != nil || x.f.refusal("", len(x.args)) != "" {
			return false
		}
		return x.f.reach(&measurer{names: l.name}, x.args) != one
	}
	return false
}

// name stands in for a definition, of which only the size counts.
func (l *legacy) name(_, text string) (Formula, bool) {
	if l.mayBeRange(&name{text: text}) {
		return Formula{nearArea{1, 1, MaxRow, MaxCol}}, true
	}
	return Formula{nearCell{1, 1}}, true
}

// givesArray reports whether an array constant may make the result an array, of which the first value counted.
func (l *legacy) givesArray(x expr) bool {
	switch x := x.(type) {
	case *array:
		return true
	case source:
		return l.givesArray(x.expr)
	case bracketed:
		return l.givesArray(x.expr)
	case *binary:
		return l.givesArray(x.left) || l.givesArray(x.right)
	case *namedCall:
		return IsBuiltIn(x.name) && l.givesArray(&x.call)
	case *call:
		for i := 0; x.f != nil && x.f.refusal("", len(x.args)) == "" && i < len(x.args); i++ {
			if (x.f.choose != nil || !x.f.param(i).isGrid()) && l.givesArray(x.args[i]) {
				return true
			}
		}
	}
	return false
}
