package async_test

import (
	"context"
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

func TestReconcileObeysWhatAnErrorSays(t *testing.T) {
	require.NoError(t, async.Permanent(nil))
	require.NoError(t, async.RetryAfter(time.Second, nil))
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var calls log[string]
		errs := map[string]error{"never": async.Permanent(errNo), "later": async.RetryAfter(time.Hour, errNo)}
		model := collections.NewMap(w, map[string]int{"never": 1, "later": 1})
		status := async.Reconcile(w, model, func(_ context.Context, c reconcileChange) error {
			calls.add(c.Key)
			return fmt.Errorf("wrapped: %w", errs[c.Key])
		}, async.Resync(time.Minute))
		pass(time.Hour - 1)
		assert.ElementsMatch(t, []string{"never", "later"}, calls.take())
		for _, s := range status.All() {
			assert.True(t, s.Pending)
			require.ErrorIs(t, s.Err, errNo)
		}
		pass(1)
		assert.Equal(t, []string{"later"}, calls.take())
		model.Set("never", 2)
		assert.Equal(t, []string{"never"}, calls.take())
	})
}

func TestReconcileKeepsTheBackoffOfAKeyThatChanges(t *testing.T) {
	reconcileTest(t, func(r *reconcileRig) {
		for i := range 600 { // both during the call and during the wait
			r.model.Set("a", -1-i)
			pass(100 * time.Millisecond)
		}
		r.model.Delete("a")
		assert.Equal(r.t, []string{"changed a 1 -1"}, r.calls.take())
		pass(time.Hour)
		assert.Equal(r.t, []string{"deleted a 1 0"}, r.calls.take())
	}, async.KeepBackoff())
}

func TestReconcileCallsForFreshChangesFirstAndStarvesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var calls log[int]
		model := collections.NewMap[int, int](w, nil)
		for key := range 100 {
			model.Set(key, 1)
		}
		async.Reconcile(w, model, func(_ context.Context, c collections.Change[int, int]) error {
			calls.add(c.Key)
			time.Sleep(time.Second)
			return nil
		}, async.Workers(1))
		synctest.Wait()
		model.Set(99, 2)
		model.Delete(0)
		for key := range 7 {
			model.Set(100+key, 1)
		}
		pass(11 * time.Second)
		assert.Equal(t, []int{0, 99, 100, 101, 102, 103, 104, 105, 1, 106, 0, 2}, calls.take())
		pass(time.Hour)
		assert.Len(t, calls.take(), 96)
	})
}

func TestReconcileKeepsAKeyReadyThroughAResync(t *testing.T) {
	reconcileTest(t, func(r *reconcileRig) {
		shown := record(r, cells.NewRule(r, r.shown))
		pass(2 * time.Minute)
		assert.Equal(r.t, []string{"changed a 1 1", "changed a 1 1"}, r.calls.take())
		assert.Equal(r.t, []string{"map[a:{false <nil>}]"}, shown.take())
	}, async.Resync(time.Minute))
}

func TestReconcileResyncsAGroupThatHasNotChanged(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var calls log[collections.Kind]
		groups := collections.NewMap(w, map[string]*collections.Set[int]{"a": collections.NewSet(w, 1)})
		async.Reconcile(w, groups, func(_ context.Context, c collections.Change[string, *collections.Set[int]]) error {
			calls.add(c.Kind)
			return nil
		}, async.Resync(time.Minute))
		pass(time.Minute)
		assert.Equal(t, []collections.Kind{collections.Added, collections.Changed}, calls.take())
	})
}

func TestReconcileDeletesAListedKeyThatLeavesBeforeItsFirstCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var calls log[string]
		model := collections.NewMap(w, map[string]int{"a": 1, "b": 1})
		list := func(context.Context) ([]string, error) { return []string{"b"}, nil }
		async.Reconcile(w, model, func(_ context.Context, c reconcileChange) error {
			calls.add(fmt.Sprint(c.Kind, " ", c.Key))
			time.Sleep(time.Second)
			return nil
		}, async.Prune(list), async.While(cells.NewValue(w, true)), async.Workers(1))
		synctest.Wait()
		model.Delete("b")
		pass(time.Minute)
		assert.Equal(t, []string{"added a", "deleted b"}, calls.take())
	})
}

func TestReconcilePrunesOnlyWhatACompleteSourceDoesNotWant(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var calls log[string]
		open, model, failure := cells.NewValue(w, false), collections.NewMap[string, int](w, nil), errNo
		list := func(context.Context) ([]string, error) {
			calls.add("list")
			err := failure
			failure = nil
			return []string{"a", "stray", "late"}, err
		}
		async.Reconcile(w, model, func(_ context.Context, c reconcileChange) error {
			calls.add(fmt.Sprint(c.Kind, " ", c.Key))
			time.Sleep(time.Minute)
			return nil
		}, async.Prune(list), async.While(open), async.Workers(1))
		pass(time.Hour)
		model.Set("a", 1)
		assert.Empty(t, calls.take())

		open.Set(true)
		pass(time.Second)
		require.ErrorIs(t, w.reported(), errNo)
		assert.ElementsMatch(t, []string{"list", "list", "added a"}, calls.take())
		model.Set("late", 1) // its deletion is in the queue
		pass(time.Hour)
		assert.Equal(t, []string{"added late", "deleted stray"}, calls.take())

		open.Set(false)
		open.Set(true)
		assert.Equal(t, []string{"list", "deleted stray"}, calls.take())
		pass(time.Hour)
	})
}

func TestReconcileRefusesBadOptions(t *testing.T) {
	reconcileTest(t, func(r *reconcileRig) {
		while := async.While(cells.NewValue(r, true))
		for want, opts := range map[string][]async.ReconcileOption{
			"the cell of While is nil":          {async.While(nil)},
			"While is given twice":              {while, while},
			"the value of Running is nil":       {async.Running(nil)},
			"the interval of Resync is 0s":      {async.Resync(0)},
			"the list function of Prune is nil": {while, async.Prune[string](nil)},
			"Prune needs While":                 {async.Prune(func(context.Context) ([]string, error) { return nil, errNo })},
			"keys of type int, but those of the source are of type string": {
				while, async.Prune(func(context.Context) ([]int, error) { return nil, errNo }),
			},
		} {
			async.Reconcile(r, r.model, func(context.Context, reconcileChange) error { r.calls.add("refused"); return nil }, opts...)
			require.ErrorContains(r.t, r.reported(), want)
		}
		assert.Empty(r.t, r.calls.take())
	})
}

// A fickleBackend is slow, and fails in every way. It never accepts the value 4.
type fickleBackend struct {
	t    *testing.T
	mu   sync.Mutex
	fate *rand.Rand
	held map[int]int
	busy map[int]bool // a listing is key -1
	calm bool         // it has stopped failing at random
}

func (b *fickleBackend) locked(fn func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	fn()
}

func (b *fickleBackend) call(key int, effect func()) error {
	var delay, end int
	b.locked(func() {
		assert.False(b.t, b.busy[key], "two calls for key %d", key)
		b.busy[key] = true
		delay, end = b.fate.IntN(30), b.fate.IntN(10)
		if b.calm {
			end = 9
		}
		if end > 3 || b.fate.IntN(2) == 0 {
			effect()
		}
	})
	time.Sleep(time.Duration(delay) * time.Millisecond)
	b.locked(func() { delete(b.busy, key) })
	switch end {
	case 0:
		return errNo
	case 1:
		return async.RetryAfter(50*time.Millisecond, errNo)
	case 2:
		panic(errNo)
	case 3:
		runtime.Goexit()
	}
	return nil
}

func (b *fickleBackend) apply(_ context.Context, c collections.Change[int, int]) error {
	if c.New == 4 {
		return async.Permanent(errNo)
	}
	return b.call(c.Key, func() {
		b.held[c.Key] = c.New
		if c.Kind == collections.Deleted {
			assert.NotZero(b.t, c.Key, "key 0 is always wanted")
			delete(b.held, c.Key)
		}
	})
}

func (b *fickleBackend) list(context.Context) (keys []int, err error) {
	err = b.call(-1, func() { keys = slices.Sorted(maps.Keys(b.held)) })
	return keys, err
}

func TestReconcileConvergesWithEveryOption(t *testing.T) {
	for seed := range uint64(40) {
		synctest.Test(t, func(t *testing.T) {
			w, edits := newWorld(t), rand.New(rand.NewPCG(seed, 2))
			b := &fickleBackend{t: t, fate: rand.New(rand.NewPCG(seed, 1)), held: map[int]int{0: 9, 20: 9}, busy: map[int]bool{}}
			model, open, running := collections.NewMap[int, int](w, nil), cells.NewValue(w, false), cells.NewValue(w, 0)
			opts := []async.ReconcileOption{
				async.Workers(3), async.Backoff(10*time.Millisecond, 80*time.Millisecond),
				async.While(open), async.Running(running), async.Resync(200 * time.Millisecond), async.Prune(b.list),
			}
			if seed%2 == 0 {
				opts = append(opts, async.KeepBackoff())
			}
			status := async.Reconcile(w, model, b.apply, opts...)
			stop := func() {
				open.Set(false)
				require.NoError(t, async.Wait(t.Context(), w, func() bool { return running.Get() == 0 }))
				for range 5 {
					b.locked(func() { assert.Empty(t, b.busy, "seed %d: a call runs after the stop", seed) })
					pass(10 * time.Millisecond)
				}
			}

			for range 150 {
				key, value := 1+edits.IntN(8), 1+edits.IntN(4)
				switch edits.IntN(12) {
				case 0:
					stop()
					model.Delete(0) // the source is incomplete for a while
				case 1:
					open.Set(false)
				case 2, 3, 4:
					model.Set(0, 1)
					open.Set(true)
				case 5:
					b.locked(func() { b.held[key+value] = 9 })
				case 6, 7:
					model.Delete(key)
				default:
					model.Set(key, value)
				}
				time.Sleep(time.Duration(edits.IntN(20)) * time.Millisecond)
			}
			b.locked(func() { b.calm = true })
			model.Set(0, 1)
			open.Set(true)
			pass(2 * time.Second)
			stop()

			for key := range 21 {
				want, _ := model.Get(key)
				s, _ := status.Get(key)
				if want == 4 {
					require.ErrorIs(t, s.Err, errNo)
					continue
				}
				assert.Equal(t, want, b.held[key], "seed %d, key %d", seed, key)
				assert.Zero(t, s, "seed %d, key %d", seed, key)
			}
			for _, err := range w.errors.take() {
				require.ErrorContains(t, err, "listing the backend")
			}
		})
	}
}
