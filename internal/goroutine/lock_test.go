package goroutine

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newLock() *Lock {
	lock := new(Lock)
	lock.Init()
	return lock
}

// hold queues a goroutine that will keep the lock for d.
func hold(lock *Lock, d time.Duration) {
	go func() {
		lock.Lock(Current())
		time.Sleep(d)
		lock.Unlock()
	}()
	synctest.Wait()
}

func TestAWaitEndsWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lock := newLock()
		hold(lock, time.Minute)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		require.ErrorIs(t, lock.LockContext(ctx, Current()), context.DeadlineExceeded)
		assert.Equal(t, time.Second, lock.Waited())

		require.NoError(t, lock.LockContext(t.Context(), Current()))
		assert.Equal(t, time.Minute, lock.Waited())
		lock.Unlock()
		assert.NoError(t, lock.LockContext(ctx, Current()), "a free lock is taken")
	})
}

func TestAWaiterThatGivesUpPassesOnItsTurn(t *testing.T) {
	for _, handed := range []bool{false, true} {
		var lock Lock
		first := &waiter{id: 1, wake: make(chan struct{}, 1), starving: handed}
		second := &waiter{id: 2, wake: make(chan struct{}, 1)}
		lock.Lock(3)
		lock.queue = []*waiter{first, second}
		lock.waiting.Store(2)
		lock.Unlock()
		require.Equal(t, handed, lock.HeldBy(first.id))

		lock.giveUp(first)
		assert.Len(t, second.wake, 1)
		assert.True(t, lock.TryLock(second.id))
	}
}

func TestLockExcludesWhileWaitersGiveUp(t *testing.T) {
	var lock Lock
	var served atomic.Int64
	count := int64(0)
	crowd(8, func(i int, _ func()) {
		for range 1000 {
			ctx, cancel := context.WithCancel(t.Context())
			if i%2 == 0 {
				go cancel()
			}
			if lock.LockContext(ctx, Current()) == nil {
				n := count
				runtime.Gosched()
				count = n + 1
				served.Add(1)
				lock.Unlock()
			}
			cancel()
		}
	})
	assert.Equal(t, served.Load(), count)
	assert.Zero(t, lock.waiting.Load())
}

func TestOnWaitIsCalledOnlyForATakenLockAndMayPanic(t *testing.T) {
	lock := Lock{OnWait: func() { panic("taken") }}
	for range 2 {
		lock.Lock(1)
		assert.PanicsWithValue(t, "taken", func() { lock.Lock(2) })
		lock.Unlock()
	}
}

// stalls returns a function that lets a day pass, and says when lock stalled.
func stalls(lock *Lock) func() []time.Duration {
	start, reports := time.Now(), make(chan time.Duration, 100)
	lock.Patience, lock.OnStall = 10*time.Second, func() { reports <- time.Since(start) }
	return func() (at []time.Duration) {
		time.Sleep(24 * time.Hour)
		for len(reports) > 0 {
			at = append(at, <-reports)
		}
		return at
	}
}

func TestEachLongHoldIsReportedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lock := newLock()
		reported := stalls(lock)
		for _, seconds := range []time.Duration{11, 9, 11, 3600, 0} {
			hold(lock, seconds*time.Second)
		}
		assert.Equal(t, []time.Duration{10 * time.Second, 30 * time.Second, 41 * time.Second}, reported())
	})
}

func TestAHoldIsReportedOnceThoughItsWaitersGiveUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lock := newLock()
		reported := stalls(lock)
		for range 2 {
			hold(lock, time.Minute)
			for range 2 {
				ctx, cancel := context.WithTimeout(t.Context(), 15*time.Second)
				require.Error(t, lock.LockContext(ctx, Current()))
				cancel()
			}
			time.Sleep(70 * time.Second)
		}
		assert.Equal(t, []time.Duration{10 * time.Second, 110 * time.Second}, reported())
	})
}

func TestBubblesShareALock(t *testing.T) {
	lock, count := newLock(), 0
	work := func() {
		crowd(2, func(int, func()) {
			for range 200 {
				lock.Lock(Current())
				n := count
				runtime.Gosched()
				count = n + 1
				lock.Unlock()
			}
		})
	}
	var wg sync.WaitGroup
	for range 2 {
		wg.Go(func() { synctest.Test(t, func(*testing.T) { work() }) })
	}
	wg.Go(work)
	wg.Wait()
	assert.Equal(t, 1200, count)
}

func TestAHolderOutsideABubbleLetsItsWaiterIn(t *testing.T) {
	for name, madeInside := range map[string]bool{"made outside": false, "made inside": true} {
		t.Run(name, func(t *testing.T) {
			lock := newLock()
			lock.Lock(1)
			go func() {
				for lock.waiting.Load() == 0 {
					runtime.Gosched()
				}
				lock.Unlock()
			}()
			synctest.Test(t, func(t *testing.T) {
				if madeInside {
					lock.Init()
				}
				lock.Lock(Current())
				assert.True(t, lock.HeldBy(Current()))
			})
		})
	}
}
