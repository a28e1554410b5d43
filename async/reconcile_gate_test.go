package async_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

func TestReconcileStopsStartingCallsAndCountsThoseRunning(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var ended log[string]
		open, running := cells.NewValue(w, false), cells.NewValue(w, 7)
		model, scope := collections.NewMap(w, map[string]int{"a": 1}), cells.NewComponent(w)
		status := async.Reconcile(scope, model, func(_ context.Context, c reconcileChange) error {
			time.Sleep(time.Second)
			ended.add(c.Key)
			return nil
		}, async.While(open), async.Running(running), async.Workers(1))
		pass(time.Hour)
		assert.Empty(t, ended.take())
		assert.Zero(t, running.Get())

		open.Set(true)
		model.Set("b", 1)
		synctest.Wait()
		assert.Equal(t, 1, running.Get())
		open.Set(false)
		require.NoError(t, async.Wait(t.Context(), w, func() bool { return running.Get() == 0 }))
		assert.Equal(t, "map[a:{false <nil>} b:{true <nil>}]", status.String())
		pass(time.Hour)
		assert.Equal(t, []string{"a"}, ended.take())

		// This shuts the gate after b has left the queue, and before its goroutine has the graph.
		shut := cells.Observe(w, open, func(c cells.Change[bool]) {
			if c.New {
				open.Set(false)
			}
		})
		open.Set(true)
		pass(time.Hour)
		assert.Empty(t, ended.take())

		shut.Dispose()
		open.Set(true)
		synctest.Wait()
		scope.Dispose()
		assert.Equal(t, 1, running.Get())
		pass(time.Second)
		assert.Equal(t, []string{"b"}, ended.take())
		assert.Zero(t, running.Get())
	})
}
