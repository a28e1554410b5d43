package async_test

import (
	"context"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

type (
	streamMap    = collections.Map[int, int]
	streamChange = collections.Change[int, int]
)

func streamCase(t *testing.T, name string, test func(t require.TestingT, w *world, m *streamMap)) {
	t.Helper()
	t.Run(name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			w := newWorld(t)
			test(t, w, collections.NewMap(w, map[int]int{1: 10, 2: 20}))
		})
	})
}

// streamLog logs what a loop is given, and nil when it ends. Its body takes a second.
func streamLog[K comparable, V any](ctx context.Context, s cells.Scope, m collections.Source[K, V]) func() [][]collections.Change[K, V] {
	var l log[[]collections.Change[K, V]]
	go func() {
		for changes := range async.Stream(ctx, s, m) {
			l.add(append([]collections.Change[K, V]{}, changes...))
			time.Sleep(time.Second)
		}
		l.add(nil)
	}()
	synctest.Wait()
	return func() [][]collections.Change[K, V] { pass(time.Minute); return l.take() }
}

func TestStreamGivesContentsAndThenNetChanges(t *testing.T) {
	streamCase(t, "merged for a slow loop", func(t require.TestingT, w *world, m *streamMap) {
		m.Set(3, 30)
		got := streamLog(context.Background(), w, m)
		m.Set(1, 11)
		m.Set(1, 12)
		m.Delete(2)
		m.Set(2, 20)
		m.Set(3, 31)
		m.Delete(3)
		m.Set(4, 40)
		m.Set(5, 50)
		m.Delete(4)
		m.Set(5, 51)
		assert.Equal(t, [][]streamChange{{
			{Kind: collections.Added, Key: 1, New: 10},
			{Kind: collections.Added, Key: 2, New: 20},
			{Kind: collections.Added, Key: 3, New: 30},
		}, {
			{Kind: collections.Changed, Key: 1, Old: 10, New: 12},
			{Kind: collections.Deleted, Key: 3, Old: 30},
			{Kind: collections.Added, Key: 5, New: 51},
		}}, got())
	})
	streamCase(t, "nothing of rollbacks, WhatIf or middle pulses", func(t require.TestingT, w *world, m *streamMap) {
		got := streamLog(context.Background(), w, m)
		got()
		w.forbid(func() bool { return m.Has(9) })
		cells.NewAction(w, func() {
			if m.Has(7) {
				synctest.Wait() // time for the loop to see too much
				m.Delete(7)
			}
		})
		m.Set(7, 70)
		require.ErrorIs(t, w.g.Update(func() error { m.Set(9, 90); return nil }), errNo)
		require.NoError(t, w.g.WhatIf(func() error { m.Clear(); return nil }, nil))
		require.NoError(t, w.g.Batch(func() error { m.Set(1, 11); m.Set(1, 10); return nil }))
		assert.Empty(t, got())
	})
	streamCase(t, "the view's equality", func(t require.TestingT, w *world, _ *streamMap) {
		m := collections.NewMap(w, map[int][]int{1: {1}})
		m.SetEqual(slices.Equal)
		got := streamLog(context.Background(), w, m)
		m.Set(1, []int{2})
		m.Set(1, []int{1})
		assert.Len(t, got(), 1)
	})
	streamCase(t, "an empty set", func(t require.TestingT, w *world, _ *streamMap) {
		set := collections.NewSet[int](w)
		got := streamLog(context.Background(), w, set)
		set.Add(1)
		assert.Equal(t, [][]collections.Change[int, struct{}]{{}, {{Kind: collections.Added, Key: 1}}}, got())
	})
	streamCase(t, "a type that embeds a source", func(t require.TestingT, w *world, m *streamMap) {
		got := streamLog[int, int](context.Background(), w, struct{ collections.Source[int, int] }{m})
		m.Delete(1)
		assert.Equal(t, []streamChange{{Kind: collections.Deleted, Key: 1, Old: 10}}, got()[1])
	})
}

func TestStreamEnds(t *testing.T) {
	streamCase(t, "with its scope, after what waits", func(t require.TestingT, w *world, m *streamMap) {
		got := streamLog(context.Background(), w, m)
		m.Delete(1)
		w.Dispose()
		assert.Equal(t, [][]streamChange{{{Kind: collections.Deleted, Key: 1, Old: 10}}, nil}, got()[1:])
		assert.Equal(t, [][]streamChange{nil}, streamLog(context.Background(), w, m)())
	})
	streamCase(t, "with its context, at once", func(t require.TestingT, w *world, m *streamMap) {
		ctx, cancel := context.WithCancel(context.Background())
		got := streamLog(ctx, w, m)
		m.Delete(1)
		cancel()
		assert.Equal(t, [][]streamChange{nil}, got()[1:])
		assert.Equal(t, [][]streamChange{nil}, streamLog(ctx, w, m)())
	})
	streamCase(t, "for misuse", func(t require.TestingT, w *world, m *streamMap) {
		assert.Empty(t, slices.Collect(async.Stream(context.Background(), w, (*streamMap)(nil))))
		require.ErrorContains(t, w.reported(), "async.Stream: the view is nil")
		assert.Empty(t, slices.Collect(async.Stream(context.Background(), w, collections.NewSet(cells.New(), 1))))
		require.ErrorIs(t, w.reported(), cells.ErrForeignCell)
		require.ErrorIs(t, w.g.Update(func() error {
			assert.Empty(t, slices.Collect(async.Stream(context.Background(), w, m)))
			return nil
		}), async.ErrInTransaction)
	})
}

func TestStreamEndsWhileTheGraphIsHeld(t *testing.T) {
	for _, when := range []string{"subscribing", "waiting", "leaving"} {
		t.Run(when, func(t *testing.T) {
			g := cells.New()
			m := collections.NewSet(g, 1)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			subscribed, held, ended := make(chan struct{}), make(chan struct{}), make(chan struct{})
			go func() {
				defer close(ended)
				if when == "subscribing" {
					close(subscribed)
					<-held
				}
				for range async.Stream(ctx, g, m) {
					close(subscribed)
					if <-held; when == "leaving" {
						break
					}
				}
			}()
			<-subscribed
			g.View(func() {
				close(held)
				time.AfterFunc(time.Millisecond, cancel)
				<-ended
			})
		})
	}
}

func TestStreamUnsubscribesWhenItsLoopIsLeft(t *testing.T) {
	for name, leave := range map[string]func(){"break": func() {}, "panic": func() { panic("no") }, "Goexit": runtime.Goexit} {
		synctest.Test(t, func(t *testing.T) {
			g := cells.New(cells.MaxPulses(1)) // a reader of Changes needs a second pulse
			m := collections.NewSet(g, 1)
			add := func(item int) error { return g.Update(func() error { m.Add(item); return nil }) }
			go func() {
				defer func() { assert.Equal(t, name == "panic", recover() != nil) }()
				for range async.Stream(t.Context(), g, m) {
					assert.ErrorIs(t, add(2), cells.ErrUnsettled)
					leave()
					break
				}
			}()
			synctest.Wait()
			assert.NoError(t, add(3), name)
		})
	}
}

func TestStreamConverges(t *testing.T) {
	for seed := range uint64(20) {
		streamCase(t, "seeded", func(t require.TestingT, w *world, m *streamMap) {
			random := rand.New(rand.NewPCG(seed, 0))
			edit := func() {
				for range 1 + random.IntN(3) {
					if key := random.IntN(8); random.IntN(3) == 0 {
						m.Delete(key)
					} else {
						m.Set(key, random.IntN(4))
					}
				}
			}
			view := collections.Filter(w, m, func(_, v int) bool { return v != 0 })
			poke := cells.NewValue(w, 0)
			meddle := func() { // edits in a later pulse, or in a batch, and may then fail
				cells.Observe(w, poke, func(cells.Change[int]) {
					_ = []func(func() error) error{w.g.Update, w.g.Batch}[random.IntN(2)](func() error { edit(); return nil })
					if random.IntN(4) == 0 {
						panic("no")
					}
				})
			}
			meddle()

			var states log[map[int]int]
			var copies [3]map[int]int
			for i := range copies {
				copies[i] = map[int]int{}
				go func() {
					time.Sleep(time.Duration(i) * time.Second)
					for changes := range async.Stream(context.Background(), w, view) {
						for _, c := range changes {
							old, had := copies[i][c.Key]
							assert.True(t, old == c.Old && old != c.New && had == (c.Kind != collections.Added), "seed %d: %v", seed, c)
							if copies[i][c.Key] = c.New; c.Kind == collections.Deleted {
								delete(copies[i], c.Key)
							}
						}
						states.add(maps.Clone(copies[i]))
						time.Sleep(time.Duration(i*i) * time.Second)
					}
				}()
			}
			finished := []map[int]int{maps.Collect(view.All())}
			synctest.Wait()
			meddle()
			for step := range 100 {
				finished = append(finished, maps.Collect(view.All()))
				_ = []func(func() error) error{w.g.Update, w.g.Batch}[random.IntN(2)](func() error {
					if random.IntN(2) == 0 {
						poke.Set(step)
					}
					edit()
					return []error{nil, nil, nil, errNo}[random.IntN(4)]
				})
				time.Sleep(time.Duration(random.IntN(2)) * time.Second)
			}
			pass(time.Minute)
			final := maps.Collect(view.All())
			finished = append(finished, final)
			for _, state := range states.take() {
				assert.True(t, slices.ContainsFunc(finished, func(f map[int]int) bool { return maps.Equal(f, state) }), "seed %d", seed)
			}
			assert.Equal(t, [3]map[int]int{final, final, final}, copies, "seed %d", seed)
			_ = w.reported() // the panics of meddle
		})
	}
}
