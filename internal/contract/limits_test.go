package contract

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/internal/goroutine"
)

// size returns n in a long run, a tenth in a quick one, and less where the tests run slowly.
func size(n int) int {
	if testing.Short() || !goroutine.Fast {
		return n / 100
	}
	return cellstest.Size(n/10, n)
}

// limitStack makes a recursion that needs more than limit bytes end the program.
func limitStack(t *testing.T, limit int) {
	t.Helper()
	before := debug.SetMaxStack(limit)
	t.Cleanup(func() { debug.SetMaxStack(before) })
}

func heapInUse() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// growth returns how many more bytes are in use after fn, with g still alive.
func growth(g *cells.Graph, fn func()) int {
	before := heapInUse()
	fn()
	defer runtime.KeepAlive(g)
	return heapInUse() - before
}

const flat = 256 << 10

func TestLimit_RulesSwapDirectionAMillionTimes(t *testing.T) {
	g := cells.New()
	flipped, x := cells.NewValue(g, false), cells.NewValue(g, 10)
	a, b := swapping(t, g, flipped, x)
	end := chain(g, cells.NewRule(g, func() int { return a.Get() - b.Get() }), 2)
	flip := func() {
		flipped.Set(true)
		up := end.Get()
		flipped.Set(false)
		if down := end.Get(); up != 3 || down != 1 {
			t.Fatal(up, down)
		}
	}
	assert.Less(t, growth(g, func() {
		for range size(500_000) {
			flip()
		}
	}), flat)
	assert.Zero(t, testing.AllocsPerRun(10, flip))
}

func TestLimit_LevelsDoNotClimbWithASlidingWindow(t *testing.T) {
	g := cells.New()
	x := cells.NewValue(g, 0)
	last := cells.NewRule(g, x.Get)
	assert.Less(t, growth(g, func() {
		for i := range size(100_000) {
			old, behind := last, cells.Cell[int](last)
			last = cells.NewRule(g, func() int { return x.Get() + behind.Get()%2 })
			old.Dispose()
			behind = cells.Constant(0) // or the closures would keep every rule alive
			x.Set(i)
		}
	}), flat)
}

func TestLimit_AChainOfAMillionNeedsNoStack(t *testing.T) {
	limitStack(t, 1<<20)
	for name, opt := range map[string]cells.Option{"eager": {}, "lazy": cells.Lazy()} {
		t.Run(name, func(t *testing.T) {
			g, n := cells.New(), size(1_000_000)
			head := cells.NewValue(g, 0)
			var end cells.Cell[int] = head
			for range n {
				end = chain(g, end, 1, opt)
				end.Get()
			}
			forbid(g, end, n+2)
			head.Set(1)
			require.ErrorIs(t, head.TrySet(2), errRejected)
			assert.Equal(t, n+1, end.Get())
			g.Dispose()
		})
	}
}

func TestLimit_OneRuleReadsAHundredThousandCells(t *testing.T) {
	g, n := cells.New(), size(100_000)
	backwards := cells.NewValue(g, false)
	items := make([]*cells.Value[int], n)
	for i := range items {
		items[i] = cells.NewValue(g, 1)
	}
	sum := cells.NewRule(g, func() (sum int) {
		for i := range 2 * n { // each twice
			if backwards.Get() {
				i = 2*n - 1 - i
			}
			sum += items[i%n].Get()
		}
		return sum
	})
	backwards.Set(true)
	items[n/2].Set(2)
	assert.Equal(t, 2*n+2, sum.Get())
}

func TestLimit_AHundredThousandReadersAreDisposedInAnyOrder(t *testing.T) {
	g, n := cells.New(), size(100_000)
	x, runs := cells.NewValue(g, 0), 0
	actions := make([]*cells.Action, n)
	for i := range actions {
		actions[i] = cells.NewAction(g, func() { runs += x.Get() })
	}
	x.Set(1)
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(n)[1:] {
		actions[i].Dispose()
	}
	x.Set(2)
	assert.Equal(t, n+2, runs)
	assert.Zero(t, testing.AllocsPerRun(10, func() { x.Modify(increment) }))
}

func TestLimit_ShortLivedGoroutinesLeaveNothingBehind(t *testing.T) {
	g := cells.New()
	x := cells.NewValue(g, 0)
	visit := func(n int) {
		for range n / 100 {
			var visitors sync.WaitGroup
			for range 100 {
				visitors.Go(func() { x.Set(x.Get() + 1) })
			}
			visitors.Wait()
		}
	}
	visit(1000)
	assert.Less(t, growth(g, func() { visit(size(100_000)) }), flat)
}

func TestLimit_AMillionRoundsOfCreateAndDisposeLeaveTheHeapFlat(t *testing.T) {
	g := cells.New()
	x := cells.NewValue(g, 0)
	assert.Less(t, growth(g, func() {
		for range size(1_000_000) {
			part, y := cells.NewComponent(g), cells.NewValue(g, 0)
			rule := cells.NewRule(part, func() int { return x.Get() + y.Get() })
			cells.NewAction(part, func() { rule.Get() })
			part.Dispose()
		}
	}), flat)
}

func TestLimit_EveryKindOfRunawayIsStopped(t *testing.T) {
	var spawn func(g *cells.Graph)
	spawn = func(g *cells.Graph) { cells.NewAction(g, func() { spawn(g) }) }
	for name, runaway := range map[string]func(g *cells.Graph){
		"write": func(g *cells.Graph) {
			n := cells.NewValue(g, 0)
			cells.NewAction(g, func() { n.Set(n.Get() + 1) })
		},
		"event": func(g *cells.Graph) {
			e := cells.NewReceiver(g, false)
			cells.NewAction(g, func() { e.Set(!e.Get()) })
		},
		"repeat":                      func(g *cells.Graph) { cells.NewRule(g, func() int { g.Repeat(); return 0 }) },
		"actions that create actions": spawn,
	} {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			var err error
			assert.Less(t, growth(g, func() { err = try(g, func() { runaway(g) }) }), 8<<20)
			require.ErrorIs(t, err, cells.ErrUnsettled)
			assert.Less(t, len(err.Error()), 500)
		})
	}
}

func TestLimit_RulesThatCreateRulesWithoutEndAreStopped(t *testing.T) {
	limitStack(t, 200<<20)
	depth := size(100_000)
	for _, reads := range []bool{true, false} {
		g := cells.New(cells.MaxDepth(depth))
		var breed func() int
		breed = func() int {
			if child := cells.NewRule(g, breed); reads {
				return child.Get()
			}
			return 0
		}
		err := try(g, func() { cells.NewRule(g, breed) })
		require.ErrorIs(t, err, cells.ErrTooDeep)
		require.ErrorContains(t, err, fmt.Sprint(depth))
	}
}

func TestLimit_StampsMayWrap(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	end := chain(g, x, 3) // stamped with the low numbers that follow the wrap
	for n := range 10 {
		access.Graph(g).SetStamp(math.MaxUint32)
		for range n % 5 {
			cells.NewValue(g, 0).Set(1)
		}
		x.Set(n + 1)
		require.Equal(t, n+4, end.Get())
	}
}

// turnRound has a rule read another through some between them. When flip is set, that one reads the rule instead.
func turnRound(g *cells.Graph, between int, opts ...cells.Option) (flip *cells.Value[bool], first, last cells.Cell[int]) {
	flip = cells.NewValue(g, false)
	first = cells.NewRule(g, func() int {
		if flip.Get() {
			return last.Get() + 1
		}
		return 1
	}, opts...)
	behind := chain(g, first, between, opts...)
	last = cells.NewRule(g, func() int {
		if flip.Get() {
			return 10
		}
		return behind.Get() + 1
	}, opts...)
	return flip, first, last
}

func TestF7_AnOldSourceMakesNoLoopAtTheDepthLimit(t *testing.T) {
	for name, opts := range map[string][]cells.Option{"plain": nil, "with fallbacks": {cells.OnCycle(-1)}} {
		t.Run(name, func(t *testing.T) {
			flip, first, last := turnRound(newGraph(t, cells.MaxDepth(2)), 0, opts...)
			require.NoError(t, flip.TrySet(true))
			assert.Equal(t, []int{11, 10}, []int{first.Get(), last.Get()})

			g := newGraph(t, cells.MaxDepth(2))
			flip, first, last = turnRound(g, 2, opts...)
			forbid(g, last, -1)
			require.ErrorIs(t, flip.TrySet(true), cells.ErrTooDeep, "before a constraint can see a fallback")
			assert.Equal(t, []int{1, 4}, []int{first.Get(), last.Get()})

			flip, first, last = turnRound(newGraph(t, cells.MaxDepth(3)), 2, opts...)
			require.NoError(t, flip.TrySet(true))
			assert.Equal(t, []int{11, 10}, []int{first.Get(), last.Get()})
		})
	}
}

func TestF7_ARealLoopMayBeLongerThanTheDepthLimit(t *testing.T) {
	g := newGraph(t, cells.MaxDepth(2))
	closed := cells.NewValue(g, false)
	var end cells.Cell[int]
	first := cells.NewRule(g, func() int {
		if closed.Get() {
			return end.Get()
		}
		return 0
	}, cells.OnCycle(-1))
	end = first
	for range 10 {
		behind := end
		end = cells.NewRule(g, func() int { closed.Get(); return behind.Get() + 1 }, cells.OnCycle(-1))
	}
	require.NoError(t, closed.TrySet(true))
	assert.Equal(t, []int{-1, -1}, []int{first.Get(), end.Get()})
	require.NoError(t, closed.TrySet(false))
	assert.Equal(t, 10, end.Get())
}
