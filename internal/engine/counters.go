package engine

import (
	"time"

	"github.com/cells/cells/internal/goroutine"
)

// Counts are a graph's totals, as of the last transaction that has finished.
type Counts struct {
	Transactions, Failures, Runs, Live uint64
	Waited                             time.Duration
}

// counters are the copies of the totals that any goroutine may load.
type counters struct{ transactions, failures, runs, live goroutine.Gauge }

// Counts returns the totals. It needs no hold on the graph.
func (g *Graph) Counts() Counts {
	c := &g.counters
	return Counts{c.transactions.Load(), c.failures.Load(), c.runs.Load(), c.live.Load(), g.lock.Waited()}
}

// count publishes the totals, at the end of a transaction.
func (g *Graph) count() {
	g.counters.transactions.Store(g.transactions)
	g.counters.runs.Store(g.sched.runs + g.actionRuns)
	g.counters.live.Store(uint64(g.tree.Live()))
}
