package async_test

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/undo"
)

type leases = collections.Map[int, time.Time]

func ownTime(_ int, t time.Time) time.Time { return t }

func fromNow(d time.Duration) time.Time { return time.Now().Add(d) }

// dueTest starts with the keys 1, 2 and 3, due after as many seconds.
func dueTest(t *testing.T, test func(t require.TestingT, w *world, m *leases, due func() []int)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		m := collections.NewMap(w.g, map[int]time.Time{1: fromNow(second), 2: fromNow(2 * second), 3: fromNow(3 * second)})
		view := async.Due(w, m, ownTime)
		test(t, w, m, func() []int { return slices.Collect(view.Keys()) })
	})
}

func TestDueHasExactlyTheEntriesWhoseTimeHasCome(t *testing.T) {
	for seed := range uint64(10) {
		dueTest(t, func(t require.TestingT, w *world, m *leases, due func() []int) {
			want := func() (keys []int) {
				for key, at := range m.All() {
					if !at.IsZero() && !at.After(time.Now()) {
						keys = append(keys, key)
					}
				}
				return keys
			}
			random := rand.New(rand.NewPCG(seed, 0))
			edit := func() {
				switch key := random.IntN(12); random.IntN(6) {
				case 0:
					m.Delete(key)
				case 1:
					m.Set(key, time.Time{})
				default:
					m.Set(key, fromNow(time.Duration(random.IntN(12)-3)*second))
				}
			}
			edits := func() error {
				edit()
				edit()
				return nil
			}
			check := func() { assert.Equal(t, want(), due()) }
			for range 200 {
				switch random.IntN(7) {
				case 0:
					require.NoError(t, w.g.Update(edits))
				case 1:
					require.NoError(t, w.g.Batch(func() error { edit(); check(); edit(); return nil }))
				case 2:
					require.ErrorIs(t, w.g.Batch(func() error { edit(); check(); return errNo }), errNo)
				case 3:
					require.NoError(t, w.g.WhatIf(edits, check))
				case 4:
					edit()
				default:
					pass(time.Duration(random.IntN(3)) * second)
				}
				check()
			}
		})
	}
}

func TestDueIsRightInThePulseOfAChange(t *testing.T) {
	dueTest(t, func(t require.TestingT, w *world, m *leases, due func() []int) {
		w.forbid(func() bool {
			at, ok := m.Get(9)
			return ok && slices.Contains(due(), 9) == at.After(time.Now())
		})
		m.Set(9, fromNow(-second))
		assert.Equal(t, []int{9}, due())
		m.Set(9, fromNow(time.Hour))
		assert.Empty(t, due())
	})
}

func TestDueFollowsTheCellsThatItsFunctionReads(t *testing.T) {
	dueTest(t, func(t require.TestingT, w *world, m *leases, _ func() []int) {
		grace := cells.NewValue(w, time.Hour)
		due := async.Due(w, m, func(_ int, at time.Time) time.Time { return at.Add(grace.Get()) })
		pass(2 * second)
		assert.Zero(t, due.Len())
		grace.Set(second)
		assert.Equal(t, []int{1}, slices.Collect(due.Keys()))
		pass(second - 1)
		assert.Equal(t, 1, due.Len())
		pass(1)
		assert.Equal(t, 2, due.Len())
	})
}

func TestDuePassesOnValuesAndTheirEquality(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		m := collections.NewMap(w, map[int][]int{1: {1}})
		m.SetEqual(slices.Equal)
		start := time.Now()
		due := async.Due(w, m, func(int, []int) time.Time { return start })
		var seen []string
		cells.NewAction(w, func() { seen = append(seen, due.String()) })
		m.Set(1, []int{2})
		require.NoError(t, w.g.Batch(func() error { m.Set(1, nil); m.Set(1, []int{2}); return nil }))
		assert.Equal(t, []string{"map[1:[1]]", "map[1:[2]]"}, seen)
	})
}

func TestDueEntriesMayBeDeletedByAnAction(t *testing.T) {
	dueTest(t, func(t require.TestingT, w *world, m *leases, _ func() []int) {
		expired := async.Due(w, m, ownTime)
		cells.NewAction(w, func() {
			for key := range expired.Keys() {
				m.Delete(key)
			}
		})
		for left := 2; left >= 0; left-- {
			pass(second)
			assert.Equal(t, left, m.Len())
		}
	})
}

func TestDueTriesRejectedEntriesAgainWithTheNext(t *testing.T) {
	dueTest(t, func(t require.TestingT, w *world, m *leases, due func() []int) {
		locked := cells.NewValue(w, true)
		w.forbid(func() bool { return locked.Get() && len(due()) > 0 })
		pass(second)
		require.ErrorIs(t, w.reported(), errNo)
		assert.Empty(t, due())

		require.NoError(t, w.g.Update(func() error { m.Set(4, time.Time{}); return nil }), "other edits go on")
		locked.Set(false)
		pass(second)
		assert.Equal(t, []int{1, 2}, due())
	})
}

func TestDueStopsWithItsScope(t *testing.T) {
	dueTest(t, func(t require.TestingT, w *world, _ *leases, due func() []int) {
		pass(second)
		w.Dispose()
		before := w.g.Stats().Transactions
		pass(time.Hour)
		assert.Equal(t, []int{1}, due())
		assert.Equal(t, before, w.g.Stats().Transactions)
	})
}

func TestFallingDueIsNoStepToUndo(t *testing.T) {
	type Desk struct {
		cells.Component `json:"-"`
		Leases          *leases
		Expired         *collections.View[int, time.Time]
	}
	synctest.Test(t, func(t *testing.T) {
		d, err := cells.Build(newWorld(t), func(d *Desk) {
			d.Leases = collections.NewMap(d, map[int]time.Time{1: fromNow(second), 2: fromNow(time.Minute)})
			d.Expired = async.Due(d, d.Leases, ownTime)
		})
		require.NoError(t, err)
		assert.Equal(t, "Desk.Expired", d.Expired.Name())
		history := undo.New(d)
		pass(second)
		assert.False(t, history.CanUndo())

		d.Leases.Set(1, fromNow(time.Hour))
		assert.False(t, d.Expired.Has(1))
		require.NoError(t, history.Undo())
		assert.True(t, d.Expired.Has(1))
		pass(time.Minute)
		require.NoError(t, history.Redo())
		assert.Equal(t, []int{2}, slices.Collect(d.Expired.Keys()))

		saved, err := json.Marshal(d)
		require.NoError(t, err)
		d.Leases.Clear()
		require.NoError(t, json.Unmarshal(saved, d))
		pass(time.Hour)
		assert.Equal(t, 2, d.Expired.Len())
	})
}

func TestDueCostsTheSameAtTenTimesTheSize(t *testing.T) {
	steps := func(n int) (steps uint64) {
		synctest.Test(t, func(t *testing.T) {
			g := cells.New()
			defer g.Dispose()
			times := map[int]time.Time{}
			for i := range n {
				times[i] = fromNow(time.Hour + time.Duration(i)*second)
			}
			m, calls := collections.NewMap(g, times), 0
			due := async.Due(g, m, func(_ int, at time.Time) time.Time { calls++; return at })
			count := func() (n uint64) {
				g.View(func() { n = access.Graph(g).Steps() })
				return n
			}
			start := count()
			pass(time.Hour - 1)
			assert.Equal(t, start, count(), "nothing runs while idle")

			for i := range 20 {
				m.Set(n/2+i, fromNow(time.Minute))
				pass(second)
			}
			assert.Equal(t, 20, due.Len())
			assert.Equal(t, n+20, calls)
			steps = count() - start
		})
		return steps
	}
	assert.InEpsilon(t, steps(500), steps(5000), 0.1)
}

func TestDueNamesItselfAndTheKeyInErrors(t *testing.T) {
	dueTest(t, func(t require.TestingT, w *world, m *leases, _ func() []int) {
		assert.Zero(t, async.Due(w, m, nil).Len())
		require.ErrorContains(t, w.reported(), "async.Due: the time function is nil")
		assert.Zero(t, async.Due(w, nil, ownTime).Len())
		require.ErrorContains(t, w.reported(), "async.Due: the view is nil")

		due := async.Due(w, m, func(key int, at time.Time) time.Time { return at.Add(time.Duration(1 / key)) })
		assert.Regexp(t, `^async.Due #\d+ \(due_test.go:\d+\)$`, due.Name())
		m.Set(0, time.Now())
		assert.Regexp(t, `async.Due #\d+ \(due_test.go:\d+\)\[0\]`, w.reported())
	})
}
