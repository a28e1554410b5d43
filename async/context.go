package async

import (
	"context"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// withContext runs fn as an Update does, and returns its failure. If ctx ends
// while it waits for the graph, it returns the error of ctx and fn is not run.
func withContext(ctx context.Context, g *cells.Graph, fn func()) error {
	call := func() error {
		fn()
		return nil
	}
	if g.InTransaction() {
		return g.Update(call)
	}
	return access.Scope(g).Graph().TryContext(ctx, func() error { return g.Update(call) })
}
