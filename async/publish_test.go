package async_test

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

func publishCase(t *testing.T, name string, test func(t require.TestingT, w *world, n *cells.Value[int])) {
	t.Helper()
	t.Run(name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			w := newWorld(t)
			test(t, w, cells.NewValue(w, 2))
		})
	})
}

// publishEven makes each odd value of n a middle pulse.
func publishEven(w *world, n *cells.Value[int]) {
	cells.NewAction(w, func() {
		if v := n.Get(); v%2 == 1 {
			n.Set(v + 1)
		}
	})
}

func TestPublishGivesOnlyFinishedTransactions(t *testing.T) {
	publishCase(t, "middle pulse", func(t require.TestingT, w *world, n *cells.Value[int]) {
		p := async.Publish(w, n.Get)
		publishEven(w, n)
		var seen []int
		cells.Observe(w, n, func(cells.Change[int]) { seen = append(seen, p.Load()) })
		n.Set(3)
		assert.Equal(t, []int{2, 2, 2}, seen)
		assert.Equal(t, 4, p.Load())
	})
	publishCase(t, "event", func(t require.TestingT, w *world, _ *cells.Value[int]) {
		event := cells.NewReceiver(w, 0)
		p := async.Publish(w, event.Get)
		event.Set(1)
		assert.Zero(t, p.Load())
	})
	publishCase(t, "rollback, Batch and WhatIf", func(t require.TestingT, w *world, n *cells.Value[int]) {
		p := async.Publish(w, n.Get)
		w.forbid(func() bool { return n.Get() < 0 })
		require.ErrorIs(t, n.TrySet(-1), errNo)
		require.ErrorIs(t, w.g.Batch(func() error { n.Set(3); return errNo }), errNo)
		require.NoError(t, w.g.WhatIf(func() error { return n.TrySet(4) }, func() { assert.Equal(t, 2, p.Load()) }))
		require.NoError(t, w.g.Batch(func() error {
			n.Set(5)
			assert.Equal(t, 2, p.Load())
			return n.TrySet(6)
		}))
		assert.Equal(t, 6, p.Load())
	})
	publishCase(t, "an action fails after its batch", func(t require.TestingT, w *world, n *cells.Value[int]) {
		p := async.Publish(w, n.Get)
		cells.NewAction(w, func() {
			if n.Get() == 3 {
				_ = w.g.Batch(func() error { return n.TrySet(9) })
				panic("no")
			}
		})
		require.ErrorIs(t, n.TrySet(3), cells.ErrAfterCommit)
		assert.Equal(t, 3, p.Load())
	})
	publishCase(t, "its function panics", func(t require.TestingT, w *world, n *cells.Value[int]) {
		p := async.Publish(w, func() int { return 12 / (n.Get() - 4) })
		publishEven(w, n)
		require.ErrorContains(t, n.TrySet(4), "async.Publish")
		assert.Equal(t, -6, p.Load())
		require.ErrorIs(t, n.TrySet(3), cells.ErrAfterCommit)
		assert.Equal(t, 12/(n.Get()-4), p.Load())
	})
	publishCase(t, "disposed in a middle pulse", func(t require.TestingT, w *world, n *cells.Value[int]) {
		s := cells.NewComponent(w)
		p := async.Publish(s, n.Get)
		publishEven(w, n)
		cells.NewAction(w, func() {
			if n.Get() == 3 {
				s.Dispose()
			}
		})
		n.Set(3)
		n.Set(6)
		assert.Equal(t, 2, p.Load())
	})
	publishCase(t, "a disposal is undone", func(t require.TestingT, w *world, n *cells.Value[int]) {
		p := async.Publish(w, n.Get)
		require.ErrorIs(t, w.g.Update(func() error { w.Dispose(); return errNo }), errNo)
		n.Set(3)
		assert.Equal(t, 3, p.Load())
	})
}

func TestPublishStartsWhenItsTransactionFinishes(t *testing.T) {
	publishCase(t, "in Update", func(t require.TestingT, w *world, n *cells.Value[int]) {
		var p *async.Published[int]
		require.NoError(t, w.g.Update(func() error {
			p = async.Publish(w, n.Get)
			assert.Zero(t, p.Load())
			return n.TrySet(3)
		}))
		assert.Equal(t, 3, p.Load())
	})
	publishCase(t, "in Build", func(t require.TestingT, w *world, n *cells.Value[int]) {
		type server struct {
			cells.Component
			p *async.Published[int]
		}
		s, err := cells.Build(w, func(s *server) { s.p = async.Publish(s, n.Get) })
		require.NoError(t, err)
		assert.Equal(t, 2, s.p.Load())
	})
	publishCase(t, "in a rule", func(t require.TestingT, w *world, n *cells.Value[int]) {
		factor := cells.NewValue(w, 1)
		rule := cells.NewRule(w, func() *async.Published[int] {
			f := factor.Get()
			return async.Publish(w.g.RunScope(), func() int { return f * n.Get() })
		})
		old := rule.Get()
		factor.Set(10)
		n.Set(3)
		assert.Equal(t, 2, old.Load())
		assert.Equal(t, 30, rule.Get().Load())
	})
	publishCase(t, "in work that fails", func(t require.TestingT, w *world, n *cells.Value[int]) {
		var p, q *async.Published[int]
		require.ErrorIs(t, w.g.Update(func() error { p = async.Publish(w, n.Get); return errNo }), errNo)
		cells.NewAction(w, func() { q = async.Publish(w, n.Get); panic("no") })
		require.Error(t, w.reported())
		n.Set(3)
		assert.Zero(t, p.Load())
		assert.Zero(t, q.Load())
	})
	publishCase(t, "misuse", func(t require.TestingT, w *world, n *cells.Value[int]) {
		assert.Zero(t, async.Publish[int](w, nil).Load())
		require.ErrorContains(t, w.reported(), "async.Publish: the function is nil")
		async.Publish(w, func() int { n.Set(3); return 1 })
		require.ErrorIs(t, w.reported(), cells.ErrReadOnly)
		w.Dispose()
		assert.Zero(t, async.Publish(w, n.Get).Load())
		require.ErrorIs(t, w.reported(), cells.ErrDisposed)
	})
}

func TestPublishLoadNeitherWaitsNorAllocates(t *testing.T) {
	g := cells.New()
	p := async.Publish(g, func() [8]int { return [8]int{7} })
	var got [8]int
	assert.Zero(t, testing.AllocsPerRun(100, func() { got = p.Load() }))
	assert.Equal(t, 7, got[0])
	g.View(func() {
		loaded := make(chan int)
		go func() { loaded <- p.Load()[0] }()
		assert.Equal(t, 7, <-loaded)
	})
}

func TestPublishShowsEachWriterItsWrite(t *testing.T) {
	publishCase(t, "seeded", func(t require.TestingT, w *world, n *cells.Value[int]) {
		p := async.Publish(w, n.Get)
		publishEven(w, n)
		var wrong atomic.Int32
		var writers sync.WaitGroup
		for seed := range uint64(4) {
			writers.Go(func() {
				random := rand.New(rand.NewPCG(seed, 0))
				for range 300 {
					wrote := 0
					n.Modify(func(v int) int { wrote = v + 1 + random.IntN(3); return wrote })
					if got := p.Load(); got < wrote || got%2 == 1 {
						wrong.Add(1)
					}
				}
			})
		}
		writers.Wait()
		assert.Zero(t, wrong.Load())
		assert.Equal(t, n.Get(), p.Load())
	})
}
