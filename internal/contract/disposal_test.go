package contract

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/internal/cellstest"
)

// disposals has the ways to dispose a cell that is alone in its scope.
var disposals = map[string]func(cell, scope interface{ Dispose() }){
	"the cell":  func(cell, _ interface{ Dispose() }) { cell.Dispose() },
	"its scope": func(_, scope interface{ Dispose() }) { scope.Dispose() },
}

// writes has the ways to make one write, which must all come to the same.
var writes = map[string]func(*cells.Graph, *cells.Value[int], int) error{
	"TrySet": func(_ *cells.Graph, x *cells.Value[int], n int) error { return x.TrySet(n) },
	"Update": func(g *cells.Graph, x *cells.Value[int], n int) error { return try(g, func() { x.Set(n) }) },
	"Batch":  func(g *cells.Graph, x *cells.Value[int], n int) error { return tryBatch(g, func() { x.Set(n) }) },
}

// disposing runs test for each way to dispose and each way to write. When x is 1,
// the test's cell is to call dispose with itself.
func disposing(t *testing.T, test func(t *testing.T, d disposal)) {
	t.Helper()
	for what, dispose := range disposals {
		for how, write := range writes {
			t.Run(what+" in "+how, func(t *testing.T) {
				g := newGraph(t)
				x, part := cells.NewValue(g, 0), cells.NewComponent(g)
				test(t, disposal{g, part, x, func(cell interface{ Dispose() }) { dispose(cell, part) }, func(n int) error { return write(g, x, n) }})
			})
		}
	}
}

type disposal struct {
	g       *cells.Graph
	part    *cells.Component
	x       *cells.Value[int]
	dispose func(cell interface{ Dispose() })
	setX    func(int) error
}

func TestLifetime_ARuleDisposedWhileItRunsKeepsItsResult(t *testing.T) {
	disposing(t, func(t *testing.T, d disposal) {
		t.Helper()
		var rule *cells.Rule[int]
		rule = cells.NewRule(d.part, func() int {
			if d.x.Get() == 1 {
				d.dispose(rule)
			}
			return 10 * d.x.Get()
		})
		seen := watch(d.g, chain(d.g, rule, 1))
		require.NoError(t, d.setX(1))
		require.NoError(t, d.setX(2))
		assert.Equal(t, 11, seen.only(t))
	})
}

func TestLifetime_TheEventOfARuleDisposedWhileItRunsStillResets(t *testing.T) {
	disposing(t, func(t *testing.T, d disposal) {
		t.Helper()
		var event *cells.Discrete[int]
		event = cells.NewDiscrete(d.part, 0, func() int {
			if d.x.Get() == 1 {
				d.dispose(event)
			}
			return d.x.Get()
		})
		var seen log[int]
		cells.NewRule(d.g, func() int {
			if d.x.Get() > 0 { // so its first read is in the pulse of the disposal
				seen.add(event.Get())
			}
			return 0
		})
		told := firings(d.g, event)
		require.NoError(t, d.setX(1))
		assert.Equal(t, []int{1, 0}, seen.take())
		assert.Equal(t, 1, told.only(t))
	})
}

func TestLifetime_ALoopBackToADisposedRuleIsStillALoop(t *testing.T) {
	disposing(t, func(t *testing.T, d disposal) {
		t.Helper()
		var a, b *cells.Rule[int]
		a = cells.NewRule(d.part, func() int {
			if d.x.Get() != 1 {
				return d.x.Get()
			}
			d.dispose(a)
			return b.Get()
		})
		b = cells.NewRule(d.g, plus(a, 10))
		require.ErrorIs(t, d.setX(1), cells.ErrCycle)
		require.NoError(t, d.setX(2))
		assert.Equal(t, 12, b.Get(), "the disposal was undone")
	})
}

func TestL2_ADueActionThatIsDisposedAtAnyMomentNeverRuns(t *testing.T) {
	for name, by := range map[string]func(g *cells.Graph, fn func()){
		"a rule": func(g *cells.Graph, fn func()) { cells.NewRule(g, func() int { fn(); return 0 }) },
		"a lazy rule": func(g *cells.Graph, fn func()) {
			watch(g, cells.NewRule(g, func() int { fn(); return 0 }, cells.Lazy()))
		},
		"a constraint": func(g *cells.Graph, fn func()) { cells.NewConstraint(g, func() error { fn(); return nil }) },
		"an action":    func(g *cells.Graph, fn func()) { cells.NewAction(g, fn) },
		"its Update":   func(g *cells.Graph, fn func()) { cells.NewAction(g, func() { _ = try(g, fn) }) },
		"its Batch":    func(g *cells.Graph, fn func()) { cells.NewAction(g, func() { _ = tryBatch(g, fn) }) },
	} {
		t.Run(name, func(t *testing.T) {
			disposing(t, func(t *testing.T, d disposal) {
				t.Helper()
				var victim *cells.Action
				var seen log[int]
				by(d.g, func() {
					if d.x.Get() == 1 {
						d.dispose(victim)
					}
				})
				victim = cells.NewAction(d.part, func() { seen.add(d.x.Get()) })
				require.NoError(t, d.setX(1))
				require.NoError(t, d.setX(2))
				assert.Equal(t, 0, seen.only(t))
			})
		})
	}
}

func TestF2_ADisposalInTheUpdateOrBatchOfAFailedActionIsUndone(t *testing.T) {
	for _, inner := range []func(*cells.Graph, func()) error{try, tryBatch} {
		disposing(t, func(t *testing.T, d disposal) {
			t.Helper()
			rule := cells.NewRule(d.part, plus(d.x, 10))
			var cleaned log[bool]
			d.part.OnDispose(func() { cleaned.add(true) })
			cells.NewAction(d.g, func() {
				if d.x.Get() == 1 {
					_ = inner(d.g, func() { d.dispose(rule) })
					panic(errRejected)
				}
			})
			seen := watch(d.g, rule)
			require.ErrorIs(t, d.setX(1), cells.ErrAfterCommit)
			require.NoError(t, d.setX(2))
			assert.Equal(t, []int{11, 12}, seen.take())
			assert.Empty(t, cleaned.take())
		})
	}
}

func TestF2_AFailedActionIsNotRetriedForASourceThatWasDisposed(t *testing.T) {
	disposing(t, func(t *testing.T, d disposal) {
		t.Helper()
		runs := 0
		require.ErrorIs(t, try(d.g, func() {
			var zero *cells.Rule[int]
			zero = cells.NewRule(d.part, func() int { d.dispose(zero); return 0 })
			bad := cells.NewRule(d.g, func() int { return 1 / zero.Get() }, cells.Lazy())
			cells.NewAction(d.g, func() { runs++; bad.Get() })
		}), cells.ErrAfterCommit)
		require.NoError(t, d.setX(1))
		assert.Equal(t, 1, runs)
	})
}

func TestN3_AConstructorThatPanicsLeavesNothingRunning(t *testing.T) {
	for name, create := range map[string]func(g *cells.Graph, x cells.Cell[int], fail func() int){
		"rule":     func(g *cells.Graph, _ cells.Cell[int], fail func() int) { cells.NewRule(g, fail) },
		"discrete": func(g *cells.Graph, _ cells.Cell[int], fail func() int) { cells.NewDiscrete(g, 0, fail) },
		"rule from": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			cells.NewRuleFrom(g, 0, func(int) int { return fail() })
		},
		"writable": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			cells.NewWritableRule(g, 0, func(int) int { return fail() })
		},
		"constraint": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			cells.NewConstraint(g, func() error { return fmt.Errorf("%d", fail()) })
		},
		"action": func(g *cells.Graph, _ cells.Cell[int], fail func() int) { cells.NewAction(g, func() { fail() }) },
		"observer": func(g *cells.Graph, x cells.Cell[int], fail func() int) {
			cells.Observe(g, x, func(cells.Change[int]) { fail() })
		},
		"action whose write fails": func(g *cells.Graph, x cells.Cell[int], fail func() int) {
			y := cells.NewValue(g, -1)
			cells.NewRule(g, func() int {
				if y.Get() < 0 {
					return 0
				}
				return fail()
			})
			cells.NewAction(g, func() { y.Set(x.Get()) })
		},
		"action whose child fails": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			cells.NewAction(g, func() { cells.NewAction(g.RunScope(), func() { fail() }) })
		},
		"Load": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			async.Load(g, fail, func(context.Context, int) (int, error) { return 0, nil })
		},
		"Debounce": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			async.Debounce(g, cells.NewRule(g, fail, cells.Lazy()), time.Second)
		},
		"Throttle": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			async.Throttle(g, cells.NewRule(g, fail, cells.Lazy()), time.Second)
		},
		"Held": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			async.Held(g, cells.NewRule(g, func() bool { return fail() > 0 }, cells.Lazy()), time.Second)
		},
		"Deadline": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			async.Deadline(g, cells.NewRule(g, func() time.Time { return time.Unix(int64(fail()), 0) }, cells.Lazy()))
		},
		"Watch": func(g *cells.Graph, _ cells.Cell[int], fail func() int) {
			async.Watch(context.Background(), g, cells.NewRule(g, fail, cells.Lazy()))
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { // which fails if a goroutine is left
				g := newGraph(t)
				x, runs := cells.NewValue(g, 0), 0
				fail := func() int { x.Get(); runs++; panic(errRejected) }
				require.ErrorIs(t, panicked(t, func() { create(g, x, fail) }), errRejected)
				before := runs
				require.NoError(t, x.TrySet(1))
				time.Sleep(time.Hour)
				assert.Equal(t, before, runs)
			})
		})
	}
}

// opaque forbids ==, as the types of some libraries do.
type opaque struct {
	_ [0]func()
	X int
}

func assertComparedByContent[T any](t *testing.T, of func(int) T) {
	t.Helper()
	g := newGraph(t)
	v, event := cells.NewValue(g, of(0)), cells.NewReceiver(g, of(0))
	told := firings(g, event)
	require.NoError(t, try(g, func() { v.Set(of(1)); v.Set(of(1)) }))
	require.ErrorIs(t, try(g, func() { v.Set(of(2)); v.Set(of(3)) }), cells.ErrConflict)
	event.Set(of(0))
	event.Set(of(1))
	assert.Equal(t, of(1), told.only(t))
}

func TestE2_TypesThatForbidComparisonAreComparedByContent(t *testing.T) {
	type boxed struct{ inside any }
	assertComparedByContent(t, func(n int) opaque { return opaque{X: n} })
	assertComparedByContent(t, func(n int) [2]opaque { return [2]opaque{1: {X: n}} })
	assertComparedByContent(t, func(n int) any { return opaque{X: n} })
	assertComparedByContent(t, func(n int) boxed { return boxed{opaque{X: n}} })
	assertComparedByContent(t, func(n int) [1]any { return [1]any{boxed{opaque{X: n}}} })
}

func TestAChangeReachesALazyRuleThatTheSamePulseDisposes(t *testing.T) {
	g := cellstest.New(t)
	n := cells.NewValue(g, 0)
	source := cells.NewRule(g, n.Get, cells.Lazy())
	cells.NewRule(g, func() int {
		if n.Get() == 1 {
			source.Dispose()
		}
		return 0
	})
	var made []int
	cells.NewRule(g, func() int {
		now := n.Get()
		cells.NewAction(g.RunScope(), func() { source.Get(); made = append(made, now) })
		return now
	}, cells.Lazy()).Get()

	n.Set(1) // puts the action in doubt, so its owner is brought up to date
	assert.Equal(t, []int{0, 1}, made)
}

func TestL2_ADisposedRuleTakesNoFallback(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var c *cells.Rule[int]
	a := cells.NewRule(g, func() int {
		if x.Get() == 0 {
			return 0
		}
		return c.Get()
	}, cells.OnCycle(-1))
	killer := cells.NewRule(g, func() int {
		if x.Get() == 1 {
			c.Dispose()
		}
		return 4
	})
	b := cells.NewRule(g, func() int { return killer.Get() + a.Get() }, cells.OnCycle(-2))
	c = cells.NewRule(g, b.Get, cells.OnCycle(-3))
	x.Set(1)
	require.Equal(t, 4, c.Get())
}
