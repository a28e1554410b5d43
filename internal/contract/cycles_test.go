package contract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestC2_AnyOtherLoopIsACycleError(t *testing.T) {
	g := newGraph(t)
	closed := cells.NewValue(g, false)
	var c *cells.Rule[int]
	a := cells.NewRule(g, func() int {
		if closed.Get() {
			return c.Get()
		}
		return 1
	}, cells.Named("a"))
	b := cells.NewRule(g, plus(a, 1), cells.Named("b"))
	c = cells.NewRule(g, plus(b, 1), cells.Named("c"))

	err := closed.TrySet(true)
	require.ErrorIs(t, err, cells.ErrCycle)
	require.EqualError(t, err, "cells: cycle: a -> c -> b -> a")
	assert.Equal(t, []string{"a", "c", "b"}, as[*cells.CycleError](t, err).Cells)
	assert.False(t, closed.Get())
}

func TestC2_AnAllowedLoopDoesNotHideACycle(t *testing.T) {
	g := newGraph(t)
	err := try(g, func() {
		var w *cells.WritableRule[int]
		var b *cells.Rule[int]
		a := cells.NewRule(g, func() int { return w.Get() + b.Get() }, cells.Named("a"))
		w = cells.NewWritableRule(g, 0, func(int) int { return b.Get() })
		b = cells.NewRule(g, a.Get, cells.Named("b"))
	})
	assert.ElementsMatch(t, []string{"a", "b"}, as[*cells.CycleError](t, err).Cells)
}

func TestC2_AHiddenLoopThroughARuleThatDisposesItself(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var a, b, c *cells.Rule[int]
	var w *cells.WritableRule[int]
	require.NoError(t, g.Update(func() error {
		a = cells.NewRule(g, func() int {
			if x.Get() == 0 {
				return 0
			}
			return w.Get() + c.Get()
		})
		b = cells.NewRule(g, func() int {
			if a.Get() == 0 {
				return 0
			}
			b.Dispose()
			return 1
		})
		c = cells.NewRule(g, func() int { return 5 + b.Get() })
		w = cells.NewWritableRule(g, 0, func(int) int { return c.Get() })
		return nil
	}))
	require.ErrorIs(t, x.TrySet(1), cells.ErrCycle)
}

func TestC2_ARuleThatIsDisposedWhileItIsCheckedClosesNoLoop(t *testing.T) {
	g := newGraph(t)
	e := cells.NewDiscrete(g, 0, func() int { return 0 })
	var a *cells.Discrete[int]
	b := cells.NewRule(g, func() int {
		if e.Get() == 0 {
			return 0
		}
		a.Dispose()
		return a.Get()
	}, cells.Lazy())
	a = cells.NewDiscrete(g, 0, b.Get)
	require.NoError(t, e.TrySet(5))
}

func TestC2_ANewReadClosesACycleThatNothingElseTouches(t *testing.T) {
	for name, opt := range map[string]cells.Option{"eager": {}, "lazy": cells.Lazy()} {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			closed := cells.NewValue(g, false)
			var b cells.Cell[int]
			a := cells.NewRule(g, func() int {
				if closed.Get() {
					b.Get()
				}
				return 1 // never changes, so nothing wakes b
			})
			b = chain(g, a, 3, opt)
			b.Get()
			require.ErrorIs(t, closed.TrySet(true), cells.ErrCycle)
			assert.False(t, closed.Get())
		})
	}
}

func TestC2_ASetDiscreteRuleDoesNotHideACycle(t *testing.T) {
	g := newGraph(t)
	closed := cells.NewValue(g, false)
	var event *cells.Discrete[int]
	rule := cells.NewRule(g, func() int {
		if closed.Get() {
			return event.Get()
		}
		return 0
	})
	event = cells.NewDiscrete(g, 0, rule.Get)
	require.ErrorIs(t, try(g, func() { closed.Set(true); event.Set(1) }), cells.ErrCycle)
	assert.False(t, closed.Get())
}

func TestC2_AFallbackLoopDoesNotHideACycle(t *testing.T) {
	g := newGraph(t)
	err := g.Update(func() error {
		var b *cells.Rule[int]
		a := cells.NewRule(g, func() int { return b.Get() }, cells.OnCycle(-1))
		d := cells.NewDiscrete(g, 0, func() int { return b.Get() })
		b = cells.NewRule(g, func() int { return a.Get() + d.Get() }, cells.OnCycle(-2))
		d.Set(0)
		return nil
	})
	require.ErrorIs(t, err, cells.ErrCycle)
}
