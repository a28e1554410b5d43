package engine

import (
	"context"

	"github.com/cells/cells/internal/goroutine"
)

// This file has the ways into the graph. From outside, each is a transaction.
// In a batch, each settles at once. Anywhere else it joins the work in progress.

// Try runs call, and returns its failure.
func (g *Graph) Try(call func() error) error {
	me := goroutine.Current()
	switch {
	case !g.lock.HeldBy(me):
		g.lock.Lock(me)
		return g.transact(call, nil)
	case phases[g.job.phase].write == atOnce:
		return g.instant(call)
	}
	return call()
}

// TryContext is Try, but returns the error of ctx if that ends while it waits for
// the graph. If there is no need to wait it runs call, even if ctx has ended.
func (g *Graph) TryContext(ctx context.Context, call func() error) error {
	me := goroutine.Current()
	if g.lock.HeldBy(me) {
		return g.Try(call)
	}
	if err := g.lock.LockContext(ctx, me); err != nil {
		return err
	}
	return g.transact(call, nil)
}

// Do is Try for a call with no error result: the failure is that of the work in
// progress, if there is any, and otherwise goes to the handler.
func (g *Graph) Do(call func() error) {
	if err := g.Try(call); err != nil {
		g.Failed(err)
	}
}

// Failed is what Do does with the result of Try.
func (g *Graph) Failed(err error) {
	switch {
	case !g.Held():
		g.Raise(err)
	case phases[g.job.phase].write == atOnce: // or a loop that waits for the write would never end
		g.job.abort(err)
	case !g.tx.isConflict(err): // which fails the coming pulse instead
		g.job.fail(err)
	}
}

// Update runs fn as one instant, whose error fails all of it.
func (g *Graph) Update(fn func() error) error {
	me := goroutine.Current()
	switch {
	case !g.lock.HeldBy(me):
		g.lock.Lock(me)
		if g.plan.Stuck() {
			return g.transact(func() error { return g.retryReset(fn) }, nil)
		}
		return g.transact(fn, nil)
	case phases[g.job.phase].write == atOnce:
		return g.instant(fn)
	}
	return g.join(fn)
}

// retryReset has the coming pulse try a failed reset again, unless fn fails.
func (g *Graph) retryReset(fn func() error) error {
	err := fn()
	g.plan.SetStuck(err != nil || g.job.failure != nil)
	return err
}

// join runs the function of a nested Update.
func (g *Graph) join(fn func() error) error {
	outer, conflicts, returned := g.job.phase, len(g.tx.conflicts), false
	writes := g.journal.Writes()
	// A view has no writes of its own to fail, so an Update in it fails alone.
	alone := phases[outer].update == viewing && g.job.failure == nil && !g.batch.open
	var mark int
	if alone {
		mark = g.journal.Savepoint()
	}
	g.job.enter(phases[outer].update)
	defer func() {
		g.job.enter(outer)
		if !returned && g.job.failure == nil && g.sched.pulse == noPulse {
			g.job.fail(errInterrupted)
		}
	}()
	g.job.reject(fn())
	returned = true

	err := g.job.failure
	if err == nil {
		err = g.tx.conflict(conflicts)
	} else if alone {
		g.rollBack(mark)
		g.job.failure = nil
	}
	if g.tx.progress != calling && !g.batch.open && g.journal.Writes() != writes {
		g.job.startLater = true
	}
	return err
}

// View runs fn with the graph held, and refuses its writes.
func (g *Graph) View(fn func()) {
	if !g.Held() {
		g.Do(func() error {
			g.job.enter(viewing)
			g.journal.SetHolding(false) // each read commits by itself
			fn()
			return nil
		})
		return
	}
	outer := g.job.phase
	defer func() { g.job.enter(outer) }()
	g.job.enter(phases[outer].viewed)
	fn()
	g.job.enter(outer)
	if outer == batching {
		g.catchUp()
	}
}

// Untracked runs fn without recording what it reads.
func (g *Graph) Untracked(fn func()) {
	if g.Held() {
		g.track.Untracked(fn)
	} else {
		fn()
	}
}

// Tracking reports whether a read by the caller would be recorded.
func (g *Graph) Tracking() bool { return g.Held() && g.track.Active() }

// IsTracking is Tracking for a caller that holds the graph.
func (g *Graph) IsTracking() bool { return g.track.Active() }

// HasSources reports whether the caller is in a reader that has recorded a read.
func (g *Graph) HasSources() bool { return g.Tracking() && g.track.HasRead() }

// Compare runs a user's equality function for c. It can neither write nor add
// to the sources of the running reader.
func Compare(c *Cell, equal func()) {
	g := GraphOf(c)
	outer := g.job.phase
	defer func() { g.job.enter(outer) }()
	g.job.enter(phases[outer].viewed)
	g.track.Untracked(equal)
}
