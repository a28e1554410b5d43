package async_test

import (
	"context"
	"math/rand/v2"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

// loadModes runs test for each of the named ways to make a loader.
func loadModes(t *testing.T, test func(t *testing.T, w *world, mode cells.Option), names ...string) {
	t.Helper()
	modes := map[string]cells.Option{"eager": {}, "lazy": cells.Lazy(), "optional": cells.Optional()}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, newWorld(t), modes[name]) })
		})
	}
}

func TestLoadPutOffWaitsToBeRead(t *testing.T) {
	loadModes(t, func(t *testing.T, w *world, mode cells.Option) { //nolint:thelper // it is the test
		key, l, calls := newLoader(w, mode)
		key.Set("b")
		l.Reload()
		require.NoError(t, w.g.WhatIf(func() error { key.Set("c"); return nil }, func() { l.Get() }))
		require.ErrorIs(t, w.g.Batch(func() error { l.Get(); return errNo }), errNo)
		require.ErrorIs(t, w.g.Update(func() error { l.Get(); return errNo }), errNo)
		require.Empty(t, calls.take())

		assert.Equal(t, result{Pending: true}, l.Get())
		c := only(t, calls)
		assert.Equal(t, "b", c.key)
		c.answer(1, nil)
		assert.Equal(t, result{Value: 1}, l.Get())

		key.Set("c")
		if mode == cells.Lazy() {
			require.Empty(t, calls.take())
			assert.Equal(t, result{Value: 1, Pending: true}, l.Peek())
		}
		only(t, calls).answer(2, nil)

		seen := record(w, l)
		key.Set("d")
		only(t, calls).answer(3, nil)
		assert.Equal(t, []result{{Value: 2}, {Value: 2, Pending: true}, {Value: 3}}, seen.take())
	}, "lazy", "optional")
}

func TestLoadPutOffStaysPendingIfDisposedUnread(t *testing.T) {
	loadModes(t, func(t *testing.T, w *world, mode cells.Option) { //nolint:thelper // it is the test
		_, l, calls := newLoader(w, mode)
		w.Dispose()
		assert.Equal(t, result{Pending: true}, l.Get())
		assert.Empty(t, calls.take())
	}, "lazy", "optional")
}

func TestLoadSetCancelsTheFetchUnlessItIsUndone(t *testing.T) {
	loadModes(t, func(t *testing.T, w *world, mode cells.Option) { //nolint:thelper // it is the test
		key, l, calls := newLoader(w, mode)
		l.Get()
		c := only(t, calls)
		require.ErrorIs(t, w.g.Batch(func() error { l.Set(4); return errNo }), errNo)
		require.NoError(t, w.g.WhatIf(func() error { l.Set(4); return nil }, func() { assert.Equal(t, result{Value: 4}, l.Get()) }))
		cells.NewRule(w.g, func() int { l.Set(4); return 0 })
		require.ErrorIs(t, w.reported(), cells.ErrReadOnly)
		require.NoError(t, w.g.Batch(func() error { key.Set("b"); l.Get(); key.Set("a"); l.Get(); return nil }))
		assert.NoError(t, c.ctx.Err())

		l.Set(5)
		assert.Error(t, c.ctx.Err())
		c.answer(1, nil)
		assert.Equal(t, result{Value: 5}, l.Get())

		l.Reload()
		assert.Equal(t, result{Value: 5, Pending: true}, l.Get())
		c = only(t, calls)
		c.answer(0, errNo)
		assert.Equal(t, result{Value: 5, Err: errNo}, l.Get())

		w.Dispose()
		assert.Error(t, c.ctx.Err())
		l.Set(6)
		assert.Equal(t, result{Value: 5, Err: errNo}, l.Get())
	}, "eager", "lazy", "optional")
}

func TestLoadSetBelongsToTheKeyOfItsPulse(t *testing.T) {
	loadModes(t, func(t *testing.T, w *world, mode cells.Option) { //nolint:thelper // it is the test
		var (
			key   *cells.Value[string]
			l     *async.Loader[int]
			calls *log[call]
		)
		require.NoError(t, w.g.Update(func() error { key, l, calls = newLoader(w, mode); l.Set(1); return nil }))
		assert.Equal(t, result{Value: 1}, l.Get())
		require.NoError(t, w.g.Update(func() error { l.Set(2); key.Set("b"); return nil }))
		assert.Equal(t, result{Value: 2}, l.Get())
		require.Empty(t, calls.take())

		l.Set(3)
		key.Set("c")
		assert.Equal(t, result{Value: 3, Pending: true}, l.Get())
		only(t, calls).answer(4, nil)
		assert.Equal(t, result{Value: 4}, l.Get())
	}, "eager", "lazy", "optional")
}

func TestLoadConvergesAfterAnyMixOfCalls(t *testing.T) {
	loadModes(t, func(t *testing.T, w *world, mode cells.Option) { //nolint:thelper // it is the test
		random, key := rand.New(rand.NewPCG(1, 2)), cells.NewValue(w, 0)
		l := async.Load(w, key.Get, func(_ context.Context, k int) (int, error) { return k, nil }, mode)
		var step func(depth int)
		step = func(depth int) {
			some := func() {
				for range 4 {
					step(depth + 1)
				}
			}
			switch n := random.IntN(8); {
			case n < 2:
				key.Set(random.IntN(3))
			case n == 2:
				l.Reload()
			case n == 3:
				l.Set(key.Get())
			case n == 4 || depth > 0:
				l.Get()
			case n == 5:
				require.ErrorIs(t, w.g.Batch(func() error { some(); return errNo }), errNo)
			default:
				require.NoError(t, w.g.Batch(func() error { some(); return nil }))
			}
		}
		for range 500 {
			step(0)
			step(0)
			l.Get()
			synctest.Wait()
			require.Equal(t, result{Value: key.Get()}, l.Get())
		}
	}, "eager", "lazy", "optional")
}
