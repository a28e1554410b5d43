package batchmap

import (
	"errors"
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
)

// follow returns a value, and a map in which a rule keeps what that value was, as "first" and as "last".
func follow(g *cells.Graph) (*cells.Value[int], *Map[string, int]) {
	x, m, e := cells.NewValue(g, 1), new(Map[string, int]), access.Graph(g)
	cells.NewRuleFrom(g, 0, func(was int) int {
		m.Keep(e, "first", was)
		m.Set(e, "last", was)
		return x.Get()
	})
	return x, m
}

func contents(g *cells.Graph, m *Map[string, int]) map[string]int {
	return maps.Collect(m.All(access.Graph(g)))
}

func TestKeepHasTheFirstValueAndSetTheLast(t *testing.T) {
	g := cellstest.New(t)
	x, m := follow(g)
	require.NoError(t, g.Batch(func() error {
		x.Set(2)
		x.Set(3)
		assert.Equal(t, map[string]int{"first": 1, "last": 2}, contents(g, m))
		return nil
	}))
	assert.Nil(t, m.latest, "the memory has gone")
}

func TestEachBatchOfAnActionFindsItEmpty(t *testing.T) {
	g := cellstest.New(t)
	x, m := follow(g)
	var seen []map[string]int
	cells.NewAction(g, func() {
		for _, v := range []int{2, 3} {
			assert.NoError(t, g.Batch(func() error {
				assert.Empty(t, contents(g, m))
				x.Set(v)
				seen = append(seen, contents(g, m))
				return nil
			}))
			assert.Empty(t, contents(g, m))
		}
	})
	assert.Equal(t, []map[string]int{{"first": 1, "last": 1}, {"first": 2, "last": 2}}, seen)
	assert.Nil(t, m.latest)
}

func TestAFailureRollsItBack(t *testing.T) {
	g := cellstest.New(t)
	x, m := follow(g)
	cells.NewRule(g, func() int { return 1 / x.Get() })
	require.Error(t, g.Batch(func() error {
		x.Set(2)
		require.Error(t, x.TrySet(0))
		assert.Empty(t, contents(g, m))
		return nil
	}))
	assert.Nil(t, m.latest)
}

func TestWorkThatIsUndoneLeavesNoMemory(t *testing.T) {
	g := cellstest.New(t, cells.OnError(func(error) {}))
	x, m := follow(g)
	set := func(v int) error { return g.Batch(func() error { return x.TrySet(v) }) }
	require.NoError(t, g.WhatIf(func() error { return set(2) }, func() {}))
	assert.Nil(t, m.latest)
	cells.NewAction(g, func() { panic(errors.Join(set(3), set(4), errors.New("no"))) })
	assert.Equal(t, 1, x.Get())
	assert.Nil(t, m.latest)
}

func TestOutsideABatchItTakesAndAllocatesNothing(t *testing.T) {
	g := cells.New()
	x, m := follow(g)
	assert.Zero(t, testing.AllocsPerRun(10, func() { x.Set(x.Get() + 1) }))
	assert.Nil(t, m.latest)
}
