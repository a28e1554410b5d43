package async

import (
	"cmp"
	"context"
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// withContext runs fn as an Update does, and returns its failure. If ctx ends
// while it waits for the graph, it returns the error of ctx and fn is not run.
func withContext(ctx context.Context, g *cells.Graph, fn func()) error {
	update := func() error {
		return g.Update(func() error {
			fn()
			return nil
		})
	}
	if g.InTransaction() {
		return update()
	}
	return access.Graph(g).TryContext(ctx, update)
}

// unlessEnded is withContext for work to which the end of ctx is no failure.
func unlessEnded(ctx context.Context, g *cells.Graph, fn func()) (ran bool, err error) {
	err = withContext(ctx, g, func() {
		ran = true
		fn()
	})
	if !ran {
		return false, nil
	}
	return true, err
}

// refused fails the caller with the first of faults, if there is one, and does not wait for the graph.
func refused(g *cells.Graph, name string, faults ...error) bool {
	fault := cmp.Or(faults...)
	switch {
	case fault == nil:
	case g.InTransaction():
		g.Fail(fmt.Errorf("%s: %w", name, fault))
	default:
		access.Graph(g).Failed(fmt.Errorf("%s: %w", name, fault))
	}
	return fault != nil
}

// createContext is create for a function that takes a context. It gives build a
// scope that ends with ctx or s, and reports whether build was called.
func createContext(ctx context.Context, s cells.Scope, name string, build func(own cells.Scope), faults ...error) bool {
	g := graphOf(s, name)
	if refused(g, name, notNil("context", ctx), cmp.Or(faults...)) {
		return false
	}

	var own cells.Scope
	construct := func() {
		create(s, name, func() {
			own = scopeOf(ctx, s)
			build(own)
		})
	}
	if g.InTransaction() {
		construct()
		return own != nil
	}
	returned := false
	defer func() {
		if !returned && own != nil { // the caller gets nothing that it could end
			releaseContext(ctx, own)
		}
	}()
	if _, err := unlessEnded(ctx, g, construct); err != nil {
		access.Graph(g).Failed(err)
	}
	returned = true
	return own != nil
}

// releaseContext is release, but once ctx ends it leaves the wait to a goroutine.
func releaseContext(ctx context.Context, s cells.Scope) {
	ran, err := unlessEnded(ctx, s.Graph(), s.Dispose)
	if !ran {
		go release(s)
	}
	s.Graph().Report(err)
}

// onEnd has fn called when s is disposed, and when ctx ends, even if the graph
// is held then. So fn may be called twice, and must not use the graph.
func onEnd(ctx context.Context, s cells.Scope, fn func()) {
	s.OnDispose(fn)
	cells.NewAction(s, func() {
		stop := context.AfterFunc(ctx, fn)
		s.OnDispose(func() { stop() })
	})
}
