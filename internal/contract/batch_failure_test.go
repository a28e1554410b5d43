package contract

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestB5_AnyFailureUndoesAllOfIt(t *testing.T) {
	g := newGraph(t)
	x, y, click := cells.NewValue(g, 0), cells.NewValue(g, 0), cells.NewReceiver(g, 0)
	part := cells.NewComponent(g)
	deep := chain(g, y, 3)
	either := cells.NewRule(part, func() int {
		if x.Get() == 0 {
			return y.Get()
		}
		return deep.Get()
	})
	clicks, told, seen := total(g, click), firings(g, click), watch(g, either)
	forbid(g, y, -1)
	cells.NewRule(g, func() int { return 1 / (y.Get() + 2) })
	broken := cells.NewRule(g, func() int { panic(errRejected) }, cells.Lazy())
	var cleaned log[string]
	part.OnDispose(func() { cleaned.add("old") })

	for name, fail := range map[string]func(){
		"a constraint": func() { y.Set(-1) },
		"a rule":       func() { y.Set(-2) },
		"a lazy rule":  func() { broken.Get() },
		"a conflict":   func() { _ = try(g, func() { y.Set(5); y.Set(6) }) },
		"an Update":    func() { _ = g.Update(func() error { return errRejected }) },
		"a Batch":      func() { _ = g.Batch(func() error { return errRejected }) },
		"Fail":         func() { g.Fail(errRejected) },
		"a View":       func() { g.View(func() { y.Set(5) }) },
	} {
		var runs *int
		require.Error(t, tryBatch(g, func() {
			x.Set(1)
			click.Set(1)
			_, runs = counted(g, y.Get)
			g.OnDispose(func() { cleaned.add("new") })
			part.Dispose()
			fail()
		}), name)
		assert.Equal(t, []int{0, 0, 0, 0}, []int{x.Get(), y.Get(), either.Get(), clicks.Get()}, name)
		assert.Equal(t, "new", cleaned.only(t), name)

		before := *runs
		y.Set(9)
		y.Set(0)
		assert.Equal(t, []int{9, 0}, seen.take(), name)
		assert.Equal(t, before, *runs, name)
		assert.Empty(t, told.take(), name)
	}
}

func TestB5_IgnoringAFailureDoesNotSaveTheBatch(t *testing.T) {
	g, errs := handled(t)
	x := cells.NewValue(g, 1)
	cells.NewRule(g, func() int { return 1 / x.Get() })
	var reached log[string]
	err := tryBatch(g, func() {
		x.Set(2)
		require.Error(t, x.TrySet(0))
		assert.Equal(t, 1, x.Get(), "it is undone at once")
		require.Error(t, x.TrySet(3))
		reached.add("after TrySet")
		x.Set(4)
		reached.add("after Set")
	})
	assert.NotEmpty(t, as[*cells.PanicError](t, err).Stack)
	require.Error(t, tryBatch(g, func() {
		defer func() { _ = recover() }()
		x.Set(0)
		reached.add("after a failed Set")
	}))
	assert.Equal(t, "after TrySet", reached.only(t))
	assert.Equal(t, 1, x.Get())
	assert.Empty(t, errs.take())
}

func TestB5_AnActionThatFailsAtTheEndLeavesTheBatchStanding(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	cells.NewAction(g, func() { _ = 1 / x.Get() })
	seen := watch(g, x)
	require.ErrorIs(t, tryBatch(g, func() { x.Set(2); x.Set(0) }), cells.ErrAfterCommit)
	assert.Equal(t, 0, seen.only(t))
}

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

func TestB5_AFailedBatchLeavesCleanAnActionThatWasNotDue(t *testing.T) {
	g := newGraph(t)
	e := cells.NewReceiver(g, 0)
	lazy := cells.NewRule(g, e.Get, cells.Lazy())
	forbid(g, e, 2)
	cells.NewAction(g, func() { lazy.Get() })
	require.Error(t, g.Batch(func() error { e.Set(2); return nil }))
}
