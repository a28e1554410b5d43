package store_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/store"
	"github.com/cells/cells/undo"
)

type writeFunc = func() (store.Mark, error)

// together has the calls wait, in order, behind a write of r. If around is not nil, it takes the place of their own write.
func (r replica) together(around func(writeFunc) (store.Mark, error), calls ...func()) {
	var running sync.WaitGroup
	r.link.around = func(write writeFunc) (store.Mark, error) {
		for _, call := range calls {
			running.Go(call)
			synctest.Wait()
		}
		r.link.around = around
		return write()
	}
	r.do(r.toggle)
	running.Wait()
	synctest.Wait()
}

// toggle makes a change that no other edit of the tests makes.
func (s *shop) toggle() {
	if far := (point{9, 9}); s.Tags.Has(far) {
		s.Tags.Remove(far)
	} else {
		s.Tags.Add(far)
	}
}

func TestSharedCommitsAgreeWithPlainBatches(t *testing.T) {
	for seed := range seeds() {
		pair(t, func(t *testing.T, s *server, a, b replica) {
			t.Helper()
			plain, r := newShop(t), rand.New(rand.NewPCG(seed, 0))
			watch := func(s *shop) *[]string {
				var seen []string
				cells.NewAction(s, func() { seen = append(seen, fmt.Sprint(s.Stock.Get(), s.Queue, s.Open.Len())) })
				return &seen
			}
			want, local, remote := watch(plain), watch(a.shop), watch(b.shop)
			for step := range 6 {
				plain.toggle()
				calls := make([]func(), 12)
				for i := range calls {
					choices := r.Uint64()
					want := plain.Graph().Batch(func() error { return edit(plain, choices) })
					calls[i] = func() {
						got := a.db.Update(t.Context(), func() error { return edit(a.shop, choices) })
						assert.Equal(t, want == nil, got == nil, "seed %d, step %d: %v", seed, step, got)
					}
				}
				before := s.writes()
				a.together(nil, calls...)
				require.Equal(t, before+2, s.writes())
				require.Equal(t, text(t, plain), text(t, a.shop), "seed %d, step %d", seed, step)
				require.Equal(t, text(t, plain), text(t, b.synced().shop), "seed %d, step %d", seed, step)
			}
			assert.Equal(t, text(t, plain), text(t, open(t, s).shop))
			assert.Equal(t, *want, *local, "seed %d", seed)
			assert.Equal(t, slices.Compact(*want), slices.Compact(*remote), "seed %d", seed)
		})
	}
}

func TestEachSharedUpdateHasItsOwnOutcome(t *testing.T) {
	pair(t, func(t *testing.T, s *server, a, b replica) {
		t.Helper()
		runs, exited := 0, true
		sell := func() { assert.NoError(t, a.try(func() { runs++; a.sell() })) }
		ctx, cancel := context.WithCancel(t.Context())
		before := s.writes()
		a.together(nil, sell,
			func() { assert.ErrorIs(t, a.try(func() { a.Stock.Set(-1) }), errStock) },
			func() { assert.NoError(t, a.try(func() { assert.Equal(t, 9, a.Stock.Get()) })) },
			func() { assert.PanicsWithValue(t, "oops", func() { a.do(func() { a.sell(); panic("oops") }) }) },
			func() {
				err := a.db.Update(ctx, func() error { a.sell(); cancel(); return nil })
				assert.ErrorIs(t, err, context.Canceled)
				assert.NotErrorIs(t, err, store.ErrUnknown)
			},
			sell)
		assert.Equal(t, []int{2, before + 2, 8}, []int{runs, s.writes(), b.synced().Stock.Get()})

		a.together(nil, sell, func() { a.do(func() { a.sell(); runtime.Goexit() }); exited = false }, sell)
		assert.True(t, exited)
		assert.Equal(t, 6, b.synced().Stock.Get())
	})
}

func TestASharedUpdateCanEditAComponentThatAnotherHasMade(t *testing.T) {
	pair(t, func(t *testing.T, _ *server, a, b replica) {
		t.Helper()
		a.together(nil,
			func() { a.do(func() { a.Names.Add("ada") }) },
			func() { a.do(func() { a.order("ada").Paid.Set(true); a.cursor.Set(7) }) },
			func() { a.do(a.sell) })
		assert.True(t, b.synced().order("ada").Paid.Get())
		assert.Equal(t, 7, a.cursor.Get())
	})
}

func TestACallerWhoLeavesASharedWriteCostsTheOthersNothing(t *testing.T) {
	pair(t, func(t *testing.T, _ *server, a, _ replica) {
		t.Helper()
		slow := func(write writeFunc) (store.Mark, error) { time.Sleep(time.Minute); return write() }
		a.together(slow,
			func() { assert.ErrorIs(t, a.sellWithin(time.Second), store.ErrUnknown) },
			func() { assert.NoError(t, a.try(a.sell)) })
		assert.Equal(t, 8, a.Stock.Get())
	})
}

func TestSharedUpdatesThatLoseARaceAllRunAgain(t *testing.T) {
	pair(t, func(t *testing.T, _ *server, a, b replica) {
		t.Helper()
		lose := func(write writeFunc) (store.Mark, error) { b.do(func() { b.Stock.Set(1) }); return write() }
		a.together(lose,
			func() { assert.NoError(t, a.try(a.sell)) },
			func() { assert.ErrorIs(t, a.try(a.sell), errStock) })
		assert.Zero(t, b.synced().Stock.Get())
	})
}

// A fussy backend refuses a change with a long key.
type fussy struct{ *link }

func (f fussy) Write(ctx context.Context, c store.Change) (store.Mark, error) {
	if slices.ContainsFunc(c.Rows, func(r store.Row) bool { return len(r.Key) > 100 }) {
		return store.Mark{}, store.ErrTooLarge
	}
	return f.link.Write(ctx, c)
}

func TestAnUpdateThatTheBackendRefusesCostsTheOthersNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newServer()
		a := replica{shop: newShop(t), t: t, link: &link{server: s}}
		a.db = openOn(t, fussy{a.link}, a.shop)
		sell := func() { assert.NoError(t, a.try(a.sell)) }
		a.together(nil, sell, func() {
			assert.ErrorIs(t, a.try(func() { a.sell(); a.Names.Add(strings.Repeat("x", 200)) }), store.ErrTooLarge)
		}, sell)
		assert.Equal(t, []int{8, 8}, []int{a.Stock.Get(), open(t, s).Stock.Get()})
	})
}

func TestAnUndoThatWaitsTakesBackTheUpdateBeforeIt(t *testing.T) {
	pair(t, func(t *testing.T, _ *server, a, b replica) {
		t.Helper()
		history := undo.New(a.shop)
		a.together(nil,
			func() { a.do(a.sell) },
			func() { a.do(a.sell) },
			func() { assert.NoError(t, a.db.Update(t.Context(), history.Undo)) })
		assert.Equal(t, 9, b.synced().Stock.Get())
	})
}

func TestAValueEditedInPlaceByARefusedUpdateIsHiddenFromTheNext(t *testing.T) {
	pair(t, func(t *testing.T, _ *server, a, _ replica) {
		t.Helper()
		a.do(func() { a.Prices.Set("jam", []int{1}) })
		a.together(nil, func() {
			assert.Error(t, a.db.Update(t.Context(), func() error {
				prices, _ := a.Prices.Get("jam")
				prices[0] = 2
				a.Prices.Set("jam", prices)
				return errors.New("no")
			}))
		}, func() {
			a.do(func() { prices, _ := a.Prices.Get("jam"); a.Stock.Set(prices[0]) })
		})
		assert.Equal(t, 1, a.Stock.Get())
	})
}
