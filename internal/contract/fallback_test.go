package contract

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

// ring returns n rules that each add 10 to the next, and fall back to -1. All but the first take the options.
func ring(t *testing.T, g *cells.Graph, n int, opts ...cells.Option) []*cells.Rule[int] {
	t.Helper()
	rules := make([]*cells.Rule[int], n)
	update(t, g, func() {
		own := []cells.Option{cells.OnCycle(-1)}
		for i := range rules {
			rules[i] = cells.NewRule(g, func() int { return rules[(i+1)%n].Get() + 10 }, own...)
			own = append(own[:1], opts...)
		}
	})
	return rules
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

func TestC3_ReadingALoopLeavesItAlone(t *testing.T) {
	for n := range 100 {
		for _, shape := range [][2]int{{2 + n, 0}, {2, n}} {
			g := cells.New()
			members, x := ring(t, g, shape[0]), cells.NewValue(g, 0)
			onOddRounds(g, x, chain(g, members[0], shape[1]).Get)
			x.Set(1)
			for _, r := range members {
				require.Equal(t, -1, r.Get(), "a loop of %d under a chain of %d", shape[0], shape[1])
			}
		}
	}
}

func TestC3_ReadingTwoJoinedLoopsLeavesThemAlone(t *testing.T) {
	reads := [][]int{{1}, {2}, {3}, {2, 0}}
	for n := range 100 {
		g := cells.New()
		members, x := make([]*cells.Rule[int], len(reads)), cells.NewValue(g, 0)
		update(t, g, func() {
			for i, sources := range reads {
				members[i] = cells.NewRule(g, func() int {
					for _, source := range sources {
						members[source].Get()
					}
					return 0
				}, cells.OnCycle(-1))
			}
		})
		onOddRounds(g, x, chain(g, members[0], n).Get)
		x.Set(1)
		for _, r := range members {
			require.Equal(t, -1, r.Get(), "under a chain of %d", n)
		}
	}
}

func TestC3_ReadingALoopLeavesNoLazyReaderInDoubt(t *testing.T) {
	for n := range 10 {
		g := newGraph(t) // whose check of the engine is the test
		members, x := ring(t, g, 2, cells.Lazy()), cells.NewValue(g, 0)
		lazy := chain(g, members[1], 1, cells.Lazy())
		end := chain(g, lazy, n, cells.Lazy())
		end.Get()
		deep := chain(g, cells.NewValue(g, 0), 12)
		onOddRounds(g, x, func() int { return deep.Get() + end.Get() + members[1].Get() })
		x.Set(1)
		assert.Equal(t, n, end.Get())
	}
}

func TestC3_ADisposalBreaksALoopInItsOwnPulse(t *testing.T) {
	for _, opts := range [][]cells.Option{nil, {cells.Lazy()}} {
		g := newGraph(t)
		members, x := ring(t, g, 2, opts...), cells.NewValue(g, 0)
		copied := cells.NewRule(g, members[1].Get)
		onOddRounds(g, x, copied.Peek)
		var seen [][2]int
		cells.NewAction(g, func() { seen = append(seen, [2]int{x.Get(), copied.Get()}) })
		dispose := func() error { members[0].Dispose(); return x.TrySet(1) }

		require.NoError(t, g.WhatIf(dispose, func() { assert.Equal(t, 9, copied.Get()) }))
		veto := forbid(g, copied, 9)
		for _, err := range []error{g.Update(dispose), g.Batch(dispose)} {
			require.ErrorIs(t, err, errRejected)
			require.NotErrorIs(t, err, cells.ErrAfterCommit)
		}
		veto.Dispose()
		require.NoError(t, g.Update(dispose))
		assert.Equal(t, [][2]int{{0, -1}, {1, 9}}, seen)
	}
}

func TestC3_AllHearOfARecoveryAfterARuleDisposesAMember(t *testing.T) {
	for _, opts := range [][]cells.Option{nil, {cells.Lazy()}} {
		for n := 2; n <= 3; n++ {
			g := newGraph(t)
			members, x := ring(t, g, n, opts...), cells.NewValue(g, 0)
			copied := cells.NewRule(g, members[1].Get)
			onOddRounds(g, x, func() int { members[0].Dispose(); return members[1].Peek() })
			x.Set(1)
			assert.Equal(t, -1+10*(n-1), copied.Get())
		}
	}
}

func TestC3_AMemberThatPeeksRecoversWhenItNextRuns(t *testing.T) {
	g := newGraph(t)
	closed, x := cells.NewValue(g, false), cells.NewValue(g, 0)
	var b *cells.Rule[int]
	a := cells.NewRule(g, func() int {
		if closed.Get() {
			return b.Get()
		}
		return 10
	}, cells.OnCycle(-1))
	b = cells.NewRule(g, func() int { return x.Get() + a.Peek() }, cells.OnCycle(-2))
	update(t, g, func() { closed.Set(true); x.Set(1) })
	require.Equal(t, []int{-1, -2}, []int{a.Get(), b.Get()})
	closed.Set(false)
	x.Set(2)
	assert.Equal(t, []int{10, 12}, []int{a.Get(), b.Get()})
}

func TestC3_ALoopRecoversWhenALazyMemberDisposesItsReader(t *testing.T) {
	g := newGraph(t)
	cut, fallback := cells.NewValue(g, false), cells.OnCycle(-1)
	var a, b, c, d *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewRule(g, func() int { return b.Get() + 10 }, fallback)
		b = cells.NewRule(g, func() int { return c.Get() + 10 }, fallback)
		c = cells.NewRule(g, func() int {
			if cut.Get() {
				b.Dispose()
			}
			return d.Get() + 10
		}, fallback, cells.Lazy())
		d = cells.NewRule(g, func() int { return a.Get() + 10 }, fallback)
	})
	cut.Set(true)
	assert.Equal(t, []int{-1, 9, 19, 29}, []int{b.Get(), a.Get(), d.Get(), c.Get()})
}

func TestC3_ALoopThroughARunScopeRecoversIfItClosesAsAMemberIsDisposed(t *testing.T) {
	g := newGraph(t)
	closed, fallback := cells.NewValue(g, false), cells.OnCycle(-1)
	var a, b, c *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewRule(g, func() int {
			return cells.NewRule(g.RunScope(), func() int { return b.Get() + 10 }, fallback).Get()
		}, fallback)
		b = cells.NewRule(g, func() int { return c.Get() + 10 }, fallback, cells.Lazy())
		c = cells.NewRule(g, func() int {
			if !closed.Get() {
				return 0
			}
			b.Dispose()
			return a.Get() + 10
		}, fallback, cells.Lazy())
	})
	closed.Set(true)
	assert.Equal(t, []int{b.Get() + 10, b.Get() + 20}, []int{a.Get(), c.Get()})
}

func TestC3_ReadingALoopThroughAPeekLeavesItAlone(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var a, b, c *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewRule(g, func() int { return b.Get() + c.Peek() }, cells.OnCycle(-1))
		b = cells.NewRule(g, func() int { return a.Get() }, cells.OnCycle(-2))
		c = cells.NewRule(g, func() int { return b.Get() }, cells.OnCycle(-3))
	})
	onOddRounds(g, x, a.Get)
	require.Equal(t, -3, c.Get())
	x.Set(1)
	require.Equal(t, -3, c.Get())
}

func TestC3_AFailedActionHearsOfARecovery(t *testing.T) {
	g := newGraph(t)
	x, seen := cells.NewValue(g, 0), 0
	var a, b *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewRule(g, func() int { return 10 / (b.Get() + 2 - x.Get()) }, cells.OnCycle(-1), cells.Lazy())
		b = cells.NewRule(g, func() int { return a.Get() }, cells.OnCycle(1), cells.Lazy())
	})
	cells.NewAction(g, func() { seen = b.Get() })
	require.Error(t, x.TrySet(3))
	a.Dispose()
	require.Equal(t, -1, seen)
}

func TestC3_ALoopThatItsRunBreaksRecovers(t *testing.T) {
	g := newGraph(t)
	closed, x := cells.NewValue(g, true), cells.NewValue(g, 0)
	lazy := cells.NewRule(g, x.Get, cells.Lazy())
	var a, b *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewRule(g, func() int {
			if closed.Peek() {
				b.Get()
			}
			return lazy.Get()
		}, cells.OnCycle(-1))
		b = cells.NewRule(g, func() int { return a.Get() }, cells.OnCycle(-2))
	})
	closed.Set(false)
	x.Set(5)
	require.Equal(t, []int{5, 5}, []int{a.Get(), b.Get()})
}

func TestC3_AFallbackIsAChangeForARuleThatWasSet(t *testing.T) {
	g := newGraph(t)
	closed, x := cells.NewValue(g, false), cells.NewValue(g, 1)
	var b *cells.Rule[int]
	a := cells.NewRule(g, func() int {
		if closed.Get() {
			return b.Get()
		}
		return 0
	}, cells.OnCycle(-1))
	b = cells.NewRule(g, func() int { return x.Get() + a.Get() }, cells.OnCycle(-2))
	lazy := cells.NewRule(g, b.Get, cells.Lazy())
	field := cells.NewWritableRule(g, 0, func(int) int { return lazy.Get() })
	update(t, g, func() { x.Set(2); field.Set(99) })
	closed.Set(true)
	assert.Equal(t, -2, field.Get())
}

func TestC3_AMemberRecoversThoughItsSourceWasCheckedBeforeTheLoopBroke(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, true)
	closed := cells.NewRule(g, x.Get, cells.Lazy())
	var a, b, c *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewRule(g, func() int {
			n := b.Get()
			if closed.Get() {
				n += c.Get()
			}
			return n
		}, cells.OnCycle(-1))
		b = cells.NewRule(g, a.Get, cells.OnCycle(-2))
		c = cells.NewRule(g, b.Get, cells.OnCycle(-3))
	})
	x.Set(false)
	assert.Equal(t, []int{-1, -2, -2}, []int{a.Get(), b.Get(), c.Get()})
}

func TestC3_ALoopThatARunBreaksRecoversThoughAnotherStands(t *testing.T) {
	g := newGraph(t)
	closed, x := cells.NewValue(g, true), cells.NewValue(g, 0)
	lazy := cells.NewRule(g, x.Get, cells.Lazy())
	var a, b, c *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewRule(g, func() int {
			if closed.Peek() {
				b.Get()
			}
			return lazy.Get() + c.Get()
		}, cells.OnCycle(-1))
		b = cells.NewRule(g, a.Get, cells.OnCycle(-2))
		c = cells.NewRule(g, a.Get, cells.OnCycle(-3))
	})
	closed.Set(false)
	x.Set(5)
	assert.Equal(t, []int{-1, -1, -3}, []int{a.Get(), b.Get(), c.Get()})
}
