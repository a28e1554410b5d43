package async

import (
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// Deadline returns a cell that is true once the time in at has come. The zero
// time means no deadline, and never comes. When at changes, the cell is right in
// the same pulse: true for a time in the past, and false for one still to come.
//
// Timers stand still while the machine sleeps, and ignore a change of the wall
// clock. So while deadlines are waiting, that clock is read once a second for all those
// of a graph, without taking the graph. A deadline turns true within a second of either
// carrying it past the time.
func Deadline(s cells.Scope, at cells.Cell[time.Time]) cells.Cell[bool] {
	return deadline(s, at, systemClock())
}

func deadline(s cells.Scope, at cells.Cell[time.Time], clock wallClock) cells.Cell[bool] {
	const name = "async.Deadline"
	role := cells.StandsFor(name, site.Here(nil))
	passed := cells.Constant(false)
	create(s, name, func() {
		alarm, rang := newAlarm(s), cells.NewValue(s, time.Time{}, timerOf(name))
		passed = cells.NewRule(s, func() bool {
			// The alarm's word is final, even if the wall clock has been put back since it was set.
			t := at.Get()
			return !t.IsZero() && (rang.Get().Equal(t) || clock.wait(t) <= 0)
		}, role)
		wind := cells.NewAction(s, func() {
			alarm.stop()
			if t := at.Get(); !t.IsZero() && !passed.Peek() {
				alarm.setAt(clock, t, func() { rang.Set(t) })
			}
		}, cells.Named(name))
		adopt(passed, rang, wind)
	}, notNil("cell", at))
	return passed
}
