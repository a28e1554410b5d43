package store_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/store"
	"github.com/cells/cells/undo"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(400) // nearly all is garbage
	goleak.VerifyTestMain(m)
}

// These rows are version 1 of the stored form, which must open for ever.
var versionOne = map[string]string{
	"format":                       "cells 1",
	"state/Stock":                  "9",
	"state/Double":                 "18",
	"state/Triple":                 "27",
	"state/Takings":                "0",
	"state/Prices":                 "map",
	"state/Prices/a%2Fb":           `{"order":1,"value":[5]}`,
	"state/Prices/%":               `{"order":2,"value":null}`,
	"state/Tags":                   "map",
	`state/Tags/{"X":1,"Y":2}`:     `{"order":1,"value":{}}`,
	"state/Queue":                  "list",
	"state/Queue/8000000000000000": `"first"`,
	"state/Queue/8000000001000000": `"second"`,
	"state/Names":                  "map",
	"state/Names/ada":              `{"order":1,"value":{}}`,
	"state/Orders/ada/Paid":        "true",
	"state/Orders/ada/Lines":       "map",
	"state/Orders/ada/Lines/0":     `{"order":1,"value":"postage"}`,
	"state/Orders/ada/Notes/0/%":   `""`,
	"state/Book":                   "book",
	"state/Book/Sums":              "sheet",
	"state/Book/Sums/B2":           `"=1+2"`,
}

func TestTheStoredForm(t *testing.T) {
	s := newServer()
	r := open(t, s)
	r.do(func() {
		r.sell()
		r.Prices.Set("a/b", []int{5})
		r.Prices.Set("", nil)
		r.Tags.Add(point{1, 2})
		r.Queue.Append("first", "second")
		r.Names.Add("ada")
		r.order("ada").Paid.Set(true)
		sums, err := r.Book.AddSheet("Sums")
		require.NoError(t, errors.Join(err, sums.Set("B2", "=1+2")))
	})
	assert.Equal(t, versionOne, s.texts())

	old, c := newServer(), store.Change{Mark: store.Mark{ID: "old"}}
	for key, value := range versionOne {
		c.Rows = append(c.Rows, store.Row{Key: key, Value: []byte(value)})
	}
	old.apply(c)
	again := open(t, old)
	assert.Equal(t, text(t, r.shop), text(t, again.shop))
	assert.Equal(t, "3", again.Book.Sheet("Sums").Get("B2").String())
	assert.Equal(t, 1, old.writes(), "opening writes nothing")
}

func TestOnlyWhatChangedIsWritten(t *testing.T) {
	s := newServer()
	r := open(t, s)
	r.do(func() {
		for i := range 100 {
			r.Prices.Set(fmt.Sprint(i), []int{i})
			r.Queue.Append(fmt.Sprint(i))
			r.Names.Add(fmt.Sprint(i))
		}
	})
	r.do(func() { r.Prices.Set("7", nil); r.Prices.Set("8", []int{8}) })
	assert.Equal(t, []string{"Prices/7"}, s.lastKeys())
	r.do(func() { r.order("7").Paid.Set(true) })
	assert.Equal(t, []string{"Orders/7/Paid"}, s.lastKeys())
	for _, at := range []int{0, 50, 102} {
		r.do(func() { r.Queue.Insert(at, "new") })
		assert.Len(t, s.lastKeys(), 1)
	}
	before := s.writes()
	r.do(func() { r.Stock.Set(3); r.Stock.Set(10); r.Names.Len() })
	assert.Equal(t, before, s.writes())
}

func TestInsertingAgainAndAgainAtOnePlaceRewritesFewRows(t *testing.T) {
	const n = 2000
	s, rows := newServer(), 0
	r, other := open(t, s), open(t, s)
	r.do(func() { r.Queue.Append("first", "last") })
	for i := range n {
		r.do(func() { r.Queue.Insert(r.Queue.Len()/2, fmt.Sprint(i)) })
		rows += len(s.lastKeys())
	}
	assert.Less(t, rows, 20*n)
	assert.Equal(t, text(t, r.shop), text(t, other.synced().shop))
}

func TestAnUpdateCostsTheSameAmongManyComponents(t *testing.T) {
	allocations := func(n int) float64 {
		r := open(t, newServer())
		access.Graph(r).Audit(nil) // which visits every cell
		r.do(func() {
			for i := range n {
				r.Names.Add(fmt.Sprint(i))
			}
		})
		return testing.AllocsPerRun(10, func() {
			n++
			r.do(func() {
				r.Names.Add(fmt.Sprint(n))
				r.order("7").Lines.Set(0, fmt.Sprint(n))
				r.Queue.Append("x")
			})
		})
	}
	assert.Less(t, allocations(2000), 1.2*allocations(20))
}

func TestNothingSeesAnUpdateUntilItIsDurableAndTheGraphIsFreeMeanwhile(t *testing.T) {
	r := open(t, newServer())
	var seen, sales []int
	cells.NewAction(r, func() { seen = append(seen, r.Stock.Get()) })
	cells.Observe(r, r.sale, func(c cells.Change[int]) { sales = append(sales, c.New) })
	r.link.around = func(write func() (store.Mark, error)) (store.Mark, error) {
		var others sync.WaitGroup
		others.Go(func() {
			assert.Equal(t, 10, r.Stock.Get())
			assert.NoError(t, r.ready.TrySet(false))
		})
		others.Wait()
		assert.Equal(t, []int{10}, seen)
		assert.Empty(t, sales)
		return write()
	}
	calls := 0
	r.do(func() {
		calls++
		r.sell()
		r.sell()
		r.sale.Set(5)
		r.sale.Set(6)
		r.cursor.Set(4)
	})
	assert.Equal(t, []int{10, 8}, seen)
	assert.Equal(t, []int{5, 6}, sales)
	assert.Equal(t, []int{1, 11, 4}, []int{calls, r.Takings.Get(), r.cursor.Get()})
}

func TestAnEventIsLocalAndItsResultIsShared(t *testing.T) {
	s, told := newServer(), 0
	a, b := open(t, s), open(t, s)
	cells.Observe(b, b.sale, func(cells.Change[int]) { told++ })
	a.do(func() { a.sale.Set(5) })
	assert.Equal(t, 5, b.synced().Takings.Get())
	assert.Zero(t, told)
}

func TestAFailedUpdateLeavesNothing(t *testing.T) {
	s := newServer()
	r, full := open(t, s), errors.New("the disk is full")
	before := text(t, r.shop)
	change := func() { r.Names.Add("ada"); r.Queue.Append("x"); r.cursor.Set(1) }
	require.ErrorIs(t, r.try(func() { change(); r.Stock.Set(-1) }), errStock)
	assert.PanicsWithValue(t, "oops", func() { _ = r.try(func() { change(); panic("oops") }) })
	r.link.around = func(func() (store.Mark, error)) (store.Mark, error) { return store.Mark{}, full }
	require.ErrorIs(t, r.try(change), full)

	assert.Equal(t, before, text(t, r.shop))
	assert.Zero(t, r.cursor.Get())
	assert.Equal(t, 1, s.writes())
	r.do(change)
	assert.Equal(t, text(t, r.shop), text(t, open(t, s).shop))
}

func TestAWriteThatBypassesUpdateIsRefused(t *testing.T) {
	var failures []error
	r := open(t, newServer(), cells.OnError(func(err error) { failures = append(failures, err) }))
	r.do(func() { r.Names.Add("ada"); _, _ = r.Book.AddSheet("One") })
	before, g := text(t, r.shop), r.Graph()
	for name, write := range map[string]func(){
		"shop.Stock":   func() { r.Stock.Set(1) },
		"shop.Takings": func() { r.sale.Set(1) },
		"shop.Prices":  func() { r.Prices.Set("a", nil) },
		"shop.Queue":   func() { r.Queue.Append("a") },
		"order.Paid":   func() { r.order("ada").Paid.Set(true) },
		"shop.Book":    func() { g.Fail(r.Book.Sheet("One").Set("A1", "1")) },
		"shop.Double":  func() { g.Fail(json.Unmarshal([]byte(`{"Double": 1}`), r.shop)) },
	} {
		for _, call := range []func(func() error) error{g.Update, g.Batch} {
			err := call(func() error { write(); return nil })
			require.ErrorIs(t, err, store.ErrBypass, name)
			assert.ErrorContains(t, err, name)
		}
		assert.NoError(t, g.WhatIf(func() error { return g.Batch(func() error { write(); return nil }) }, nil), name)
	}
	r.Stock.Set(1)
	require.Len(t, failures, 1)
	require.ErrorIs(t, failures[0], store.ErrBypass)
	assert.Equal(t, before, text(t, r.shop))

	require.NoError(t, r.db.Close())
	require.NoError(t, r.Stock.TrySet(1), "it is a plain component again")
	require.ErrorIs(t, r.try(r.sell), store.ErrClosed)
	require.ErrorIs(t, r.db.Err(), store.ErrClosed)
	assert.True(t, r.link.closed)
}

func TestAnActionCannotChangeStoredState(t *testing.T) {
	s := newServer()
	r := open(t, s)
	var nested error
	cells.NewAction(r, func() {
		if r.Stock.Get() == 9 {
			nested = r.try(r.sell)
			r.Queue.Append("low")
		}
	})
	err := r.try(r.sell)
	require.ErrorIs(t, err, store.ErrBypass)
	require.ErrorIs(t, err, cells.ErrAfterCommit)
	require.ErrorContains(t, nested, "inside a transaction")
	assert.Equal(t, 9, open(t, s).Stock.Get())
	assert.Zero(t, r.Queue.Len())
}

func TestAnUpdateInAnotherJoinsIt(t *testing.T) {
	s := newServer()
	r := open(t, s)
	r.do(func() { r.do(r.sell); r.do(r.sell) })
	assert.Equal(t, []int{8, 2}, []int{r.Stock.Get(), s.writes()})
}

func TestAnUpdateCannotStartOrDisposeActions(t *testing.T) {
	r := open(t, newServer())
	action, scope := cells.NewAction(r, func() {}, cells.Named("printer")), cells.NewComponent(r)
	require.ErrorContains(t, r.try(action.Dispose), "cannot start or dispose printer")
	require.ErrorContains(t, r.try(scope.Dispose), "cannot start or dispose")
	require.ErrorContains(t, r.try(func() { cells.NewAction(r, func() {}) }), "cannot start or dispose")
}

func TestALoserRunsAgainOnTheNewState(t *testing.T) {
	s := newServer()
	a, b := open(t, s), open(t, s)
	a.link.around = func(write func() (store.Mark, error)) (store.Mark, error) {
		b.do(func() { b.Stock.Set(1) })
		return write()
	}
	var saw []int
	a.do(func() { saw = append(saw, a.Stock.Get()); a.sell() })
	assert.Equal(t, []int{10, 1}, saw)
	require.ErrorIs(t, b.try(b.sell), errStock)
}

func TestAnUpdateThatFailsOnAnOldStateRunsAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newServer()
		a, b := open(t, s), open(t, s)
		a.do(func() { a.Stock.Set(0) })
		b.synced()
		s.edit(func() { b.link.deaf = true })
		a.do(func() { a.Stock.Set(5) })
		b.do(func() {
			s.edit(func() { b.link.deaf = false })
			b.sell()
		})
		assert.Equal(t, 4, b.Stock.Get())
	})
}

func TestEachReplicaAppliesEachUpdateWholeAndInOrder(t *testing.T) {
	s := newServer()
	replicas, logs := []replica{open(t, s), open(t, s), open(t, s)}, make([][][2]int, 3)
	var writers sync.WaitGroup
	for i, r := range replicas {
		cells.NewAction(r, func() { logs[i] = append(logs[i], [2]int{r.Stock.Get(), r.Queue.Len()}) })
	}
	for _, r := range replicas {
		writers.Go(func() {
			for r.try(func() { r.sell(); r.Queue.Append("sold") }) == nil { //nolint:revive // the work is in the condition
			}
		})
	}
	writers.Wait()
	for i, r := range replicas {
		r.synced()
		require.Len(t, logs[i], 11)
		for n, seen := range logs[i] {
			assert.Equal(t, [2]int{10 - n, n}, seen)
		}
	}
}

func TestUndoWorksInAnUpdate(t *testing.T) {
	s := newServer()
	a, b := open(t, s), open(t, s)
	h, texts := undo.New(a.shop), []string{text(t, a.shop)}
	for seed := uint64(0); len(texts) < 30; seed++ {
		if a.db.Update(t.Context(), func() error { return edit(a.shop, seed) }) == nil && text(t, a.shop) != texts[len(texts)-1] {
			texts = append(texts, text(t, a.shop))
		}
	}
	require.ErrorIs(t, h.Undo(), store.ErrBypass)
	for _, want := range slices.Backward(texts[:len(texts)-1]) {
		for text(t, a.shop) != want { // a step may change only the order of keys, or be sure to
			require.NoError(t, a.db.Update(t.Context(), h.Undo))
		}
		require.Equal(t, want, text(t, b.synced().shop))
	}
	for h.CanRedo() {
		require.NoError(t, a.db.Update(t.Context(), h.Redo))
	}
	assert.Equal(t, texts[len(texts)-1], text(t, open(t, s).shop))
}

func TestTheLoadIsNoStepToUndo(t *testing.T) {
	s, early := newServer(), newShop(t)
	r, h := open(t, s), undo.New(early)
	r.do(r.sell)
	db := openOn(t, &link{server: s}, early)
	require.ErrorIs(t, db.Update(t.Context(), h.Undo), undo.ErrEmpty)
	assert.Equal(t, 9, early.Stock.Get())
}

func TestJSONLoadsInAnUpdate(t *testing.T) {
	s, source := newServer(), newShop(t)
	for seed := range uint64(30) {
		_ = source.Graph().Batch(func() error { return edit(source, seed) }) // some fail on purpose
	}
	r := open(t, s)
	require.NoError(t, r.db.Update(t.Context(), func() error { return json.Unmarshal([]byte(text(t, source)), r.shop) }))
	assert.Equal(t, text(t, source), text(t, r.shop))
	assert.Equal(t, text(t, source), text(t, open(t, s).shop))
}

func TestAStartingValueThatDiffersEachTimeIsStored(t *testing.T) {
	type tickets struct {
		cells.Component
		Names *collections.Set[string]
		Codes *collections.View[string, *cells.Value[int]]
	}
	s, next := newServer(), 0
	start := func() (*tickets, *store.DB) {
		c := build(cells.Build(cells.New(), func(c *tickets) {
			c.Names = collections.NewSet(c, "first")
			c.Codes = collections.Components(c, c.Names, func(s cells.Scope, _ string, _ cells.Cell[struct{}]) *cells.Value[int] {
				next++
				return cells.NewValue(s, next)
			})
		}))
		return c, openOn(t, &link{server: s}, c)
	}
	a, db := start()
	var given int
	require.NoError(t, db.Update(t.Context(), func() error {
		a.Names.Add("second")
		code, _ := a.Codes.Get("second")
		given = code.Get()
		return nil
	}))
	b, _ := start()
	for _, c := range []*tickets{a, b} {
		data, err := json.Marshal(c.Codes)
		require.NoError(t, err)
		assert.JSONEq(t, fmt.Sprintf(`{"first": 1, "second": %d}`, given), string(data))
	}
}

func TestWhatCouldNotBeLoadedIsNotStored(t *testing.T) {
	type secret struct{ n int }
	type odd struct {
		cells.Component
		Ratio *cells.Value[float64]
		Err   *cells.Value[fmt.Stringer]
		Keys  *collections.Set[secret]
		Parts *collections.View[int, *cells.Value[int]]
		Sheet *sheet.Sheet
		Items *collections.List[[]*secret]
		local *collections.Set[int]
	}
	c := build(cells.Build(cells.New(), func(c *odd) {
		c.Ratio, c.Err, c.Sheet = cells.NewValue(c, 0.0), cells.NewValue[fmt.Stringer](c, nil), sheet.New(c)
		c.Items = collections.NewList[[]*secret](c)
		c.Keys, c.local = collections.NewSet[secret](c), collections.NewSet[int](c)
		c.Parts = collections.Components(c, c.local, func(s cells.Scope, _ int, _ cells.Cell[struct{}]) *cells.Value[int] { return cells.NewValue(s, 0) })
	}))
	s := newServer()
	db := openOn(t, &link{server: s}, c)
	for reason, write := range map[string]func(){
		"cannot save Ratio":                                func() { c.Ratio.Set(math.NaN()) },
		"Err: its JSON could not be loaded":                func() { c.Err.Set(json.Number("1")) },
		"cannot be a key in a store":                       func() { c.Keys.Add(secret{1}) },
		"the field n of store_test.secret is not exported": func() { c.Items.Append([]*secret{{}, {1}}) },
		"that its key comes from too":                      func() { c.local.Add(1) },
		"A1: a Go function cannot be stored;":              func() { _ = c.Sheet.SetFunc("A1", func() (v sheet.Value) { return v }) },
	} {
		require.ErrorContains(t, db.Update(t.Context(), func() error { write(); return nil }), reason)
	}
	require.ErrorIs(t, c.Graph().Update(func() error { c.local.Add(1); return nil }), store.ErrBypass)
	assert.Equal(t, 1, s.writes())
}

func TestACellThatIsNotStoredCannotPullTheWriterApart(t *testing.T) {
	s := newServer()
	r := open(t, s)
	cells.NewConstraint(r, func() error {
		if r.cursor.Get() > 0 && !r.ready.Get() {
			return errors.New("not ready")
		}
		return nil
	})
	r.link.around = func(write func() (store.Mark, error)) (store.Mark, error) {
		r.ready.Set(false)
		return write()
	}
	err := r.try(func() { r.sell(); r.cursor.Set(1) })
	require.ErrorIs(t, err, cells.ErrAfterCommit)
	require.ErrorContains(t, err, "not ready")
	assert.Equal(t, text(t, open(t, s).shop), text(t, r.shop))
	assert.Equal(t, 9, r.Stock.Get())
}

func TestMisuseIsNamed(t *testing.T) {
	r, ctx := open(t, newServer()), t.Context()
	type empty struct{ cells.Component }
	for reason, component := range map[string]cells.Scope{
		"cells.Build has made":  r.Graph(),
		"not nil":               (*shop)(nil),
		"it has no state":       build(cells.Build(r, func(*empty) {})),
		"is in a store already": r.shop,
	} {
		backend := &link{server: newServer()}
		_, err := store.Open(ctx, backend, component)
		require.ErrorContains(t, err, reason)
		assert.True(t, backend.closed)
	}
	require.ErrorContains(t, r.db.Update(ctx, nil), "not nil")
	r.Graph().View(func() {
		assert.ErrorContains(t, r.db.Sync(ctx), "inside a transaction")
		assert.ErrorContains(t, r.db.Close(), "inside a transaction")
	})
	ended, cancel := context.WithCancel(ctx)
	cancel()
	require.ErrorIs(t, r.db.Update(ended, func() error { r.sell(); return nil }), context.Canceled)
	r.do(func() { r.Names.Add("ada") })
	r.Dispose()
	require.ErrorIs(t, r.try(r.sell), cells.ErrDisposed)
	assert.NotNil(t, open(t, r.link.server).order("ada"), "disposal removes nothing from the store")
}

func TestTwoStoresShareAGraph(t *testing.T) {
	type shard struct {
		cells.Component
		N *cells.Value[int]
	}
	g := cells.New()
	define := func(s *shard) { s.N = cells.NewValue(s, 1) }
	a, b := build(cells.Build(g, define)), build(cells.Build(g, define))
	sum := cells.NewRule(g, func() int { return a.N.Get() + b.N.Get() })
	dbA, dbB := openOn(t, &link{server: newServer()}, a), openOn(t, &link{server: newServer()}, b)
	require.NoError(t, dbA.Update(t.Context(), func() error { return a.N.TrySet(2) }))
	require.NoError(t, dbB.Update(t.Context(), func() error { return b.N.TrySet(3) }))
	require.ErrorIs(t, dbA.Update(t.Context(), func() error { return b.N.TrySet(4) }), store.ErrBypass)
	assert.Equal(t, 5, sum.Get())
}
