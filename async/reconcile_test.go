package async_test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

type reconcileChange = collections.Change[string, int]

// A reconcileRig has a backend whose calls take a second, and fail for a negative value.
type reconcileRig struct {
	*world
	t      *testing.T
	model  *collections.Map[string, int]
	scope  cells.Scope
	status *collections.View[string, async.Status]
	calls  log[string]
}

func reconcileTest(t *testing.T, test func(*reconcileRig), opts ...async.ReconcileOption) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &reconcileRig{world: newWorld(t), t: t}
		r.model, r.scope = collections.NewMap(r, map[string]int{"a": 1}), cells.NewComponent(r)
		r.status = async.Reconcile(r.scope, r.model, func(ctx context.Context, c reconcileChange) error {
			r.calls.add(fmt.Sprint(c.Kind, " ", c.Key, " ", c.Old, c.New))
			select {
			case <-ctx.Done():
				r.calls.add("cancelled")
			case <-time.After(time.Second):
			}
			if c.New < 0 {
				return errNo
			}
			return nil
		}, append([]async.ReconcileOption{async.Backoff(time.Hour, time.Hour)}, opts...)...)
		pass(time.Second)
		require.Equal(t, []string{"added a 0 1"}, r.calls.take())
		test(r)
	})
}

func (r *reconcileRig) shown() string { return r.status.String() }

func TestReconcileConvergesAndIsNeverFalselyReady(t *testing.T) {
	for seed := range uint64(20) {
		synctest.Test(t, func(t *testing.T) {
			const keys, workers = 8, 3
			w := newWorld(t)
			var mu sync.Mutex
			backend, busy, most := map[int]int{}, map[int]bool{}, 0
			fate, edits := rand.New(rand.NewPCG(seed, 1)), rand.New(rand.NewPCG(seed, 2))
			model := collections.NewMap[int, int](w, nil)

			status := async.Reconcile(w, model, func(_ context.Context, c collections.Change[int, int]) error {
				mu.Lock()
				assert.False(t, busy[c.Key], "two calls for one key")
				busy[c.Key] = true
				most = max(most, len(busy))
				delay, end, lands := fate.IntN(30), fate.IntN(8), fate.IntN(2) == 0
				mu.Unlock()
				time.Sleep(time.Duration(delay) * time.Millisecond)
				mu.Lock()
				defer mu.Unlock()
				delete(busy, c.Key)
				if lands || end > 2 {
					if backend[c.Key] = c.New; c.Kind == collections.Deleted {
						delete(backend, c.Key)
					}
				}
				switch end {
				case 0:
					return errNo
				case 1:
					panic(errNo)
				case 2:
					runtime.Goexit()
				}
				return nil
			}, async.Workers(workers), async.Backoff(10*time.Millisecond, 80*time.Millisecond))

			// A constraint sees every pulse. Values start at 1, so 0 is absent.
			cells.NewConstraint(w, func() error {
				mu.Lock()
				defer mu.Unlock()
				for key := range keys {
					s, _ := status.Get(key)
					if want, _ := model.Get(key); !s.Pending {
						assert.True(t, backend[key] == want && !busy[key] && s.Err == nil, "seed %d: key %d is falsely ready", seed, key)
					}
				}
				return nil
			})
			edit := func() {
				if key, value := edits.IntN(keys), edits.IntN(4); value == 0 {
					model.Delete(key)
				} else {
					model.Set(key, value)
				}
			}
			for range 150 {
				switch edits.IntN(5) {
				case 0:
					require.NoError(t, w.g.Batch(func() error { edit(); edit(); edit(); return nil }))
				case 1:
					require.ErrorIs(t, w.g.Batch(func() error { edit(); return errNo }), errNo)
				default:
					edit()
				}
				time.Sleep(time.Duration(edits.IntN(12)) * time.Millisecond)
			}
			pass(time.Minute)
			assert.Equal(t, maps.Collect(model.All()), backend, "seed %d", seed)
			assert.Equal(t, workers, most)
			assert.Equal(t, model.Len(), status.Len())
			for _, s := range status.All() {
				assert.Zero(t, s)
			}
		})
	}
}

func TestReconcileSkipsToTheLatestState(t *testing.T) {
	reconcileTest(t, func(r *reconcileRig) {
		r.model.Set("b", 1)
		synctest.Wait()
		r.model.Set("b", 2)
		r.model.Set("b", 3)
		r.model.Set("a", 2) // these wait for the only worker, and come to nothing
		r.model.Set("a", 1)
		r.model.Set("c", 1)
		r.model.Delete("c")
		assert.Equal(r.t, "map[a:{false <nil>} b:{true <nil>}]", r.shown())
		pass(time.Minute)
		assert.Equal(r.t, []string{"added b 0 1", "changed b 1 3"}, r.calls.take())
	}, async.Workers(1))
}

func TestReconcileCallsAfterAFailureThatMayHaveTakenEffect(t *testing.T) {
	reconcileTest(t, func(r *reconcileRig) {
		r.model.Set("a", -1)
		pass(time.Second)
		r.model.Set("b", -1)
		pass(time.Second)
		assert.Equal(r.t, []string{"changed a 1 -1", "added b 0 -1"}, r.calls.take())

		r.model.Set("a", 1)
		r.model.Delete("b")
		assert.Equal(r.t, "map[a:{true no} b:{true no}]", r.shown())
		pass(time.Second)
		assert.ElementsMatch(r.t, []string{"changed a 1 1", "deleted b -1 0"}, r.calls.take())
		assert.Equal(r.t, "map[a:{false <nil>}]", r.shown())
	})
}

func TestReconcileBacksOffWithoutHoldingUpOtherKeys(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var tries log[time.Time]
		names := collections.NewSet(w, "bad", "good")
		status := async.Reconcile(w, names, func(_ context.Context, c collections.Change[string, struct{}]) error {
			if c.Key == "bad" {
				tries.add(time.Now())
				panic(errNo)
			}
			return nil
		}, async.Workers(1), async.Backoff(time.Second, 5*time.Second), async.ReconcileOption{})
		synctest.Wait()
		got := maps.Collect(status.All())
		assert.Equal(t, async.Status{}, got["good"])
		assert.ErrorAs(t, got["bad"].Err, new(*cells.PanicError))

		pass(time.Minute)
		times, gaps := tries.take(), map[time.Duration]bool{}
		require.Greater(t, len(times), 12)
		for i := range len(times) - 1 {
			gap, full := times[i+1].Sub(times[i]), min(time.Second<<i, 5*time.Second)
			assert.True(t, full/2 <= gap && gap <= full, "wait %d is %v", i, gap)
			gaps[gap] = true
		}
		assert.Greater(t, len(gaps), 4, "there is no jitter")
	})
}

func TestReconcileDeletesNothingAtDisposal(t *testing.T) {
	for _, whole := range []bool{false, true} {
		reconcileTest(t, func(r *reconcileRig) {
			r.model.Set("waiting", -1)
			pass(time.Second)
			r.model.Set("running", 1)
			r.model.Set("queued", 1)
			r.calls.take()
			before := r.shown()
			if whole {
				r.g.Dispose()
			} else {
				r.scope.Dispose()
				r.model.Clear()
			}
			pass(2 * time.Hour)
			assert.Equal(r.t, []string{"cancelled"}, r.calls.take())
			assert.Equal(r.t, before, r.shown())
		}, async.Workers(1))
	}
}

func TestReconcileMakesNoCallForWhatIsUndone(t *testing.T) {
	reconcileTest(t, func(r *reconcileRig) {
		require.NoError(r.t, r.g.WhatIf(func() error { r.model.Delete("a"); return nil }, func() {
			assert.Equal(r.t, "map[a:{true <nil>}]", r.shown())
		}))
		require.NoError(r.t, r.g.Batch(func() error {
			r.model.Set("a", 2)
			assert.Equal(r.t, "map[a:{true <nil>}]", r.shown())
			r.model.Delete("a")
			r.model.Set("a", 1)
			return nil
		}))
		require.ErrorIs(r.t, r.g.Update(func() error {
			r.model.Set("b", 1)
			r.scope.Dispose()
			async.Reconcile(r, r.model, func(context.Context, reconcileChange) error { r.calls.add("undone"); return nil })
			return errNo
		}), errNo)
		assert.Empty(r.t, r.calls.take())
		assert.Equal(r.t, "map[a:{false <nil>}]", r.shown())

		r.model.Set("a", 3)
		assert.Equal(r.t, []string{"changed a 1 3"}, r.calls.take())
	})
}

func TestReconcileRetriesWhenItsStatusIsRejected(t *testing.T) {
	reconcileTest(t, func(r *reconcileRig) {
		r.model.Set("a", 2)
		veto := r.forbid(func() bool { s, _ := r.status.Get("a"); return !s.Pending })
		pass(time.Second)
		require.ErrorIs(r.t, r.reported(), errNo)
		s, _ := r.status.Get("a")
		require.ErrorIs(r.t, s.Err, errNo)

		veto.Dispose()
		pass(2 * time.Hour)
		assert.Equal(r.t, []string{"changed a 1 2", "changed a 1 2"}, r.calls.take())
		assert.Equal(r.t, "map[a:{false <nil>}]", r.shown())
	})
}

func TestReconcileUsesTheEqualityOfItsSource(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var calls log[[]int]
		lists := collections.NewMap[string, []int](w, nil)
		lists.SetEqual(slices.Equal)
		require.NoError(t, w.g.Update(func() error {
			async.Reconcile(w, lists, func(_ context.Context, c collections.Change[string, []int]) error { calls.add(c.New); return nil })
			lists.Set("a", []int{1})
			return nil
		}))
		assert.Equal(t, [][]int{{1}}, calls.take())
		require.NoError(t, w.g.Batch(func() error { lists.Set("a", []int{2}); lists.Set("a", []int{1}); return nil }))
		assert.Empty(t, calls.take())
	})
}

func TestReconcileRefusesMisuse(t *testing.T) {
	reconcileTest(t, func(r *reconcileRig) {
		apply := func(context.Context, reconcileChange) error { r.calls.add("refused"); return errNo }
		r.scope.Dispose()
		for want, call := range map[string]func(){
			"the source is nil":          func() { async.Reconcile(r, (*collections.Map[string, int])(nil), apply) },
			"the apply function is nil":  func() { async.Reconcile[string, int](r, r.model, nil) },
			"the number of workers is 0": func() { async.Reconcile(r, r.model, apply, async.Workers(0)) },
			"the first back-off is 0s":   func() { async.Reconcile(r, r.model, apply, async.Backoff(0, 1)) },
			"the longest back-off is":    func() { async.Reconcile(r, r.model, apply, async.Backoff(2, 1)) },
			"disposed":                   func() { async.Reconcile(r.scope, r.model, apply) },
		} {
			call()
			require.ErrorContains(r.t, r.reported(), want)
		}
		assert.Empty(r.t, r.calls.take())
	})
}

func TestReconcileStatusAsJSON(t *testing.T) {
	data, err := json.Marshal([]async.Status{{}, {Pending: true, Err: errNo}})
	require.NoError(t, err)
	assert.JSONEq(t, `[{"Pending":false},{"Pending":true,"Err":"no"}]`, string(data))
}
