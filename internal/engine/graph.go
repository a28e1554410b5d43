package engine

import (
	"sync/atomic"
	"time"

	"github.com/cells/cells/internal/engine/agenda"
	"github.com/cells/cells/internal/engine/crew"
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/order"
	"github.com/cells/cells/internal/engine/plan"
	"github.com/cells/cells/internal/engine/track"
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

// A Graph is a set of cells that change together. Its own methods are the calls and the steps of a
// transaction. Only the goroutine that holds lock may touch its parts, unless a comment says otherwise.
type Graph struct {
	tree node.Tree // scopes and clean-ups; it comes first, see GraphOf
	lock goroutine.Lock

	// Each of these has its own state, which only its methods change.
	track   track.Tracker   // what the running reader has read
	sched   scheduler       // which rule runs next
	journal journal.Journal // how to undo
	agenda  agenda.Agenda   // who waits for the commit
	plan    plan.Plan       // what the next pulse must do, beside the writes
	levels  order.Levels    // the order of rules
	tracing tracing         // the recorder, if there is one

	// These are one state machine, whose steps are the methods of Graph.
	job     job         // what kind of code is running, and whether it has failed
	tx      transaction // how far the outside call has got
	batch   batch       // the open Batch
	history history     // which firings the running code may see

	nested       int     // how many clean-ups are running inside each other
	missed       []*Cell // what the rules read that failed under the running action
	witness      Witness // nil if nothing follows any state
	transactions uint64  // how many have begun
	actionRuns   uint64  // for ever

	// Any goroutine may load these.
	counters  counters
	rehearsed atomic.Bool               // a script has been written, so there may be one now
	crew      atomic.Pointer[crew.Crew] // that of the open pulse, or nil

	audit  func(error) // nil except in tests
	config Config      // never changes
	public any         // never changes
}

// New returns an empty graph, which users know by another value.
func New(config Config, public any) *Graph {
	g := &Graph{config: config, public: public}
	g.tree.Init()
	g.history = history{start: 1, clock: 2} // so that no window is the zero one
	g.levels = order.NewLevels(&g.journal, &g.tree)
	g.sched = scheduler{
		stamp: 1, horizon: noHorizon, deferred: Action, searchDebt: searchDebt,
		track: &g.track, job: &g.job, journal: &g.journal, agenda: &g.agenda, tracing: &g.tracing, root: g.Root(), crew: &g.crew, config: &g.config,
	}
	g.lock.Init()
	g.lock.Patience = config.StallAfter
	g.lock.OnWait = func() {
		if c := g.crew.Load(); c != nil {
			c.RefuseWorker()
		}
	}
	g.lock.OnStall = func() {
		running := ""
		if r := g.track.Running(); r != nil {
			running = r.Name()
		}
		g.config.deliver(config.Errors.Stalled(running, config.StallAfter))
	}
	return g
}

// Public returns what was given to New.
func (g *Graph) Public() any { return g.public }

// Root returns the scope that holds all others.
func (g *Graph) Root() *Scope { return g.tree.Root() }

// Tree returns the scopes and cells of g.
func (g *Graph) Tree() *node.Tree { return &g.tree }

// Held reports whether the calling goroutine holds the graph.
func (g *Graph) Held() bool { return g.lock.HeldBy(goroutine.Current()) }

// Steps returns how many times the engine has visited a cell or an edge, so that
// tests can see how cost grows. The caller holds the graph, or is its only user.
func (g *Graph) Steps() uint64 { return g.sched.steps + g.sched.runs + g.levels.Steps() }
