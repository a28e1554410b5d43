package contract

import (
	"context"
	"encoding/json"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/inspect"
)

// These tests have Batch meet the rest of the library.

func TestB5_APanicOrGoexitUndoesTheBatchAndGoesOn(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	cells.NewRule(g, func() int {
		if x.Get() == 2 {
			runtime.Goexit()
		}
		return 0
	})
	seen := watch(g, x)
	assert.PanicsWithValue(t, "own", func() { _ = tryBatch(g, func() { x.Set(1); panic("own") }) })
	for _, exit := range []func(){
		runtime.Goexit,
		func() { x.Set(2) },
		func() { _ = try(g, runtime.Goexit) },
		func() { _ = tryBatch(g, runtime.Goexit) },
	} {
		exiting := func() { _ = tryBatch(g, func() { x.Set(1); exit() }) }
		assert.False(t, onGoroutine(exiting))
		assert.False(t, onGoroutine(func() { _ = inAction(g, exiting) }))
		assert.Equal(t, 0, x.Get())
	}
	x.Set(3)
	assert.Equal(t, 3, seen.only(t))
}

func TestB5_RecoveringThePanicOfAnInnerCallDoesNotSaveTheBatch(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	for _, inner := range []func(*cells.Graph, func()) error{try, tryBatch} {
		require.Error(t, tryBatch(g, func() {
			x.Set(1)
			assert.Panics(t, func() { _ = inner(g, func() { x.Set(2); panic("own") }) })
		}))
		assert.Equal(t, 0, x.Get())
	}
}

func TestB5_OnUndoRunsForEveryPulseOfAFailedBatch(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var undoes log[int]
	cells.NewRule(g, func() int {
		n := x.Get()
		g.OnUndo(func() { undoes.add(n) })
		return n
	})
	batch(t, g, func() { x.Set(1); x.Set(2) })
	undoneBatch(t, g, func() { x.Set(3); g.OnUndo(func() { undoes.add(-1) }); x.Set(4) })
	assert.Equal(t, []int{4, -1, 3}, undoes.take())
}

func TestB5_AFailedBatchGivesARuleItsOldRunScopeBack(t *testing.T) {
	g := newGraph(t)
	mode, x := cells.NewValue(g, 0), cells.NewValue(g, 0)
	var seen, closed log[int]
	cells.NewRule(g, func() int {
		n := mode.Get()
		cells.NewAction(g.RunScope(), func() { seen.add(100*n + x.Get()) })
		g.RunScope().OnDispose(func() { closed.add(n) })
		return n
	})
	undoneBatch(t, g, func() { mode.Set(1); mode.Set(2) })
	assert.ElementsMatch(t, []int{1, 2}, closed.take())
	x.Set(1)
	batch(t, g, func() { x.Set(2); mode.Set(3); mode.Set(4) })
	assert.Equal(t, []int{0, 1, 402}, seen.take())
	assert.Equal(t, []int{0, 3}, closed.take())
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

func TestBatch_AnotherGraphIsNoPartOfIt(t *testing.T) {
	g, other := newGraph(t), newGraph(t)
	x, y := cells.NewValue(g, 0), cells.NewValue(other, 0)
	seen := watch(other, y)
	undoneBatch(t, g, func() {
		x.Set(1)
		batch(t, other, func() { y.Set(x.Get()); y.Modify(increment) })
		assert.Equal(t, 2, seen.only(t))
	})
	assert.Equal(t, []int{0, 2}, []int{x.Get(), y.Get()})

	var err error
	_ = try(g, func() { cells.NewRule(g, func() int { err = tryBatch(other, func() { y.Set(9) }); return 0 }) })
	require.ErrorIs(t, err, cells.ErrReadOnly)
}

func TestBatch_JSONLoadsAndSavesOnTheWay(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	next := cells.NewRule(g, plus(x, 1))
	require.Error(t, g.Batch(func() error {
		require.NoError(t, json.Unmarshal([]byte("5"), x))
		assert.Equal(t, "6", marshal(t, next))
		return json.Unmarshal([]byte(`"five"`), x)
	}))
	assert.Equal(t, "2", marshal(t, next))
}

func TestBatch_TheRecorderHasItAsOneTransaction(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0, cells.Named("x"))
	next := cells.NewRule(g, plus(x, 1), cells.Named("next"))
	show := cells.NewAction(g, func() { next.Get() }, cells.Named("show"))
	recorder := inspect.Record(g)
	batch(t, g, func() { x.Set(1); x.Set(2) })
	assert.Len(t, recorder.Transactions(), 1)
	undoneBatch(t, g, func() { x.Set(7); x.Set(8) })
	assert.Regexp(t, `^x .*set: \d -> 2\nnext .*ran: \d -> 3\nshow .*ran$`, recorder.Why(show).String())
}

func TestF5_ADisposedLazySourceRunsNoOtherInABatch(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	people := cells.NewWritableRule(g, 1, func(int) int { return x.Get() }, cells.Lazy())
	share := cells.NewRule(g, func() int { return 100 / people.Get() }, cells.Lazy())
	cells.NewAction(g, func() { share.Get(); people.Get() })
	err := tryBatch(g, func() { people.Set(0); people.Refresh(); people.Dispose() })
	require.ErrorIs(t, err, cells.ErrAfterCommit)
	assert.Zero(t, people.Get())
}
