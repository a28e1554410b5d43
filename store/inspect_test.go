package store_test

import (
	"errors"
	"path"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/inspect"
	"github.com/cells/cells/store"
)

func TestTheInspectorPlacesEachWriteOfAStoreAtTheUsersLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		type counter struct {
			cells.Component
			N *cells.Value[int]
		}
		lineAbove := func() int { _, _, line, _ := runtime.Caller(1); return line - 1 }
		ctx, shared := t.Context(), newServer()
		var opened int
		open := func() (*counter, *store.DB, func() int) {
			g := cells.New()
			c, built := cells.Build(g, func(c *counter) { c.N = cells.NewValue(c, 0) })
			r := inspect.Record(g)
			db, err := store.Open(ctx, &link{server: shared}, c)
			opened = lineAbove()
			require.NoError(t, errors.Join(built, err))
			t.Cleanup(func() { assert.NoError(t, db.Close()) })
			return c, db, func() int {
				synctest.Wait()
				write := r.Why(c.N)[0]
				assert.Equal(t, "inspect_test.go", path.Base(write.File))
				return write.Line
			}
		}
		here, db, setHere := open()
		_, _, setThere := open()
		require.NoError(t, db.Update(ctx, func() error { return here.N.TrySet(1) }))
		assert.Equal(t, lineAbove(), setHere())
		assert.Equal(t, opened, setThere())

		queued := func() error { return here.N.TrySet(2) }
		queuedAt := lineAbove()
		require.NoError(t, db.Update(ctx, func() error {
			go func() { assert.NoError(t, db.Update(ctx, queued)) }()
			synctest.Wait()
			return nil
		}))
		assert.Equal(t, queuedAt, setHere())
	})
}
