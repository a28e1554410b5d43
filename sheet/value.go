package sheet

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet/internal/formula"
)

// A Value is what a place in a sheet holds or computes. The zero Value is empty.
// Values can be compared with ==.
type Value struct{ v formula.Value }

// A Kind is the type of a [Value].
type Kind uint8

// The kinds of value.
const (
	KindEmpty  = Kind(formula.Empty)
	KindNumber = Kind(formula.Number)
	KindText   = Kind(formula.Text)
	KindBool   = Kind(formula.Bool)
	KindError  = Kind(formula.Error)
)

// String returns "empty", "number", "text", "bool" or "error".
func (k Kind) String() string {
	if k > KindError {
		return fmt.Sprintf("Kind(%d)", uint8(k))
	}
	return [...]string{KindEmpty: "empty", KindNumber: "number", KindText: "text", KindBool: "bool", KindError: "error"}[k]
}

// Number returns the value n, or #NUM! if n is a NaN or an infinity.
func Number(n float64) Value { return Value{formula.NumberOf(n)} }

// Text returns the value s, whatever that looks like.
func Text(s string) Value { return Value{formula.TextOf(s)} }

// Bool returns TRUE or FALSE.
func Bool(b bool) Value { return Value{formula.BoolOf(b)} }

// Error returns #VALUE!, with a reason for [Value.Err] to give.
func Error(reason string) Value { return Value{formula.ErrorOf(formula.BadValue, reason)} }

// ErrUnsupported is matched by [Value.Err] where Excel would have had an answer: for a function
// or a kind of reference that this package lacks, or a typed amount that it cannot read.
var ErrUnsupported = errors.New("sheet: not supported")

// Unsupported returns a #VALUE! that matches [ErrUnsupported]. A formula that reads such a value
// gives it too: IFERROR, ISERROR and COUNT cannot swallow it.
func Unsupported(reason string) Value { return Value{formula.Unsupported(formula.BadValue, reason)} }

// public returns v without the marks that would make equal values differ.
func public(v formula.Value) Value {
	v.Marks &= formula.Hard
	return Value{v}
}

// Kind returns the type of v.
func (v Value) Kind() Kind { return Kind(v.v.Kind) }

// String returns what a cell shows, such as "1.5", "TRUE" or "#DIV/0!".
func (v Value) String() string { return v.v.String() }

// Float returns v as a formula's arithmetic takes it: empty is 0, TRUE is 1, and
// "50%" is 0.5. It returns NaN for an error, and for text that is no number.
func (v Value) Float() float64 {
	if n := v.v.ToNumber(); n.Kind == formula.Number {
		return n.Number
	}
	return math.NaN()
}

// Err explains an error value, and says where it arose. For #CYCLE! the error
// matches [cells.ErrCycle]; see also [ErrUnsupported]. For any other kind of value it is nil.
func (v Value) Err() error {
	if v.Kind() != KindError {
		return nil
	}
	return valueError(v)
}

// MarshalJSON returns null, a number, a boolean, or the string that a cell shows.
func (v Value) MarshalJSON() ([]byte, error) {
	switch v.Kind() {
	case KindEmpty:
		return json.Marshal(nil)
	case KindNumber:
		return json.Marshal(v.v.Number)
	case KindBool:
		return json.Marshal(v.v.Number != 0)
	}
	return json.Marshal(v.String())
}

type valueError Value

func (e valueError) Error() string { return fmt.Sprintf("%v %s", e.v.Code, e.v.Text) }

func (e valueError) Is(target error) bool {
	return target == cells.ErrCycle && isCycle(e.v) || target == ErrUnsupported && e.v.Is(formula.Hard)
}

var cycleValue = located(formula.ErrorOf(formula.Cycle, "the cell is in a loop, or reads one"))

var cycleResult = formula.Result{Value: cycleValue}

func isCycle(v formula.Value) bool { return v.Kind == formula.Error && v.Code == formula.Cycle }

// An error's Number, which has no other use, says that its reason names its origin.
func located(v formula.Value) formula.Value {
	v.Number = 1
	return v
}

func isLocated(v formula.Value) bool { return v.Kind != formula.Error || v.Number != 0 }
