package contract

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

// These are small programs on which the engine once disagreed with the contract.

func TestChildStartsWithTheWritesOfAnUpdate(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var saw []int
	cells.NewAction(g, func() {
		x.Set(1)
		_ = g.Update(func() error { x.Modify(func(v int) int { return v + 1 }); return nil })
		cells.NewAction(g.RunScope(), func() { saw = append(saw, x.Get()) })
	})
	require.Equal(t, []int{2}, saw)
}

func TestTwoConflictsUndoThePulseAsOneDoes(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	err := g.Update(func() error {
		cells.NewAction(g, func() { x.Set(1) })
		cells.NewAction(g, func() { x.Set(2); x.Set(3) })
		return nil
	})
	require.ErrorIs(t, err, cells.ErrConflict)
	require.Equal(t, 0, x.Get())
}

func TestADisposedObserverIsToldNoMoreFirings(t *testing.T) {
	g := newGraph(t)
	e := cells.NewReceiver(g, 0)
	var told []int
	var o *cells.Observer
	o = cells.Observe(g, e, func(c cells.Change[int]) { told = append(told, c.New); o.Dispose() })
	require.NoError(t, g.Batch(func() error { e.Set(1); e.Set(2); return nil }))
	require.Equal(t, []int{1}, told)
}

func TestModifyStartsFromTheFiringThatTheActionSees(t *testing.T) {
	g := newGraph(t)
	e := cells.NewReceiver(g, 0)
	var from []int
	cells.NewAction(g, func() {
		if e.Get() == 1 {
			e.Modify(func(v int) int { from = append(from, v); return 2 })
		}
	})
	e.Set(1)
	require.NoError(t, g.Batch(func() error { e.Set(1); return nil }))
	require.Equal(t, []int{1, 1}, from)
}

func TestACellThatCameAndWentDoesNotMakeAFailedActionPoll(t *testing.T) {
	g := newGraph(t)
	unrelated := cells.NewValue(g, 0)
	require.ErrorIs(t, try(g, func() {
		a := cells.NewRule(g, func() int { return 0 })
		bad := cells.NewRule(g, func() int { return 1 / a.Get() }, cells.Lazy())
		cells.NewAction(g, func() { bad.Get() })
		cells.NewRule(g, func() int { a.Dispose(); return 0 })
	}), cells.ErrAfterCommit)
	require.NoError(t, unrelated.TrySet(1))
}

func TestADisposedRuleWhoseResetIsStuckPollsNoMore(t *testing.T) {
	g, _ := handled(t)
	x := cells.NewValue(g, 0)
	d := cells.NewDiscrete(g, 0, func() int { g.Poll(); return x.Get() })
	cells.NewRule(g, func() int { return 1 / (1 + d.Get() - x.Get()) })
	require.ErrorIs(t, x.TrySet(1), cells.ErrAfterCommit)
	d.Dispose()
	require.NoError(t, x.TrySet(0))
}

func TestABatchThatChangesNothingLeavesTheAgendaAtRest(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	seen := watch(g, x)
	require.NoError(t, g.Batch(func() error { x.Set(1); x.Set(0); return nil }))
	require.Empty(t, seen.take())
}

func TestEachNestedUpdateReturnsItsOwnConflict(t *testing.T) {
	g := newGraph(t)
	x, y := cells.NewValue(g, 0, cells.Named("x")), cells.NewValue(g, 0, cells.Named("y"))
	require.ErrorIs(t, try(g, func() {
		require.ErrorContains(t, try(g, func() { x.Set(1); x.Set(2) }), "x set to")
		require.ErrorContains(t, try(g, func() { y.Set(1); y.Set(2) }), "y set to")
	}), cells.ErrConflict)
}

func TestAFailedBatchLeavesAnAcquittedActionClean(t *testing.T) {
	g := newGraph(t)
	e := cells.NewReceiver(g, 0)
	lazy := cells.NewRule(g, e.Get, cells.Lazy())
	forbid(g, e, 2)
	cells.NewAction(g, func() { lazy.Get() })
	require.Error(t, g.Batch(func() error { e.Set(2); return nil }))
}

func TestAFiringIsShownOnceAfterAFailedBatch(t *testing.T) {
	g, _ := handled(t)
	e := cells.NewReceiver(g, 0)
	var told []int
	cells.Observe(g, e, func(c cells.Change[int]) { told = append(told, c.New) })
	cells.Observe(g, e, func(cells.Change[int]) { _ = g.Batch(func() error { return errRejected }) })
	cells.Observe(g, e, func(cells.Change[int]) { _ = g.Batch(func() error { return nil }) })
	e.Set(1)
	require.Equal(t, []int{1}, told)
}

func TestReviewOfAnActionThatItsOwnPullDisposes(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var w *cells.WritableRule[int]
	require.NoError(t, g.Update(func() error {
		owner := cells.NewRule(g, func() int { cells.NewAction(g.RunScope(), func() { w.Get() }); return x.Get() }, cells.Lazy())
		w = cells.NewWritableRule(g, 0, func(int) int { return owner.Get() }, cells.Lazy())
		cells.NewAction(g, func() { owner.Get() })
		return nil
	}))
	require.NoError(t, g.Batch(func() error { w.Set(4); x.Set(6); return nil }))
}

func TestAnUpdateThatStagesNothingDelaysNoOtherAction(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	update(t, g, func() {
		for range 2 {
			cells.NewAction(g, func() { update(t, g, func() { x.Set(0) }) })
		}
	})
}

func TestAnActionWhoseBatchFailedWaitsOnWhatItRead(t *testing.T) {
	g, _ := handled(t)
	x := cells.NewValue(g, 0)
	lazy := cells.NewRule(g, x.Get, cells.Lazy())
	var saw []int
	cells.NewAction(g, func() {
		_ = g.Batch(func() error { saw = append(saw, lazy.Get()); return errRejected })
	})
	x.Set(1)
	require.Equal(t, []int{0, 1}, saw)
}

func TestOneInstantIsOneFiring(t *testing.T) {
	g := newGraph(t)
	d := cells.NewDiscrete(g, 0, func() int { return 2 }, cells.Optional())
	var told []int
	require.NoError(t, g.Batch(func() error {
		cells.Observe(g, d, func(c cells.Change[int]) { told = append(told, c.New) })
		d.Modify(func(v int) int { return v + 4 })
		return nil
	}))
	require.Equal(t, []int{6}, told)
}

func TestEachReportLandsItsWrites(t *testing.T) {
	g := newGraph(t)
	e, last := cells.NewReceiver(g, 0), cells.NewValue(g, 0)
	cells.NewAction(g, func() {
		if e.Get() != 0 {
			last.Modify(func(int) int { return 9 })
		}
	})
	cells.Observe(g, e, func(c cells.Change[int]) { last.Set(c.New) })
	require.NoError(t, g.Batch(func() error { e.Set(1); e.Set(2); return nil }))
}

func TestAnActionIsNotRerunForALazyRuleThatWentBack(t *testing.T) {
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

func TestALazySourceThatRepeatsAndEndsAsItBeganWakesNoAction(t *testing.T) {
	g := newGraph(t)
	x, repeat := cells.NewValue(g, 0), false
	lazy := cells.NewRule(g, func() int {
		if repeat {
			repeat = false
			g.Repeat()
		}
		return x.Get()
	}, cells.Lazy())
	seen := watch(g, lazy)
	require.NoError(t, g.Batch(func() error {
		x.Set(1)
		lazy.Get()
		x.Set(0)
		repeat = true
		return nil
	}))
	require.Empty(t, seen.take())
}

func TestAFailedActionWaitsOnWhatItReadInAnEarlierBatch(t *testing.T) {
	g, _ := handled(t)
	x := cells.NewValue(g, 0)
	lazy := cells.NewRule(g, x.Get, cells.Lazy())
	var saw []int
	cells.NewAction(g, func() {
		_ = g.Batch(func() error { saw = append(saw, lazy.Get()); return nil })
		_ = g.Batch(func() error { return nil })
		panic("no")
	})
	x.Set(1)
	require.Equal(t, []int{0, 1}, saw)
}

func TestReadingAnInboxAgainAfterABatchAllocatesNothing(t *testing.T) {
	g := newGraph(t)
	inbox, allocs := cells.NewInbox[int](g), 0.0
	cells.NewAction(g, func() { inbox.Get(); allocs += testing.AllocsPerRun(10, func() { inbox.Get() }) })
	require.NoError(t, g.Batch(func() error { inbox.Send(1); inbox.Send(2); return nil }))
	require.Zero(t, allocs)
}

func TestWhatAFailedActionReadStands(t *testing.T) {
	g, _ := handled(t)
	runs := 0
	unread := cells.NewRule(g, func() int { return 0 }, cells.Lazy())
	lazy := cells.NewRule(g, func() int { runs++; unread.Dispose(); return unread.Get() }, cells.Lazy())
	cells.NewAction(g, func() { lazy.Get(); panic("no") })
	lazy.Get()
	require.Equal(t, 1, runs)
}

func TestAHiddenLoopThroughARuleThatDisposesItself(t *testing.T) {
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

func TestAFailedActionSeesTheResetThatItsBatchHadMade(t *testing.T) {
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

func TestAnActionThatSawAFiringInItsBatchFindsTheCellAtRest(t *testing.T) {
	g := newGraph(t)
	d := cells.NewDiscrete(g, 0, func() int { return 1 }, cells.Optional())
	var saw []int
	cells.NewAction(g, func() {
		_ = g.Batch(func() error { return try(g, func() { saw = append(saw, d.Get()) }) })
	})
	require.Equal(t, []int{1, 1, 0}, saw)
}

// The readers of a lone Set take a short cut, which those of any write but the last of an Update do not.
func TestRulesRunInTheSameOrderHoweverTheirInputIsSet(t *testing.T) {
	runs := func(seed uint64, alone bool) (order []int) {
		g, random := newGraph(t), rand.New(rand.NewPCG(seed, 0))
		x, unread := cells.NewValue(g, 0), cells.NewValue(g, 0)
		all := []cells.Cell[int]{x}
		pick := func() cells.Cell[int] { return all[random.IntN(len(all))*random.IntN(2)] }
		for i := range 20 {
			a, b, opt := pick(), pick(), []cells.Option{cells.Lazy(), {}, {}, {}}[random.IntN(4)]
			all = append(all, cells.NewRule(g, func() int {
				if order = append(order, i); a.Get()%3 == 1 {
					return b.Get() + i
				}
				return a.Get() / 2
			}, opt))
		}
		for n := range 10 {
			if alone {
				x.Set(n)
			} else {
				update(t, g, func() { x.Set(n); unread.Set(n) })
			}
		}
		return order
	}
	for seed := range uint64(200) {
		require.Equal(t, runs(seed, false), runs(seed, true), "seed %d", seed)
	}
}

func TestNothingOutlivesItsScopeWhenAnEarlierDisposalIsUndone(t *testing.T) {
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

func TestARuleThatIsDisposedWhileItIsCheckedClosesNoLoop(t *testing.T) {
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

func TestWhatIfOfABatchStopsAtItsCommit(t *testing.T) {
	g := newGraph(t)
	x, e := cells.NewValue(g, 0), cells.NewReceiver(g, 0)
	cells.NewConstraint(g, func() error {
		if x.Get() == 1 && e.Get() == 0 {
			return errRejected
		}
		return nil
	})
	cells.NewAction(g, func() {
		if e.Get() != 0 {
			x.Set(2)
		}
	})
	batch := func() error { return g.Batch(func() error { x.Set(1); e.Set(1); return nil }) }
	require.NoError(t, g.WhatIf(batch, func() {}))
	require.NoError(t, batch())
}

func TestAnActionIsNotShownItsOwnBatchsFiringOnANewGraphEither(t *testing.T) {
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

// stickEvent returns a receiver that has fired and could not reset, as a constraint objects until it is cured.
func stickEvent(t *testing.T, g *cells.Graph, ready func(event *cells.Receiver[int])) (cure *cells.Value[bool]) {
	t.Helper()
	event, cure, fired := cells.NewReceiver(g, 0), cells.NewValue(g, false), false
	cells.NewConstraint(g, func() error {
		if fired = fired || event.Get() != 0; fired && event.Get() == 0 && !cure.Get() {
			return errors.New("it must not reset")
		}
		return nil
	})
	ready(event)
	require.ErrorIs(t, event.TrySet(1), cells.ErrAfterCommit)
	return cure
}

func TestABatchDoesNotReportAgainAnEventThatCouldNotReset(t *testing.T) {
	g, told := newGraph(t), 0
	cure := stickEvent(t, g, func(event *cells.Receiver[int]) {
		cells.Observe(g, event, func(cells.Change[int]) { told++ })
	})
	cells.NewRule(g, func() *cells.Action { // so that a pulse comes first
		return cells.NewAction(g, func() {
			assert.NoError(t, g.Batch(func() error { return cure.TrySet(true) }))
		})
	})
	assert.Equal(t, 1, told)
}

func TestAPollOutlastsASetInTheSameTransaction(t *testing.T) {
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

func TestADisposedSourceLeavesNoDoubtAfterABatch(t *testing.T) {
	g, runs := newGraph(t), 0
	x := cells.NewValue(g, 1)
	source := cells.NewRule(g, x.Get, cells.Lazy())
	cells.NewRule(g, func() int {
		cells.NewAction(g.RunScope(), func() { runs += min(x.Get(), source.Get()) })
		return x.Get()
	}, cells.Lazy()).Get()
	require.NoError(t, g.Batch(func() error {
		x.Set(6)
		x.Set(1)
		source.Dispose()
		return nil
	}))
	assert.Equal(t, 1, runs)
}

func TestAFailedBatchDoesNotMakeAFiringNewsAgain(t *testing.T) {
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

func TestWhatAReportMakesWaitsForItsWrites(t *testing.T) {
	g := newGraph(t)
	event, x := cells.NewReceiver(g, 0), cells.NewValue(g, 0)
	var seen []int
	cells.Observe(g, event, func(cells.Change[int]) {
		assert.NoError(t, g.Update(func() error {
			cells.NewAction(g, func() { seen = append(seen, x.Get()) })
			return x.TrySet(1)
		}))
	})
	require.NoError(t, g.Batch(func() error { return event.TrySet(1) }))
	assert.Equal(t, []int{1}, seen)
}

func TestAnActionDoesNotRunAgainForWhatItsOwnReadHasSettled(t *testing.T) {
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

func TestALazyMemberOfALoopHearsOfASourceThatWentStaleAfterItsTurn(t *testing.T) {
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

func TestARepeatBetweenAnActionsBatchesRunsInTheNextPulse(t *testing.T) {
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

func TestAnActionMadeAsABatchIsJudgedSeesALaterFiring(t *testing.T) {
	for _, firesFirst := range []bool{false, true} {
		g := newGraph(t)
		early := cells.NewDiscrete(g, 0, func() int { return 1 }, cells.Optional())
		late := cells.NewDiscrete(g, 0, func() int { return 2 }, cells.Optional())
		var seen []int
		maker := cells.NewRule(g, func() int {
			cells.NewAction(g.RunScope(), func() { seen = append(seen, late.Get()) })
			return 0
		}, cells.Lazy())
		require.NoError(t, g.Batch(func() error {
			cells.NewAction(g, func() {
				if late.Get() == 2 {
					assert.NoError(t, g.Batch(func() error { return nil }))
				}
			})
			cells.NewConstraint(g, func() error {
				if maker.Get(); firesFirst {
					early.Peek()
				}
				return nil
			})
			return nil
		}))
		assert.Equal(t, []int{2, 0}, seen, "another event fires first: %v", firesFirst)
	}
}

func TestNoActionMissesAFiringInATransactionThatOnlyReads(t *testing.T) {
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

func TestADisposedRuleKeepsNoOtherInALoop(t *testing.T) {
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

func TestAScopeWhoseDisposalFailsHalfwayLivesOn(t *testing.T) {
	g := newGraph(t)
	x, part := cells.NewValue(g, 1), cells.NewComponent(g)
	share := cells.NewParallelRule(part, x.Get, func(n int) int { return 12 / n })
	cells.NewRule(g, func() int {
		if x.Get() == 0 {
			part.Dispose() // which waits for the compute
		}
		return 0
	})
	require.Error(t, x.TrySet(0))
	doubled := cells.NewRule(part, func() int { return 2 * share.Get() })
	x.Set(2)
	assert.Equal(t, 12, doubled.Get())
}
