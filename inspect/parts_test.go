package inspect_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/inspect"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

func TestAComponentIsShownWithItsKey(t *testing.T) {
	type item struct {
		cells.Component
		Count cells.Cell[int]
	}
	g := cellstest.New(t)
	s := newShop(g)
	collections.Components(g, s.Stock, func(s cells.Scope, _ string, n cells.Cell[int]) *item {
		it, _ := cells.Build(s, func(it *item) {
			it.Count = cells.NewRule(it, n.Get)
			cells.NewRule(it, it.Count.Get, cells.Named("copy"))
		})
		return it
	})
	assert.Subset(t, labels(t, g), []string{"item[nut].Count=1", "item[bolt].Count=9", "copy [nut]=1"})
	h := inspect.Handler(g)
	assert.Contains(t, get(t, g, h, "cell="), `"Name":"item[nut]","Box":""`)
	assert.Equal(t, 1, strings.Count(get(t, g, h, "search=[nut].count"), `"ID":"r`))
	assert.Equal(t, 2, strings.Count(get(t, g, h, "search=item.count"), `"ID":"r`))
}

func TestAStructureIsChargedForItsParts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := cellstest.New(t)
		limit, stock := cells.NewValue(g, 0), collections.NewMap(g, map[string]int{"nut": 1, "bolt": 2, "pin": 3})
		view := collections.Filter(g, stock, func(_ string, n int) bool { time.Sleep(time.Second); return n < limit.Get() })
		cells.NewRule(g, func() int { time.Sleep(2 * time.Second); return limit.Get() }, cells.Named("slow"))
		r := inspect.Record(g)
		limit.Set(9)

		want := []inspect.Cost{{view.Name(), 4, 3 * time.Second}, {"slow", 1, 2 * time.Second}}
		assert.Equal(t, want, r.Costliest(9))
		assert.Equal(t, want, r.Transactions()[0].Rules)
		assert.Contains(t, get(t, g, inspect.Handler(g), "cell=&internals=true"), `[nut]","Note":"1s in 1 run"`)
	})
}

func TestTimersAndSheetsShowNoParts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := cells.New()
		defer g.Dispose()
		inspect.Record(g)
		on := cells.NewValue(g, true, cells.Named("on"))
		held := async.Held(g, on, time.Second)
		async.Debounce(g, on, time.Second)
		async.Throttle(g, on, time.Second)
		async.Deadline(g, cells.Constant(time.Now().Add(time.Second)))
		async.Publish(g, held.Get)
		async.Load(g, on.Get, func(context.Context, bool) (int, error) { return 1, nil }, cells.Lazy()).Get()
		grid := sheet.New(g)
		require.NoError(t, errors.Join(grid.Set("A1", "=1"), grid.Set("B1", "=SUM(A1:A5000)+C1+MATCH(1,A1:A5000,0)")))
		grid.Get("B1")
		time.Sleep(time.Minute)

		var names []string
		for _, label := range labels(t, g) {
			names = append(names, label[:strings.IndexAny(label, " =")])
		}
		assert.ElementsMatch(t, []string{
			"on", "async.Held", "async.Debounce", "async.Throttle", "async.Deadline", "async.Publish", "async.Load", "Sheet1!A1", "Sheet1!B1",
		}, names)
		h := inspect.Handler(g)
		assert.NotContains(t, get(t, g, h, "search=timer"), "timer of")
		for _, query := range []string{"cell=", "search="} {
			assert.NotRegexp(t, `fetch of|sum of|keys of|filled|part of`, get(t, g, h, query))
		}
		for _, query := range []string{"cell=", "search=timer"} {
			assert.Contains(t, get(t, g, h, query+"&internals=true"), "the timer of async.Held")
		}
	})
}
