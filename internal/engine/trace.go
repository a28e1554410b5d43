package engine

import "github.com/cells/cells/internal/goroutine"

// A Tracer is told what a graph does, but for what it does in WhatIf. It is called
// with the graph held, and must run no user code.
type Tracer interface {
	// Asked says that the running code has written c, or asked for it to run again.
	Asked(c *Cell)
	// Step must call do, which takes the step and reports whether c changed.
	Step(c *Cell, step Step, do func() bool) bool
	// End follows a transaction. If it returns a function, that is called once the graph is released.
	End(errs []error) func()
}

// A Step is something that happens to a cell.
type Step uint8

// The steps.
const (
	Set Step = iota
	Run
	Reset
	FallBack
)

// tracing holds the tracer.
type tracing struct {
	tracer Tracer // nil unless recording
	muted  bool   // nothing of this transaction will stand, so the tracer is not told
	behalf any    // see OnBehalfOf
}

// SetTracer replaces the tracer, which may be nil. The caller holds the graph.
func (g *Graph) SetTracer(t Tracer) { g.tracing.set(t) }

// Tracer returns the tracer, or nil. The caller holds the graph.
func (g *Graph) Tracer() Tracer { return g.tracing.tracer }

// OnBehalfOf is for work with no caller, such as that of async.Feed. It gives the function or
// site.Place that this transaction's next writes are put down to. The caller holds the graph.
func (g *Graph) OnBehalfOf(at any) {
	if g.tracing.tracer != nil {
		g.tracing.actFor(at)
	}
}

// Behalf returns what OnBehalfOf was last given in this transaction, or nil. It is for the tracer.
func (g *Graph) Behalf() any { return g.tracing.behalf }

// Computing reports whether a pulse is open, so that a step may yet be undone.
func (g *Graph) Computing() bool { return g.sched.pulse != noPulse }

// bodyOf returns what runs r. A function that chose between two calls would not be inlined.
func (t *tracing) bodyOf(r *Reader) Body {
	if t.tracer != nil {
		return t.traced(r)
	}
	return r.Body()
}

//go:noinline
func (t *tracing) traced(r *Reader) Body {
	return funcBody(func() bool { return t.step(&r.Cell, Run, r.Body().Run) })
}

// A funcBody runs in place of a reader's own body.
type funcBody func() bool

func (fn funcBody) Run() bool            { return fn() }
func (funcBody) Forget()                 {}
func (funcBody) Holder() Holder          { return nil }
func (funcBody) Describe() (string, any) { return "", nil }

// step takes a step under the eyes of the tracer, if there is one.
func (t *tracing) step(c *Cell, step Step, do func() bool) bool {
	if t.tracer == nil || t.muted {
		return do()
	}
	return t.tracer.Step(c, step, do)
}

func (t *tracing) asked(c *Cell) {
	if t.tracer != nil && !t.muted {
		t.tracer.Asked(c)
	}
}

func (t *tracing) set(to Tracer) { t.tracer, t.behalf = to, nil }
func (t *tracing) actFor(at any) { t.behalf = at }
func (t *tracing) mute()         { t.muted = true }

// busy reports whether end has anything to do.
func (t *tracing) busy() bool { return t.tracer != nil || t.muted }

// end follows a transaction. If it returns a function, that is to be called once the graph is released.
func (t *tracing) end(errs []error) (traced func()) {
	if t.tracer != nil && !t.muted {
		traced = t.tracer.End(errs)
	}
	t.muted, t.behalf = false, nil
	return traced
}

// Freeze runs fn with the graph held and still. A read in it gives what the cell
// holds, runs nothing and is no dependency. A write in it is refused.
func (g *Graph) Freeze(fn func()) error {
	call := func() error {
		outer := g.job.phase
		defer func() { g.job.enter(outer) }()
		g.job.enter(frozen)
		g.track.Untracked(fn)
		return nil
	}
	me := goroutine.Current()
	if g.lock.HeldBy(me) {
		return call()
	}
	g.lock.Lock(me)
	return g.transact(func() error {
		g.tracing.mute() // so that the tracer does not take it for a transaction
		return call()
	}, nil)
}
