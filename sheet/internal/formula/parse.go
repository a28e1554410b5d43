package formula

import (
	"strings"
)

// A parser descends Excel's levels of precedence, from the loosest: comparison,
// &, + and -, * and /, ^, %, a sign or @, the space, and the colon. All group from the left, so
// 2^3^2 is 64, and a sign binds tighter than ^, so -2^2 is 4.
type parser struct {
	scanner
	depth     int
	inName    bool     // it is reading the definition of a name
	rewriting bool     // it is to note where things are
	corners   []corner // if so, those of the references

	variables []*variable // those in scope, the innermost last
	draws     int         // how many calls of RAND and its kin it has read
}

// infix lists the binary operators by level. One that starts another comes after it.
var infix = [][]operator{
	{notEqual, lessOrEqual, greaterOrEqual, equal, less, greater},
	{join},
	{add, subtract},
	{multiply, divide},
	{raise},
}

func (p *parser) formula() expr {
	root := p.binary(0)
	if p.peek(")") {
		p.skipSpace()
		p.fail(p.at, "this ) closes nothing")
	} else if p.skipSpace(); p.rest() != "" {
		p.unexpected("an operator")
	}
	if last, ok := root.(*binary); ok && !p.inName {
		last.final = true
	}
	return root
}

func (p *parser) binary(level int) expr {
	if level == len(infix) {
		return p.percent()
	}
	left := p.binary(level + 1)
	for {
		op, ok := p.operator(infix[level])
		if !ok {
			return left
		}
		left = &binary{op: op, left: left, right: p.binary(level + 1)}
	}
}

func (p *parser) operator(choices []operator) (operator, bool) {
	for _, op := range choices {
		if p.take(symbols[op]) {
			return op, true
		}
	}
	return 0, false
}

func (p *parser) percent() expr {
	x := p.signed()
	for p.take("%") {
		x = &binary{op: divide, left: x, right: number(100)}
	}
	return x
}

func (p *parser) signed() expr {
	switch {
	case p.take("-"):
		return &binary{op: multiply, left: p.signed(), right: number(-1)}
	case p.take("+"):
		return plus{p.signed()}
	case p.take("@"):
		return implicit{p.signed()}
	}
	p.skipSpace()
	start := p.at
	x := p.through()
	for mayBeReference(x) && p.spaceBeforeOperand() {
		at := p.at
		y := p.through()
		if isCell(x) && isCell(y) || !mayBeReference(y) { // a slip, and not an intersection
			if p.err == nil {
				p.at = at
			}
			p.unexpected("an operator")
		}
		x = overlap{x, y}
	}
	if p.rewriting {
		return source{x, start, p.at}
	}
	return x
}

func (p *parser) through() expr {
	x := p.spilled()
	for p.take(":") {
		x = between{x, p.spilled()}
	}
	return x
}

// spilled reads an operand, and the # of one such as A1# or INDEX(A:A,2)#.
func (p *parser) spilled() expr {
	x := p.operand()
	_, isCall := x.(*call)
	if (isCall || mayBeReference(x)) && strings.HasPrefix(p.rest(), "#") {
		p.at++
		return &call{builtIn["ANCHORARRAY"], []expr{x}}
	}
	return x
}

func (p *parser) spaceBeforeOperand() bool {
	next := span(p.input, p.at, isSpace)
	return next > p.at && span(p.input, next, func(r rune) bool { return inWord(r) || strings.ContainsRune("$'([", r) }) > next
}

func isCell(x expr) bool {
	a, ok := Formula{x}.Reference()
	return ok && a.isCell()
}

func mayBeReference(x expr) bool {
	switch x := x.(type) {
	case source:
		return mayBeReference(x.expr)
	case bracketed:
		return mayBeReference(x.expr)
	case nearCell, nearArea, Area, drifting, between, overlap, *name, *variable, *tableRef:
		return true
	}
	return false
}
