package contract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestF2_APanicInAnActionStopsOnlyThatRun(t *testing.T) {
	g := newGraph(t)
	x, y, count := cells.NewValue(g, 0), cells.NewValue(g, 0), cells.NewValue(g, 0)
	cells.NewAction(g, func() { x.Get(); count.Modify(increment) })
	var ran log[int]
	cells.NewAction(g, func() {
		count.Modify(func(n int) int { return n + 100 })
		ran.add(x.Get())
		if x.Get() == 1 {
			panic("boom")
		}
		y.Get()
	}, cells.Named("faulty"))
	seen := watch(g, x)

	failure := as[*cells.PanicError](t, x.TrySet(1))
	assert.Equal(t, "faulty", failure.Cell)
	assert.Equal(t, "boom", failure.Value)
	assert.Contains(t, string(failure.Stack), "failed_action_test.go")
	assert.Equal(t, 1, seen.only(t))
	assert.Equal(t, 102, count.Get())

	require.Error(t, y.TrySet(1), "it still follows what it did not get to read")
	x.Set(2)
	assert.Equal(t, []int{0, 1, 1, 2}, ran.take())
}

func TestF2_AnActionWhoseLazySourceFailedRunsAtTheNextChange(t *testing.T) {
	g, errs := handled(t)
	x := cells.NewValue(g, 0)
	share := chain(g, cells.NewRule(g, func() int { return 10 / x.Get() }, cells.Lazy()), 2, cells.Lazy())
	seen := watch(g, share)
	for _, n := range []int{5, 0, 2} {
		x.Set(n)
	}
	assert.Len(t, errs.take(), 2)
	assert.Equal(t, []int{4, 7}, seen.take())
}

func TestF2_ACellThatCameAndWentDoesNotMakeAFailedActionPoll(t *testing.T) {
	g := newGraph(t)
	unrelated := cells.NewValue(g, 0)
	require.ErrorIs(t, try(g, func() {
		a := cells.NewRule(g, func() int { return 0 })
		bad := cells.NewRule(g, func() int { return 1 / a.Get() }, cells.Lazy())
		cells.NewAction(g, func() { bad.Get() })
		cells.NewRule(g, func() int { a.Dispose(); return 0 })
	}), cells.ErrAfterCommit)
	require.NoError(t, unrelated.TrySet(1))
}

func TestF2_AnActionWhoseBatchFailedWaitsOnWhatItRead(t *testing.T) {
	g, _ := handled(t)
	x := cells.NewValue(g, 0)
	lazy := cells.NewRule(g, x.Get, cells.Lazy())
	var saw []int
	cells.NewAction(g, func() {
		_ = g.Batch(func() error { saw = append(saw, lazy.Get()); return errRejected })
	})
	x.Set(1)
	require.Equal(t, []int{0, 1}, saw)
}

func TestF2_AFailedActionWaitsOnWhatItReadInAnEarlierBatch(t *testing.T) {
	g, _ := handled(t)
	x := cells.NewValue(g, 0)
	lazy := cells.NewRule(g, x.Get, cells.Lazy())
	var saw []int
	cells.NewAction(g, func() {
		_ = g.Batch(func() error { saw = append(saw, lazy.Get()); return nil })
		_ = g.Batch(func() error { return nil })
		panic("no")
	})
	x.Set(1)
	require.Equal(t, []int{0, 1}, saw)
}

func TestF2_WhatAFailedActionReadStands(t *testing.T) {
	g, _ := handled(t)
	runs := 0
	unread := cells.NewRule(g, func() int { return 0 }, cells.Lazy())
	lazy := cells.NewRule(g, func() int { runs++; unread.Dispose(); return unread.Get() }, cells.Lazy())
	cells.NewAction(g, func() { lazy.Get(); panic("no") })
	lazy.Get()
	require.Equal(t, 1, runs)
}

func TestF2_AnActionAfterAPanicIsNotLeftQueued(t *testing.T) {
	g := newGraph(t)
	x, y := cells.NewValue(g, 0), cells.NewValue(g, 0)
	first := watch(g, x)
	cells.NewAction(g, func() { _ = 1 / (1 - x.Get()) })
	third := watch(g, x)
	require.ErrorIs(t, x.TrySet(1), cells.ErrAfterCommit)
	require.NoError(t, y.TrySet(1))
	assert.Equal(t, []int{1, 1}, []int{first.only(t), third.only(t)})
}
