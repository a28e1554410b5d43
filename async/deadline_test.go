package async

import (
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells"
)

func TestDeadlineFollowsAWallClockThatJumps(t *testing.T) {
	trust := systemClock().trust // that of the real clock
	synctest.Test(t, func(t *testing.T) {
		var jump, reads atomic.Int64
		clock := wallClock{func() time.Time {
			reads.Add(1)
			return time.Now().Add(time.Duration(jump.Load()))
		}, trust}
		pass := func(d time.Duration) {
			time.Sleep(d)
			synctest.Wait()
		}
		g := cells.New()
		at := cells.NewValue(g, clock.now().Add(time.Hour))
		late := deadline(g, at, clock)

		pass(time.Minute)
		assert.False(t, late.Get())
		jump.Add(int64(time.Hour))
		pass(time.Second)
		assert.True(t, late.Get(), "a jump past the time")

		at.Set(clock.now().Add(time.Hour + time.Millisecond))
		jump.Add(int64(59 * time.Minute))
		pass(time.Minute)
		assert.False(t, late.Get())
		pass(time.Millisecond)
		assert.True(t, late.Get(), "a jump part of the way")

		at.Set(clock.now().Add(time.Minute))
		jump.Add(int64(-time.Minute))
		pass(time.Minute)
		assert.False(t, late.Get(), "a jump back")

		g.View(func() {
			reads.Store(0)
			pass(3 * time.Second)
			assert.EqualValues(t, 3, reads.Load(), "it reads the clock without the graph")
		})
		g.Dispose()
		reads.Store(0)
		pass(time.Hour)
		assert.Zero(t, reads.Load())
	})
}

func TestDeadlineDoesNotPollAFakeClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const year = 365 * 24 * time.Hour
		assert.Equal(t, year, systemClock().wait(time.Now().Add(year)))
	})
}
