package engine

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestADisposalCanBeUndoneUntilItIsFinal(t *testing.T) {
	g := newGraph()
	scope := g.Root().NewScope("")
	inner := newReader(scope.NewScope(""), 0, newNumber(scope).cell)
	outside := newReader(g.Root(), 0, &inner.Cell)

	scope.dispose(&g.journal)
	require.True(t, inner.is(disposed) && !inner.detached())
	g.rollBack(0)
	assert.False(t, inner.is(disposed) || scope.Disposed())
	assert.Equal(t, []*Cell{&inner.Cell}, sourcesOf(outside))
	require.NoError(t, g.check())

	scope.dispose(&g.journal)
	g.finalize(0, 0)
	assert.True(t, inner.spent())
	assert.Empty(t, sourcesOf(inner))
	assert.Empty(t, sourcesOf(outside))
	assert.Equal(t, 1, g.life.live)
	assert.NoError(t, g.check())
}

func TestCleanUpsFallDueChildrenFirstAndNewestFirst(t *testing.T) {
	g := newGraph()
	parent := g.Root().NewScope("parent")
	var order []string
	for _, s := range []*Scope{parent, parent.NewScope("older"), parent.NewScope("newer")} {
		s.OnDispose(func() { order = append(order, s.Name+" 1") })
		s.OnDispose(func() { order = append(order, s.Name+" 2") })
	}
	parent.dispose(&g.journal)
	require.Empty(t, g.life.cleanups)
	g.finalize(0, 0)
	for _, c := range g.life.cleanups {
		c.fn()
	}
	assert.Equal(t, []string{"newer 2", "newer 1", "older 2", "older 1", "parent 2", "parent 1"}, order)
}

func TestAScopeGivesBackTheMemoryOfReadersThatHaveGone(t *testing.T) {
	g := newGraph()
	var readers []*Reader
	for range 1000 {
		readers = append(readers, newReader(g.Root(), 0))
	}
	for _, r := range readers[:990] {
		r.Dispose()
	}
	assert.ElementsMatch(t, ids(readers[990:]), ids(g.Root().readers))
	assert.Less(t, cap(g.Root().readers), 100)
	assert.NoError(t, g.check())
}
