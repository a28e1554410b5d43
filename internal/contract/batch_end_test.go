package contract

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

func TestB3_ActionsAndObserversSeeOnlyTheNetChange(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	seen := watch(g, chain(g, x, 1))
	var told log[cells.Change[int]]
	cells.Observe(g, x, told.add)
	told.take()
	batch(t, g, func() {
		x.Set(2)
		x.Set(3)
		assert.Empty(t, seen.take())
		assert.Empty(t, told.take())
	})
	assert.Equal(t, 4, seen.only(t))
	assert.Equal(t, cells.Change[int]{Old: 1, New: 3}, told.only(t))
}

func TestB3_AValueThatIsSetBackWakesNoAction(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	lazy := chain(g, x, 2, cells.Lazy())
	logs := []*log[int]{watch(g, x), watch(g, chain(g, x, 2)), watch(g, lazy)}
	batch(t, g, func() { x.Set(2); x.Set(1) })
	batch(t, g, func() { x.Set(2); lazy.Get(); x.Set(1) })
	batch(t, g, func() { x.Set(2); lazy.Get(); x.Set(1); lazy.Get() })
	x.Set(5)
	assert.Equal(t, []int{5, 7, 7}, []int{logs[0].only(t), logs[1].only(t), logs[2].only(t)})
}

func TestB3_NewAndRefreshedActionsRunOnceAtTheEndOldestFirst(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var ran log[int]
	old := cells.NewAction(g, func() { ran.add(-1) })
	ran.take()
	batch(t, g, func() {
		cells.NewAction(g, func() { ran.add(x.Get()) })
		cells.NewAction(g, func() { ran.add(-2) }).Dispose()
		old.Refresh()
		old.Refresh()
		x.Set(7)
		assert.Empty(t, ran.take())
	})
	assert.Equal(t, []int{-1, 7}, ran.take())
}

func TestB3_CleanUpsWaitForTheEnd(t *testing.T) {
	g := newGraph(t)
	x, part := cells.NewValue(g, 0), cells.NewComponent(g)
	var closed log[int]
	part.OnDispose(func() { closed.add(-1) })
	cells.NewRule(g, func() int {
		n := x.Get()
		g.RunScope().OnDispose(func() { closed.add(n) })
		return n
	})
	batch(t, g, func() {
		x.Set(1)
		part.Dispose()
		x.Set(2)
		assert.Empty(t, closed.take())
	})
	assert.Equal(t, []int{0, -1, 1}, closed.take())
}

func TestB3_TheCellsOfAnActionThatIsNotDueAfterAllCatchUp(t *testing.T) {
	g := newGraph(t)
	mode, x := cells.NewValue(g, 0), cells.NewValue(g, 0)
	var made log[*cells.Rule[int]]
	cells.NewAction(g, func() { made.add(cells.NewRule(g.RunScope(), plus(x, mode.Get()))) })
	child := made.only(t)
	batch(t, g, func() { mode.Set(1); x.Set(5); mode.Set(0) })
	assert.Empty(t, made.take())
	assert.Equal(t, 5, child.Get())
}

func TestB3_OtherGoroutinesSeeOnlyTheEndsOfBatches(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	read := make(chan int)
	batch(t, g, func() {
		x.Set(1)
		go func() { read <- x.Get() }()
		for range 100 {
			runtime.Gosched()
		}
		x.Set(2)
	})
	assert.Equal(t, 2, <-read)
}

func TestB3_OnReadersHearsOnlyOfTheNetChange(t *testing.T) {
	g := newGraph(t)
	var heard log[bool]
	x := cells.NewValue(g, 0, cells.OnReaders(heard.add))
	heard.take()
	batch(t, g, func() { cells.NewRule(g, x.Get).Dispose() })
	undoneBatch(t, g, func() { cells.NewRule(g, x.Get) })
	batch(t, g, func() { cells.NewRule(g, x.Get); assert.Empty(t, heard.take()) })
	assert.True(t, heard.only(t))
}

func TestB3_TimersSeeOnlyTheNetChange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGraph(t)
		defer g.Dispose()
		on := cells.NewValue(g, true)
		held := async.Held(g, on, time.Minute)
		calm, paced := async.Debounce(g, on, time.Second), async.Throttle(g, on, time.Second)
		async.Load(g, on.Get, func(_ context.Context, key bool) (int, error) {
			assert.True(t, key, "a passing key is never fetched")
			return 0, nil
		})
		sawCalm, sawPaced := watch(g, calm), watch(g, paced)

		time.Sleep(40 * time.Second)
		undoneBatch(t, g, func() { on.Set(false) })
		time.Sleep(21 * time.Second)
		assert.True(t, held.Get(), "a failed batch does not start the count again")

		batch(t, g, func() { on.Set(false); on.Set(true) })
		time.Sleep(2 * time.Second)
		assert.Empty(t, sawCalm.take())
		assert.Empty(t, sawPaced.take())
	})
}

func TestB3_ABatchThatChangesNothingLeavesTheAgendaAtRest(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	seen := watch(g, x)
	require.NoError(t, g.Batch(func() error { x.Set(1); x.Set(0); return nil }))
	require.Empty(t, seen.take())
}

func TestB3_AnActionMayBeDisposedAsItsSourcesAreCompared(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var w *cells.WritableRule[int]
	require.NoError(t, g.Update(func() error {
		owner := cells.NewRule(g, func() int { cells.NewAction(g.RunScope(), func() { w.Get() }); return x.Get() }, cells.Lazy())
		w = cells.NewWritableRule(g, 0, func(int) int { return owner.Get() }, cells.Lazy())
		cells.NewAction(g, func() { owner.Get() })
		return nil
	}))
	require.NoError(t, g.Batch(func() error { w.Set(4); x.Set(6); return nil }))
}

func TestB3_ALazySourceThatRepeatsAndEndsAsItBeganWakesNoAction(t *testing.T) {
	g := newGraph(t)
	x, repeat := cells.NewValue(g, 0), false
	lazy := cells.NewRule(g, func() int {
		if repeat {
			repeat = false
			g.Repeat()
		}
		return x.Get()
	}, cells.Lazy())
	seen := watch(g, lazy)
	require.NoError(t, g.Batch(func() error {
		x.Set(1)
		lazy.Get()
		x.Set(0)
		repeat = true
		return nil
	}))
	require.Empty(t, seen.take())
}

func TestB3_ADisposedSourceLeavesNoDoubtAfterABatch(t *testing.T) {
	g, runs := newGraph(t), 0
	x := cells.NewValue(g, 1)
	source := cells.NewRule(g, x.Get, cells.Lazy())
	cells.NewRule(g, func() int {
		cells.NewAction(g.RunScope(), func() { runs += min(x.Get(), source.Get()) })
		return x.Get()
	}, cells.Lazy()).Get()
	require.NoError(t, g.Batch(func() error {
		x.Set(6)
		x.Set(1)
		source.Dispose()
		return nil
	}))
	assert.Equal(t, 1, runs)
}
