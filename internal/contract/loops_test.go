package contract

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestC1_ASetCutsTheLoop(t *testing.T) {
	g := newGraph(t)
	var a, b *cells.WritableRule[int]
	var between *cells.Rule[int]
	runs := 0
	update(t, g, func() {
		a = cells.NewWritableRule(g, 0, func(int) int { runs++; return b.Get() + 1 })
		between = cells.NewRule(g, func() int { runs++; return a.Get() + 1 })
		b = cells.NewWritableRule(g, 0, func(int) int { runs++; return between.Get() + 1 })
		b.Set(5)
	})
	all := cells.NewRule(g, func() [3]int { return [3]int{a.Get(), between.Get(), b.Get()} })
	assert.Equal(t, [3]int{6, 7, 5}, all.Get())
	seen := watch(g, all)
	runs = 0
	a.Set(10)
	b.Set(20)
	assert.Equal(t, [][3]int{{10, 11, 12}, {21, 22, 20}}, seen.take())
	assert.Equal(t, 4, runs)
}

func TestC1_AMemberStillComputingGivesItsPreviousValue(t *testing.T) {
	g := newGraph(t)
	step := cells.NewValue(g, 0)
	var a *cells.WritableRule[int]
	var b, c *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewWritableRule(g, 0, func(int) int { return c.Get() + step.Get() })
		b = cells.NewRule(g, a.Get)
		c = cells.NewRule(g, b.Get)
	})
	seen := watch(g, cells.NewRule(g, func() [3]int { return [3]int{c.Get(), b.Get(), a.Get()} }))
	step.Set(1)
	step.Set(2)
	assert.Equal(t, [][3]int{{1, 1, 1}, {3, 3, 3}}, seen.take())
}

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

func TestC3_EveryMemberNeedsAFallback(t *testing.T) {
	for _, second := range []cells.Option{cells.OnCycle(-2), {}} {
		g := newGraph(t)
		closed := cells.NewValue(g, false)
		var b *cells.Rule[int]
		a := cells.NewRule(g, func() int {
			if closed.Get() {
				return b.Get()
			}
			return -1 // as its fallback, so that breaking the loop changes no value here
		}, cells.OnCycle(-1))
		b = cells.NewRule(g, plus(a, 10), second)
		reader := chain(g, b, 1)
		if err := closed.TrySet(true); second == (cells.Option{}) {
			require.ErrorIs(t, err, cells.ErrCycle)
			continue
		}
		assert.Equal(t, []int{-1, -2, -1}, []int{a.Get(), b.Get(), reader.Get()})
		closed.Set(false)
		assert.Equal(t, []int{-1, 9, 10}, []int{a.Get(), b.Get(), reader.Get()})
		closed.Set(true)
		a.Dispose()
		assert.Equal(t, 9, b.Get(), "disposal breaks the loop too")
	}
}

func TestC3_AFallbackMustFitItsRule(t *testing.T) {
	g := newGraph(t)
	update(t, g, func() { cells.NewRule(g, func() any { return 1 }, cells.OnCycle("any will do")) })
	require.ErrorContains(t, try(g, func() { cells.NewRule(g, func() float64 { return 1 }, cells.OnCycle(0)) }), "needs one of type float64")
}

// Each rule adds up some others, chosen by a value. The members of loops are
// found again from scratch, as the rules that can reach themselves.
func TestC3_TheResultDoesNotDependOnWhereALoopIsEntered(t *testing.T) {
	const n = 7
	for seed := range uint64(size(30_000)/100 + 30) {
		g, random := newGraph(t), rand.New(rand.NewPCG(seed, 0))
		var reads [n]*cells.Value[uint8]
		var rules [n]*cells.Rule[int]
		var runs [n]int
		sources := func(i int, get func() uint8) (all []int) {
			for j, bits := 0, get(); j < n; j++ {
				if j != i && bits>>j&1 == 1 {
					all = append(all, j)
				}
			}
			return all
		}
		doom := cells.NewValue(g, 0)
		forbid(g, chain(g, doom, 2*n), 2*n+1)
		update(t, g, func() {
			for i := range rules {
				reads[i] = cells.NewValue(g, uint8(0))
				rules[i] = cells.NewRule(g, func() (sum int) {
					runs[i]++
					for _, j := range sources(i, reads[i].Get) {
						sum += rules[j].Get()
					}
					return (sum + 1) % 3
				}, cells.OnCycle(i%3), []cells.Option{{}, {}, cells.Lazy()}[random.IntN(2+int(seed%2))])
			}
		})
		var reaches func(from, to int, seen *[n]bool) bool
		reaches = func(from, to int, seen *[n]bool) bool {
			seen[from] = true
			return slices.ContainsFunc(sources(from, reads[from].Peek), func(j int) bool { return j == to || !seen[j] && reaches(j, to, seen) })
		}
		var want func(i int) int
		want = func(i int) (sum int) {
			if reaches(i, i, new([n]bool)) {
				return i % 3
			}
			for _, j := range sources(i, reads[i].Peek) {
				sum += want(j)
			}
			return (sum + 1) % 3
		}
		for range 40 {
			runs = [n]int{}
			_ = try(g, func() {
				for _, i := range random.Perm(n)[:1+random.IntN(3)] {
					reads[i].Set(uint8(random.Uint32() & random.Uint32() & random.Uint32()))
				}
				doom.Set(random.IntN(6) / 5)
			})
			require.LessOrEqual(t, slices.Max(runs[:]), 1)
			for _, i := range random.Perm(n)[:random.IntN(n+1)] {
				require.Equal(t, want(i), rules[i].Get(), "seed %d, rule %d", seed, i)
			}
		}
	}
}

func TestC1_ALoopIsEnteredAtTheSamePlaceBySetAndByUpdate(t *testing.T) {
	after := func(write func(*cells.Graph, *cells.Value[int])) [2]int {
		g := newGraph(t)
		x := cells.NewValue(g, 0)
		near := cells.NewRule(g, x.Get)
		var p, q *cells.WritableRule[int]
		update(t, g, func() {
			p = cells.NewWritableRule(g, 0, func(int) int { return near.Get() + q.Get() })
			q = cells.NewWritableRule(g, 0, func(int) int { return x.Get() + p.Get() })
		})
		write(g, x)
		return [2]int{p.Get(), q.Get()}
	}
	assert.Equal(t,
		after(func(g *cells.Graph, x *cells.Value[int]) { update(t, g, func() { x.Set(1) }) }),
		after(func(_ *cells.Graph, x *cells.Value[int]) { x.Set(1) }))
}

func TestC1_ARuleThatALoopHasLeftBehindRunsAgain(t *testing.T) {
	writes := map[string]func(g *cells.Graph, write func()){
		"Set":   func(_ *cells.Graph, write func()) { write() },
		"Batch": func(g *cells.Graph, write func()) { batch(t, g, write) },
	}
	for name, apply := range writes {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			linked, extra := cells.NewValue(g, false), cells.NewValue(g, 0)
			var sum *cells.Rule[int]
			base := cells.NewWritableRule(g, 0, func(int) int {
				if linked.Get() {
					return sum.Get()
				}
				return 0
			})
			sum = cells.NewRule(g, func() int { return base.Get() + extra.Get() })
			linked.Set(true)
			update(t, g, func() { base.Set(10); linked.Set(false) }) // base has not run, so it still follows sum

			apply(g, func() { extra.Set(3) })
			assert.Equal(t, []int{0, 3}, []int{base.Get(), sum.Get()})
		})
	}
}

func TestC1_ALateReadOfALazyLoopLeavesASetAlone(t *testing.T) {
	g := newGraph(t)
	var echo *cells.Rule[int]
	var sum, field *cells.WritableRule[int]
	var judged log[int]
	update(t, g, func() {
		cells.NewConstraint(g, func() error { judged.add(field.Get()); return nil })
		echo = cells.NewRule(g, func() int { return sum.Get() }, cells.Lazy())
		cells.NewConstraint(g, func() error { sum.Get(); return nil })
		sum = cells.NewWritableRule(g, 0, func(int) int { return field.Get() + echo.Get() }, cells.Lazy())
		field = cells.NewWritableRule(g, 0, func(int) int { return echo.Get() })
	})
	field.Set(1)
	judged.take()

	batch(t, g, func() { field.Set(2) })
	assert.Equal(t, []int{2}, judged.take())
	assert.Equal(t, 2, field.Get(), "which is what the constraint has passed")
}

func TestC1_ALateReadOfALazyLoopReachesTheReadersOfWhatItChanges(t *testing.T) {
	g := newGraph(t)
	open := cells.NewValue(g, false)
	var sum *cells.WritableRule[int]
	var outside *cells.Rule[int]
	update(t, g, func() {
		echo := cells.NewRule(g, func() int { return sum.Get() }, cells.Lazy())
		gate := cells.NewRule(g, func() int {
			if open.Get() {
				return echo.Get()
			}
			return 0
		})
		sum = cells.NewWritableRule(g, 0, func(int) int { return echo.Get() + gate.Get() }, cells.Lazy())
		outside = cells.NewRule(g, sum.Get)
	})
	sum.Set(5)
	open.Set(true)
	assert.Equal(t, []int{10, 10}, []int{sum.Get(), outside.Get()})
}
