package async_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

func TestAFetchThatIsSlowerThanItsPollingGivesResults(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, fetches := newWorld(t), 0
		l := async.Load(w, func() int { return 0 }, func(ctx context.Context, _ int) (int, error) {
			select {
			case <-time.After(1500 * time.Millisecond):
				fetches++
			case <-ctx.Done():
			}
			return fetches, ctx.Err()
		})
		tick := async.Ticker(w, time.Second)
		cells.NewAction(w, func() { tick.Get(); l.Revalidate() })
		time.Sleep(15100 * time.Millisecond)
		assert.Equal(t, result{Value: 10}, l.Get())
	})
}

func TestRevalidateWaitsForTheRunningFetchAndKeepsTheResult(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, l, calls := newLoader(newWorld(t))
		first := only(t, calls)
		l.Revalidate()
		l.Revalidate()
		require.NoError(t, first.ctx.Err())
		first.answer(1, nil)
		assert.Equal(t, result{Value: 1}, l.Get())

		down := errors.New("down")
		only(t, calls).answer(0, down)
		assert.Equal(t, result{Value: 1, Err: down}, l.Get())

		l.Set(5)
		l.Revalidate()
		assert.Equal(t, result{Value: 5}, l.Get())
		only(t, calls).answer(6, nil)
		assert.Equal(t, result{Value: 6}, l.Get())
	})
}

func TestARevalidationThatIsUndoneOrOvertakenShowsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		key, l, calls := newLoader(w)
		only(t, calls).answer(1, nil)
		require.Error(t, w.Graph().Batch(func() error { l.Revalidate(); return errors.New("no") }))
		require.NoError(t, w.Graph().WhatIf(func() error { l.Revalidate(); return nil }, func() {}))

		l.Revalidate()
		old := only(t, calls)
		require.NoError(t, w.Graph().Update(func() error { l.Revalidate(); key.Set("b"); return nil }))
		only(t, calls).answer(3, nil)
		old.answer(2, nil)
		assert.Equal(t, result{Value: 3}, l.Get())
		assert.Empty(t, calls.take())
	})
}

func TestRevalidateDoesNotWakeALoadThatWaitsForARead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		key, l, calls := newLoader(newWorld(t), cells.Lazy())
		l.Revalidate()
		l.Get()
		only(t, calls).answer(1, nil)
		key.Set("b")
		l.Revalidate()
		synctest.Wait()
		assert.Empty(t, calls.take())
	})
}
