// Package cellstest makes graphs for this module's tests.
package cellstest

import (
	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// A Reporter is a *testing.T or the like.
type Reporter interface {
	Errorf(format string, args ...any)
}

// New returns a graph that checks all the engine's invariants after every
// transaction. A check visits every cell, so it does not suit large graphs.
func New(t Reporter, opts ...cells.GraphOption) *cells.Graph {
	g := cells.New(opts...)
	e := access.Graph(g)
	e.SetSearchDebt(3) // or no pull in a small graph would search from both ends
	e.Audit(func(err error) { t.Errorf("broken invariants:\n%v", err) })
	return g
}
