package inspect

import (
	"regexp"
	"strings"

	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/site"
)

// structureOf returns the cell that stands for the outermost structure that c is a part of, or else c.
func structureOf(c *engine.Cell) *engine.Cell {
	for {
		whole := c.Host()
		if whole == nil {
			whole, _ = c.Whole()
		}
		if whole == nil || whole == c {
			return c
		}
		c = whole
	}
}

// isPlumbing reports whether c is a part of a structure, or another nameless rule of this module's.
func isPlumbing(c *engine.Cell) bool {
	if whole, _ := c.Whole(); whole != nil || c.Host() != nil {
		return true
	}
	if c.HasName() {
		return false
	}
	function := c.Function()
	return site.IsOurs(function) && !exportedMethod.MatchString(function.Name())
}

// isTimer reports whether c is the part that the timer of a structure sets.
func isTimer(c *engine.Cell) bool { return c.IsPart() && strings.HasPrefix(c.Name(), access.TimerOf) }

// exportedMethod matches a function of ours that a user can make a rule of, as in NewRule(g, x.Get).
var exportedMethod = regexp.MustCompile(`\.[A-Z]\w*-fm$`)

// isTelling reports whether c belongs in an explanation. A part does if it says
// which key of a structure that is drawn, or stands for one that is not.
func isTelling(c *engine.Cell) bool {
	if whole, key := c.Whole(); key != nil {
		return !isPlumbing(whole)
	}
	return c.Host() == c || !isPlumbing(c)
}
