package formula

import (
	"slices"
	"strings"
)

// This file has the variables of LET and LAMBDA, and parses the calls that declare and use them.

// A variable is one node, which stands where it is declared and wherever it is used. So the parser
// settles what each word means, and a defined name never sees the variables of a formula that uses it.
type variable struct {
	text      string // in upper case
	bound     expr   // what LET gives it; nil for a parameter of a LAMBDA
	optional  bool   // it is a parameter that was written as [x]
	otherwise expr   // what the word means if the user has defined a LET or LAMBDA that binds nothing
}

// A binding gives a variable its value. It leads to those that were in force when it was made.
type binding struct {
	variable *variable
	operand  operand
	omitted  bool
	outer    *binding
}

func (b *binding) find(v *variable) *binding {
	for b != nil && b.variable != v {
		b = b.outer
	}
	return b
}

func (v *variable) eval(e *evaluator) operand {
	if b := e.scope.find(v); b != nil {
		return b.operand
	}
	return v.otherwise.eval(e)
}

// A file writes each variable with the first of these, but declares an optional one with the second.
const variablePrefix, optionalPrefix = "_XLPM.", "_XLOP."

// argumentsOf reads the arguments of a function, which may declare variables for those that follow.
func (p *parser) argumentsOf(function string) []expr {
	if function != "LET" && function != "LAMBDA" {
		return p.arguments(func([]expr) expr { return p.binary(0) })
	}
	outer := len(p.variables)
	defer func() { p.variables = p.variables[:outer] }()
	if function == "LET" {
		return p.arguments(p.letArgument)
	}
	return p.arguments(p.lambdaArgument)
}

// letArgument brings a variable into scope after its value, so in LET(x,x+1,x) the second x is an outer one.
func (p *parser) letArgument(before []expr) expr {
	if len(before)%2 == 0 {
		return p.declarationOrValue()
	}
	x := p.binary(0)
	if v, ok := before[len(before)-1].(*variable); ok {
		v.bound, p.variables = x, append(p.variables, v)
	}
	return x
}

func (p *parser) lambdaArgument([]expr) expr {
	x := p.declarationOrValue()
	if v, ok := x.(*variable); ok {
		p.variables = append(p.variables, v)
	}
	return x
}

// declarationOrValue reads a new variable, if x or [x] comes next and then a comma.
func (p *parser) declarationOrValue() expr {
	ahead := p.scanner
	optional := ahead.take("[")
	ahead.skipSpace()
	text := strings.ToUpper(ahead.word())
	if !IsName(text) || optional && !ahead.take("]") || !ahead.peek(",") {
		return p.binary(0)
	}
	if rest, found := strings.CutPrefix(text, optionalPrefix); found {
		text, optional = variablePrefix+rest, true
	}
	return &variable{text: text, optional: optional, otherwise: p.operand()}
}

// variable reads one that is in scope, if it comes next.
func (p *parser) variable() (*variable, bool) {
	if len(p.variables) == 0 {
		return nil, false
	}
	ahead := p.scanner
	if first, last, ok := ahead.ends(); ok && !first.mayBeName() && max(first.col, last.col) <= excelCols {
		return nil, false // a:a and a$1 are cells, though there is a variable a
	}
	ahead = p.scanner
	text := strings.TrimPrefix(strings.ToUpper(ahead.word()), "_XLFN.")
	if ahead.peek("!") || ahead.peek("(") && IsExcels(text) && !strings.HasPrefix(text, variablePrefix) {
		return nil, false // YEAR(year) calls the function
	}
	for _, v := range slices.Backward(p.variables) {
		if v.text == text {
			p.scanner = ahead
			return v, true
		}
	}
	return nil, false
}

// invoked reads the calls that follow x, if that may be a LAMBDA, as in LAMBDA(x,x+1)(2).
func (p *parser) invoked(x expr) expr {
	for mayBeLambda(x) && strings.HasPrefix(p.rest(), "(") && p.open() {
		x = &invocation{x, p.argumentsOf("")}
	}
	return x
}

func mayBeLambda(x expr) bool {
	switch x := x.(type) {
	case source:
		return mayBeLambda(x.expr)
	case bracketed:
		return mayBeLambda(x.expr)
	case *namedCall:
		return mayBeLambda(&x.call)
	case *call:
		return x.f == nil || x.f.choose != nil
	case *variable, *invocation:
		return true
	}
	return false
}
