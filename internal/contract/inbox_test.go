package contract

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestV5_AnInboxFiresWithAllThatWasSent(t *testing.T) {
	g := newGraph(t)
	inbox := cells.NewInbox[int](g)
	seen, told := watch(g, inbox), firings(g, inbox)
	update(t, g, func() {
		inbox.Send(0)
		inbox.Send(2)
		inbox.Send(2)
		assert.Empty(t, inbox.Get())
	})
	inbox.Send(3)
	assert.Equal(t, [][]int{{0, 2, 2}, nil, {3}, nil}, seen.take(), "the slices may be kept")
	assert.Equal(t, [][]int{{0, 2, 2}, {3}}, told.take())
	assert.Equal(t, "[]", fmt.Sprint(inbox))
}

func TestV5_SendsNeverConflictAndThoseOfAFailedActionAreDropped(t *testing.T) {
	g := newGraph(t)
	start, inbox := cells.NewReceiver(g, false), cells.NewInbox[int](g)
	for i := range 3 {
		cells.Observe(g, start, func(cells.Change[bool]) {
			inbox.Send(i)
			inbox.Send(i + 10)
			if i == 1 {
				panic(errRejected)
			}
		})
	}
	told := firings(g, inbox)
	require.ErrorIs(t, start.TrySet(true), cells.ErrAfterCommit)
	assert.Equal(t, []int{0, 10, 2, 12}, told.only(t))
}

func TestV5_ASendFromItsOwnObserverReplaysNothing(t *testing.T) {
	g := newGraph(t)
	inbox := cells.NewInbox[int](g)
	cells.Observe(g, inbox, func(c cells.Change[[]int]) {
		if n := c.New[0]; n > 0 {
			inbox.Send(n - 1)
		}
	})
	told := firings(g, inbox)
	inbox.Send(2)
	assert.Equal(t, [][]int{{2}, {1}, {0}}, told.take())
}

func TestV5_ASendIsUndoneAndRefusedAsAnyWriteIs(t *testing.T) {
	g := newGraph(t)
	inbox := cells.NewInbox[func()](g, cells.Named("jobs"))
	count := cells.NewRuleFrom(g, 0, func(n int) int { return n + len(inbox.Get()) })
	forbid(g, count, 2)
	send := func() { inbox.Send(nil) }

	undone(t, g, send)
	undoneBatch(t, g, send)
	require.ErrorIs(t, try(g, func() { send(); send() }), errRejected)
	require.NoError(t, g.WhatIf(func() error { send(); return nil }, func() { assert.Len(t, inbox.Get(), 1) }))
	err := try(g, func() { cells.NewRule(g, func() int { send(); return 0 }) })
	require.ErrorIs(t, err, cells.ErrReadOnly)
	require.ErrorContains(t, err, "jobs")
	send()
	assert.Equal(t, 1, count.Get())
}

func TestV5_EachObserverHearsEachSendOnceWhoeverRunsABatch(t *testing.T) {
	g := newGraph(t)
	inbox := cells.NewInbox[int](g)
	before := firings(g, inbox)
	cells.Observe(g, inbox, func(c cells.Change[[]int]) {
		if c.New[0] == 1 {
			batch(t, g, func() { inbox.Send(2); inbox.Send(3) })
			inbox.Send(4)
		}
	})
	after := firings(g, inbox)
	inbox.Send(1)
	assert.Equal(t, [][]int{{1}, {2}, {3}, {4}}, before.take())
	assert.Equal(t, [][]int{{1}, {2}, {3}, {4}}, after.take())
}

func TestV5_ReadingAnInboxAgainAfterABatchAllocatesNothing(t *testing.T) {
	g := newGraph(t)
	inbox, allocs := cells.NewInbox[int](g), 0.0
	cells.NewAction(g, func() { inbox.Get(); allocs += testing.AllocsPerRun(10, func() { inbox.Get() }) })
	require.NoError(t, g.Batch(func() error { inbox.Send(1); inbox.Send(2); return nil }))
	require.Zero(t, allocs)
}
