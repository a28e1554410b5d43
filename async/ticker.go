package async

import (
	"context"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// Ticker returns a cell that holds the time of its creation, and then that of
// its latest tick. It ticks every d, which must be more than zero, until s is
// disposed. Like a [time.Ticker] it does not drift, and drops ticks if the graph
// is too slow for them.
func Ticker(s cells.Scope, d time.Duration) cells.Cell[time.Time] {
	const name = "async.Ticker"
	role := cells.StandsFor(name, site.Here(nil))
	start := time.Now()
	ticker := cells.Constant(start)
	create(s, name, func() {
		now := cells.NewValue(s, start, role)
		ticker = &readOnly[time.Time]{Cell: now}
		own := cells.NewComponent(s)
		start := cells.NewAction(own, func() {
			ticks := time.NewTicker(d)
			own.OnDispose(ticks.Stop)
			go feed(contextOf(context.Background(), own), own, now, ticks.C, nil)
		})
		adopt(now, start)
	}, positive("period", d))
	return ticker
}
