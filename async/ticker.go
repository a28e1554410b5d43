package async

import (
	"context"
	"time"

	"github.com/cells/cells"
)

// Ticker returns a cell that holds the time of its creation, and then that of
// its latest tick. It ticks every d, which must be more than zero, until s is
// disposed. Like a [time.Ticker] it does not drift, and drops ticks if the graph
// is too slow for them.
func Ticker(s cells.Scope, d time.Duration) cells.Cell[time.Time] {
	const name = "async.Ticker"
	start := time.Now()
	ticker := cells.Constant(start)
	create(s, name, func() {
		now := cells.NewValue(s, start, cells.StandsFor(name, nil))
		ticker = &readOnly[time.Time]{Cell: now}
		own := cells.NewComponent(s)
		start := cells.NewAction(own, func() {
			ticks := time.NewTicker(d)
			own.OnDispose(ticks.Stop)
			go feed(contextOf(context.Background(), own), own, now, ticks.C)
		})
		adopt(now, start)
	}, positive("period", d))
	return ticker
}
