package async

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// ErrInTransaction means that a call would have blocked while its goroutine held
// the graph, where nothing could ever wake it.
var ErrInTransaction = errors.New("async: in a transaction")

func inTransaction(call string) error {
	return fmt.Errorf("%w: %s would block the graph that it waits for; move it to a goroutine, or use an action", ErrInTransaction, call)
}

// Wait blocks until cond is true. It calls cond at once, and then after each
// pulse that changed a cell which cond read, so it sees a state that lasts for
// only one pulse. That state may have passed by the time Wait returns. Like a
// rule, cond runs with the graph held and must not write.
//
// If cond has not been true, Wait returns the error of ctx when that ends, even
// if another goroutine holds the graph. It returns an error matching
// [cells.ErrDisposed] when s is disposed, and a [*cells.PanicError] if cond
// panics. Inside a transaction it returns [ErrInTransaction].
func Wait(ctx context.Context, s cells.Scope, cond func() bool) error {
	const name = "async.Wait"
	role := cells.StandsFor(name, site.Here(cond))
	g := graphOf(s, name)
	if fault := cmp.Or(notNil("context", ctx), notNil("condition", cond)); fault != nil {
		return fmt.Errorf("%s: %w", name, fault)
	}
	if g.InTransaction() {
		return inTransaction(name)
	}

	var own cells.Scope
	outcome := make(chan error, 1)
	finish := func(err error) {
		select {
		case outcome <- err:
		default: // the first outcome stands
		}
	}
	check := func() {
		holds := false
		guard(name, func() { g.View(func() { holds = cond() }) }, func(crash error) {
			if holds || crash != nil {
				finish(crash)
				own.Dispose()
			}
		})
	}
	err := withContext(ctx, g, func() {
		own = cells.NewComponent(s)
		own.OnDispose(func() { finish(fmt.Errorf("%w: the scope of %s has ended", cells.ErrDisposed, name)) })
		cells.NewAction(own, check, cells.Named(name), role)
	})
	if own != nil {
		defer releaseContext(ctx, own)
	}
	if err != nil {
		return err
	}

	select {
	case err := <-outcome:
		return err
	case <-ctx.Done():
		finish(ctx.Err())
		return <-outcome
	}
}
