package async_test

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/internal/cellstest"
)

func TestABatchThatIsSetBackRestartsNoCountAndNoLoad(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := cellstest.New(t)
		defer g.Dispose()
		up, fetches := cells.NewValue(g, true), new(atomic.Int32)
		held := async.Held(g, up, time.Minute)
		loader := async.Load(g, up.Get, func(context.Context, bool) (int32, error) { return fetches.Add(1), nil })
		time.Sleep(40 * time.Second)
		require.NoError(t, g.Batch(func() error { up.Set(false); up.Set(true); return nil }))
		time.Sleep(40 * time.Second)
		assert.True(t, held.Get())
		assert.Equal(t, async.Result[int32]{Value: 1}, loader.Get())

		up.Set(false)
		up.Set(true)
		synctest.Wait()
		assert.False(t, held.Get())
		assert.Greater(t, loader.Get().Value, int32(1))
	})
}
