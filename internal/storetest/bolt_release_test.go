package storetest

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/store"
)

type ticket struct {
	Holder string
	Price  int
}

type stall struct {
	cells.Component `json:"-"`

	Open  *cells.Value[bool]
	Sales *collections.List[int]
}

type fair struct {
	cells.Component `json:"-"`

	Name    *cells.Value[string]
	Tickets *collections.Map[int, ticket]
	Queue   *collections.List[string]
	Book    *sheet.Book
	Gate    *stall
	Traders *collections.Set[string]
	Stalls  *collections.View[string, *stall]
}

func newStall(s cells.Scope) *stall {
	made, _ := cells.Build(s, func(s *stall) { s.Open, s.Sales = cells.NewValue(s, false), collections.NewList[int](s) })
	return made
}

func newFair() (*fair, error) {
	return cells.Build(cells.New(), func(f *fair) {
		f.Name, f.Tickets = cells.NewValue(f, ""), collections.NewMap[int, ticket](f, nil)
		f.Queue, f.Book = collections.NewList[string](f), sheet.NewBook(f)
		f.Gate, f.Traders = newStall(f), collections.NewSet[string](f)
		f.Stalls = collections.Components(f, f.Traders, func(s cells.Scope, _ string, _ cells.Cell[struct{}]) *stall { return newStall(s) })
	})
}

// fillFair makes the updates with which release 6d59414 wrote testdata/6d59414.db.
func fillFair(f *fair, do func(func() error)) {
	do(func() error {
		f.Name.Set("Spring fair")
		for n := range 120 {
			f.Tickets.Set(n, ticket{"Ada", n})
		}
		f.Queue.Append("first", "last")
		f.Gate.Open.Set(true)
		f.Traders.Add("pies/tarts")
		f.Traders.Add("gone")
		return nil
	})
	do(func() error {
		f.Tickets.Delete(7)
		f.Queue.Insert(1, "middle")
		f.Traders.Remove("gone")
		pies, _ := f.Stalls.Get("pies/tarts")
		pies.Sales.Append(3, 4)
		sums, err := f.Book.AddSheet("Sums")
		if err != nil {
			return err
		}
		return sums.Set("B2", "=1+2")
	})
}

func TestAFileOfTheFirstReleaseOpensWholeAndTakesAnUpdate(t *testing.T) {
	data, err := os.ReadFile("testdata/6d59414.db")
	require.NoError(t, err)
	p := fileWith(t, data)
	want, err := newFair()
	require.NoError(t, err)
	fillFair(want, func(fn func() error) { require.NoError(t, want.Graph().Batch(fn)) })
	text := func(f *fair) string {
		data, err := json.Marshal(f)
		require.NoError(t, err)
		return string(data)
	}
	for range 2 {
		f, err := newFair()
		require.NoError(t, err)
		db, err := store.Open(t.Context(), p.dial(t), f)
		require.NoError(t, err)
		assert.Equal(t, text(want), text(f))
		assert.Equal(t, "3", f.Book.Sheet("Sums").Get("B2").String())
		require.NoError(t, db.Update(t.Context(), func() error { f.Queue.Insert(1, "new"); return nil }))
		want.Queue.Insert(1, "new")
		require.NoError(t, db.Close())
	}
}
