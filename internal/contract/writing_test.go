package contract

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestPulse_AConstraintGuardsTheRulesOfItsLevel(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	divide := func() int { return 1 / x.Get() }
	cells.NewRule(g, divide)
	forbid(g, x, 0)
	require.ErrorIs(t, x.TrySet(0), errRejected)

	require.ErrorIs(t, try(g, func() {
		x = cells.NewValue(g, 0)
		cells.NewRule(g, divide)
		forbid(g, x, 0)
	}), errRejected, "from the start")
}

func TestPulse_ActionsRunInCreationOrder(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var order log[int]
	for i, depth := range []int{5, 0, 3, 1} {
		c := chain(g, x, depth)
		cells.NewAction(g, func() { c.Get(); x.Get(); order.add(i) })
	}
	order.take()
	x.Set(1)
	assert.Equal(t, []int{0, 1, 2, 3}, order.take())
}

// The readers of a lone Set take a short cut, which those of any write but the last of an Update do not.
func TestPulse_RulesRunInTheSameOrderHoweverTheirInputIsSet(t *testing.T) {
	runs := func(seed uint64, alone bool) (order []int) {
		g, random := newGraph(t), rand.New(rand.NewPCG(seed, 0))
		x, unread := cells.NewValue(g, 0), cells.NewValue(g, 0)
		all := []cells.Cell[int]{x}
		pick := func() cells.Cell[int] { return all[random.IntN(len(all))*random.IntN(2)] }
		for i := range 20 {
			a, b, opt := pick(), pick(), []cells.Option{cells.Lazy(), {}, {}, {}}[random.IntN(4)]
			all = append(all, cells.NewRule(g, func() int {
				if order = append(order, i); a.Get()%3 == 1 {
					return b.Get() + i
				}
				return a.Get() / 2
			}, opt))
		}
		for n := range 10 {
			if alone {
				x.Set(n)
			} else {
				update(t, g, func() { x.Set(n); unread.Set(n) })
			}
		}
		return order
	}
	for seed := range uint64(200) {
		require.Equal(t, runs(seed, false), runs(seed, true), "seed %d", seed)
	}
}

func TestW1_WritesInUpdateAreStaged(t *testing.T) {
	g := newGraph(t)
	x, y := cells.NewValue(g, 1), cells.NewValue(g, 2)
	sum := cells.NewRule(g, func() int { return x.Get() + y.Get() })
	seen := watch(g, sum)
	update(t, g, func() {
		x.Set(10)
		update(t, g, func() { y.Set(20) })
		assert.Equal(t, []int{1, 2, 3}, []int{x.Get(), y.Get(), sum.Get()})
	})
	assert.Equal(t, 30, seen.only(t))
}

func TestW1_ANestedErrorFailsTheWhole(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	require.ErrorIs(t, try(g, func() {
		x.Set(2)
		undone(t, g, func() {})
	}), errRejected)
	require.ErrorContains(t, try(g, func() {
		defer func() { _ = recover() }()
		update(t, g, func() { x.Set(2); panic("half done") })
	}), "nested Update panicked")
	assert.Equal(t, 1, x.Get())
}

func TestW2_UnequalSetsConflict(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1, cells.Named("x"))
	update(t, g, func() { x.Set(2); x.Set(2) })
	err := try(g, func() {
		x.Set(2) // equal to the value held, and still a Set
		require.ErrorIs(t, x.TrySet(3), cells.ErrConflict)
	})
	assert.Equal(t, &cells.ConflictError{Cell: "x", First: 2, Second: 3}, err)
	require.EqualError(t, err, "cells: conflict: x set to 2 and to 3 in one transaction; set it once, or use Modify")
	assert.Equal(t, 2, x.Get())
}

func TestW2_TwoConflictsUndoThePulseAsOneDoes(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	err := g.Update(func() error {
		cells.NewAction(g, func() { x.Set(1) })
		cells.NewAction(g, func() { x.Set(2); x.Set(3) })
		return nil
	})
	require.ErrorIs(t, err, cells.ErrConflict)
	require.Equal(t, 0, x.Get())
}

func TestW2_EachNestedUpdateReturnsItsOwnConflict(t *testing.T) {
	g := newGraph(t)
	x, y := cells.NewValue(g, 0, cells.Named("x")), cells.NewValue(g, 0, cells.Named("y"))
	require.ErrorIs(t, try(g, func() {
		require.ErrorContains(t, try(g, func() { x.Set(1); x.Set(2) }), "x set to")
		require.ErrorContains(t, try(g, func() { y.Set(1); y.Set(2) }), "y set to")
	}), cells.ErrConflict)
}

func TestW3_ModifyBuildsOnTheStagedValue(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	seen := watch(g, x)
	update(t, g, func() { x.Modify(increment); x.Modify(increment) })
	update(t, g, func() { x.Set(10); x.Modify(increment) })
	update(t, g, func() { x.Set(10); x.Modify(increment) })
	update(t, g, func() { x.Modify(increment); x.Set(5) })
	assert.Equal(t, []int{2, 11, 5}, seen.take())
}

func TestW4_RulesConstraintsAndViewsCannotWrite(t *testing.T) {
	g, errs := handled(t)
	x, elsewhere := cells.NewValue(g, 0, cells.Named("x")), cells.NewValue(newGraph(t), 0)
	rule := cells.NewRule(g, x.Get)
	for _, write := range []func(){
		func() { x.Set(1) },
		func() { x.Modify(increment) },
		func() { elsewhere.Set(1) },
		rule.Refresh,
	} {
		cells.NewRule(g, func() int { write(); return 0 })
		require.ErrorIs(t, errs.only(t), cells.ErrReadOnly)
		cells.NewConstraint(g, func() error { write(); return nil })
		require.ErrorIs(t, errs.only(t), cells.ErrReadOnly)
	}
	g.View(func() { x.Set(1) })
	require.ErrorIs(t, errs.only(t), cells.ErrReadOnly)
	g.View(func() {
		require.ErrorIs(t, x.TrySet(1), cells.ErrReadOnly)
		require.ErrorIs(t, try(g, func() { x.Set(1) }), cells.ErrReadOnly)
	})
	assert.Empty(t, errs.take())
	assert.Equal(t, []int{0, 0}, []int{x.Get(), elsewhere.Get()})
}

func TestW4_AnActionWritesToTheNextPulse(t *testing.T) {
	g := newGraph(t)
	x, y := cells.NewValue(g, 0), cells.NewValue(g, 0)
	cells.NewAction(g, func() { y.Set(x.Get()) })
	var seen log[[2]int]
	cells.NewAction(g, func() { seen.add([2]int{x.Get(), y.Get()}) })
	x.Set(1)
	assert.Equal(t, [][2]int{{0, 0}, {1, 0}, {1, 1}}, seen.take())

	cells.NewAction(g, func() { y.Set(min(x.Get(), 1)) })
	err := x.TrySet(2)
	require.ErrorIs(t, err, cells.ErrConflict)
	require.ErrorIs(t, err, cells.ErrAfterCommit)
	assert.Equal(t, []int{2, 1}, []int{x.Get(), y.Get()})
}

func TestW4_AnUpdateThatStagesNothingDelaysNoOtherAction(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	update(t, g, func() {
		for range 2 {
			cells.NewAction(g, func() { update(t, g, func() { x.Set(0) }) })
		}
	})
}

func TestW4_ACallbackSetsTheCellThatItObserves(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	cells.Observe(g, x, func(c cells.Change[int]) {
		if c.New < 0 {
			x.Set(c.New - 1)
		} else {
			x.Set(min(c.New, 10))
		}
	})
	x.Set(50)
	assert.Equal(t, 10, x.Get())
	require.ErrorIs(t, x.TrySet(-1), cells.ErrUnsettled)
	require.NoError(t, x.TrySet(3))
}

func TestW5_ASetWinsOverTheRule(t *testing.T) {
	for name, opt := range map[string]cells.Option{"eager source": {}, "lazy source": cells.Lazy()} {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			x, runs := cells.NewValue(g, 1), 0
			source := cells.NewRule(g, x.Get, opt)
			w := cells.NewWritableRule(g, 0, func(int) int { runs++; return source.Get() })
			for _, n := range []int{2, 4} {
				update(t, g, func() { x.Set(n); w.Set(100) })
				if n == 2 {
					source.Get()
				}
				assert.Equal(t, 100, w.Get())
				x.Set(n + 1)
				assert.Equal(t, n+1, w.Get())
			}
			assert.Equal(t, 3, runs)
		})
	}
}

func TestW5_ARuleSetBeforeItsFirstRunStillLearnsItsSources(t *testing.T) {
	g := newGraph(t)
	x, runs := cells.NewValue(g, 1), 0
	var w *cells.WritableRule[int]
	update(t, g, func() {
		w = cells.NewWritableRule(g, 0, func(int) int { runs++; return x.Get() })
		w.Set(100)
	})
	assert.Equal(t, []int{100, 1}, []int{w.Get(), runs})
	x.Set(2)
	assert.Equal(t, 2, w.Get())
}

func TestW5_ASetOutlastsTheLateRunOfALazySource(t *testing.T) {
	g := newGraph(t)
	x, look := cells.NewValue(g, 0), cells.NewValue(g, false)
	far := cells.NewRule(g, x.Get, cells.Lazy())
	near := cells.NewRule(g, far.Get, cells.Lazy())
	w := cells.NewWritableRule(g, 0, func(int) int { return near.Get() })
	cells.NewRule(g, func() bool { return look.Get() && far.Get() > 0 })
	update(t, g, func() {
		x.Set(1)
		w.Set(9)
	})

	look.Set(true)
	assert.Equal(t, 9, w.Get(), "the change of x is no newer than the Set")
	x.Set(2)
	assert.Equal(t, 2, w.Get())
}

func TestW5_AReadNeverOverridesASet(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	first := cells.NewRule(g, x.Get, cells.Lazy())
	second := chain(g, first, 1, cells.Lazy())
	w := cells.NewWritableRule(g, 0, func(int) int { return second.Get() })
	update(t, g, func() { x.Set(1); w.Set(100) })
	assert.Equal(t, []int{1, 2, 100}, []int{first.Get(), second.Get(), w.Get()})
}
