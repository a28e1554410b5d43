package async

import (
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

// A jumpyClock is read as often as the real one. Each wake-up reads it, so that counts them.
type jumpyClock struct {
	wallClock
	offset, reads atomic.Int64
}

func (c *jumpyClock) jump(d time.Duration) { c.offset.Add(int64(d)) }

// pass lets d go by, and returns how often the clock was read.
func (c *jumpyClock) pass(d time.Duration) int {
	c.reads.Store(0)
	time.Sleep(d)
	synctest.Wait()
	return int(c.reads.Load())
}

func jumpyTest(t *testing.T, test func(require.TestingT, *cells.Graph, *jumpyClock)) {
	t.Helper()
	trust := systemClock().trust
	synctest.Test(t, func(t *testing.T) {
		g, c := cells.New(), &jumpyClock{}
		c.wallClock = wallClock{func() time.Time {
			c.reads.Add(1)
			return time.Now().Add(time.Duration(c.offset.Load()))
		}, trust}
		test(t, g, c)

		g.Dispose()
		assert.Zero(t, c.pass(24*time.Hour), "nothing wakes after disposal")
		_, kept := lookouts.Load(g)
		assert.False(t, kept, "the graph can be collected")
	})
}

func TestWaitingDeadlinesShareOneWakeUpASecond(t *testing.T) {
	for _, n := range []int{1, 200, 2000} {
		jumpyTest(t, func(t require.TestingT, g *cells.Graph, c *jumpyClock) {
			for range n {
				deadline(g, cells.Constant(c.now().Add(time.Hour)), c.wallClock)
				c.pass(time.Millisecond)
			}
			assert.Equal(t, 60, c.pass(time.Minute))
			c.pass(time.Hour)
			assert.Zero(t, c.pass(time.Minute), "none is waiting")
		})
	}
}

func TestAJumpReachesEveryDeadlineThatItPasses(t *testing.T) {
	jumpyTest(t, func(t require.TestingT, g *cells.Graph, c *jumpyClock) {
		const n = 101
		late := make([]cells.Cell[bool], n)
		for i := range n {
			hours := i * 37 % n
			at := cells.NewValue(g, c.now().Add(time.Duration(i+1)*time.Minute))
			late[hours] = deadline(g, at, c.wallClock)
			at.Set(c.now().Add(time.Duration(hours)*time.Hour + time.Minute))
		}
		for passed := 10; passed < n; passed += 10 {
			c.jump(10 * time.Hour)
			c.pass(time.Second)
			for hours, cell := range late {
				assert.Equal(t, hours < passed, cell.Get())
			}
		}
	})
}

func TestDueFollowsAWallClockThatJumps(t *testing.T) {
	jumpyTest(t, func(t require.TestingT, g *cells.Graph, c *jumpyClock) {
		in := func(d time.Duration) time.Time { return c.now().Add(d) }
		m := collections.NewMap(g, map[int]time.Time{1: in(time.Hour), 2: in(2 * time.Hour), 3: in(3 * time.Hour)})
		view := due(g, m, func(_ int, at time.Time) time.Time { return at }, c.wallClock)
		keys := func() []int { return slices.Collect(view.Keys()) }
		assert.Equal(t, 60, c.pass(time.Minute))

		c.jump(2 * time.Hour)
		c.pass(time.Second)
		assert.Equal(t, []int{1, 2}, keys(), "a jump past two times")

		c.jump(-2 * time.Hour)
		m.Set(4, in(time.Minute+time.Millisecond))
		assert.Equal(t, []int{1, 2}, keys(), "a jump back takes nothing out, and brings nothing early")

		c.jump(30 * time.Second)
		c.pass(30 * time.Second)
		assert.Equal(t, []int{1, 2}, keys())
		c.pass(time.Millisecond)
		assert.Equal(t, []int{1, 2, 4}, keys(), "a jump part of the way")

		c.jump(-time.Hour)
		c.pass(3 * time.Hour)
		assert.False(t, view.Has(3), "a jump back puts off what is waiting")
		c.pass(time.Hour)
		assert.True(t, view.Has(3))
	})
}
