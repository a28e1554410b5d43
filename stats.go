package cells

import (
	"time"

	"github.com/cells/cells/internal/engine"
)

// Stats are the counters of a graph. All but Live only rise.
type Stats struct {
	// Transactions counts the outside calls that ran as a transaction. A plain
	// read is not one, and a Set that changes nothing need not be.
	Transactions uint64
	// Failures counts the transactions that ended with an error.
	Failures uint64
	// Runs counts the runs of rules, constraints, actions and observers, undone or not.
	Runs uint64
	// Live is how many rules, constraints, actions and observers have not been disposed.
	// It takes in those that collections make. Values are left to the garbage collector, and not counted.
	Live uint64
	// Waited is the time that goroutines have spent blocked until they could hold the graph.
	Waited time.Duration
}

// Stats returns the counters as of the last transaction that has finished. It never
// waits for the graph, so while another is ending, some may count it and others not.
func (g *Graph) Stats() Stats { return Stats(engine.GraphAt(g.engineScope()).Counts()) }
