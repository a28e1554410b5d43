package async

import (
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// Throttle returns a cell that follows c, but changes at most once in any d. A
// change after a quiet spell passes in the next pulse of the same transaction.
// Those in the d that follows are held back, and the last passes at its end.
//
// It starts, and treats an event cell, as [Debounce] does.
func Throttle[T any](s cells.Scope, c cells.Cell[T], d time.Duration) cells.Cell[T] {
	const name = "async.Throttle"
	role := cells.StandsFor(name, site.Here(nil))
	r := relay[T]{output: cells.Constant(*new(T))}
	create(s, name, func() {
		var latest *sample[T]
		pause := newAlarm(s)
		pass := func() { r.passed.Set(latest) } // does nothing if latest has passed
		wind := cells.NewAction(s, func() {
			if r.passed.Get() != nil {
				pause.set(d, pass)
			}
		})
		r = newRelay(s, name, role, c, func(v *sample[T]) {
			if latest = v; !pause.isSet() {
				pass()
				pause.set(d, pass) // a second chance, should the next pulse fail
			}
		})
		adopt(r.output, wind)
	}, notNil("cell", c), notNegative(d))
	return r.output
}
