package formula

import (
	"fmt"
	"math"
	"strings"
)

// A Kind is the type of a Value. Numbers sort before text, and text before booleans.
type Kind uint8

// The kinds.
const (
	Empty Kind = iota
	Number
	Text
	Bool
	Error
)

// A Code is one of the error values.
type Code uint8

// The codes. All but Cycle are Excel's.
const (
	Div0 Code = iota
	BadValue
	BadRef
	BadName
	BadNum
	NotAvailable
	Null
	Cycle
	Blocked // a spill has no room
	Calc
)

var codeNames = [...]string{"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#NULL!", "#CYCLE!", "#SPILL!", "#CALC!"}

func (c Code) String() string { return codeNames[c] }

// A Value is the content or result of a cell.
type Value struct {
	Kind   Kind
	Code   Code
	Marks  Marks
	Number float64 // for a Bool, 0 or 1
	Text   string  // for an Error, the reason
}

// Marks say more of a value than a user can see.
type Marks uint8

// The marks.
const (
	Hard     Marks = 1 << iota // an error that Excel would not have had, so no function may swallow it
	Amount                     // text that was typed, and would be a number in some locale
	Subtotal                   // the result of a formula that calls SUBTOTAL, which that function skips
)

// Is reports whether v has any of the marks.
func (v Value) Is(marks Marks) bool { return v.Marks&marks != 0 }

// Unsupported returns a [Hard] error.
func Unsupported(code Code, reason string) Value {
	return Value{Kind: Error, Code: code, Marks: Hard, Text: reason}
}

// smallest is the least number that Excel tells from zero.
const smallest = 0x1p-1022

// NumberOf returns n, or #NUM! for a NaN or an infinity.
func NumberOf(n float64) Value {
	switch {
	case math.IsNaN(n):
		return ErrorOf(BadNum, "the result is not a real number")
	case math.IsInf(n, 0):
		return ErrorOf(BadNum, "the result is too large")
	case math.Abs(n) < smallest:
		n = 0
	}
	return Value{Kind: Number, Number: n}
}

// TextOf returns the text s.
func TextOf(s string) Value { return Value{Kind: Text, Text: s} }

// BoolOf returns TRUE or FALSE.
func BoolOf(b bool) Value {
	if b {
		return Value{Kind: Bool, Number: 1}
	}
	return Value{Kind: Bool}
}

// ErrorOf returns an error value.
func ErrorOf(code Code, reason string) Value { return Value{Kind: Error, Code: code, Text: reason} }

// String returns what a cell shows, which is also what & takes.
func (v Value) String() string {
	switch v.Kind {
	case Number:
		return formatNumber(v.Number)
	case Bool:
		return [...]string{"FALSE", "TRUE"}[int(v.Number)]
	case Error:
		return v.Code.String()
	}
	return v.Text
}

// ToNumber returns v as arithmetic takes it with no book to ask: a Number, or else an Error.
func (v Value) ToNumber() Value {
	switch v.Kind {
	case Error:
		return v
	case Text:
		if n, ok := parseNumber(v.Text); ok {
			return NumberOf(n)
		}
		return ErrorOf(BadValue, whyNoNumber(v.Text))
	}
	return Value{Kind: Number, Number: v.Number}
}

// toBool returns v as a condition takes it: a Bool, or else an Error.
func (v Value) toBool() Value {
	switch v.Kind {
	case Error:
		return v
	case Text:
		if b, ok := parseBool(v.Text); ok {
			return b
		}
		return ErrorOf(BadValue, fmt.Sprintf("%.40q is not TRUE or FALSE", v.Text))
	}
	return BoolOf(v.Number != 0)
}

func parseBool(s string) (v Value, ok bool) {
	isTrue := strings.EqualFold(s, "TRUE")
	return BoolOf(isTrue), isTrue || strings.EqualFold(s, "FALSE")
}

// cutError reads an error value from the start of s. #CYCLE! cannot be typed.
func cutError(s string) (v Value, rest string, ok bool) {
	for code, name := range codeNames[:Cycle] {
		if len(s) >= len(name) && strings.EqualFold(s[:len(name)], name) {
			return ErrorOf(Code(code), "it was typed"), s[len(name):], true
		}
	}
	return Value{}, s, false
}
