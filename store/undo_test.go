package store_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/undo"
)

func TestIgnoreAndDiscardWorkInAnUpdate(t *testing.T) {
	s := newServer()
	a, b := open(t, s), open(t, s)
	h := undo.New(a.shop)
	a.do(a.sell)
	a.do(func() {
		a.Names.Add("mine")
		assert.NoError(t, h.Ignore(func() error { a.Queue.Insert(0, "tidy"); return nil }))
		a.sell()
	})
	require.NoError(t, a.db.Update(t.Context(), h.Discard))
	b.synced()
	assert.Equal(t, []int{9, 0, 1}, []int{b.Stock.Get(), b.Names.Len(), b.Queue.Len()})
	assert.Equal(t, []bool{true, false}, []bool{h.CanUndo(), h.CanRedo()})
}

func TestALocalUndoTakesBackOnlyItsOwnReplicasEdits(t *testing.T) {
	for seed := range cellstest.Size(3, 10) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s, random := newServer(), rand.New(rand.NewPCG(uint64(seed), 0))
			both := []replica{open(t, s), open(t, s)}
			histories := []*undo.History{undo.New(both[0].shop, undo.LocalOnly()), undo.New(both[1].shop, undo.LocalOnly())}
			var done, undone [2][]string // the names that each has added
			for n := range 40 {
				i := random.IntN(2)
				r, h := both[i], histories[i]
				switch kind := random.IntN(5); {
				case kind < 2 && len(done[i]) > 0:
					require.NoError(t, r.db.Update(t.Context(), h.Undo))
					last := len(done[i]) - 1
					done[i], undone[i] = done[i][:last], append(undone[i], done[i][last])
				case kind == 2 && len(undone[i]) > 0:
					require.NoError(t, r.db.Update(t.Context(), h.Redo))
					last := len(undone[i]) - 1
					undone[i], done[i] = undone[i][:last], append(done[i], undone[i][last])
				default:
					name, at := fmt.Sprint(n), random.IntN(100)
					r.do(func() {
						r.Names.Add(name)
						r.Queue.Insert(at%(r.Queue.Len()+1), name)
						r.Stock.Set(100 + n)
					})
					done[i], undone[i] = append(done[i], name), nil
				}
				require.Equal(t, text(t, both[0].synced().shop), text(t, both[1].synced().shop))
				var queue []string
				for _, name := range r.Queue.All() {
					queue = append(queue, name)
				}
				require.ElementsMatch(t, append(append([]string{}, done[0]...), done[1]...), queue)
				require.Equal(t, len(queue), r.Names.Len())
				require.Equal(t, []int{2 * r.Stock.Get(), 3 * r.Stock.Get()}, []int{r.Double.Get(), r.Triple.Get()})
				for i, h := range histories {
					require.Equal(t, []bool{len(done[i]) > 0, len(undone[i]) > 0}, []bool{h.CanUndo(), h.CanRedo()})
				}
			}
		})
	}
}

func TestALocalHistoryKeepsItsStepsThroughAReload(t *testing.T) {
	pair(t, func(t *testing.T, s *server, a, b replica) { //nolint:thelper // it is the test
		h := undo.New(a.shop, undo.LocalOnly())
		a.do(func() { a.sell(); a.Names.Add("mine"); a.Queue.Insert(0, "mine"); a.Queue.Insert(0, "mine too") })
		s.edit(func() { a.link.deaf = true })
		b.synced().do(func() { b.Names.Add("theirs") })
		b.do(func() { b.Queue.Insert(2, "theirs") })
		s.compact()
		s.edit(func() { a.link.deaf = false })
		synctest.Wait()
		require.NoError(t, a.db.Update(t.Context(), h.Undo))
		assert.Equal(t, []int{10, 1, 1}, []int{a.Stock.Get(), a.Names.Len(), a.Queue.Len()})
		assert.Equal(t, "theirs", a.Queue.At(0))
		assert.False(t, h.CanUndo())
	})
}
