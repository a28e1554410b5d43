package contract

import (
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestL1_ChildrenGoFirstAndNewestFirst(t *testing.T) {
	g := newGraph(t)
	var order log[string]
	mark := func(s cells.Scope, name string) { s.OnDispose(func() { order.add(name) }) }
	parent := cells.NewComponent(g)
	mark(parent, "own 1")
	gone := cells.NewComponent(parent)
	mark(cells.NewComponent(parent), "child 1")
	cells.NewAction(parent, func() { mark(g.RunScope(), "action") })
	mark(cells.NewComponent(parent), "child 2")
	mark(parent, "own 2")
	gone.Dispose()

	g.Dispose()
	parent.Dispose()
	mark(parent, "late")
	assert.Equal(t, []string{"child 2", "action", "child 1", "own 2", "own 1", "late"}, order.take())
}

func TestL1_ARunningCellMayDisposeItself(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var rule *cells.Rule[int]
	rule = cells.NewRule(g, func() int {
		if x.Get() == 1 {
			rule.Dispose()
		}
		return x.Get()
	})
	part := cells.NewComponent(g)
	var seen log[int]
	cells.NewAction(part, func() {
		if x.Get() == 1 {
			part.Dispose()
		}
		seen.add(x.Get() + rule.Get())
	})
	x.Set(1)
	x.Set(2)
	assert.Equal(t, []int{0, 2}, seen.take())
	assert.Equal(t, 1, rule.Get())
}

func TestL1_NothingOutlivesItsScopeWhenAnEarlierDisposalIsUndone(t *testing.T) {
	g, _ := handled(t)
	x, s, cleaned := cells.NewValue(g, 0), cells.NewComponent(g), 0
	inner := cells.NewComponent(s)
	inner.OnDispose(func() { cleaned++ })
	r, runs := counted(s, x.Get)
	_, innerRuns := counted(inner, x.Get)
	cells.NewAction(g, func() {
		update(t, g, func() { r.Dispose(); inner.Dispose() })
		s.Dispose()
		panic("no")
	})
	x.Set(1)
	require.Equal(t, []int{1, 1, 1}, []int{*runs, *innerRuns, cleaned})
}

func TestL2_DisposedCellsStop(t *testing.T) {
	g := newGraph(t)
	part := cells.NewComponent(g)
	x := cells.NewValue(part, 0)
	rule := cells.NewWritableRule(part, 0, func(int) int { return x.Get() })
	cells.NewAction(g, func() {
		if x.Get() == 1 {
			part.Dispose()
		}
	})
	queued, outside := watch(part, x), watch(g, x)
	x.Set(1)
	x.Set(2)
	assert.Empty(t, queued.take())
	assert.Equal(t, []int{1, 2}, outside.take())
	assert.Equal(t, 1, rule.Get())

	require.ErrorIs(t, rule.TrySet(5), cells.ErrDisposed)
	require.ErrorIs(t, try(g, func() { cells.NewRule(part, x.Get) }), cells.ErrDisposed)
	require.ErrorIs(t, try(g, func() { cells.NewAction(cells.NewComponent(part), func() {}) }), cells.ErrDisposed)
	_, err := buildDoubler(part, new(log[int]))
	require.ErrorIs(t, err, cells.ErrDisposed)
}

func TestL2_NothingKeepsADisposedCellAlive(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	rule := cells.NewRule(g, func() int { g.Poll(); return x.Get() })
	gone, holder := weak.Make(rule), cells.NewValue(g, rule)
	cells.NewRule(g, func() int { return gone.Value().Get() })
	x.Set(1)
	holder.Set(nil)
	rule.Dispose()
	runtime.GC()
	assert.Nil(t, gone.Value())
	runtime.KeepAlive(holder)
}

func TestL3_ARunScopeEndsWithItsRun(t *testing.T) {
	owners := map[string]func(*cells.Graph, func()){
		"rule":   func(g *cells.Graph, run func()) { cells.NewRule(g, func() int { run(); return 0 }) },
		"action": func(g *cells.Graph, run func()) { cells.NewAction(g, run) },
	}
	for name, newOwner := range owners {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			size := cells.NewValue(g, 3)
			slowSize := chain(g, size, 5) // the owner hears later than its children
			var ran, cleaned log[int]
			newOwner(g, func() {
				last := slowSize.Get() - 6
				g.RunScope().OnDispose(func() { cleaned.add(last) })
				cells.NewRule(g.RunScope(), func() int {
					ran.add(last)
					return make([]int, size.Get())[last]
				})
			})
			require.NoError(t, size.TrySet(2))
			assert.Equal(t, []int{2, 1}, ran.take())
			assert.Equal(t, 2, cleaned.only(t))
			g.Dispose()
			assert.Equal(t, 1, cleaned.only(t))
		})
	}
}

func TestL3_AChildDoesNotLookUpAnEntryThatIsBeingRemoved(t *testing.T) {
	for name, opt := range map[string]cells.Option{"eager": {}, "lazy": cells.Lazy()} {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			prices := cells.NewValue(g, map[string]*int{"tea": new(int)})
			listed := cells.NewRule(g, func() bool { return prices.Get()["tea"] != nil })
			cells.NewRule(g, func() int {
				if listed.Get() {
					row := cells.NewComponent(g.RunScope())
					price := cells.NewRule(row, func() int { return *prices.Get()["tea"] }, opt)
					cells.NewRule(g, price.Get) // reads it from outside the scope
					cells.NewAction(row, func() { cells.NewRule(g.RunScope(), func() int { return *prices.Get()["tea"] }) })
				}
				return 0
			}, opt).Get()
			require.NoError(t, prices.TrySet(nil))
		})
	}
}

func TestL4_CollectionStopsNothingAndTakesAWholeGraph(t *testing.T) {
	goroutines := runtime.NumGoroutine()
	g := cells.New()
	x := cells.NewValue(g, 0)
	seen := watch(g, chain(g, x, 2))
	runtime.GC()
	x.Set(1)
	assert.Equal(t, 3, seen.only(t))
	assert.LessOrEqual(t, runtime.NumGoroutine(), goroutines)

	graph := weak.Make(g)
	runtime.GC()
	assert.Nil(t, graph.Value())
}

func TestL2_ALazyRuleThatIsBeingDisposedPassesNoChangeOn(t *testing.T) {
	g, runs := newGraph(t), 0
	x := cells.NewValue(g, 0)
	copied := cells.NewRule(g, x.Get, cells.Lazy())
	owner := cells.NewRule(g, func() int {
		runs++
		cells.NewAction(g.RunScope(), func() { copied.Get() })
		return x.Get()
	}, cells.Lazy())
	owner.Get()

	update(t, g, func() {
		copied.Dispose()
		x.Set(1)
	})
	assert.Equal(t, 1, runs, "the action is not due, so its lazy owner does not count as read")
}

func TestL2_ADisposedObserverIsToldNoMoreFirings(t *testing.T) {
	g := newGraph(t)
	e := cells.NewReceiver(g, 0)
	var told []int
	var o *cells.Observer
	o = cells.Observe(g, e, func(c cells.Change[int]) { told = append(told, c.New); o.Dispose() })
	require.NoError(t, g.Batch(func() error { e.Set(1); e.Set(2); return nil }))
	require.Equal(t, []int{1}, told)
}

func TestL2_ACellIsDisposedWhileQueuedOrBeingMended(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	deep := chain(g, x, 10)
	rising := cells.NewRule(g, func() int {
		if x.Get() > 0 {
			return deep.Get()
		}
		return 0
	})
	doomed := cells.NewComponent(g)
	middle := chain(doomed, rising, 3)
	end := cells.NewRule(g, func() int { return middle.Get() + rising.Get() })
	cells.NewRule(g, func() int {
		if rising.Get() > 0 {
			doomed.Dispose()
		}
		return 0
	})
	x.Set(1)
	x.Set(2)
	assert.Equal(t, 3+12, end.Get())
}
