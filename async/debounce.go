package async

import (
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// Debounce returns a cell that takes the value of c once c has not changed for d.
// It starts with the value that c has when the creating transaction commits.
//
// If c is an event cell, only its firings count. The result is not an event: it
// holds the last firing of each burst, and that is a change even if it equals
// the one before.
func Debounce[T any](s cells.Scope, c cells.Cell[T], d time.Duration) cells.Cell[T] {
	const name = "async.Debounce"
	role := cells.StandsFor(name, site.Here(nil))
	r := relay[T]{output: cells.Constant(*new(T))}
	create(s, name, func() {
		quiet := newAlarm(s)
		r = newRelay(s, name, role, c, func(latest *sample[T]) {
			quiet.set(d, func() { r.passed.Set(latest) })
		})
	}, notNil("cell", c), notNegative(d))
	return r.output
}
