package contract

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/inspect"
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
