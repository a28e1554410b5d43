package engine

import (
	"sync/atomic"
	"time"

	"github.com/cells/cells/internal/goroutine"
)

// Config is what a graph is made with.
type Config struct {
	Errors     Errors
	OnError    func(error) // may be nil
	MaxPulses  int
	MaxDepth   int
	StallAfter time.Duration
}

// A Graph is a set of cells that change together. Its own methods are the calls
// and the steps of a transaction. The state is in its parts, which know nothing
// of it. Only the goroutine that holds lock may touch them, unless a comment says otherwise.
type Graph struct {
	lock goroutine.Lock

	track   tracker     // what the running reader has read
	sched   scheduler   // which rule runs next
	job     job         // what kind of code is running, and whether it has failed
	tx      transaction // how far the outside call has got
	journal journal     // how to undo
	agenda  agenda      // who waits for the commit
	plan    plan        // what the next pulse must do, beside the writes
	history history     // which firings the running code may see
	batch   batch       // the open Batch
	levels  levels      // the order of rules
	life    lifetimes   // scopes and clean-ups
	names   names       // what errors call cells
	tracing tracing     // the recorder, if there is one

	witness      Witness // nil if nothing follows any state
	transactions uint64  // how many have begun

	// Any goroutine may load these.
	counters  counters
	rehearsed atomic.Bool          // a script has been written, so there may be one now
	crew      atomic.Pointer[crew] // that of the open pulse, or nil

	audit  func(error) // nil except in tests
	config Config      // never changes
	owner  any         // never changes
}

// New returns an empty graph. The owner is its public face.
func New(config Config, owner any) *Graph {
	g := &Graph{config: config, owner: owner}
	g.life.init(g)
	g.history = history{start: 1, clock: 2} // so that no window is the zero one
	g.levels = levels{journal: &g.journal, life: &g.life}
	g.sched = scheduler{
		stamp: 1, horizon: noHorizon, deferred: Action, searchDebt: searchDebt,
		track: &g.track, job: &g.job, journal: &g.journal, agenda: &g.agenda, tracing: &g.tracing, root: &g.life.root, config: &g.config,
	}
	g.lock.Init()
	g.lock.Patience = config.StallAfter
	g.lock.OnWait = func() {
		if c := g.crew.Load(); c != nil {
			c.refuseWorker()
		}
	}
	g.lock.OnStall = func() {
		running := ""
		if r := g.track.current.Load(); r != nil {
			running = r.Name()
		}
		g.config.deliver(config.Errors.Stalled(running, config.StallAfter))
	}
	return g
}

// Owner returns what was given to New.
func (g *Graph) Owner() any { return g.owner }

// Root returns the scope that holds all others.
func (g *Graph) Root() *Scope { return &g.life.root }

// Held reports whether the calling goroutine holds the graph.
func (g *Graph) Held() bool { return g.lock.HeldBy(goroutine.Current()) }

// Steps returns how many times the engine has visited a cell or an edge, so that
// tests can see how cost grows. The caller holds the graph, or is its only user.
func (g *Graph) Steps() uint64 { return g.sched.steps + g.sched.runs + g.levels.steps }
