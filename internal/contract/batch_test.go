package contract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestB1_EachWriteSettlesAtOnce(t *testing.T) {
	g := newGraph(t)
	n := cells.NewValue(g, 10)
	eager, lazy := chain(g, n, 3), chain(g, n, 3, cells.Lazy())
	batch(t, g, func() {
		n.Set(n.Get() - 1)
		assert.Equal(t, []int{9, 12, 12}, []int{n.Get(), eager.Get(), lazy.Get()})
		n.Set(n.Get() - 1)
		assert.Equal(t, []int{8, 11, 11}, []int{n.Get(), eager.Get(), lazy.Get()})
		n.Modify(increment)
		require.NoError(t, n.TrySet(n.Get()*2))
	})
	assert.Equal(t, []int{18, 21, 21}, []int{n.Get(), eager.Get(), lazy.Get()})
}

func TestB1_AnUpdateInABatchIsOneInstant(t *testing.T) {
	g := newGraph(t)
	a, b := cells.NewValue(g, 1), cells.NewValue(g, 2)
	pair, runs := counted(g, func() [2]int { return [2]int{a.Get(), b.Get()} })
	batch(t, g, func() {
		update(t, g, func() { a.Set(b.Get()); b.Set(a.Get()) })
		assert.Equal(t, [2]int{2, 1}, pair.Get())
	})
	assert.Equal(t, 2, *runs)
}

func TestB1_ConstructorsAndDisposalsSettleAtOnce(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	batch(t, g, func() {
		rule, runs := counted(g, plus(x, 1))
		assert.Equal(t, 1, *runs)
		x.Set(1)
		rule.Dispose()
		x.Set(2)
		assert.Equal(t, []int{2, 2}, []int{rule.Get(), *runs})
	})
}

func TestB1_EventsResetAndRepeatsRunBeforeTheCallReturns(t *testing.T) {
	g := newGraph(t, cells.MaxPulses(8))
	click, goal := cells.NewReceiver(g, 0), cells.NewValue(g, 0)
	clicks := total(g, click)
	climber := cells.NewRuleFrom(g, 0, func(n int) int {
		if n < goal.Get() {
			g.Repeat()
			n++
		}
		return n
	})
	batch(t, g, func() {
		for i := 1; i <= 20; i++ { // far more pulses than one call may take
			click.Set(1)
			goal.Set(5 * i)
			assert.Equal(t, []int{0, i, 5 * i}, []int{click.Get(), clicks.Get(), climber.Get()})
		}
	})
	require.ErrorIs(t, tryBatch(g, func() { click.Set(1); goal.Set(200) }), cells.ErrUnsettled)
	assert.Equal(t, []int{20, 100}, []int{clicks.Get(), climber.Get()})
}

func TestB1_LoopsSettleAtEachWrite(t *testing.T) {
	g := newGraph(t)
	var a, b *cells.WritableRule[int]
	var p, q *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewWritableRule(g, 0, func(int) int { return b.Get() - 10 })
		b = cells.NewWritableRule(g, 10, func(int) int { return a.Get() + 10 })
		p = cells.NewRule(g, func() int {
			if a.Get() == 1 {
				return q.Get()
			}
			return 0
		}, cells.OnCycle(-1))
		q = cells.NewRule(g, func() int { return p.Get() + 1 }, cells.OnCycle(-2))
	})
	seen := watch(g, q)
	batch(t, g, func() {
		a.Set(1)
		assert.Equal(t, []int{11, -1, -2}, []int{b.Get(), p.Get(), q.Get()})
		b.Set(30)
		assert.Equal(t, []int{20, 0, 1}, []int{a.Get(), p.Get(), q.Get()})
	})
	assert.Empty(t, seen.take())
}

func TestB1_APollRunsOnceForABatchAndOutlastsAFailedOne(t *testing.T) {
	g := newGraph(t)
	x, outside := cells.NewValue(g, 0), 0
	rule, runs := counted(g, func() int { g.Poll(); return outside })
	outside = 1
	undoneBatch(t, g, func() { x.Set(1) })
	assert.Equal(t, 0, rule.Get())
	*runs = 0
	batch(t, g, func() { x.Set(1); x.Set(2) })
	assert.Equal(t, []int{1, 1}, []int{rule.Get(), *runs})
}

func TestB2_ConstraintsJudgeOnlyTheFinalState(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var judged log[int]
	cells.NewConstraint(g, func() error { judged.add(x.Get()); return nil })
	forbid(g, x, 1)
	forbid(g, chain(g, x, 2, cells.Lazy()), 5)
	judged.take()

	batch(t, g, func() { x.Set(1); x.Set(3); x.Set(2) })
	assert.Equal(t, 2, judged.only(t))
	for _, bad := range []int{1, 3} {
		err := tryBatch(g, func() { x.Set(7); x.Set(bad) })
		require.ErrorIs(t, err, errRejected)
		require.NotErrorIs(t, err, cells.ErrAfterCommit)
		assert.Equal(t, 2, x.Get())
	}
}

func TestB2_ANewConstraintWaitsAndADisposedOneIsNotAsked(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var notZero *cells.Constraint
	batch(t, g, func() { notZero = forbid(g, x, 0); x.Set(1) })
	require.ErrorIs(t, x.TrySet(0), errRejected)
	require.ErrorIs(t, tryBatch(g, func() { forbid(g, x, 1) }), errRejected)
	batch(t, g, func() { x.Set(0); notZero.Dispose() })
	require.NoError(t, x.TrySet(1))
}

func TestB2_AConstraintDoesNotGuardTheRulesOnTheWay(t *testing.T) {
	g := newGraph(t)
	people := cells.NewValue(g, 4)
	share := cells.NewRule(g, func() int { return 100 / people.Get() }, cells.Named("share"))
	forbid(g, people, 0)
	err := tryBatch(g, func() { people.Set(0); people.Set(5) })
	assert.Equal(t, "share", as[*cells.PanicError](t, err).Cell)
	assert.Equal(t, 25, share.Get())
}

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

func TestB6_AnInnerBatchJoinsTheOuter(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	forbid(g, x, 1)
	seen := watch(g, x)
	batch(t, g, func() {
		batch(t, g, func() { x.Set(1) })
		assert.Empty(t, seen.take())
		x.Modify(increment)
	})
	undoneBatch(t, g, func() { batch(t, g, func() { x.Set(5) }) })
	assert.Equal(t, []int{2, 2}, []int{seen.only(t), x.Get()})
}

func TestB6_InWhatIfABatchIsUndoneWithTheRest(t *testing.T) {
	g := newGraph(t)
	x, y, click := cells.NewValue(g, 10), cells.NewValue(g, 0), cells.NewReceiver(g, 0)
	sum, clicks := cells.NewRule(g, func() int { return x.Get() + y.Get() }), total(g, click)
	forbid(g, x, 7)
	seen, told := watch(g, sum), firings(g, click)
	var looked log[[2]int]
	takeAway := func(n int) error {
		return g.WhatIf(func() error {
			err := tryBatch(g, func() {
				for range n {
					x.Set(x.Get() - 1)
					click.Set(1)
				}
			})
			y.Set(100)
			return err
		}, func() { looked.add([2]int{sum.Get(), clicks.Get()}) })
	}
	require.NoError(t, takeAway(4))
	require.ErrorIs(t, takeAway(3), errRejected)
	assert.Equal(t, [2]int{106, 4}, looked.only(t))
	assert.Equal(t, []int{10, 0}, []int{sum.Get(), clicks.Get()})
	click.Set(2)
	assert.Equal(t, 2, told.only(t))
	assert.Empty(t, seen.take())
}

func TestB6_ABatchIsRefusedInAnInstantAndWhereWritesAre(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	refused := func() { _ = tryBatch(g, func() { t.Error("the function ran") }) }
	const inUpdate = "Batch was called inside an Update or Build"
	require.ErrorContains(t, try(g, func() { x.Set(1); refused() }), inUpdate)
	require.ErrorContains(t, tryBatch(g, func() { x.Set(1); _ = try(g, refused) }), inUpdate)
	_, err := cells.Build(g, func(*struct{ cells.Component }) { refused() })
	require.ErrorContains(t, err, inUpdate)

	require.ErrorIs(t, try(g, func() { cells.NewRule(g, func() int { refused(); return 0 }) }), cells.ErrReadOnly)
	require.ErrorIs(t, g.WhatIf(func() error { return nil }, refused), cells.ErrReadOnly)
	require.ErrorIs(t, panicked(t, func() { g.View(refused) }), cells.ErrReadOnly)
	batch(t, g, func() { require.Error(t, g.WhatIf(func() error { return nil }, nil)) })
	assert.Equal(t, 0, x.Get())
}

func TestB7_InAnActionTheStagedWritesLandFirst(t *testing.T) {
	g := newGraph(t)
	start, a, b := cells.NewReceiver(g, false), cells.NewValue(g, 0), cells.NewValue(g, 0)
	sum := cells.NewRule(g, func() int { return a.Get() + b.Get() })
	cells.Observe(g, start, func(cells.Change[bool]) { a.Set(1) })
	cells.Observe(g, start, func(cells.Change[bool]) {
		b.Set(10)
		batch(t, g, func() { b.Set(sum.Get() * 2) })
		assert.Equal(t, 23, sum.Get())
	})
	seen, told, saw := watch(g, sum), firings(g, start), watch(g, start)
	start.Set(true)
	assert.Equal(t, 23, seen.only(t))
	assert.True(t, told.only(t), "the batch has reset the event, which is news all the same")
	assert.Equal(t, []bool{true, false}, saw.take())
}

func TestB7_AnActionThatFailsLaterTakesItsBatchWithIt(t *testing.T) {
	g := newGraph(t)
	start, a, b := cells.NewReceiver(g, false), cells.NewValue(g, 0), cells.NewValue(g, 0)
	inbox := cells.NewInbox[int](g)
	cells.Observe(g, start, func(cells.Change[bool]) { a.Set(1); inbox.Send(1) })
	cells.Observe(g, start, func(cells.Change[bool]) {
		batch(t, g, func() { a.Set(2); b.Set(2); inbox.Send(2) })
		b.Set(3)
		panic(errRejected)
	})
	seenA, seenB, told := watch(g, a), watch(g, b), firings(g, inbox)
	require.ErrorIs(t, start.TrySet(true), cells.ErrAfterCommit)
	assert.Equal(t, 1, seenA.only(t), "the write of the earlier action stands")
	assert.Equal(t, []int{1}, told.only(t))
	assert.Empty(t, seenB.take())
}

func TestB7_ACleanUpMayRunABatch(t *testing.T) {
	g := newGraph(t)
	n := cells.NewValue(g, 10)
	seen := watch(g, n)
	newPart := func() *cells.Component {
		part := cells.NewComponent(g)
		part.OnDispose(func() { batch(t, g, func() { n.Set(n.Get() - 1); n.Set(n.Get() - 1) }) })
		return part
	}
	newPart().Dispose()
	require.NoError(t, inAction(g, newPart().Dispose))
	batch(t, g, newPart().Dispose)
	undoneBatch(t, g, func() { newPart() }) // this one runs as it is undone, and its writes are dropped
	assert.Equal(t, []int{8, 6, 4}, seen.take())
	assert.Equal(t, 4, n.Get())
}

func TestB7_AnActionThatChangesItsOwnSourceRunsAgainButNotForEver(t *testing.T) {
	g := newGraph(t, cells.MaxPulses(20))
	x, goal := cells.NewValue(g, 0), cells.NewValue(g, 0)
	cells.NewAction(g, func() {
		if x.Get() < goal.Get() {
			_ = tryBatch(g, func() { x.Modify(increment) })
		}
	})
	goal.Set(5)
	assert.Equal(t, 5, x.Get())
	require.ErrorIs(t, goal.TrySet(1000), cells.ErrUnsettled)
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
