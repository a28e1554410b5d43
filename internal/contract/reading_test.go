package contract

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

type label struct{ n cells.Cell[int] }

func (l label) String() string { return fmt.Sprint("n=", l.n.Get()) }

func TestR1_GetIsTrackedAtAnyCallDepth(t *testing.T) {
	g := newGraph(t)
	n := cells.NewValue(g, 1)
	text := cells.NewRule(g, func() string { return fmt.Sprint(label{n}) })
	n.Set(2)
	assert.Equal(t, "n=2", text.Get())
}

func TestR1_SourcesAreThoseOfTheLastRun(t *testing.T) {
	g := newGraph(t)
	useA, a, b := cells.NewValue(g, true), cells.NewValue(g, 1), cells.NewValue(g, 2)
	pick, runs := counted(g, func() int {
		if useA.Get() {
			return a.Get()
		}
		return b.Get()
	})
	b.Set(3)
	assert.Equal(t, 1, *runs)
	useA.Set(false)
	a.Set(4)
	assert.Equal(t, 2, *runs)
	b.Set(5)
	assert.Equal(t, 5, pick.Get())
}

func TestR1_AnInnerActionDoesNotStealTheOuterOnesSources(t *testing.T) {
	g := newGraph(t)
	x, y := cells.NewValue(g, 0), cells.NewValue(g, 0)
	var ran log[string]
	cells.NewAction(g, func() {
		ran.add("outer")
		g.RunScope().OnDispose(func() { ran.add("outer ends") })
		cells.NewAction(g.RunScope(), func() {
			y.Get()
			ran.add("inner")
			g.RunScope().OnDispose(func() { ran.add("inner ends") })
		})
		x.Get()
	})
	ran.take()
	again := []string{"inner ends", "outer ends", "outer", "inner"}
	y.Set(1)
	assert.Equal(t, []string{"inner ends", "inner"}, ran.take())
	x.Set(1)
	assert.Equal(t, again, ran.take())
	update(t, g, func() { y.Set(2); x.Set(2) })
	assert.Equal(t, again, ran.take())
}

func TestR2_SomeReadsRecordNothing(t *testing.T) {
	for name, reader := range map[string]func(g *cells.Graph, x *cells.Value[int]) func(){
		"Peek":      func(_ *cells.Graph, x *cells.Value[int]) func() { return func() { x.Peek() } },
		"Untracked": func(g *cells.Graph, x *cells.Value[int]) func() { return func() { g.Untracked(func() { x.Get() }) } },
		"Modify": func(g *cells.Graph, x *cells.Value[int]) func() {
			y := cells.NewValue(g, 0)
			return func() { y.Modify(func(n int) int { return n + x.Get() }) }
		},
		"clean-up": func(g *cells.Graph, x *cells.Value[int]) func() {
			c := cells.NewComponent(g)
			c.OnDispose(func() { x.Get() })
			return c.Dispose
		},
		"equality": func(g *cells.Graph, x *cells.Value[int]) func() {
			y := cells.NewValue(g, 0, cells.Equal(func(a, b int) bool { return a == b && x.Get() > 0 }))
			return func() { y.Set(1); y.Set(1) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			x, runs := cells.NewValue(g, 1), 0
			read := reader(g, x)
			cells.NewAction(g, func() { runs++; read() })
			x.Set(2)
			assert.Equal(t, 1, runs)
		})
	}
}

func TestR2_ObserversAndRuleEqualityRecordNothing(t *testing.T) {
	g := newGraph(t)
	x, y, calls := cells.NewValue(g, 1), cells.NewValue(g, 1), 0
	cells.Observe(g, y, func(cells.Change[int]) { calls += x.Get() })
	_, runs := counted(g, y.Get, cells.Equal(func(a, b int) bool { return a-b == x.Get() }))
	x.Set(2)
	assert.Equal(t, 1, calls)
	assert.Equal(t, 1, *runs)
}

func TestR3_ANewAndDeeperSourceIsCurrent(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	deep := chain(g, x, 50)
	var seen log[int]
	cells.NewRule(g, func() int {
		if x.Get() > 0 {
			seen.add(deep.Get())
		}
		return 0
	})
	x.Set(1)
	x.Set(2)
	assert.Equal(t, []int{51, 52}, seen.take())
}

// swapping returns two rules: with flipped false b is a+1, and otherwise a is b+1.
func swapping(t *testing.T, g *cells.Graph, flipped cells.Cell[bool], x cells.Cell[int]) (a, b *cells.Rule[int]) {
	t.Helper()
	update(t, g, func() {
		a = cells.NewRule(g, func() int {
			if flipped.Get() {
				return b.Get() + 1
			}
			return x.Get()
		})
		b = cells.NewRule(g, func() int {
			if flipped.Get() {
				return x.Get()
			}
			return a.Get() + 1
		})
	})
	return a, b
}

func TestR3_TwoRulesMaySwapWhichReadsTheOther(t *testing.T) {
	g := newGraph(t)
	flipped, x := cells.NewValue(g, false), cells.NewValue(g, 10)
	a, b := swapping(t, g, flipped, x)
	seen := watch(g, cells.NewRule(g, func() [2]int { return [2]int{a.Get(), b.Get()} }))
	flipped.Set(true)
	x.Set(20)
	update(t, g, func() { flipped.Set(false); x.Set(30) })
	assert.Equal(t, [][2]int{{11, 10}, {21, 20}, {30, 31}}, seen.take())
}

func TestR4_ARuleRunsOnceAndAnEqualValueStopsTheChange(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 2)
	left, right := chain(g, x, 1), chain(g, x, 5)
	odd, oddRuns := counted(g, func() bool { return (left.Get()+right.Get()+x.Get())%2 == 1 })
	_, behindRuns := counted(g, odd.Get)
	x.Set(4)
	assert.Equal(t, 2, *oddRuns)
	assert.Equal(t, 1, *behindRuns)
}

func TestR5_RulesAreEager(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	_, runs := counted(g, x.Get)
	x.Set(1)
	assert.Equal(t, 2, *runs)
}

func TestR5_ALazyRuleRunsOnlyWhenReadAndOutOfDate(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	half, halfRuns := counted(g, func() int { return x.Get() / 2 }, cells.Lazy())
	next, nextRuns := counted(g, plus(half, 1), cells.Lazy())
	x.Set(1)
	x.Set(2)
	assert.Zero(t, *halfRuns)
	assert.Equal(t, []int{2, 2}, []int{next.Get(), next.Peek()})
	x.Set(3)
	assert.Equal(t, 2, next.Get())
	assert.Equal(t, []int{2, 1}, []int{*halfRuns, *nextRuns})

	seen := watch(g, next)
	x.Set(2)
	x.Set(4)
	assert.Equal(t, []int{3}, seen.take())
}

func TestR5_ALazyRuleBehindAFalseGuardDoesNotRun(t *testing.T) {
	for name, opt := range map[string]cells.Option{"eager guard": {}, "lazy guard": cells.Lazy()} {
		t.Run(name, func(t *testing.T) {
			g := newGraph(t)
			x := cells.NewValue(g, 2)
			share := cells.NewRule(g, func() int { return 10 / x.Get() }, cells.Lazy())
			safe := cells.NewRule(g, func() bool { return x.Get() != 0 }, opt)
			guarded := func() int {
				if safe.Get() {
					return share.Get()
				}
				return -1
			}
			var seen log[int]
			cells.NewAction(g, func() { seen.add(guarded()) })
			rule := cells.NewRule(g, guarded)
			require.NoError(t, x.TrySet(0))
			assert.Equal(t, -1, rule.Get())
			assert.Equal(t, []int{5, -1}, seen.take())
		})
	}
}

func TestR5_OptionalCellsAreDormantAndThenEager(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	read, readRuns := counted(g, x.Get, cells.Optional())
	activated, activatedRuns := counted(g, x.Get, cells.Optional())
	var seen log[int]
	action := cells.NewAction(g, func() { seen.add(x.Get()) }, cells.Optional())
	x.Set(1)
	undone(t, g, func() { read.Get(); activated.Activate(); action.Activate() })
	x.Set(2)
	assert.Equal(t, []int{1, 0}, []int{*readRuns, *activatedRuns})

	assert.Equal(t, 2, read.Get())
	activated.Activate()
	action.Activate()
	action.Activate()
	x.Set(3)
	assert.Equal(t, []int{3, 2}, []int{*readRuns, *activatedRuns})
	assert.Equal(t, []int{2, 3}, seen.take())
}

func TestR6_ARuleGetsItsPreviousValue(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	byArgument := cells.NewRuleFrom(g, 100, func(prev int) int { return prev + x.Get() })
	var byReading *cells.Rule[int]
	update(t, g, func() { byReading = cells.NewRule(g, func() int { return byReading.Get() + x.Get() }) })
	x.Set(2)
	x.Set(3)
	assert.Equal(t, 106, byArgument.Get())
	assert.Equal(t, 6, byReading.Get())
}

func TestRefreshRunsACellAgain(t *testing.T) {
	g := newGraph(t)
	outside := 1
	eager := cells.NewRule(g, func() int { return outside })
	lazy := cells.NewRule(g, func() int { return outside }, cells.Lazy())
	var seen log[int]
	action := cells.NewAction(g, func() { seen.add(eager.Get() + lazy.Get()) })
	outside = 2
	undone(t, g, eager.Refresh)
	eager.Refresh()
	lazy.Refresh()
	action.Refresh()
	assert.Equal(t, []int{2, 3, 4, 4}, seen.take())
}

func TestRefreshOfARuleWithNoSourcesLeavesValuesAlone(t *testing.T) {
	g := newGraph(t)
	x, reads := cells.NewValue(g, 7), false
	rule := cells.NewRule(g, func() int {
		if reads {
			return x.Get()
		}
		return 0
	})
	reads = true
	rule.Refresh()
	assert.Equal(t, []int{7, 7}, []int{rule.Get(), x.Get()})
}

func TestRepeatRunsInTheNextPulse(t *testing.T) {
	g := newGraph(t)
	goal := cells.NewValue(g, 0)
	count := cells.NewRuleFrom(g, 0, func(prev int) int {
		if prev+1 < goal.Get() {
			g.Repeat()
		}
		return min(prev+1, goal.Get())
	})
	seen := watch(g, count)
	goal.Set(3)
	assert.Equal(t, []int{1, 2, 3}, seen.take())
}

func TestPollRunsInTheNextTransactionThatChangesACell(t *testing.T) {
	g := newGraph(t)
	x, click := cells.NewValue(g, 0), cells.NewReceiver(g, false)
	forbid(g, x, -1)
	rule, runs := counted(g, func() int { g.Poll(); return 0 })
	x.Set(0)
	assert.Equal(t, 1, *runs)
	click.Set(true) // two pulses
	assert.Equal(t, 2, *runs)
	require.Error(t, x.TrySet(-1))
	*runs = 0
	x.Set(1)
	rule.Dispose()
	x.Set(2)
	assert.Equal(t, 1, *runs)
}

func TestPollOutlastsASetInTheSameTransaction(t *testing.T) {
	g, runs := newGraph(t), 0
	other := cells.NewValue(g, 0)
	var polling *cells.WritableRule[int]
	cure := stickEvent(t, g, func(event *cells.Receiver[int]) {
		polling = cells.NewWritableRule(g, 0, func(int) int {
			runs++
			g.Poll()
			return event.Get()
		})
	})
	require.NoError(t, g.Batch(func() error { // the reset runs the rule, which polls again
		return g.Update(func() error { cure.Set(true); return polling.TrySet(7) })
	}))
	before := runs
	other.Set(1)
	assert.Equal(t, before+1, runs)
}

func TestR4_ALazySourceThatIsUnchangedRunsNoMember(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	zero := cells.NewRule(g, func() int { return 0 * x.Get() }, cells.Lazy())
	var a, b *cells.Rule[int]
	update(t, g, func() {
		a = cells.NewRule(g, func() int { return b.Get() + zero.Get() }, cells.OnCycle(-1))
		b = cells.NewRule(g, func() int { return a.Peek() }, cells.OnCycle(-2))
	})
	x.Set(1)
	require.Equal(t, -1, a.Get())
}
