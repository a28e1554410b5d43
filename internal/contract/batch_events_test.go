package contract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestB4_RulesAndObserversMissNoFiring(t *testing.T) {
	g := newGraph(t)
	deposit := cells.NewReceiver(g, 0)
	balance, told := total(g, deposit), firings(g, deposit)
	large := firings(g, cells.NewDiscrete(g, false, func() bool { return deposit.Get() >= 50 }))
	var late *log[int]
	batch(t, g, func() {
		deposit.Set(50)
		deposit.Set(50)
		late = firings(g, deposit)
		deposit.Set(5)
		assert.Equal(t, 105, balance.Get())
		assert.Empty(t, told.take())
	})
	assert.Equal(t, []int{50, 50, 5}, told.take())
	assert.Equal(t, []bool{true, true}, large.take())
	assert.Equal(t, 5, late.only(t))
	deposit.Set(1)
	assert.Equal(t, []int{1, 106}, []int{told.only(t), balance.Get()})
}

func TestB4_ActionsAndConstraintsSeeABatchAsOnePulse(t *testing.T) {
	g := newGraph(t)
	last, all := cells.NewReceiver(g, 0), cells.NewInbox[int](g)
	sawLast, sawAll := watch(g, last), watch(g, all)
	forbid(g, last, 1)
	cells.NewConstraint(g, func() error {
		if len(all.Get()) > 2 {
			return errRejected
		}
		return nil
	})
	batch(t, g, func() { last.Set(1); all.Send(1); last.Set(2); all.Send(2) })
	assert.Equal(t, []int{2, 0}, sawLast.take())
	assert.Equal(t, [][]int{{1, 2}, nil}, sawAll.take())

	require.ErrorIs(t, tryBatch(g, func() { last.Set(2); last.Set(1) }), errRejected)
	require.ErrorIs(t, tryBatch(g, func() { all.Send(1); all.Send(2); all.Send(3) }), errRejected)
	assert.Empty(t, sawAll.take())
}

func TestB4_AnObserverMayWriteForEachFiring(t *testing.T) {
	g := newGraph(t)
	click, count, echo := cells.NewReceiver(g, 0), cells.NewValue(g, 0), cells.NewReceiver(g, 0)
	cells.Observe(g, click, func(c cells.Change[int]) { count.Set(count.Get() + 1); echo.Set(c.New) })
	echoed := firings(g, echo)
	batch(t, g, func() { click.Set(1); click.Set(2); click.Set(3) })
	assert.Equal(t, 3, count.Get())
	assert.Equal(t, []int{1, 2, 3}, echoed.take())
}

func TestB4_ALazyRuleThatAnActionReadsMissesNoFiring(t *testing.T) {
	g := newGraph(t)
	click := cells.NewReceiver(g, 0)
	seen := watch(g, chain(g, total(g, click, cells.Lazy()), 1, cells.Lazy()))
	batch(t, g, func() { click.Set(1); click.Set(2); click.Set(3) })
	assert.Equal(t, 7, seen.only(t))
}

func TestB4_AnActionThatFailsOnAFiringStillSeesTheReset(t *testing.T) {
	g := newGraph(t)
	alarm := cells.NewReceiver(g, 0)
	var shown log[int]
	cells.NewAction(g, func() {
		if shown.add(alarm.Get()); alarm.Peek() != 0 {
			panic("no siren")
		}
	})
	shown.take()
	require.ErrorIs(t, alarm.TrySet(1), cells.ErrAfterCommit)
	assert.Equal(t, []int{1, 0}, shown.take())
	require.ErrorIs(t, tryBatch(g, func() { alarm.Set(2) }), cells.ErrAfterCommit)
	assert.Equal(t, []int{2, 0}, shown.take())
}

func TestB4_ModifyStartsFromTheFiringThatTheActionSees(t *testing.T) {
	g := newGraph(t)
	e := cells.NewReceiver(g, 0)
	var from []int
	cells.NewAction(g, func() {
		if e.Get() == 1 {
			e.Modify(func(v int) int { from = append(from, v); return 2 })
		}
	})
	e.Set(1)
	require.NoError(t, g.Batch(func() error { e.Set(1); return nil }))
	require.Equal(t, []int{1, 1}, from)
}

func TestB4_OneInstantIsOneFiring(t *testing.T) {
	g := newGraph(t)
	d := cells.NewDiscrete(g, 0, func() int { return 2 }, cells.Optional())
	var told []int
	require.NoError(t, g.Batch(func() error {
		cells.Observe(g, d, func(c cells.Change[int]) { told = append(told, c.New) })
		d.Modify(func(v int) int { return v + 4 })
		return nil
	}))
	require.Equal(t, []int{6}, told)
}

func TestB4_EachReportLandsItsWrites(t *testing.T) {
	g := newGraph(t)
	e, last := cells.NewReceiver(g, 0), cells.NewValue(g, 0)
	cells.NewAction(g, func() {
		if e.Get() != 0 {
			last.Modify(func(int) int { return 9 })
		}
	})
	cells.Observe(g, e, func(c cells.Change[int]) { last.Set(c.New) })
	require.NoError(t, g.Batch(func() error { e.Set(1); e.Set(2); return nil }))
}

func TestB4_AnActionThatSawAFiringInItsBatchFindsTheCellAtRest(t *testing.T) {
	g := newGraph(t)
	d := cells.NewDiscrete(g, 0, func() int { return 1 }, cells.Optional())
	var saw []int
	cells.NewAction(g, func() {
		_ = g.Batch(func() error { return try(g, func() { saw = append(saw, d.Get()) }) })
	})
	require.Equal(t, []int{1, 1, 0}, saw)
}

func TestB4_WhatAReportMakesWaitsForItsWrites(t *testing.T) {
	g := newGraph(t)
	event, x := cells.NewReceiver(g, 0), cells.NewValue(g, 0)
	var seen []int
	cells.Observe(g, event, func(cells.Change[int]) {
		assert.NoError(t, g.Update(func() error {
			cells.NewAction(g, func() { seen = append(seen, x.Get()) })
			return x.TrySet(1)
		}))
	})
	require.NoError(t, g.Batch(func() error { return event.TrySet(1) }))
	assert.Equal(t, []int{1}, seen)
}

func TestB4_AnActionMadeAsABatchIsJudgedSeesALaterFiring(t *testing.T) {
	for _, firesFirst := range []bool{false, true} {
		g := newGraph(t)
		early := cells.NewDiscrete(g, 0, func() int { return 1 }, cells.Optional())
		late := cells.NewDiscrete(g, 0, func() int { return 2 }, cells.Optional())
		var seen []int
		maker := cells.NewRule(g, func() int {
			cells.NewAction(g.RunScope(), func() { seen = append(seen, late.Get()) })
			return 0
		}, cells.Lazy())
		require.NoError(t, g.Batch(func() error {
			cells.NewAction(g, func() {
				if late.Get() == 2 {
					assert.NoError(t, g.Batch(func() error { return nil }))
				}
			})
			cells.NewConstraint(g, func() error {
				if maker.Get(); firesFirst {
					early.Peek()
				}
				return nil
			})
			return nil
		}))
		assert.Equal(t, []int{2, 0}, seen, "another event fires first: %v", firesFirst)
	}
}
