// Package site finds the line of the user's code that is behind a cell or a write.
// It notes only addresses, and turns them into a file and a line when asked.
package site

import (
	"reflect"
	"runtime"
	"slices"
)

// A Place is somewhere in the program.
type Place interface {
	// Position returns a line of the user's, or "" if there is none.
	Position() (file string, line int)
}

// Position returns that of a Place, or where a function begins if it is the user's. at may be nil.
func Position(at any) (file string, line int) {
	if place, ok := at.(Place); ok {
		return place.Position()
	}
	f := Func(at)
	if f == nil {
		return "", 0
	}
	file, line = f.FileLine(f.Entry())
	if !isUsers(f.Name(), file) {
		return "", 0
	}
	return file, line
}

// Func returns the function that at is, or that it was given by [Here]. If there is none it returns nil.
func Func(at any) *runtime.Func {
	if call, ok := at.(*Call); ok {
		at = call.fn
	}
	v := reflect.ValueOf(at)
	if v.Kind() != reflect.Func || v.IsNil() {
		return nil
	}
	return runtime.FuncForPC(v.Pointer())
}

// A Call is one of a constructor, such as Filter or Sum.
type Call struct {
	fn      any
	callers [5]uintptr // enough to get out of any constructor
}

// Here is for a constructor that the user calls, or a function that it calls directly.
// fn is the function that the user gave, or nil.
func Here(fn any) *Call {
	c := &Call{fn: fn}
	runtime.Callers(2, c.callers[:])
	return c
}

// Position is that of the function. For Sum, which has none, or for Sorted(s, m, cmp.Compare), it is that of the call.
func (c *Call) Position() (file string, line int) {
	file, line = Position(c.fn)
	if file == "" {
		return Stack(c.callers[:]).Position()
	}
	return file, line
}

// A Stack is some calls, the innermost first.
type Stack []uintptr

// Callers returns as much of the stack as it takes to reach the user's code, however deep a JSON
// load has gone. It costs about a microsecond, which is some times more than [Here].
func Callers() Stack {
	var first [32]uintptr
	for room := first[:]; ; room = make([]uintptr, 4*len(room)) {
		s := Stack(slices.Clone(room[:runtime.Callers(2, room)]))
		if len(s) < len(room) {
			return s
		}
		if file, _ := s.Position(); file != "" {
			return s
		}
	}
}

// Position returns the innermost call that is the user's. The stack of a timer has none.
func (s Stack) Position() (file string, line int) {
	frames := runtime.CallersFrames(s)
	for more := len(s) > 0; more; {
		var f runtime.Frame
		f, more = frames.Next()
		if isUsers(f.Function, f.File) {
			return f.File, f.Line
		}
	}
	return "", 0
}
