package async

import (
	"context"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/site"
)

// Feed sets dst to each value from ch, in order, as one transaction each. It
// returns at once, and a goroutine feeds until ch is closed, ctx ends or s is
// disposed. A value that was received just then is dropped.
//
// A write that fails goes to [cells.Graph.Report], and feeding goes on.
func Feed[T any](ctx context.Context, s cells.Scope, dst cells.Writable[T], ch <-chan T) {
	at := site.Here(nil)
	createContext(ctx, s, "async.Feed", func(own cells.Scope) {
		cells.NewAction(own, func() { go feed(contextOf(ctx, own), own, dst, ch, at) })
	}, notNil("cell", dst), notNil("channel", ch))
}

// feed puts its writes down to at, or if that is nil to where dst was made.
func feed[T any](ctx context.Context, own cells.Scope, dst cells.Writable[T], ch <-chan T, at site.Place) {
	defer release(own)
	g := own.Graph()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case v, ok := <-ch:
			if !ok {
				return
			}
			// dst may be a type of the caller's, with a TrySet of its own.
			guard("async.Feed", func() {
				g.Report(write(ctx, g, func() {
					access.Graph(g).OnBehalfOf(at)
					g.Fail(dst.TrySet(v))
				}))
			}, g.Report)
		}
	}
}
