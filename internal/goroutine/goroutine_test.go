package goroutine

import (
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

// crowd runs fn on n goroutines that are all alive at once, both before and after meet.
func crowd(n int, fn func(i int, meet func())) {
	var met, done sync.WaitGroup
	met.Add(n)
	for i := range n {
		done.Go(func() { fn(i, func() { met.Done(); met.Wait() }) })
	}
	done.Wait()
}

func deep(n int) ID {
	if n == 0 {
		return Current()
	}
	return deep(n - 1)
}

func TestLiveGoroutinesHaveDistinctAndSteadyIDs(t *testing.T) {
	ids := make([]ID, 500)
	crowd(len(ids), func(i int, meet func()) {
		ids[i] = Current()
		meet()
		runtime.Gosched()
		assert.Equal(t, ids[i], deep(1000), "after the stack has moved")
	})
	distinct := map[ID]bool{0: true, Current(): true}
	for _, id := range ids {
		distinct[id] = true
	}
	assert.Len(t, distinct, len(ids)+2)
}

func TestTableKeepsEntriesApartWhenSlotsAreShared(t *testing.T) {
	table := new(Table[int])
	crowd(3<<tableBits, func(_ int, meet func()) {
		me, first, second := Current(), new(int), new(int)
		table.Set(me, first)
		meet()
		assert.Same(t, first, table.Get(me))
		table.Set(me, second)
		assert.Same(t, second, table.Get(me))
		table.Set(me, nil)
		assert.Nil(t, table.Get(me))
	})
	for i := range table.slots {
		assert.Zero(t, table.slots[i].guest.Load())
		assert.Zero(t, table.slots[i].spilled.Load())
	}
}

func TestLockExcludes(t *testing.T) {
	var lock Lock
	count := 0
	crowd(16, func(int, func()) {
		me := Current()
		for range 1000 {
			lock.Lock(me)
			n := count
			runtime.Gosched()
			count = n + 1
			assert.True(t, lock.HeldBy(me))
			lock.Unlock()
		}
	})
	assert.Equal(t, 16_000, count)
}

func TestABusyHolderDoesNotStarveAWaiter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lock := newLock()
		me, served := Current(), false
		lock.Lock(me)
		go func() {
			lock.Lock(Current())
			served = true
			lock.Unlock()
		}()
		for range 2 {
			time.Sleep(time.Second)
			lock.Unlock()
			lock.Lock(me)
		}
		assert.True(t, served)
	})
}
