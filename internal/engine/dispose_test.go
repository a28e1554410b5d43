package engine

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/nodetest"
)

func TestADisposalCanBeUndoneUntilItIsFinal(t *testing.T) {
	g := newGraph()
	scope := NewScope(g.Root(), "")
	inner := nodetest.NewReader(NewScope(scope, ""), 0, nodetest.NewNumber(scope).Cell)
	outside := nodetest.NewReader(g.Root(), 0, &inner.Cell)

	g.sched.disposeScope(scope)
	require.True(t, inner.Is(disposed) && !inner.Detached())
	g.rollBack(0)
	assert.False(t, inner.Is(disposed) || scope.Disposed())
	assert.Equal(t, []*Cell{&inner.Cell}, nodetest.Sources(outside))
	require.NoError(t, g.check())

	g.sched.disposeScope(scope)
	g.finalize(0, 0)
	assert.True(t, inner.Spent())
	assert.Empty(t, nodetest.Sources(inner))
	assert.Empty(t, nodetest.Sources(outside))
	assert.Equal(t, 1, g.tree.Live())
	assert.NoError(t, g.check())
}

func TestCleanUpsFallDueChildrenFirstAndNewestFirst(t *testing.T) {
	g := newGraph()
	parent := NewScope(g.Root(), "parent")
	var order []string
	for _, s := range []*Scope{parent, NewScope(parent, "older"), NewScope(parent, "newer")} {
		OnDispose(s, func() { order = append(order, s.Name+" 1") })
		OnDispose(s, func() { order = append(order, s.Name+" 2") })
	}
	g.sched.disposeScope(parent)
	require.Zero(t, g.tree.Due())
	g.finalize(0, 0)
	g.tree.RunCleanups(0, func(c node.Cleanup) { c.Fn() })
	assert.Equal(t, []string{"newer 2", "newer 1", "older 2", "older 1", "parent 2", "parent 1"}, order)
}

func newGraph() *Graph { return New(Config{MaxPulses: 9, MaxDepth: 9}, nil) }
