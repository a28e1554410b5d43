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

// localized is a constant as a locale has read it.
type localized struct{ Value }

// Localize reads input, which is no formula, as a book with a locale does. It returns a formula that
// stands for the value, or the zero one if [Parse] gives the same. See [Settings.ReadTyped] for year.
func (s Settings) Localize(input string, year func() (int, bool)) Formula {
	plain := parseConstant(input)
	if plain.Kind != Number && plain.Kind != Text || strings.HasPrefix(input, "'") {
		return Formula{}
	}
	if n, ok := s.ReadTyped(input, year); ok && NumberOf(n) != plain {
		return OfConstant(NumberOf(n))
	} else if !ok && plain.Kind == Number {
		return OfConstant(TextOf(input))
	}
	return Formula{}
}

// OfConstant returns a formula that stands for a number that a locale has read, or a text that it could not.
func OfConstant(v Value) Formula {
	if v.Kind == Text {
		v.Marks = Amount
	}
	return Formula{localized{v}}
}

// Constant returns what was given to [OfConstant], if f is from that.
func (f Formula) Constant() (Value, bool) {
	l, ok := f.root.(localized)
	return l.Value, ok
}

// Parse reads what was typed into a cell. That is a formula, or else a constant, as a book with no locale takes it.
// The only error is a *SyntaxError.
func Parse(input string) (Value, Formula, error) {
	p := parser{scanner: scanner{input: input}}
	root, isFormula := p.parse()
	switch {
	case !isFormula:
		return parseConstant(input), Formula{}, nil
	case p.err != nil:
		return Value{}, Formula{}, p.err
	}
	return Value{}, Formula{root}, nil
}

// ParseDefinition is Parse for what a name stands for. That is a formula, with or without its "=".
func ParseDefinition(input string) (Formula, error) {
	p := parser{scanner: scanner{input: input}, inName: true}
	root, _ := p.parse()
	return Formula{root}, p.failure()
}

func (p *parser) parse() (root expr, isFormula bool) {
	if !p.take("=") && !p.inName {
		return nil, false
	}
	if p.inName {
		if t, ok := p.tableDefinition(); ok {
			return t, true
		}
	}
	if len(p.input) > maxLength*utf8.UTFMax || utf8.RuneCountInString(p.input) > maxLength {
		p.err = &SyntaxError{maxLength + 1, "the formula is longer than 8,192 characters"}
		return nil, true
	}
	return p.formula(), true
}

// CutName reads a text such as "Rate" or "Other!Rate". It returns the name in upper case.
func CutName(text string) (sheet, upper string, ok bool) {
	s := scanner{input: trim(text)}
	sheet = s.sheetPrefix()
	if !IsName(s.rest()) {
		return "", "", false
	}
	return sheet, strings.ToUpper(s.rest()), true
}

// IsName reports whether a formula could use text as a defined name.
func IsName(text string) bool {
	c := (&scanner{input: text}).corner()
	_, isBool := parseBool(text)
	return IsFunctionName(text) && !isBool && (!c.isCell() || c.mayBeName())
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
	v := TextOf(input)
	if isAmount(input) {
		v.Marks = Amount
	}
	return v
}

// IsFunctionName reports whether a formula could call name.
func IsFunctionName(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return (unicode.IsLetter(first) || first == '_') && span(name, 0, inWord) == len(name)
}
