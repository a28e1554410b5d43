package engine

import (
	"context"

	"github.com/cells/cells/internal/goroutine"
)

// A rehearsal is a batch that is undone, and leaves a script of its writes. So a store can find
// out what a function does, make that durable with the graph free, and only then have it happen.

// A Script can make the writes of a rehearsal again, without the function that made them.
type Script struct {
	steps       []func() error // one for each instant
	lastValueID uint64         // the graph's, at the start
}

// Rehearse runs fn as a Batch, constraints included, and undoes it. The caller must
// not hold the graph. If ctx ends while it waits for that, it returns the error of ctx.
func (g *Graph) Rehearse(ctx context.Context, fn func() error) error {
	me := goroutine.Current()
	if err := g.lock.LockContext(ctx, me); err != nil {
		return err
	}
	return g.tryOut(func() error { return g.runBatch(fn) }, func() {})
}

// Transcribe is for a rehearsal. It runs fn, and returns the script of that.
func (g *Graph) Transcribe(fn func() error) (*Script, error) {
	s := &Script{lastValueID: g.life.lastValueID.Load()}
	g.batch.script = s
	defer func() { g.batch.script = nil }()
	return s, g.Batch(fn)
}

// AsStep runs fn, which is in a batch. A script has fn itself in place of its
// writes, and calls it again. It is for code that also changes memory of its own.
func (g *Graph) AsStep(fn func() error) error {
	if s := g.batch.script; s != nil {
		s.steps, g.batch.script = append(s.steps, fn), nil
		defer func() { g.batch.script = s }()
	}
	return fn()
}

// Play makes the writes again. The caller is in a batch.
func (s *Script) Play() error {
	for _, step := range s.steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// note comes before each pulse.
func (s *Script) note(g *Graph) {
	var calls []func()
	for _, e := range g.journal.entries[g.journal.next:] {
		switch c := e.cell; e.op {
		case opWrite:
			restage := c.body.(WritableBody).Restager()
			calls = append(calls, func() { s.write(c, restage) })
		case opRefresh:
			calls = append(calls, c.asReader().Refresh)
		case opActivate:
			calls = append(calls, c.asReader().Activate)
		case opCreate, opDispose: // what a rule does here, it will do again
			if !c.is(owned) && (c.is(Action) || e.op == opDispose) {
				g.job.abort(g.config.Errors.Unscripted(c.Blame()))
			}
		case opClose:
			if scope := e.subject.(*Scope); scope.owner == nil {
				g.job.abort(g.config.Errors.Unscripted("the component " + scope.Name))
			}
		}
	}
	if calls != nil {
		s.steps = append(s.steps, func() error {
			return g.Update(func() error {
				for _, call := range calls {
					call()
				}
				return nil
			})
		})
	}
}

// write passes over a cell that came and went with the rehearsal.
func (s *Script) write(c *Cell, restage func()) {
	if c.is(disposed) || !c.is(reader) && c.id > s.lastValueID && c.Scope().disposed {
		return
	}
	c.graph.Do(func() error {
		_, err := c.Staging()
		if err == nil {
			c.Stage(Assigned)
			restage()
		}
		return err
	})
}
