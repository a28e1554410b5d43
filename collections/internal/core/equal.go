package core

import (
	"fmt"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/equality"
)

// A test tells whether a value has changed.
type test struct {
	values *box.Type
	own    func(a, b Box) bool // from SetEqual, or nil
}

// Equality returns the test. The caller holds the graph, but need not while it uses the result.
func (t *test) Equality() func(a, b Box) bool {
	if t.own != nil {
		return t.own
	}
	return t.values.Same
}

// same applies the test. While state is put back exactly, a user's test must hide no change.
func (t *test) same(g *engine.Graph, a, b Box) bool {
	if t.own == nil && !t.values.ByMethod {
		return t.values.Same(a, b)
	}
	return t.Equality()(a, b) && (!g.Exact() || equality.Identical(t.values.Pointer(a), t.values.Pointer(b)))
}

// alike is same, but by default it also looks inside the values that == cannot compare.
func (t *test) alike(g *engine.Graph, a, b Box) bool {
	return t.same(g, a, b) || t.own == nil && t.values.Alike(a, b)
}

func (t *test) setOwn(h *hub, equal func(a, b Box) bool) {
	h.graph.Do(func() error {
		if equal == nil {
			return fmt.Errorf("collections: cannot set the equality of %s: the function is nil", h.whole.Blame())
		}
		t.own = equal
		return nil
	})
}
