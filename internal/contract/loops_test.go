package contract

import (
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

func TestC1_ALazyMemberOfALoopHearsOfASourceThatWentStaleAfterItsTurn(t *testing.T) {
	g := newGraph(t) // whose check of the engine is the test that failed
	var back *cells.Rule[int]
	follow := func(int) int { return back.Get() }
	var value, guard *cells.WritableRule[int]
	var chosen *cells.Rule[int]
	require.NoError(t, g.Update(func() error {
		value, guard = cells.NewWritableRule(g, 0, follow, cells.Lazy()), cells.NewWritableRule(g, 0, follow, cells.Lazy())
		chosen = cells.NewRule(g, func() int {
			if guard.Get()%2 == 1 {
				return value.Get()
			}
			return 0
		}, cells.Lazy())
		back = cells.NewRule(g, chosen.Get, cells.Lazy())
		cells.NewConstraint(g, func() error { chosen.Get(); return nil })
		return nil
	}))
	guard.Set(1)
	require.NoError(t, g.Batch(func() error { return value.TrySet(1) }))
	value.Set(3)
	assert.Equal(t, 3, chosen.Get())
}

func TestC1_ADisposedRuleKeepsNoOtherInALoop(t *testing.T) {
	for _, run := range []func(*cells.Graph, func()) error{try, tryBatch} {
		g := newGraph(t)
		x := cells.NewValue(g, 0)
		var echo, middle *cells.Rule[int]
		var end *cells.WritableRule[int]
		cut := false
		require.NoError(t, try(g, func() {
			echo = cells.NewRule(g, func() int { end.Get(); return 0 })
			middle = cells.NewRule(g, func() int {
				if echo.Get(); cut {
					return 100
				}
				end.Get()
				return 0
			})
			end = cells.NewWritableRule(g, 0, func(int) int { return x.Get() + middle.Get() })
		}))
		cut = true
		require.NoError(t, run(g, func() { _ = try(g, func() { x.Set(1); echo.Dispose() }) }))
		assert.Equal(t, []int{100, 101}, []int{middle.Get(), end.Get()})
	}
}

func TestC1_ALoopIsEnteredFromADifferentMemberEachTime(t *testing.T) {
	g := newGraph(t)
	var ring [4]*cells.WritableRule[int]
	var floors [4]*cells.Value[int]
	update(t, g, func() {
		for i := range ring {
			floors[i] = cells.NewValue(g, 0)
			ring[i] = cells.NewWritableRule(g, 0, func(int) int { return max(ring[(i+1)%4].Get(), floors[i].Get()) })
		}
	})
	var seen [4]*log[int]
	for i := range ring {
		seen[i] = watch(g, chain(g, ring[i], 1))
	}
	for n := 1; n <= 16; n++ {
		if member := n * 3 % 4; n%8 < 4 {
			ring[member].Set(n)
		} else {
			floors[member].Set(n)
		}
		for i := range ring {
			assert.Equal(t, n+1, seen[i].only(t))
		}
	}
}
