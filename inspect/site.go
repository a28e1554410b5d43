package inspect

import (
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/site"
)

// placeOf returns where the user's function of c is, or else the call that made it or its structure.
func placeOf(c *engine.Cell) (file string, line int) {
	o := c.Origin()
	return o.File, o.Line
}

// A writer is the code that made a write.
type writer struct {
	stack  site.Stack
	behalf any // see engine.Graph.OnBehalfOf
}

// position returns the user's call that wrote c. If there was none, as for a timer
// or another replica, it returns the line that set that work going.
func (w writer) position(c *engine.Cell) (file string, line int) {
	for _, at := range []any{w.stack, w.behalf} {
		file, line = site.Position(at)
		if file != "" {
			return file, line
		}
	}
	return placeOf(c)
}
