package contract

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
)

var errRejected = errors.New("rejected")

func newGraph(t *testing.T, opts ...cells.GraphOption) *cells.Graph {
	t.Helper()
	return cellstest.New(t, opts...)
}

// handled returns a graph, and the errors that its handler has been given.
func handled(t *testing.T) (*cells.Graph, *log[error]) {
	t.Helper()
	errs := new(log[error])
	return newGraph(t, cells.OnError(errs.add)), errs
}

// A log collects what actions saw.
type log[T any] struct{ items []T }

func (l *log[T]) add(item T) { l.items = append(l.items, item) }

// take returns what was added since the last call.
func (l *log[T]) take() (items []T) {
	items, l.items = l.items, nil
	return items
}

// only takes the one item that must have been added.
func (l *log[T]) only(t *testing.T) T {
	t.Helper()
	require.Len(t, l.items, 1)
	return l.take()[0]
}

// watch logs each value of c that an action sees from now on.
func watch[T any](s cells.Scope, c cells.Cell[T]) *log[T] {
	l := new(log[T])
	cells.NewAction(s, func() { l.add(c.Get()) })
	l.take()
	return l
}

// counted returns a rule, and how often it has run.
func counted[T any](s cells.Scope, fn func() T, opts ...cells.Option) (*cells.Rule[T], *int) {
	runs := new(int)
	return cells.NewRule(s, func() T {
		*runs++
		return fn()
	}, opts...), runs
}

func plus(c cells.Cell[int], n int) func() int { return func() int { return c.Get() + n } }

func increment(n int) int { return n + 1 }

// chain returns the end of n rules that each add one.
func chain(s cells.Scope, head cells.Cell[int], n int, opts ...cells.Option) cells.Cell[int] {
	for range n {
		head = cells.NewRule(s, plus(head, 1), opts...)
	}
	return head
}

// forbid rejects every pulse in which c is bad.
func forbid[T comparable](s cells.Scope, c cells.Cell[T], bad T) *cells.Constraint {
	return cells.NewConstraint(s, func() error {
		if c.Get() == bad {
			return errRejected
		}
		return nil
	})
}

// try runs fn as a transaction.
func try(g *cells.Graph, fn func()) error {
	return g.Update(func() error {
		fn()
		return nil
	})
}

// update runs fn as a transaction that must succeed.
func update(t *testing.T, g *cells.Graph, fn func()) {
	t.Helper()
	require.NoError(t, try(g, fn))
}

// undone runs fn as a transaction, and then fails that.
func undone(t *testing.T, g *cells.Graph, fn func()) {
	t.Helper()
	require.Same(t, errRejected, g.Update(func() error {
		fn()
		return errRejected
	}))
}

// as returns the error of type E that err must hold.
func as[E error](t *testing.T, err error) (target E) {
	t.Helper()
	require.ErrorAs(t, err, &target)
	return target
}

// panicked returns the error that fn must panic with.
func panicked(t *testing.T, fn func()) (err error) {
	t.Helper()
	defer func() {
		err, _ = recover().(error)
		require.Error(t, err, "a panic with an error")
	}()
	fn()
	return nil
}

// onGoroutine runs fn on another goroutine, and reports whether it returned.
func onGoroutine(fn func()) (returned bool) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		fn()
		returned = true
	}()
	<-done
	return returned
}

// tryBatch runs fn as a batch.
func tryBatch(g *cells.Graph, fn func()) error {
	return g.Batch(func() error {
		fn()
		return nil
	})
}

// batch runs fn as a batch that must succeed.
func batch(t *testing.T, g *cells.Graph, fn func()) {
	t.Helper()
	require.NoError(t, tryBatch(g, fn))
}

// undoneBatch runs fn as a batch, and then fails that.
func undoneBatch(t *testing.T, g *cells.Graph, fn func()) {
	t.Helper()
	require.Same(t, errRejected, g.Batch(func() error {
		fn()
		return errRejected
	}))
}

// firings logs each firing of an event cell that an observer is told of.
func firings[T any](s cells.Scope, c cells.Cell[T]) *log[T] {
	l := new(log[T])
	cells.Observe(s, c, func(c cells.Change[T]) { l.add(c.New) })
	return l
}

// total returns a rule that adds up the firings of c.
func total(s cells.Scope, c cells.Cell[int], opts ...cells.Option) *cells.Rule[int] {
	return cells.NewRuleFrom(s, 0, func(sum int) int { return sum + c.Get() }, opts...)
}

// inAction runs fn in an action, as the one run of it, and returns the failures.
func inAction(g *cells.Graph, fn func()) error {
	return try(g, func() { cells.NewAction(g, func() { g.Untracked(fn) }) })
}

// stickEvent returns a receiver that has fired and could not reset, as a constraint objects until it is cured.
func stickEvent(t *testing.T, g *cells.Graph, ready func(event *cells.Receiver[int])) (cure *cells.Value[bool]) {
	t.Helper()
	event, cure, fired := cells.NewReceiver(g, 0), cells.NewValue(g, false), false
	cells.NewConstraint(g, func() error {
		if fired = fired || event.Get() != 0; fired && event.Get() == 0 && !cure.Get() {
			return errors.New("it must not reset")
		}
		return nil
	})
	ready(event)
	require.ErrorIs(t, event.TrySet(1), cells.ErrAfterCommit)
	return cure
}
