package sheet_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/undo"
)

type workbook struct {
	cells.Component `json:"-"`
	Book            *sheet.Book
}

func newWorkbook(t *testing.T) (*workbook, *sheet.Sheet, *undo.History) {
	t.Helper()
	w, err := cells.Build(cellstest.New(t), func(w *workbook) { w.Book = sheet.New(w).Book() })
	require.NoError(t, err)
	return w, w.Book.Sheet("Sheet1"), undo.New(w)
}

func saved(t *testing.T, v any) string {
	t.Helper()
	data, err := json.Marshal(v)
	require.NoError(t, err)
	return string(data)
}

var errNo = errors.New("no")

func TestUndoPutsBackWhatWasEntered(t *testing.T) {
	w, s, h := newWorkbook(t)
	rate := cells.NewValue(w, 2.0)
	require.NoError(t, s.SetFunc("A1", func() sheet.Value { return sheet.Number(rate.Get()) }))
	require.NoError(t, s.SetValue("A2", sheet.Error("too late")))
	enter(t, s, "A2", "#VALUE!", "A1", "5")
	require.NoError(t, errors.Join(h.Undo(), h.Undo()))
	rate.Set(3)
	assert.Equal(t, "3", shows(s, "A1"))
	require.ErrorContains(t, s.Get("A2").Err(), "too late")

	w.Dispose()
	require.Error(t, h.Undo())
	assert.Equal(t, "3 #VALUE!", shows(s, "A1", "A2"))
}

func TestWhatComesToNothingIsNoStep(t *testing.T) {
	w, s, h := newWorkbook(t)
	g := w.Graph()
	require.NoError(t, errors.Join(s.Set("A1", "1"), s.SetValue("A2", sheet.Error("x")), h.Clear()))
	setBack := func() error {
		return errors.Join(s.Set("A1", ""), s.Set("B1", "2"), s.Set("A2", "3"), s.Set("A1", "1"), s.Set("B1", ""), s.SetValue("A2", sheet.Error("x")))
	}
	edit := func() error {
		_, err := w.Book.AddSheet("Other")
		return errors.Join(err, s.Set("A1", "9"))
	}
	require.NoError(t, errors.Join(g.Update(setBack), g.Batch(setBack), s.SetDefault(sheet.Number(0))))
	require.ErrorIs(t, g.Batch(func() error { return errors.Join(edit(), errNo) }), errNo)
	require.NoError(t, g.WhatIf(edit, nil))
	assert.False(t, h.CanUndo())
	assert.Nil(t, w.Book.Sheet("Other"))
}

func TestUndoTakesBackAddSheet(t *testing.T) {
	w, s, h := newWorkbook(t)
	enter(t, s, "A1", "=Rates!A1+1", "A2", "=SUM(Rates!A:A)")
	found := cells.NewRule(w, func() bool { return w.Book.Sheet("rates") != nil })
	rates, err := w.Book.AddSheet("Rates")
	require.NoError(t, errors.Join(err, rates.Set("A1", "4")))
	assert.Equal(t, "5 4", shows(s, "A1", "A2"))

	require.NoError(t, errors.Join(h.Undo(), h.Undo()))
	assert.Equal(t, "#REF! #REF!", shows(s, "A1", "A2"))
	assert.False(t, found.Get())
	require.ErrorContains(t, rates.Set("A1", "1"), "not in its book")

	require.NoError(t, errors.Join(h.Redo(), h.Redo()))
	assert.Equal(t, "5 4", shows(s, "A1", "A2"))
	assert.Same(t, rates, w.Book.Sheet("Rates"))
}

func TestAFieldWithOneSheetCoversThatAlone(t *testing.T) {
	type page struct {
		cells.Component `json:"-"`
		Sheet           *sheet.Sheet
	}
	p, err := cells.Build(cellstest.New(t), func(p *page) { p.Sheet = sheet.New(p) })
	require.NoError(t, err)
	h, s := undo.New(p), p.Sheet
	_, err = s.Book().AddSheet("Other")
	require.NoError(t, errors.Join(err, s.Set("Other!A1", "1")))
	assert.False(t, h.CanUndo())
	require.NoError(t, p.Graph().Update(func() error { return errors.Join(s.Set("A1", "2"), s.Set("Other!A1", "3")) }))
	require.NoError(t, h.Undo())
	assert.Equal(t, " 3", shows(s, "A1", "Other!A1"))
}

func TestRandomEditsOfBooksThatComeAndGoAreUndoneAndRedone(t *testing.T) {
	type part struct {
		cells.Component `json:"-"`
		Book            *sheet.Book
		Notes           *sheet.Sheet
	}
	type shelf struct {
		cells.Component `json:"-"`
		Keys            *collections.Set[int]
		Parts           *collections.View[int, *part]
	}
	for seed := range uint64(cellstest.Size(10, 30)) {
		r, g := rand.New(rand.NewPCG(seed, 0)), cellstest.New(t)
		d, err := cells.Build(g, func(d *shelf) {
			d.Keys = collections.NewSet[int](d)
			d.Parts = collections.Components(d, d.Keys, func(s cells.Scope, _ int, _ cells.Cell[struct{}]) *part {
				p, _ := cells.Build(s, func(p *part) { p.Book, p.Notes = sheet.New(p).Book(), sheet.New(p) })
				return p
			})
		})
		require.NoError(t, err)
		edit := func() error {
			key, name := r.IntN(2), []string{"Sheet1", "X", "Y"}[r.IntN(3)]
			addr, input := sheet.Addr(1+r.IntN(2), 1), []string{"", "1", "=X!A1+1", "=SUM(Y!A:A)", "=A2"}[r.IntN(5)]
			switch p, ok := d.Parts.Get(key); {
			case !ok:
				d.Keys.Add(key)
			case r.IntN(8) == 0:
				d.Keys.Remove(key)
			case r.IntN(4) == 0:
				return p.Notes.Set(addr, input)
			case p.Book.Sheet(name) == nil:
				_, err := p.Book.AddSheet(name)
				return err
			default:
				return p.Book.Sheet(name).Set(addr, input)
			}
			return nil
		}
		look := func() string {
			text := saved(t, d)
			for _, p := range d.Parts.All() {
				text += fmt.Sprintln(shows(p.Book.Sheet("Sheet1"), "A1", "A2", "X!A1", "Y!A2"))
			}
			return text
		}
		h, states := undo.New(d), []string{look()}
		for range 40 {
			switch r.IntN(6) {
			case 0:
				require.ErrorIs(t, g.Batch(func() error { return errors.Join(edit(), edit(), errNo) }), errNo)
			case 1:
				require.NoError(t, g.WhatIf(func() error { _ = h.Undo(); return edit() }, func() { look() }))
			case 2:
				require.NoError(t, g.Batch(func() error { return errors.Join(edit(), edit(), edit()) }))
			default:
				require.NoError(t, edit())
			}
			if h.Modified() {
				states = append(states, look())
				require.NoError(t, h.MarkSaved())
			}
			require.Equal(t, states[len(states)-1], look(), "seed %d", seed)
		}
		for i := len(states) - 2; i >= 0; i-- {
			require.NoError(t, h.Undo())
			require.Equal(t, states[i], look(), "seed %d", seed)
		}
		for _, want := range states[1:] {
			require.NoError(t, h.Redo())
			require.Equal(t, want, look(), "seed %d", seed)
		}
	}
}

func TestARefusedUndoLeavesTheSheetInItsBook(t *testing.T) {
	w, s, h := newWorkbook(t)
	require.NoError(t, w.Graph().Update(func() error {
		return json.Unmarshal([]byte(`{"Sheet1": {"A1": "=X!A1"}, "X": {"A1": "1"}}`), w.Book)
	}))
	guard := cells.NewComponent(w)
	cells.NewConstraint(guard, func() error { return s.Get("X!A1").Err() })
	require.ErrorContains(t, h.Undo(), "#REF!")
	enter(t, s, "X!A1", "2")
	assert.Equal(t, "2", shows(s, "A1"))

	guard.Dispose()
	require.NoError(t, errors.Join(h.Undo(), h.Undo()))
	assert.JSONEq(t, `{"Sheet1": {}}`, saved(t, w.Book))
}

func TestAStepCostsWhatItChanged(t *testing.T) {
	allocations := func(n int) float64 {
		// A test's graph would check every cell after each call.
		w, err := cells.Build(cells.New(), func(w *workbook) { w.Book = sheet.New(w).Book() })
		require.NoError(t, err)
		s, h := w.Book.Sheet("Sheet1"), undo.New(w)
		for row := range n {
			enter(t, s, sheet.Addr(row+1, 1), "1")
		}
		return testing.AllocsPerRun(20, func() { require.NoError(t, errors.Join(s.Set("A1", "2"), h.Undo())) })
	}
	assert.InDelta(t, allocations(10), allocations(2000), 5)
}
