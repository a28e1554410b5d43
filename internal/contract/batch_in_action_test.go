package contract

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestB7_InAnActionTheStagedWritesLandFirst(t *testing.T) {
	g := newGraph(t)
	start, a, b := cells.NewReceiver(g, false), cells.NewValue(g, 0), cells.NewValue(g, 0)
	sum := cells.NewRule(g, func() int { return a.Get() + b.Get() })
	cells.Observe(g, start, func(cells.Change[bool]) { a.Set(1) })
	cells.Observe(g, start, func(cells.Change[bool]) {
		b.Set(10)
		batch(t, g, func() { b.Set(sum.Get() * 2) })
		assert.Equal(t, 23, sum.Get())
	})
	seen, told, saw := watch(g, sum), firings(g, start), watch(g, start)
	start.Set(true)
	assert.Equal(t, 23, seen.only(t))
	assert.True(t, told.only(t), "the batch has reset the event, which is news all the same")
	assert.Equal(t, []bool{true, false}, saw.take())
}

func TestB7_AnActionThatFailsLaterTakesItsBatchWithIt(t *testing.T) {
	g := newGraph(t)
	start, a, b := cells.NewReceiver(g, false), cells.NewValue(g, 0), cells.NewValue(g, 0)
	inbox := cells.NewInbox[int](g)
	cells.Observe(g, start, func(cells.Change[bool]) { a.Set(1); inbox.Send(1) })
	cells.Observe(g, start, func(cells.Change[bool]) {
		batch(t, g, func() { a.Set(2); b.Set(2); inbox.Send(2) })
		b.Set(3)
		panic(errRejected)
	})
	seenA, seenB, told := watch(g, a), watch(g, b), firings(g, inbox)
	require.ErrorIs(t, start.TrySet(true), cells.ErrAfterCommit)
	assert.Equal(t, 1, seenA.only(t), "the write of the earlier action stands")
	assert.Equal(t, []int{1}, told.only(t))
	assert.Empty(t, seenB.take())
}

func TestB7_ACleanUpMayRunABatch(t *testing.T) {
	g := newGraph(t)
	n := cells.NewValue(g, 10)
	seen := watch(g, n)
	newPart := func() *cells.Component {
		part := cells.NewComponent(g)
		part.OnDispose(func() { batch(t, g, func() { n.Set(n.Get() - 1); n.Set(n.Get() - 1) }) })
		return part
	}
	newPart().Dispose()
	require.NoError(t, inAction(g, newPart().Dispose))
	batch(t, g, newPart().Dispose)
	undoneBatch(t, g, func() { newPart() }) // this one runs as it is undone, and its writes are dropped
	assert.Equal(t, []int{8, 6, 4}, seen.take())
	assert.Equal(t, 4, n.Get())
}

func TestB7_AnActionThatChangesItsOwnSourceRunsAgainButNotForEver(t *testing.T) {
	g := newGraph(t, cells.MaxPulses(20))
	x, goal := cells.NewValue(g, 0), cells.NewValue(g, 0)
	cells.NewAction(g, func() {
		if x.Get() < goal.Get() {
			_ = tryBatch(g, func() { x.Modify(increment) })
		}
	})
	goal.Set(5)
	assert.Equal(t, 5, x.Get())
	require.ErrorIs(t, goal.TrySet(1000), cells.ErrUnsettled)
}

func TestB7_AFiringIsShownOnceAfterAFailedBatch(t *testing.T) {
	g, _ := handled(t)
	e := cells.NewReceiver(g, 0)
	var told []int
	cells.Observe(g, e, func(c cells.Change[int]) { told = append(told, c.New) })
	cells.Observe(g, e, func(cells.Change[int]) { _ = g.Batch(func() error { return errRejected }) })
	cells.Observe(g, e, func(cells.Change[int]) { _ = g.Batch(func() error { return nil }) })
	e.Set(1)
	require.Equal(t, []int{1}, told)
}

func TestB7_AnActionIsNotRerunForALazyRuleThatWentBack(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	lazy := cells.NewRule(g, x.Get, cells.Lazy())
	runs := 0
	require.NoError(t, g.Update(func() error {
		cells.NewAction(g, func() {
			runs++
			lazy.Get()
			_ = g.Batch(func() error { x.Set(1); lazy.Get(); x.Set(0); return nil })
		})
		return nil
	}))
	require.Equal(t, 1, runs)
}

func TestB7_AFailedActionSeesTheResetThatItsBatchHadMade(t *testing.T) {
	g := newGraph(t)
	var saw []int
	require.ErrorIs(t, try(g, func() {
		var d *cells.Discrete[int]
		d = cells.NewDiscrete(g, 0, func() int { d.Dispose(); return 5 })
		cells.NewAction(g, func() {
			if saw = append(saw, d.Get()); d.Get() != 0 {
				_ = g.Batch(func() error { return nil })
				_ = g.Batch(func() error { return nil })
				panic("no")
			}
		})
	}), cells.ErrAfterCommit)
	require.Equal(t, []int{5, 0}, saw)
}

func TestB7_AnActionIsNotShownItsOwnBatchsFiringOnANewGraphEither(t *testing.T) {
	g := newGraph(t)
	event := cells.NewReceiver(g, 0)
	var seen log[int]
	cells.NewAction(g, func() {
		if len(seen.items) == 0 {
			require.NoError(t, g.Batch(func() error { return event.TrySet(1) }))
		}
		seen.add(event.Get())
	})
	assert.Equal(t, []int{0}, seen.take())
}

func TestB7_AFailedBatchDoesNotMakeAFiringNewsAgain(t *testing.T) {
	g := newGraph(t)
	var seen []int
	require.ErrorIs(t, g.Batch(func() error {
		event := cells.NewDiscrete(g, 0, func() int { return 6 }, cells.Optional())
		cells.NewAction(g, func() {
			if seen = append(seen, event.Get()); event.Get() != 0 {
				_ = g.Batch(func() error { return errors.New("no") }) // it fails the action
			}
		})
		cells.NewAction(g, func() { assert.NoError(t, g.Batch(func() error { return nil })) })
		return nil
	}), cells.ErrAfterCommit)
	assert.Equal(t, []int{6, 0}, seen)
}

func TestB7_AnActionDoesNotRunAgainForWhatItsOwnReadHasSettled(t *testing.T) {
	g := newGraph(t)
	count := cells.NewRuleFrom(g, 0, func(n int) int {
		if n == 0 {
			g.Repeat()
		}
		return n + 1
	}, cells.Optional())
	var seen []int
	cells.NewAction(g, func() {
		assert.NoError(t, g.Batch(func() error { seen = append(seen, count.Get()); return nil }))
	})
	assert.Equal(t, []int{2}, seen)
}

func TestB7_ARepeatBetweenAnActionsBatchesRunsInTheNextPulse(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	runs := cells.NewRuleFrom(g, 0, func(n int) int {
		if x.Get(); n == 0 {
			g.Repeat()
		}
		return n + 1
	}, cells.Optional())
	cells.NewAction(g, func() {
		assert.NoError(t, g.Batch(func() error { return nil }))
		runs.Peek()
		x.Set(1)
		assert.NoError(t, g.Batch(func() error { return nil }))
	})
	assert.Equal(t, 2, runs.Get(), "the Repeat and the write share a pulse")
}

func TestB7_NoActionMissesAFiringInATransactionThatOnlyReads(t *testing.T) {
	g := newGraph(t)
	event := cells.NewDiscrete(g, 0, func() int { return 1 }, cells.Optional())
	var seen []int
	cells.NewRule(g, func() int {
		cells.NewAction(g, func() {
			if event.Get() == 1 {
				batch(t, g, func() {})
			}
		})
		cells.NewAction(g, func() { seen = append(seen, event.Get()) })
		return 0
	}, cells.Lazy()).Get()
	assert.Equal(t, []int{1, 0}, seen)
}
