package async

import (
	"context"
	"errors"
	"runtime/debug"

	"github.com/cells/cells"
)

var errGoexit = errors.New("runtime.Goexit was called")

// scopeOf returns a scope inside s that is also disposed when ctx ends.
func scopeOf(ctx context.Context, s cells.Scope) cells.Scope {
	own := cells.NewComponent(s)
	cells.NewAction(own, func() {
		stop := context.AfterFunc(ctx, func() { release(own) })
		own.OnDispose(func() { stop() })
	})
	return own
}

// contextOf returns a context inside ctx that also ends when s is disposed.
func contextOf(ctx context.Context, s cells.Scope) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	s.OnDispose(cancel)
	return ctx
}

// release is Dispose for work with no caller, which must not panic.
func release(s cells.Scope) {
	g := s.Graph()
	g.Report(g.Update(func() error {
		s.Dispose()
		return nil
	}))
}

// write runs fn as a transaction, unless ctx has ended. It looks with the graph
// held, so no write follows the disposal of a scope that ctx came from.
func write(ctx context.Context, g *cells.Graph, fn func()) error {
	_, err := unlessEnded(ctx, g, func() {
		if ctx.Err() == nil {
			fn()
		}
	})
	return err
}

// guard calls fn, which is user code, and then always calls done: with nil if fn
// returned, and otherwise with its panic or Goexit, blamed on the cell called name.
func guard(name string, fn func(), done func(crash error)) {
	returned := false
	defer func() {
		if returned {
			done(nil)
			return
		}
		value := recover()
		if value == nil {
			value = errGoexit
		}
		done(&cells.PanicError{Cell: name, Value: value, Stack: debug.Stack()})
	}()
	fn()
	returned = true
}
