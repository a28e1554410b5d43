package contract

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
)

// slowly is a compute that takes a second, and adds one.
func slowly(n int) int {
	time.Sleep(time.Second)
	return n + 1
}

// useCores sets GOMAXPROCS for the rest of the test.
func useCores(t *testing.T, n int) {
	t.Helper()
	before := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
	if runtime.GOMAXPROCS(0) != n {
		t.Skip("this port has one core")
	}
}

func seconds(fn func()) int {
	start := time.Now()
	fn()
	return int(time.Since(start) / time.Second)
}

func TestComputesRunOnAtMostGOMAXPROCSGoroutines(t *testing.T) {
	useCores(t, 4)
	synctest.Test(t, func(t *testing.T) {
		g := cellstest.New(t)
		n := cells.NewValue(g, 0)
		var rules []*cells.Rule[int]
		assert.Equal(t, 3, seconds(func() {
			require.NoError(t, g.Update(func() error {
				for range 12 {
					rules = append(rules, cells.NewParallelRule(g, n.Get, slowly))
				}
				return nil
			}))
		}), "first runs")
		total := cells.NewRule(g, func() (sum int) {
			for _, r := range rules {
				sum += r.Get()
			}
			return sum
		})
		assert.Equal(t, 3, seconds(func() { n.Set(1) }))
		assert.Equal(t, 24, total.Get())
	})
}

func TestComputesAtDifferentLevelsRunAtOnce(t *testing.T) {
	useCores(t, 8)
	synctest.Test(t, func(t *testing.T) {
		g := cellstest.New(t)
		n := cells.NewValue(g, 0)
		var ends []*cells.Rule[int]
		for source := cells.Cell[int](n); len(ends) < 4; source = cells.NewRule(g, source.Get) {
			first := cells.NewParallelRule(g, source.Get, slowly)
			between := cells.NewRule(g, func() int { return n.Get() + first.Get() })
			ends = append(ends, cells.NewParallelRule(g, between.Get, slowly))
		}
		assert.Equal(t, 2, seconds(func() { n.Set(5) }))
		for _, end := range ends {
			assert.Equal(t, 12, end.Get())
		}
	})
}

func TestComputesOfDifferentKeysRunAtOnce(t *testing.T) {
	useCores(t, 4)
	synctest.Test(t, func(t *testing.T) {
		g := cellstest.New(t)
		bonus, jobs := cells.NewValue(g, 0), collections.NewMap[string, int](g, nil)
		rules := collections.Components(g, jobs, func(s cells.Scope, _ string, n cells.Cell[int]) *cells.Rule[int] {
			return cells.NewParallelRule(s, func() int { return n.Get() + bonus.Get() }, slowly)
		})
		total := cells.NewRule(g, func() (sum int) {
			for _, r := range rules.All() {
				sum += r.Get()
			}
			return sum
		})
		assert.Equal(t, 1, seconds(func() { jobs.Replace(map[string]int{"a": 1, "b": 2, "c": 3}) }), "new keys")
		assert.Equal(t, 1, seconds(func() { bonus.Set(10) }), "a shared source")
		assert.Equal(t, 1, seconds(func() { jobs.Replace(map[string]int{"a": 4, "b": 5}) }), "changed keys")
		assert.Equal(t, 31, total.Get())
	})
}

func TestAFailedComputeUndoesThePulse(t *testing.T) {
	for name, c := range map[string]struct {
		fail func(other *cells.Value[int])
		want string
	}{
		"panic":  {func(*cells.Value[int]) { panic("boom") }, "boom"},
		"goexit": {func(*cells.Value[int]) { runtime.Goexit() }, "Goexit"},
		"read":   {func(v *cells.Value[int]) { v.Get() }, "used the graph"},
		"write":  {func(v *cells.Value[int]) { v.Set(1) }, "used the graph"},
		"recovered read": {func(v *cells.Value[int]) {
			defer func() { _ = recover() }()
			v.Peek()
		}, "used the graph"},
	} {
		t.Run(name, func(t *testing.T) {
			useCores(t, 2)
			synctest.Test(t, func(t *testing.T) {
				g := cellstest.New(t)
				n, other := cells.NewValue(g, 0), cells.NewValue(g, 0)
				var running atomic.Int32
				good := cells.NewParallelRule(g, n.Get, func(n int) int { return n })
				cells.NewParallelRule(g, n.Get, func(n int) int {
					if n == 1 {
						time.Sleep(time.Second)
						c.fail(other)
					}
					return n
				}, cells.Named("bad"))
				for range 5 {
					cells.NewParallelRule(g, n.Get, func(n int) int {
						running.Add(1)
						defer running.Add(-1)
						return slowly(slowly(n))
					})
				}
				err := n.TrySet(1)
				require.ErrorContains(t, err, c.want)
				require.ErrorContains(t, err, "bad")
				assert.Equal(t, []int{0, 0, 0, 0}, []int{n.Get(), good.Get(), other.Get(), int(running.Load())})
				require.NoError(t, n.TrySet(2))
				assert.Equal(t, 2, good.Get())
			})
		})
	}
}

// drawGraph makes the same random graph whether or not its costly rules are parallel.
func drawGraph(t *testing.T, seed uint64, parallel bool) (g *cells.Graph, inputs []*cells.Value[int], log *[]string) {
	t.Helper()
	g, log = cellstest.New(t), new([]string)
	rnd := rand.New(rand.NewPCG(seed, 0))
	var all []cells.Cell[int]
	for range 4 {
		inputs = append(inputs, cells.NewValue(g, 0))
		all = append(all, inputs[len(inputs)-1])
	}
	for i := range 80 {
		pick := func() cells.Cell[int] { return all[rnd.IntN(len(all))] }
		which, a, b := pick(), pick(), pick()
		input := func() int {
			if w := which.Get(); w%2 == 0 {
				return w + a.Get()
			}
			return b.Get()
		}
		compute := func(n int) int { return (n*3 + i) % 7 }
		var opts []cells.Option
		if rnd.IntN(4) == 0 {
			opts = append(opts, cells.Lazy())
		}
		var r *cells.Rule[int]
		if rnd.IntN(2) == 0 && parallel {
			r = cells.NewParallelRule(g, input, compute, opts...)
		} else {
			r = cells.NewRule(g, func() int { return compute(input()) }, opts...)
		}
		if all = append(all, r); rnd.IntN(3) == 0 {
			cells.NewAction(g, func() { *log = append(*log, fmt.Sprint(i, "=", r.Get())) })
		}
	}
	last := all[len(all)-1]
	cells.NewConstraint(g, func() error {
		if inputs[0].Get() == 6 && last.Get() < 4 {
			return errors.New("refused")
		}
		return nil
	})
	return g, inputs, log
}

func TestParallelRulesAgreeWithPlainOnes(t *testing.T) {
	play := func(seed uint64, parallel bool) ([]string, uint64) {
		g, inputs, log := drawGraph(t, seed, parallel)
		rnd := rand.New(rand.NewPCG(seed, 1))
		write := func() error {
			inputs[rnd.IntN(2)].Set(rnd.IntN(7))
			inputs[2+rnd.IntN(2)].Set(rnd.IntN(7))
			return nil
		}
		whatIf := func(change func() error) error { return g.WhatIf(change, func() {}) }
		for step := range 30 {
			*log = append(*log, fmt.Sprint([]func(func() error) error{g.Update, g.Batch, whatIf}[step%3](write) == nil))
		}
		return *log, g.Stats().Failures
	}
	var failures uint64
	for seed := range uint64(20) {
		want, failed := play(seed, false)
		got, _ := play(seed, true)
		require.Equal(t, want, got, "seed %d", seed)
		failures += failed
	}
	assert.Positive(t, failures)
}

func TestStatsCountWithoutHoldingTheGraph(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := cellstest.New(t)
		n := cells.NewValue(g, 1)
		share := cells.NewRule(g, func() int { return 12 / n.Get() })
		action := cells.NewAction(g, func() { share.Get() })
		n.Set(2)
		require.Error(t, n.TrySet(0))
		assert.Equal(t, cells.Stats{Transactions: 4, Failures: 1, Runs: 5, Live: 2}, g.Stats())

		go g.View(func() { time.Sleep(time.Second) })
		synctest.Wait()
		assert.Zero(t, seconds(func() { g.Stats() }))
		action.Dispose()
		assert.Equal(t, cells.Stats{Transactions: 6, Failures: 1, Runs: 5, Live: 1, Waited: time.Second}, g.Stats())
	})
}

// BenchmarkParallelRules reports how many times as fast 100 rules of a millisecond are when they are parallel.
func BenchmarkParallelRules(b *testing.B) {
	work := func(n int) int {
		for i := range 1_000_000 {
			n = n*31 + i
		}
		return n
	}
	g := cells.New()
	plain, parallel := cells.NewValue(g, 0), cells.NewValue(g, 0)
	for range 100 {
		cells.NewRule(g, func() int { return work(plain.Get()) })
		cells.NewParallelRule(g, parallel.Get, work)
	}
	var took [2]time.Duration
	for b.Loop() {
		for i, v := range []*cells.Value[int]{plain, parallel} {
			start := time.Now()
			v.Set(v.Get() + 1)
			took[i] += time.Since(start)
		}
	}
	b.ReportMetric(took[0].Seconds()*1e3/float64(b.N), "plain-ms")
	b.ReportMetric(float64(took[0])/float64(took[1]), "speedup")
}

func TestG5_ARuleFollowsAParallelRuleInItsOwnRunScope(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	owner := cells.NewRule(g, func() int {
		return cells.NewParallelRule(g.RunScope(), x.Get, func(n int) int { return 2 * n }).Get()
	})
	for n := range 4 {
		x.Set(n)
		assert.Equal(t, 2*n, owner.Get())
	}
}

func TestG5_TheOldSourcesOfARuleInFlightMakeNoLoopAtMaxDepth(t *testing.T) {
	g := newGraph(t, cells.MaxDepth(2))
	turned, fallback := cells.NewValue(g, false), cells.OnCycle(-1)
	when := func(want bool, c **cells.Rule[int]) func() int {
		return func() int {
			if turned.Get() == want {
				return (*c).Get() + 1
			}
			return 0
		}
	}
	var parallel, eager, lazy *cells.Rule[int]
	lazy = cells.NewRule(g, when(true, &eager), fallback, cells.Lazy())
	parallel = cells.NewParallelRule(g, when(false, &lazy), func(n int) int { return n }, fallback)
	later := chain(g, cells.NewValue(g, 0), 3) // so that the flight begins first
	eager = cells.NewRule(g, func() int { later.Get(); return when(true, &parallel)() }, fallback)
	turned.Set(true)
	assert.Equal(t, []int{0, 1, 2}, []int{parallel.Get(), eager.Get(), lazy.Get()})
}
