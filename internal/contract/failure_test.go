package contract

import (
	"errors"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestF1_AFailedPulseIsUndoneWhole(t *testing.T) {
	for name, fail := range map[string]func(g *cells.Graph, deep cells.Cell[int]){
		"constraint": func(g *cells.Graph, deep cells.Cell[int]) { forbid(g, deep, 12) },
		"panic": func(g *cells.Graph, deep cells.Cell[int]) {
			cells.NewRule(g, func() int { return 1 / (deep.Get() - 12) })
		},
		"cycle": func(g *cells.Graph, deep cells.Cell[int]) {
			var back cells.Cell[int]
			back = chain(g, cells.NewRule(g, func() int {
				if deep.Get() == 12 {
					return back.Get()
				}
				return 0
			}), 1)
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			x, odd, even := cells.NewValue(g, 1), cells.NewValue(g, 10), cells.NewValue(g, 20)
			total := cells.NewRuleFrom(g, 0, func(prev int) int {
				if x.Get()%2 == 1 {
					return prev + odd.Get()
				}
				return prev + even.Get()
			})
			part := cells.NewComponent(g)
			part.OnDispose(func() { t.Error("the disposal was not undone") })
			seen := watch(part, total)
			fail(g, chain(g, x, 10))

			err := try(g, func() { x.Set(2); part.Dispose() })
			require.Error(t, err)
			require.NotErrorIs(t, err, cells.ErrAfterCommit)
			assert.Equal(t, []int{1, 10}, []int{x.Get(), total.Get()})
			even.Set(21)
			odd.Set(11)
			assert.Equal(t, []int{21}, seen.take())
		})
	}
}

func TestF1_ALazyRuleReadInAFailedUpdateIsUndone(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	total := cells.NewRuleFrom(g, 0, func(prev int) int { return prev + x.Get() }, cells.Lazy())
	undone(t, g, func() { assert.Equal(t, 1, total.Get()) })
	x.Set(10)
	assert.Equal(t, 10, total.Get())
}

func TestF1_RecoveringCannotHideAFailure(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	inner := cells.NewRule(g, func() int { return 1 / x.Get() }, cells.Lazy(), cells.Named("inner"))
	outer := cells.NewRule(g, func() int {
		defer func() { _ = recover() }()
		return x.Get() + inner.Get()
	})
	assert.Equal(t, "inner", as[*cells.PanicError](t, x.TrySet(0)).Cell)
	assert.Equal(t, []int{1, 2}, []int{x.Get(), outer.Get()})
}

func TestF1_AScopeWhoseDisposalFailsHalfwayLivesOn(t *testing.T) {
	g := newGraph(t)
	x, part := cells.NewValue(g, 1), cells.NewComponent(g)
	share := cells.NewParallelRule(part, x.Get, func(n int) int { return 12 / n })
	cells.NewRule(g, func() int {
		if x.Get() == 0 {
			part.Dispose() // which waits for the compute
		}
		return 0
	})
	require.Error(t, x.TrySet(0))
	doubled := cells.NewRule(part, func() int { return 2 * share.Get() })
	x.Set(2)
	assert.Equal(t, 12, doubled.Get())
}

func TestF3_CommittedPulsesStand(t *testing.T) {
	g := newGraph(t)
	click, y := cells.NewReceiver(g, 0), cells.NewValue(g, 0)
	count := cells.NewRuleFrom(g, 0, func(prev int) int { return prev + click.Get() })
	cells.NewAction(g, func() { y.Set(count.Get()) })
	forbid(g, y, 1)
	err := click.TrySet(1)
	require.ErrorIs(t, err, errRejected)
	require.ErrorIs(t, err, cells.ErrAfterCommit)
	assert.Equal(t, []int{1, 0, 0}, []int{count.Get(), y.Get(), click.Get()})
}

func TestF3_AFailedResetIsTriedAgain(t *testing.T) {
	g := newGraph(t)
	click, hold, unrelated := cells.NewReceiver(g, false), cells.NewValue(g, false), cells.NewValue(g, 0)
	broken := true
	cells.NewConstraint(g, func() error {
		if hold.Get() && !click.Get() && broken {
			return errRejected
		}
		return nil
	})
	require.ErrorIs(t, try(g, func() { click.Set(true); hold.Set(true) }), cells.ErrAfterCommit)
	assert.True(t, click.Get())
	broken = false
	unrelated.Set(1)
	assert.False(t, click.Get())
}

func TestF3_ADisposedRuleWhoseResetIsStuckPollsNoMore(t *testing.T) {
	g, _ := handled(t)
	x := cells.NewValue(g, 0)
	d := cells.NewDiscrete(g, 0, func() int { g.Poll(); return x.Get() })
	cells.NewRule(g, func() int { return 1 / (1 + d.Get() - x.Get()) })
	require.ErrorIs(t, x.TrySet(1), cells.ErrAfterCommit)
	d.Dispose()
	require.NoError(t, x.TrySet(0))
}

func TestF3_ABatchDoesNotReportAgainAnEventThatCouldNotReset(t *testing.T) {
	g, told := newGraph(t), 0
	cure := stickEvent(t, g, func(event *cells.Receiver[int]) {
		cells.Observe(g, event, func(cells.Change[int]) { told++ })
	})
	cells.NewRule(g, func() *cells.Action { // so that a pulse comes first
		return cells.NewAction(g, func() {
			assert.NoError(t, g.Batch(func() error { return cure.TrySet(true) }))
		})
	})
	assert.Equal(t, 1, told)
}

func TestF4_AFailureIsReturnedHandledOrAPanic(t *testing.T) {
	var x *cells.Value[int]
	handledWith := -1
	g := newGraph(t, cells.OnError(func(err error) {
		require.ErrorIs(t, err, errRejected)
		onGoroutine(func() { handledWith = x.Get() }) // the graph is free
	}))
	x = cells.NewValue(g, 0)
	forbid(g, x, 1)
	require.ErrorIs(t, x.TrySet(1), errRejected)
	assert.Equal(t, -1, handledWith)
	x.Set(1)
	assert.Equal(t, 0, handledWith)

	g = newGraph(t)
	x = cells.NewValue(g, 0)
	forbid(g, x, 1)
	require.ErrorIs(t, panicked(t, func() { x.Set(1) }), errRejected)
	require.ErrorIs(t, panicked(t, func() { x.Modify(increment) }), errRejected)
	require.ErrorIs(t, panicked(t, func() { forbid(g, x, 0) }), errRejected)
}

func TestF4_NoFailureIsDropped(t *testing.T) {
	g := newGraph(t)
	x, second := cells.NewValue(g, 0), errors.New("second")
	for _, err := range []error{errRejected, second} {
		cells.NewAction(g, func() {
			if x.Get() > 0 {
				panic(err)
			}
		})
	}
	err := x.TrySet(1)
	require.ErrorIs(t, err, errRejected)
	require.ErrorIs(t, err, second)

	err = g.Update(func() error { x.Set(2); x.Set(3); return second })
	require.ErrorIs(t, err, cells.ErrConflict)
	require.ErrorIs(t, err, second)
}

func TestF5_ALazyRuleThatFailedTriesAgain(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	share, runs := counted(g, func() int { return 10 / x.Get() }, cells.Lazy())
	for range 2 {
		require.ErrorContains(t, panicked(t, func() { share.Get() }), "divide by zero")
	}
	require.ErrorContains(t, try(g, func() { share.Get(); t.Error("a value was served") }), "divide by zero")
	x.Set(5)
	assert.Equal(t, []int{2, 4}, []int{share.Get(), *runs})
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

func TestF6_APanicInUpdateGoesOn(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	assert.PanicsWithValue(t, "boom", func() { update(t, g, func() { x.Set(1); panic("boom") }) })
	onGoroutine(func() { x.Modify(increment) })
	assert.Equal(t, 1, x.Get())
}

func TestF6_GoexitUndoesTheOpenPulse(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	exitAt := func(n int) int {
		if x.Get() == n {
			runtime.Goexit()
		}
		return 0
	}
	cells.NewRule(g, func() int { return exitAt(1) })
	cells.NewAction(g, func() { exitAt(2) })
	cells.NewAction(g, func() { exitAt(2) })
	seen := watch(g, x)

	assert.False(t, onGoroutine(func() { update(t, g, func() { x.Set(5); runtime.Goexit() }) }))
	assert.False(t, onGoroutine(func() { x.Set(1) }))
	assert.Zero(t, x.Get())
	assert.False(t, onGoroutine(func() { x.Set(2) }))
	x.Set(3)
	assert.Equal(t, []int{2, 3}, seen.take())
}

func TestF7_ARunawayIsUnsettled(t *testing.T) {
	g := newGraph(t, cells.MaxPulses(5))
	n := cells.NewValue(g, 0, cells.Named("counter"))
	cells.NewAction(g, func() {
		if v := n.Get(); v%10 != 0 {
			n.Set(v + 1)
		}
	})
	require.NoError(t, n.TrySet(6), "five pulses")
	err := n.TrySet(5)
	require.ErrorIs(t, err, cells.ErrUnsettled)
	require.ErrorContains(t, err, "counter still changing after 5 pulses")
	assert.Equal(t, 9, n.Get())
}

func TestF7_NestingHasALimitAndAChainHasNone(t *testing.T) {
	g := newGraph(t, cells.MaxDepth(10))
	x := cells.NewValue(g, 0)
	assert.Equal(t, 10, chain(g, x, 10, cells.Lazy()).Get())
	require.ErrorIs(t, panicked(t, func() { chain(g, x, 11, cells.Lazy()).Get() }), cells.ErrTooDeep)

	// Each link reads x before the link behind it, so each would run inside the next.
	var end cells.Cell[int] = x
	for range 100 {
		behind := end
		end = cells.NewRule(g, func() int { return x.Get() + behind.Get() }, cells.Lazy())
		end.Get()
	}
	x.Set(1)
	assert.Equal(t, 101, end.Get())
}

func TestF8_ErrorsNameTheirCells(t *testing.T) {
	g := newGraph(t)
	err := try(g, func() { cells.NewRule(g, func() int { panic("boom") }) })
	assert.Regexp(t, `^cells: panic: rule #1 \(failure_test\.go:\d+\): boom$`, err)

	_, err = cells.Build(g, func(d *doubler) {
		d.In = cells.NewValue(d, 0)
		d.Out = cells.NewRule(d, d.In.Get)
		d.In.Set(1)
		d.In.Set(2)
	})
	assert.Equal(t, "doubler.In", as[*cells.ConflictError](t, err).Cell)

	err = try(g, func() { cells.NewConstraint(g, func() error { return errRejected }, cells.Named("limit")) })
	assert.Equal(t, &cells.ConstraintError{Cell: "limit", Err: errRejected}, err)
}
