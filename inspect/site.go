package inspect

import (
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/engine"
)

// A site is the stack of a call. It is turned into a file and line only when asked for.
type site []uintptr

func callers() site {
	var stack [32]uintptr // enough to get out of any of this module's writes
	return slices.Clone(stack[:runtime.Callers(3, stack[:])])
}

var module = reflect.TypeFor[cells.Graph]().PkgPath()

// library has the packages that write and make rules on a user's behalf, as they follow module in a function's name.
var library = []string{".", "/internal/engine.", "/internal/typed.", "/internal/fields.", "/collections.", "/collections/internal/core.", "/async.", "/sheet."}

func isOurs(function string) bool {
	rest, ok := strings.CutPrefix(function, module)
	return ok && slices.ContainsFunc(library, func(pkg string) bool { return strings.HasPrefix(rest, pkg) })
}

// placeOf returns where the function of c is, if it is the user's.
func placeOf(c *engine.Cell) (file string, line int) {
	if isOurs(c.Function()) {
		return "", 0
	}
	o := c.Origin()
	return o.File, o.Line
}

// position returns the innermost call that is the user's. The write of a timer has none.
func (s site) position() (file string, line int) {
	frames := runtime.CallersFrames(s)
	for more := len(s) > 0; more; {
		var f runtime.Frame
		f, more = frames.Next()
		if !isOurs(f.Function) && !strings.HasPrefix(f.Function, "runtime.") {
			return f.File, f.Line
		}
	}
	return "", 0
}
