package async

import (
	"sync"
	"time"

	"github.com/cells/cells"
)

// An alarm is a timer that writes to a graph, and stops with its scope.
// It is guarded by the graph, and only actions may set it.
type alarm struct {
	graph *cells.Graph
	timer *time.Timer // nil unless it is set
	mu    sync.Mutex  // also held to change timer, so that it can be wound again without the graph

	appointment *appointment // nil unless it is set for a time by a clock that may jump
}

func newAlarm(s cells.Scope) *alarm {
	a := &alarm{graph: s.Graph()}
	s.OnDispose(a.stop)
	return a
}

// set has ring run as a transaction after d, in place of any earlier setting.
func (a *alarm) set(d time.Duration, ring func()) {
	a.setAndAsk(d, func() time.Duration { return 0 }, ring)
}

// setAt is set for a time of day, which clock may jump toward or away from.
func (a *alarm) setAt(clock wallClock, t time.Time, ring func()) {
	a.setAndAsk(clock.wait(t), func() time.Duration { return clock.wait(t) }, ring)
	if clock.trust != forever {
		a.appointment = appoint(a.graph, clock, t, a.timer)
	}
}

// setAndAsk is set, but each time the wait is over it waits on for as long as more
// says, until that is not positive. Asking does not take the graph.
func (a *alarm) setAndAsk(d time.Duration, more func() time.Duration, ring func()) {
	a.stop()
	a.mu.Lock()
	defer a.mu.Unlock()
	var timer *time.Timer
	timer = time.AfterFunc(d, func() {
		if d := more(); d > 0 {
			a.mu.Lock()
			defer a.mu.Unlock()
			if a.timer == timer {
				timer.Reset(d)
			}
			return
		}
		a.graph.Report(a.graph.Update(func() error {
			// Stop comes too late for a timer that was already waiting for the graph.
			if a.timer == timer {
				a.stop()
				ring()
			}
			return nil
		}))
	})
	a.timer = timer
}

func (a *alarm) isSet() bool { return a.timer != nil }

func (a *alarm) stop() {
	if a.appointment != nil {
		a.appointment.cancel()
		a.appointment = nil
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.isSet() {
		a.timer.Stop()
		a.timer = nil
	}
}
