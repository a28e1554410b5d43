package formula

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// The limits of a formula. They bound the time and stack that one can take.
const (
	maxLength = 8192 // in characters
	maxDepth  = 256  // of brackets, those of functions too
)

// A Formula is parsed input that starts with "=".
type Formula struct{ root expr }

// IsZero reports whether f is no formula.
func (f Formula) IsZero() bool { return f.root == nil }

// A goFunc is a formula that is written in Go.
type goFunc func() Value

func (fn goFunc) eval(*evaluator) operand { return operand{value: fn()} }

// OfFunc returns a formula that stands for fn, so that a cell needs one field for either.
func OfFunc(fn func() Value) Formula { return Formula{goFunc(fn)} }

// Func returns what was given to [OfFunc], or nil.
func (f Formula) Func() func() Value {
	fn, _ := f.root.(goFunc)
	return fn
}

// Parse reads what was typed into a cell. That is a formula, or else a constant.
// The only error is a *SyntaxError.
func Parse(input string) (Value, Formula, error) {
	p := parser{scanner: scanner{input: input}}
	if !p.take("=") {
		return parseConstant(input), Formula{}, nil
	}
	if len(input) > maxLength*utf8.UTFMax || utf8.RuneCountInString(input) > maxLength {
		return Value{}, Formula{}, &SyntaxError{maxLength + 1, "the formula is longer than 8,192 characters"}
	}
	root := p.formula()
	if err := p.failure(); err != nil {
		return Value{}, Formula{}, err
	}
	return Value{}, Formula{root}, nil
}

func parseConstant(input string) Value {
	if input == "" {
		return Value{}
	}
	if text, found := strings.CutPrefix(input, "'"); found {
		return TextOf(text)
	}
	if n, ok := parseNumber(input); ok {
		return NumberOf(n)
	}
	if v, ok := parseBool(trim(input)); ok {
		return v
	}
	if v, rest, ok := cutError(trim(input)); ok && rest == "" {
		return v
	}
	return TextOf(input)
}

// IsFunctionName reports whether a formula could call name.
func IsFunctionName(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return (unicode.IsLetter(first) || first == '_') && span(name, 0, inWord) == len(name)
}
