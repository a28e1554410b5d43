package sheet_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

// enterInBatch is enter, as one batch.
func enterInBatch(t *testing.T, g *cells.Graph, s *sheet.Sheet, edits ...string) {
	t.Helper()
	require.NoError(t, g.Batch(func() error { enter(t, s, edits...); return nil }))
}

// listen returns what each call of a listener is told.
func listen(g *cells.Graph, s *sheet.Sheet) *[]string {
	calls := new([]string)
	s.OnChange(g, func(changes []sheet.Change) { *calls = append(*calls, fmt.Sprint(changes)) })
	return calls
}

func TestInABatchEachEditIsReadableAtOnce(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "A1", "1", "B1", "=SUM(A:A)", "B2", "=Other!A1")
	assert.Equal(t, "1 #REF!", shows(s, "B1", "B2"))
	require.ErrorIs(t, g.Batch(func() error {
		enter(t, s, "A2", "=A1*10")
		assert.Equal(t, "10 11", shows(s, "A2", "B1"))
		enter(t, s, "A1", "")
		assert.Equal(t, "0 0", shows(s, "A2", "B1"))
		enter(t, s, "A1", "=B1")
		assert.Equal(t, []string{"A1", "B1"}, s.Loop("A1"))
		other, err := s.Book().AddSheet("Other")
		require.NoError(t, err)
		enter(t, other, "A1", "7")
		assert.Equal(t, "7", shows(s, "B2"))
		return errors.ErrUnsupported
	}), errors.ErrUnsupported)
	assert.Equal(t, "1  1 #REF!", shows(s, "A1", "A2", "B1", "B2"))
	enter(t, s, "A1", "2")
	assert.Equal(t, "2", shows(s, "B1"))
}

func TestAListenerHearsTheNetChangeOfABatch(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "A1", "1", "A2", "=A1*2", "A3", "3", "A4", "4")
	calls := listen(g, s)
	enterInBatch(t, g, s, "A1", "5", "A3", "", "A5", "x", "A1", "1", "A3", "3", "A5", "")
	assert.Empty(t, *calls)
	enterInBatch(t, g, s, "A1", "5", "A1", "6", "A3", "9", "A3", "3", "A4", "=2+2")
	assert.Equal(t, []string{"[{A1 1 6} {A2 2 12} {A4 4 4}]"}, *calls)
}

func TestAListenerHearsNothingOfTheBatchOfAFailedAction(t *testing.T) {
	g := cellstest.New(t)
	s, start := sheet.New(g), cells.NewReceiver(g, false)
	one := func() sheet.Value { return sheet.Number(1) }
	require.NoError(t, errors.Join(s.SetFunc("B1", one), s.Set("B2", "2")))
	cells.Observe(g, start, func(cells.Change[bool]) {
		require.NoError(t, g.Batch(func() error { return errors.Join(s.SetFunc("B1", one), s.Set("B2", "")) }))
		panic("no")
	})
	calls := listen(g, s)
	require.ErrorIs(t, g.Update(func() error { start.Set(true); return s.Set("A1", "1") }), cells.ErrAfterCommit)
	require.NoError(t, s.SetFunc("B1", one))
	assert.Equal(t, []string{"[{A1  1}]", "[{B1 1 1}]"}, *calls)
}

func TestEditsThatAreSetBackWakeNoAction(t *testing.T) {
	for name, read := range map[string]func(*sheet.Sheet) string{
		"cells":     func(s *sheet.Sheet) string { return shows(s, "A1", "A2") },
		"inputs":    func(s *sheet.Sheet) string { return s.Input("A1") + " " + s.Input("A2") },
		"a block":   func(s *sheet.Sheet) string { return s.Block("A1:A9").Sum().String() },
		"a formula": func(s *sheet.Sheet) string { return shows(s, "B1") },
	} {
		t.Run(name, func(t *testing.T) {
			g := cellstest.New(t)
			s := sheet.New(g)
			enter(t, s, "A1", "1", "B1", "=SUM(A:A)")
			var seen []string
			cells.NewAction(g, func() { seen = append(seen, read(s)) })
			enterInBatch(t, g, s, "A1", "2", "A1", "1")
			enterInBatch(t, g, s, "A1", "", "A1", "1")
			enterInBatch(t, g, s, "A2", "2", "A2", "3", "A2", "")
			assert.Len(t, seen, 1)

			for i, edits := range [][]string{{"A1", "", "A1", "4"}, {"A2", "2", "A2", "3"}, {"A1", "5", "A1", ""}, {"A1", "6"}} {
				enterInBatch(t, g, s, edits...)
				assert.Equal(t, []string{read(s)}, seen[i+1:])
			}
		})
	}
}

func TestABatchKeepsNothingOfTheCellsThatItCleared(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "B1", "=SUM(A:A)")
	shows(s, "B1")
	count := func() (n int) {
		for range access.Graph(g).Tree().Cells() {
			n++
		}
		return n
	}
	before := count()
	enter(t, s, "A1", "1", "C1", "never read")
	enterInBatch(t, g, s, "A2", "=Z9", "A1", "", "A2", "", "C1", "")
	assert.Equal(t, before, count())
}

func TestABatchMayEditASheetFromAListenerOrInWhatIf(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "A1", "1", "B1", "=A1*2")
	s.OnChange(g, func(changes []sheet.Change) {
		if changes[0].Addr == "A1" {
			enterInBatch(t, g, s, "C1", "", "C1", "was "+changes[0].Old.String())
		}
	})
	calls := listen(g, s)
	require.NoError(t, g.WhatIf(func() error { enterInBatch(t, g, s, "A1", "", "A1", "4"); return nil }, func() {
		assert.Equal(t, "8", shows(s, "B1"))
	}))
	enter(t, s, "A1", "2")
	enterInBatch(t, g, s, "A1", "3")
	assert.Equal(t, []string{"[{A1 1 2} {B1 2 4}]", "[{C1  was 1}]", "[{A1 2 3} {B1 4 6}]", "[{C1 was 1 was 2}]"}, *calls)
}

func TestInABatchADisposedSheetRefusesEditsAtOnce(t *testing.T) {
	g := cellstest.New(t)
	part := cells.NewComponent(g)
	s := sheet.New(part)
	require.ErrorIs(t, g.Batch(func() error { part.Dispose(); return s.Set("A1", "1") }), cells.ErrDisposed)
	enter(t, s, "A1", "2")
	assert.Equal(t, "2", shows(s, "A1"))
}
