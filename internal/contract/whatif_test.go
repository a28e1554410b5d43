package contract

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/sheet"
)

func TestWhatIf_ShowsResultsAndLeavesNoTrace(t *testing.T) {
	g := newGraph(t)
	x, paid := cells.NewValue(g, 1), cells.NewReceiver(g, 0)
	total := cells.NewRuleFrom(g, 10, func(prev int) int { return prev + paid.Get() })
	lazy, runs := counted(g, plus(x, 1), cells.Lazy())
	seen := watch(g, total)
	lazy.Get()

	var looked []int
	require.NoError(t, g.WhatIf(func() error { x.Set(5); return paid.TrySet(7) }, func() {
		looked = []int{x.Get(), paid.Get(), total.Get(), lazy.Get()}
	}))
	assert.Equal(t, []int{5, 7, 17, 6}, looked)
	assert.Equal(t, []int{1, 0, 10, 2}, []int{x.Get(), paid.Get(), total.Get(), lazy.Get()})
	assert.Equal(t, 2, *runs)
	assert.Empty(t, seen.take())
}

func TestWhatIf_ReturnsEachFailureAndUndoesIt(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	forbid(g, x, 13)
	cells.NewRule(g, func() int { return 1 / x.Get() })
	lazy := cells.NewRule(g, func() int { return 1 / (x.Get() - 2) }, cells.Lazy())
	set := func(values ...int) func() error {
		return func() error {
			for _, v := range values {
				x.Set(v)
			}
			return nil
		}
	}
	never := func() { t.Error("look was called") }

	require.ErrorIs(t, g.WhatIf(set(13), never), errRejected)
	require.ErrorIs(t, g.WhatIf(set(2, 3), never), cells.ErrConflict)
	require.Same(t, errRejected, g.WhatIf(func() error { x.Set(2); return errRejected }, never))
	require.ErrorAs(t, g.WhatIf(set(0), never), new(*cells.PanicError))
	require.ErrorAs(t, g.WhatIf(set(2), func() { lazy.Get() }), new(*cells.PanicError))
	require.ErrorIs(t, g.WhatIf(set(2), func() { x.Set(3) }), cells.ErrReadOnly)
	assert.PanicsWithValue(t, "boom", func() { _ = g.WhatIf(set(2), func() { panic("boom") }) })
	assert.False(t, onGoroutine(func() { _ = g.WhatIf(set(2), runtime.Goexit) }))
	g.View(func() { require.ErrorContains(t, g.WhatIf(set(2), never), "WhatIf was called inside a transaction") })
	require.NoError(t, g.WhatIf(set(2), nil))
	assert.Equal(t, 1, x.Get())
}

func TestWhatIf_WorksWithCollectionsAndSheets(t *testing.T) {
	g := newGraph(t)
	m, list, s := collections.NewMap(g, map[string]int{"a": 1, "b": 2}), collections.NewList(g, 1), sheet.New(g)
	sum := collections.Sum(g, collections.MapValues(g, m, func(_ string, n int) int { return 10 * n }))
	require.NoError(t, s.SetFunc("A1", func() sheet.Value { return sheet.Number(float64(sum.Get())) }))
	require.NoError(t, s.Set("B1", "=SUM(A:A)"))
	state := func() []any { return []any{slices.Collect(m.Keys()), list.Len(), s.Get("B1").String(), s.Loop("C1")} }

	for range 2 { // before the sheet has been computed, and after
		require.NoError(t, g.WhatIf(func() error {
			m.Delete("a")
			m.Set("c", 5)
			list.Append(2)
			return errors.Join(s.Set("A9", "1"), s.Set("C1", "=C1"))
		}, func() {
			assert.Equal(t, []any{[]string{"b", "c"}, 2, "71", []string{"C1"}}, state())
		}))
		assert.Equal(t, []any{[]string{"a", "b"}, 1, "30", []string(nil)}, state())
		s.OnChange(g, func([]sheet.Change) { t.Error("a listener heard") })
	}
}

func TestWhatIf_NoLoadTimerOrSensorSeesIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGraph(t)
		defer g.Dispose()
		x, loaded := cells.NewValue(g, 1), new(log[int])
		loader := async.Load(g, x.Get, func(_ context.Context, key int) (int, error) { loaded.add(key); return key, nil })
		late := async.Debounce(g, x, time.Second)
		sensor := async.Sensor(g, 0, func(context.Context, func(int)) { t.Error("the sensor connected") })
		cells.NewRule(g, func() bool { return x.Get() == 2 && sensor.Get() > 0 })
		synctest.Wait()

		require.NoError(t, g.WhatIf(func() error { return x.TrySet(2) }, func() { assert.True(t, loader.Get().Pending) }))
		time.Sleep(time.Minute)
		assert.Equal(t, []int{1}, loaded.take())
		assert.Equal(t, async.Result[int]{Value: 1}, loader.Get())
		assert.Equal(t, 1, late.Get())
	})
}

func TestWhatIfDoesNotMoveWhereALoopIsEntered(t *testing.T) {
	after := func(tries int) [2]int {
		g := newGraph(t)
		x := cells.NewValue(g, 6)
		var sum *cells.Rule[int]
		var a, b *cells.WritableRule[int]
		update(t, g, func() {
			sum = cells.NewRule(g, func() int { return (b.Get() + a.Get()) % 7 })
			a = cells.NewWritableRule(g, 0, func(int) int {
				if sum.Get()%2 == 1 {
					return x.Get() / 2
				}
				return (x.Get() + b.Get()) % 7
			})
			b = cells.NewWritableRule(g, 0, func(int) int { return sum.Get() / 4 })
		})
		write := func() error { return b.TrySet(6) }
		for range tries {
			require.NoError(t, g.WhatIf(write, nil))
		}
		require.NoError(t, g.Update(write))
		return [2]int{sum.Get(), a.Get()}
	}
	assert.Equal(t, after(0), after(1))
}

func TestWhatIf_ABatchStopsAtItsCommit(t *testing.T) {
	g := newGraph(t)
	x, e := cells.NewValue(g, 0), cells.NewReceiver(g, 0)
	cells.NewConstraint(g, func() error {
		if x.Get() == 1 && e.Get() == 0 {
			return errRejected
		}
		return nil
	})
	cells.NewAction(g, func() {
		if e.Get() != 0 {
			x.Set(2)
		}
	})
	batch := func() error { return g.Batch(func() error { x.Set(1); e.Set(1); return nil }) }
	require.NoError(t, g.WhatIf(batch, func() {}))
	require.NoError(t, batch())
}
