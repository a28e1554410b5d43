package formula

import (
	"fmt"
	"strconv"
	"strings"
)

// This file parses what operators work on: references, constants, names and calls.

func (p *parser) operand() expr {
	p.skipSpace()
	start := p.at
	if x, ok := p.foreign(); ok {
		return x
	}
	if v, ok := p.variable(); ok {
		if p.peek("(") {
			p.skipSpace()
		}
		return p.invoked(v)
	}
	sheet := p.sheetPrefix()
	if first, last, ok := p.ends(); ok {
		return p.reference(sheet, first, last)
	}
	if v, ok := p.errorValue(); ok {
		return v
	}
	if sheet == "" {
		if v, ok := p.literal(); ok && v.Kind == Number {
			return number(v.Number)
		} else if ok {
			return v
		}
		switch {
		case p.take("{"):
			return p.array()
		case p.open():
			return p.invoked(p.bracketed())
		}
	}
	at := p.at
	if text := p.word(); IsFunctionName(text) && (sheet == "" || !p.peek("(")) {
		return p.invoked(p.named(sheet, text, start))
	}
	if p.err == nil {
		p.at = at
	}
	p.unexpected(map[bool]string{true: "a value", false: "a cell or a range"}[sheet == ""])
	return nil
}

func (p *parser) reference(sheet string, first, last corner) (x expr) {
	a := spanOf(sheet, first, last)
	drifts := func(c corner) bool { return c.row > 0 && !c.fixedRow || c.col > 0 && !c.fixedCol }
	switch x = a; {
	case p.inName && (drifts(first) || drifts(last)):
		x = drifting{sheet, first, last}
	case a.isCell() && sheet == "":
		x = nearCell{int32(a.Top), int32(a.Left)}
	case sheet == "":
		x = nearArea{int32(a.Top), int32(a.Left), int32(a.Bottom), int32(a.Right)}
	}
	if first == last && first.mayBeName() {
		return &name{sheet, strings.ToUpper(p.input[first.from:first.to]), x}
	}
	if p.rewriting {
		if p.corners = append(p.corners, first); last != first {
			p.corners = append(p.corners, last)
		}
	}
	return x
}

func (p *parser) errorValue() (Value, bool) {
	v, rest, ok := cutError(p.rest())
	p.at = len(p.input) - len(rest)
	return v, ok
}

// literal reads a number or a text, if one comes next.
func (p *parser) literal() (Value, bool) {
	if start, length := p.at, numberLength(p.rest()); length > 0 {
		n, err := strconv.ParseFloat(p.rest()[:length], 64)
		if p.at += length; err != nil {
			p.fail(start, "this number is too large")
		}
		return NumberOf(n), true
	}
	if p.peek(`"`) {
		return TextOf(p.quoted(`"`)), true
	}
	return Value{}, false
}

func (p *parser) bracketed() expr {
	start, union := p.at-1, false
	x := p.binary(0)
	for mayBeReference(x) && p.take(",") {
		x, union = p.binary(0), true
	}
	if p.close("an operator or )"); union {
		return lacking("unions of ranges", p.input[start:p.at])
	}
	return bracketed{x}
}

// array reads the rest of a constant such as {1,2;3,4}.
func (p *parser) array() expr {
	a := new(array)
	for more := true; more; more = p.take(";") {
		start := p.at
		for more := true; more; more = p.take(",") {
			a.values = append(a.values, p.element())
		}
		if a.rows++; a.rows == 1 {
			a.cols = len(a.values)
		} else if len(a.values) != a.rows*a.cols {
			p.fail(start, "each row of an array must have as many values as the first")
		}
	}
	if !p.take("}") {
		p.unexpected("a comma, a semicolon or }")
	}
	return a
}

func (p *parser) element() Value {
	negative := p.take("-")
	p.skipSpace()
	start := p.at
	v, ok := p.literal()
	if !ok {
		v, ok = p.errorValue()
	}
	if !ok {
		v, ok = parseBool(p.word())
	}
	if !ok || negative && v.Kind != Number {
		p.fail(start, "an array constant holds only numbers, text, TRUE, FALSE and error values")
	}
	if negative {
		return NumberOf(-v.Number)
	}
	return v
}

// booleans are shared by all formulas, of which a sheet may hold millions.
var booleans = [...]expr{BoolOf(false), BoolOf(true)}

func (p *parser) named(sheet, text string, start int) expr {
	upper := strings.ToUpper(text)
	if !p.open() {
		if v, ok := parseBool(text); ok && sheet == "" {
			return booleans[int(v.Number)]
		}
		return &name{sheet, upper, ErrorOf(BadName, fmt.Sprintf("%.40q is no cell, and no defined name; put text in double quotes", text))}
	}
	// In a file, Excel marks the functions that are newer than its format.
	upper = strings.TrimPrefix(strings.TrimPrefix(upper, "_XLFN."), "_XLWS.")
	c := call{p.function(upper), p.argumentsOf(upper)}
	switch {
	case upper == "SINGLE" && len(c.args) == 1 && len(upper) < len(text):
		return implicit{c.args[0]}
	case c.f == nil && len(upper) < len(text): // it is Excel's, however new
		return &namedCall{call{lazyFn("*r", lackingFunc(upper)).within(oneValue), c.args}, upper}
	case !IsReserved(upper):
		return &namedCall{c, upper}
	}
	if reason := c.f.refusal(upper, len(c.args)); reason != "" {
		p.fail(start, "%s", reason)
	}
	return &c
}

// arguments reads the rest of a call. It gives next the arguments so far, to read one more.
func (p *parser) arguments(next func(before []expr) expr) (args []expr) {
	for more := !p.peek(")"); more; more = p.take(",") {
		if p.peek(",") || p.peek(")") {
			args = append(args, omitted{})
		} else {
			args = append(args, next(args))
		}
	}
	p.close("an operator, a comma or )")
	return append(make([]expr, 0, len(args)), args...) // with no room to spare, as it is kept
}

func (p *parser) open() bool {
	if !p.take("(") {
		return false
	}
	if p.depth++; p.depth > maxDepth {
		p.fail(p.at-1, "the formula is nested more than %d levels deep", maxDepth)
	}
	return true
}

func (p *parser) close(wanted string) {
	if p.depth--; !p.take(")") {
		p.unexpected(wanted)
	}
}
