package async_test

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/internal/access"
)

func TestContextEndsACallWhileTheGraphIsHeld(t *testing.T) {
	calls := map[string]func(*testing.T, context.Context, cells.Scope, *cells.Value[int]){
		"Wait": func(t *testing.T, ctx context.Context, s cells.Scope, x *cells.Value[int]) {
			t.Helper()
			assert.Equal(t, context.DeadlineExceeded, async.Wait(ctx, s, func() bool { return x.Get() < 0 }))
		},
		"Watch": func(_ *testing.T, ctx context.Context, s cells.Scope, x *cells.Value[int]) {
			drain(async.Watch(ctx, s, x))
		},
		"Events": func(t *testing.T, ctx context.Context, s cells.Scope, x *cells.Value[int]) {
			t.Helper()
			_, err := collect(async.Events(ctx, s, x, 1))
			assert.NoError(t, err)
		},
		"Feed": func(_ *testing.T, ctx context.Context, s cells.Scope, x *cells.Value[int]) {
			ch := make(chan int, 1)
			async.Feed(ctx, s, x, ch)
			time.AfterFunc(20*time.Millisecond, func() { ch <- 1 })
			<-ctx.Done()
		},
	}
	for name, call := range calls {
		for when, delay := range map[string]time.Duration{"before the call": 0, "during the call": 10 * time.Millisecond} {
			t.Run(name+"/"+when, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					w := newWorld(t)
					x := cells.NewValue(w, 0)
					time.AfterFunc(delay, func() { w.g.View(func() { time.Sleep(time.Minute) }) })
					synctest.Wait()
					ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
					defer cancel()

					start := time.Now()
					call(t, ctx, w, x)
					assert.Equal(t, 50*time.Millisecond, time.Since(start))

					pass(time.Hour)
					assert.Zero(t, x.Get())
					assert.Empty(t, access.Scope(w).Scopes())
					assert.Empty(t, slices.Collect(access.Scope(w).AllReaders()))
				})
			})
		}
	}
}

func TestContextLetsALoopOverEventsBeLeftWhileTheGraphIsHeld(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		x := cells.NewValue(w, 0)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		events := async.Events(ctx, w, x, 1)
		x.Set(1)
		go w.g.View(func() { time.Sleep(time.Minute) })
		synctest.Wait()

		start := time.Now()
		for _, err := range events {
			require.NoError(t, err)
			break
		}
		assert.Equal(t, time.Second, time.Since(start))
		pass(time.Hour)
		assert.Empty(t, access.Scope(w).Scopes())
	})
}

func TestContextCallsThatAreUndoneEndTheirChannels(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		x := cells.NewValue(w, 0)
		whatIf := func(change func() error) error { return w.g.WhatIf(change, func() {}) }
		for _, run := range []func(func() error) error{w.g.Update, w.g.Batch, whatIf} {
			var ch <-chan int
			require.ErrorIs(t, run(func() error { ch = async.Watch(t.Context(), w, x); return errNo }), errNo)
			_, open := <-ch
			assert.False(t, open)
			assert.Empty(t, access.Scope(w).Scopes())
		}
	})
}
