package inspect_test

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/inspect"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

// why returns a chain on one line, with @ for each place in a test file.
func why(r *inspect.Recorder, c cells.AnyCell) string {
	return strings.ReplaceAll(regexp.MustCompile(` \(\w+_test.go:\d+\)`).ReplaceAllString(r.Why(c).String(), "@"), "\n", "; ")
}

func TestWhyFollowsTheSourceThatChangedAndGoesThroughActions(t *testing.T) {
	g := cellstest.New(t)
	a, b, copied := cells.NewValue(g, 1, cells.Named("a")), cells.NewValue(g, 1, cells.Named("b")), cells.NewValue(g, 0, cells.Named("copied"))
	sum := cells.NewRule(g, func() int { return a.Get() + b.Get() }, cells.Named("sum"))
	big := cells.NewRule(g, func() bool { return copied.Get() > 99 }, cells.Named("big"))
	r, inside := inspect.Record(g), ""
	var copier *cells.Action
	copier = cells.NewAction(g, func() { copied.Set(sum.Get()); inside = why(r, copier) }, cells.Named("copier"))
	assert.Equal(t, "nothing recorded", why(r, sum))

	a.Set(2)
	b.Set(5)
	assert.Equal(t, "b@ set: 1 -> 5; sum@ ran: 3 -> 7; copier@ ran", inside)
	assert.Equal(t, inside+"; copied@ set: 3 -> 7; big@ ran: still false", why(r, big))

	require.NoError(t, g.Update(func() error { b.Set(6); a.Set(3); return nil }))
	assert.Equal(t, "a@ set: 2 -> 3; sum@ ran: 7 -> 9 (also for b)", why(r, sum))
	sum.Refresh()
	assert.Equal(t, "sum@ ran: still 9", why(r, sum))
}

func TestARuleMadeOfAMethodIsTheUsersOwn(t *testing.T) {
	g := cellstest.New(t)
	r, x := inspect.Record(g), cells.NewValue(g, 1)
	end := cells.NewRule(g, cells.NewRule(g, x.Get).Get)
	x.Set(2)
	assert.Len(t, r.Why(end), 3)
}

func TestWhyKnowsLazyRulesAndEvents(t *testing.T) {
	g := cellstest.New(t)
	r, paid := inspect.Record(g), cells.NewReceiver(g, 0, cells.Named("paid"))
	total := cells.NewRuleFrom(g, 0, func(prev int) int { return prev + paid.Get() }, cells.Named("total"))
	now := cells.NewRule(g, func() int { return paid.Get() }, cells.Named("now"))
	lazy := cells.NewRule(g, func() int { return -total.Get() }, cells.Named("lazy"), cells.Lazy())
	lazy.Get()
	paid.Set(5)
	lazy.Get()
	assert.Equal(t, "paid@ set: at rest -> 5; total@ ran: 0 -> 5; lazy@ ran: 0 -> -5", why(r, lazy))
	assert.Equal(t, "paid@ set: at rest -> 5; total@ ran: 0 -> 5", why(r, total))
	assert.Equal(t, "paid@ set: at rest -> 5", why(r, paid))
	assert.Equal(t, "paid@ set: at rest -> 5; paid reset: 5 -> at rest; now@ ran: 5 -> 0", why(r, now))
}

func TestWhyKnowsAFallback(t *testing.T) {
	g := cellstest.New(t)
	closed := cells.NewValue(g, false, cells.Named("closed"))
	var b *cells.Rule[int]
	a := cells.NewRule(g, func() int {
		if closed.Get() {
			return b.Get()
		}
		return 0
	}, cells.Named("a"), cells.OnCycle(-1))
	b = cells.NewRule(g, a.Get, cells.OnCycle(0))
	r := inspect.Record(g)
	closed.Set(true)
	assert.Equal(t, "closed@ set: false -> true; a@ ran: 0 -> -1", why(r, a))
}

func TestWhyGoesThroughCollectionsAndSheets(t *testing.T) {
	type shop struct {
		cells.Component
		Stock *collections.Map[string, int]
		Total cells.Cell[int]
	}
	g := cellstest.New(t)
	s, err := cells.Build(g, func(s *shop) {
		s.Stock = collections.NewMap(s, map[string]int{"nut": 1})
		s.Total = collections.Sum(s, collections.Filter(s, s.Stock, func(_ string, n int) bool { return n > 0 }))
	})
	grid, r := sheet.New(g), inspect.Record(g)
	require.NoError(t, errors.Join(err, grid.Set("A1", "1"), grid.Set("A2", "=A1*2")))
	action := cells.NewAction(g, func() { grid.Get("A2") }, cells.Named("show"))
	s.Stock.Set("bolt", 2)
	require.NoError(t, grid.Set("A1", "4"))
	assert.Equal(t, "shop.Stock@ set: at rest -> put bolt; Filter #4@ ran; shop.Total@ ran: 1 -> 3", why(r, s.Total))
	assert.Equal(t, `the edits of a sheet@ set: at rest -> "4" in A1; the contents of a sheet@ ran; `+
		"Sheet1!A1@ ran: 1 -> 4; Sheet1!A2@ ran: 2 -> 8; show@ ran", why(r, action))
}

func TestWhyNamesTheKey(t *testing.T) {
	g := cellstest.New(t)
	s, r := newShop(g), inspect.Record(g)
	action := cells.NewAction(g, func() { s.Stock.Get("nut") }, cells.Named("show"))
	require.NoError(t, g.Update(func() error {
		s.Stock.Delete("nut")
		s.Stock.Set("washer", 3)
		return nil
	}))
	const edit = "shop.Stock@ set: at rest -> delete nut, and 1 more"
	assert.Equal(t, edit, why(r, s.Stock))
	assert.Equal(t, edit+"; shop.Stock[nut] ran: 1 -> absent; show@ ran", why(r, action))

	s.Limit.Set(2)
	assert.Regexp(t, `^shop.Limit@ set: 5 -> 2; shop.Low\[\w+\]@ ran; shop.Low@ ran; shop.Short@ ran: 1 -> 0$`, why(r, s.Short))
}

func TestASecretStaysHiddenInsideTheLibrarysOwnCells(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := cells.New()
		defer g.Dispose()
		r, key, keys := inspect.Record(g), cells.NewValue[secret](g, ""), collections.NewMap(g, map[int]secret{1: ""})
		sorted, calm := collections.Sorted(g, keys, cmp.Compare), async.Debounce(g, key, time.Second)
		loaded := async.Load(g, key.Get, func(_ context.Context, k secret) (secret, error) { return k, nil })
		readers := []cells.AnyCell{
			cells.NewAction(g, func() { keys.Get(1) }), cells.NewAction(g, func() { sorted.At(0) }), calm, loaded,
		}
		keys.Set(1, "hunter2")
		key.Set("hunter2")
		time.Sleep(time.Minute)
		for _, c := range readers {
			assert.Contains(t, why(r, c), "hidden")
			assert.NotContains(t, why(r, c), "hunter2")
		}
		assert.NotContains(t, get(t, g, inspect.Handler(g), "cell=&internals=true"), "hunter2")
	})
}

func TestUndoneWorkIsRecordedAndExplainsNothing(t *testing.T) {
	g := cellstest.New(t)
	order := newOrder(g)
	cells.NewConstraint(g, func() error { return map[bool]error{true: errors.ErrUnsupported}[order.Total.Get() > 100] })
	r := inspect.Record(g)
	order.Count.Set(4)
	require.Error(t, order.Count.TrySet(9))
	require.NoError(t, g.WhatIf(func() error { return order.Count.TrySet(1) }, nil))
	require.Error(t, g.WhatIf(func() error { return order.Count.TrySet(9) }, nil))
	r.Stop()
	order.Count.Set(2)

	assert.Equal(t, "Order.Count@ set: 3 -> 4; Order.Total@ ran: 60 -> 80", why(r, order.Total))
	all := r.Transactions()
	require.Len(t, all, 2)
	assert.Equal(t, 2, all[1].Runs)
	require.ErrorIs(t, all[1].Err, errors.ErrUnsupported)
}

func TestEachRuleIsChargedItsOwnTimeAndTheLogComesAfterRelease(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, log := cellstest.New(t), ""
		x := cells.NewValue(g, 0, cells.Named("x\nlevel=ERROR"))
		inner := cells.NewRule(g, func() int { time.Sleep(3 * time.Second); return x.Get() }, cells.Named("inner"), cells.Lazy())
		cells.NewRule(g, func() int { time.Sleep(time.Second); return x.Get() + inner.Get() }, cells.Named("outer"))
		r := inspect.Record(g, inspect.Keep(2), inspect.Log(slog.New(slog.NewTextHandler(writerFunc(func(p []byte) (int, error) {
			assert.False(t, g.InTransaction())
			_, log, _ = strings.Cut(string(p), " ")
			return len(p), nil
		}), nil))))
		for i := range 5 {
			x.Set(i + 1)
		}
		assert.Equal(t, []inspect.Cost{{"inner", 2, 6 * time.Second}, {"outer", 2, 2 * time.Second}}, r.Costliest(9))
		assert.Equal(t, r.Costliest(9)[:1], r.Costliest(1))
		assert.Equal(t, `level=INFO msg="cells: transaction" number=5 writes="[x\\nlevel=ERROR]" runs=2 took=4s `+
			`rules="[{Cell:inner Runs:1 Time:3s} {Cell:outer Runs:1 Time:1s}]"`+"\n", log)
	})
}

func TestTheRecordLetsGoOfWhatItHasDropped(t *testing.T) {
	g := cells.New()
	r, x := inspect.Record(g, inspect.Keep(3)), cells.NewValue(g, 0)
	rule := cells.NewRule(g, x.Get)
	rule.Dispose()
	gone := weak.Make(rule)
	for i := range 3 {
		x.Set(i + 1)
	}
	runtime.GC()
	assert.Nil(t, gone.Value())
	assert.Len(t, r.Transactions(), 3)
}

func TestOneHugeTransactionIsBoundedToo(t *testing.T) {
	g := cells.New(cells.MaxPulses(1e6))
	r := inspect.Record(g)
	counter := cells.NewRuleFrom(g, 0, func(n int) int {
		if n < 259_999 {
			g.Repeat()
		}
		return n + 1
	})
	record := r.Transactions()[0]
	assert.Equal(t, []int{260_000, 250_000, 250_000}, []int{record.Runs, record.Rules[0].Runs, r.Costliest(1)[0].Runs})
	assert.Equal(t, "10000", r.Why(counter)[0].Old)
}
