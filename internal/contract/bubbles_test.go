package contract

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells"
)

func TestTwoBubblesReadOneCell(t *testing.T) {
	g := cells.New()
	shared := cells.NewValue(g, 7)
	var wg sync.WaitGroup
	for range 2 {
		wg.Go(func() {
			synctest.Test(t, func(t *testing.T) {
				for range 500 {
					g.View(runtime.Gosched)
					assert.Equal(t, 7, shared.Get())
				}
			})
		})
	}
	wg.Wait()
}

func TestAWaiterInABubbleHearsOfEachLongHold(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var reports atomic.Int32
		g := cells.New(cells.OnError(func(err error) {
			assert.ErrorIs(t, err, cells.ErrStalled)
			reports.Add(1)
		}))
		for _, hold := range []time.Duration{11 * time.Second, time.Hour, 0} {
			go g.View(func() { time.Sleep(hold) })
			synctest.Wait()
		}
		time.Sleep(2 * time.Hour)
		assert.EqualValues(t, 2, reports.Load())
	})
}
