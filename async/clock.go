package async

import (
	"math"
	"time"
)

// A wallClock tells the time of day, which may jump.
type wallClock struct {
	now   func() time.Time
	trust time.Duration // how long timers may run before the clock is read again
}

// forever is the trust in a clock that timers follow exactly.
const forever time.Duration = math.MaxInt64

func systemClock() wallClock {
	// In testing/synctest there is no monotonic reading: timers follow the one clock, and
	// a test may skip years, which would be slow a second at a time.
	if now := time.Now(); now == now.Round(0) { //nolint:staticcheck // Equal ignores that difference
		return wallClock{time.Now, forever}
	}
	return wallClock{time.Now, time.Second}
}

// wait returns how long it is until t. It is not positive once t has come, by the
// wall clock or by a monotonic reading in t.
func (c wallClock) wait(t time.Time) time.Duration {
	now := c.now()
	return min(t.Sub(now), t.Round(0).Sub(now))
}
