package async

import (
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// Held returns a cell that is true while cond has been true for at least d,
// counted from the call at the earliest. It goes false in the same pulse as cond,
// and even one false pulse starts the count again. If d is zero it equals cond.
func Held(s cells.Scope, cond cells.Cell[bool], d time.Duration) cells.Cell[bool] {
	const name = "async.Held"
	role := cells.StandsFor(name, site.Here(nil))
	held := cells.Constant(false)
	create(s, name, func() {
		if d == 0 {
			held = cells.NewRule(s, cond.Get, role)
			return
		}
		spell := countRuns(s, cond.Get, cells.Same)
		alarm, lasted := newAlarm(s), cells.NewValue[uint64](s, 0, timerOf(name))
		held = cells.NewRule(s, func() bool { return lasted.Get() == spell.Get() }, role)
		wind := cells.NewAction(s, func() {
			alarm.stop()
			if n := spell.Get(); cond.Peek() {
				alarm.set(d, func() { lasted.Set(n) })
			}
		}, cells.Named(name))
		adopt(held, spell, lasted, wind)
	}, notNil("cell", cond), notNegative(d))
	return held
}
