package cells

import (
	"fmt"
	"time"

	"github.com/cells/cells/internal/engine"
)

// A Graph is a set of cells that change together, and the outermost [Scope].
// Graphs share nothing, so a server can keep one for each client. A graph runs
// no goroutine, and is collected once nothing refers to it or its cells.
type Graph struct {
	isScope
	engine *engine.Graph
}

// New returns an empty graph.
func New(opts ...GraphOption) *Graph {
	config := engine.Config{
		Errors:     engineErrors{},
		MaxPulses:  10_000,
		MaxDepth:   100_000,
		StallAfter: 10 * time.Second,
	}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&config)
		}
	}
	g := new(Graph)
	g.engine = engine.New(config, g)
	return g
}

// A GraphOption is a setting for [New].
type GraphOption struct{ apply func(*engine.Config) }

// OnError sets the handler for failures that no call can return. Without one, a
// failed Set, Modify, Get or constructor panics, and a failure with no caller is
// logged with log/slog.
//
// The handler runs once the graph is released, so it may use the graph. It may
// be called from several goroutines at once.
func OnError(handler func(error)) GraphOption {
	return GraphOption{func(c *engine.Config) { c.OnError = handler }}
}

// MaxPulses sets how many pulses a transaction may take before it fails with
// [ErrUnsettled]. The default is 10,000. It panics if n is less than 1.
func MaxPulses(n int) GraphOption {
	mustBePositive("MaxPulses", n)
	return GraphOption{func(c *engine.Config) { c.MaxPulses = n }}
}

// MaxDepth sets how deeply rules may run inside each other before the pulse
// fails with [ErrTooDeep]. That happens when each reads one that has not run
// yet; a chain that has run may be of any length. The default is 100,000.
// It panics if n is less than 1.
func MaxDepth(n int) GraphOption {
	mustBePositive("MaxDepth", n)
	return GraphOption{func(c *engine.Config) { c.MaxDepth = n }}
}

// StallAfter sets how long a goroutine waits for the graph before [ErrStalled]
// is reported. The wait then goes on. The default is 10 seconds, and zero or
// less turns the report off.
func StallAfter(d time.Duration) GraphOption {
	return GraphOption{func(c *engine.Config) { c.StallAfter = d }}
}

func mustBePositive(option string, n int) {
	if n < 1 {
		panic(fmt.Sprintf("cells: %s(%d): the limit must be at least 1", option, n))
	}
}

// Graph returns g, which makes it a [Scope].
func (g *Graph) Graph() *Graph { return g }

// OnDispose has fn run when g is disposed. See [Scope].
func (g *Graph) OnDispose(fn func()) { engine.OnDispose(g.engineScope(), fn) }

// Dispose stops every rule and action of g, and runs all clean-ups.
func (g *Graph) Dispose() { engine.DisposeScope(g.engineScope()) }

func (g *Graph) engineScope() *engine.Scope {
	if g == nil || g.engine == nil {
		panic("cells: a Graph must come from New")
	}
	return g.engine.Root()
}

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
