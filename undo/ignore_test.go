package undo_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/undo"
)

func ignore(t *testing.T, h *undo.History, fn func()) {
	t.Helper()
	require.NoError(t, h.Ignore(do(fn)))
}

func TestIgnoreKeepsRedoModifiedAndAMerge(t *testing.T) {
	_, b, h := start(t)
	for i := range 3 {
		require.NoError(t, h.Merge("drag", do(func() { b.A.Set(i + 1) })))
		ignore(t, h, func() { b.B.Set(i + 1) })
	}
	assert.Equal(t, 1, drain(t, h.Undo))
	ignore(t, h, func() { b.B.Set(9) })
	assert.False(t, h.Modified())
	assert.Equal(t, 1, drain(t, h.Redo))
	assert.Equal(t, [2]int{3, 9}, b.values())

	require.NoError(t, h.Merge("next", do(func() { b.A.Set(4) })))
	ignore(t, h, func() { b.A.Set(5) })
	assert.False(t, h.CanUndo(), "nothing is left of either step")
	require.NoError(t, h.Merge("next", do(func() { b.A.Set(6) })))
	assert.Equal(t, 1, drain(t, h.Undo))
	assert.Equal(t, [2]int{5, 9}, b.values())
}

func TestIgnoreCoversActionsOnlyIfItIsOutermost(t *testing.T) {
	g, b, h := start(t)
	cells.NewAction(b, func() { b.B.Set(b.A.Get()) })
	ignore(t, h, func() { b.A.Set(1) })
	assert.False(t, h.CanUndo())
	require.NoError(t, g.Batch(do(func() {
		b.Keys.Set(2, 0)
		ignore(t, h, func() { b.A.Set(2) })
		b.Keys.Set(3, 0)
	})))
	assert.Equal(t, 1, drain(t, h.Undo))
	assert.Equal(t, [2]int{2, 1}, [2]int{b.A.Get(), b.Keys.Len()})
}

func TestAnIgnoreThatIsUndoneLeavesTheStepsWhole(t *testing.T) {
	g, b, h := start(t)
	b.A.Set(1)
	write := func() error { return h.Ignore(do(func() { b.A.Set(2) })) }
	require.ErrorIs(t, g.Batch(func() error { return errors.Join(write(), errRefused) }), errRefused)
	require.ErrorIs(t, h.Ignore(func() error { return errors.Join(write(), errRefused) }), errRefused)
	require.NoError(t, g.WhatIf(write, func() { assert.False(t, h.CanUndo()) }))
	b.B.Set(1)
	assert.Equal(t, 2, drain(t, h.Undo))
	assert.Equal(t, [2]int{0, 0}, b.values())
}

func TestAnIgnoredWriteStandsInItsOwnComponent(t *testing.T) {
	_, b, h := start(t)
	b.task(1).Hours.Set(3)
	b.Keys.Delete(1)
	b.Keys.Set(1, 0)
	ignore(t, h, func() { b.task(1).Hours.Set(7) })
	require.NoError(t, errors.Join(h.Undo(), h.Undo()))
	assert.Equal(t, 3, b.task(1).Hours.Get(), "the old component has its own value")
	drain(t, h.Redo)
	assert.Equal(t, 7, b.task(1).Hours.Get())

	b.Keys.Delete(1)
	ignore(t, h, func() { b.Keys.Set(1, 0) })
	assert.False(t, h.CanUndo())
}

func TestARuleThatAnIgnoredWriteChangedFollowsItsSources(t *testing.T) {
	type area struct {
		cells.Component
		W, H        *cells.Value[int]
		Eager, Lazy *cells.WritableRule[int]
	}
	for _, height := range []int{0, 1} {
		a := must(cells.Build(cellstest.New(t), func(a *area) {
			a.W, a.H = cells.NewValue(a, 1), cells.NewValue(a, height)
			product := func(int) int { return a.W.Get() * a.H.Get() }
			a.Eager, a.Lazy = cells.NewWritableRule(a, 0, product), cells.NewWritableRule(a, 0, product, cells.Lazy())
		}))
		h := undo.New(a)
		a.Lazy.Get()
		a.W.Set(2)
		ignore(t, h, func() { a.H.Set(5) })
		assert.Equal(t, 1, drain(t, h.Undo))
		assert.Equal(t, [2]int{5, 5}, [2]int{a.Eager.Get(), a.Lazy.Get()})
		assert.Equal(t, 1, drain(t, h.Redo))
		assert.Equal(t, [2]int{10, 10}, [2]int{a.Eager.Get(), a.Lazy.Get()})
	}
}

func TestAnIgnoredKeyOrCellStandsAndTheRestIsUndone(t *testing.T) {
	d, want := newDocument(cellstest.New(t), 0), newDocument(cellstest.New(t), 0)
	h := undo.New(d)
	write := func(d *document, key, text string) {
		d.Map.Set(key, len(text))
		require.NoError(t, d.Sheet.Set(key+"1", text))
	}
	require.NoError(t, d.Graph().Batch(do(func() { write(d, "a", "mine"); write(d, "b", "mine") })))
	ignore(t, h, func() { write(d, "b", "theirs") })
	write(want, "b", "theirs")
	assert.Equal(t, 1, drain(t, h.Undo))
	assert.Equal(t, save(t, want), save(t, d))
}

func TestASheetWithAnIgnoredWriteStaysInItsBook(t *testing.T) {
	type file struct {
		cells.Component
		Book *sheet.Book
	}
	f := must(cells.Build(cellstest.New(t), func(f *file) { f.Book = sheet.NewBook(f) }))
	h := undo.New(f)
	require.NoError(t, f.Book.UnmarshalJSON([]byte(`{"ONE": {"A1": "mine"}}`)))
	ignore(t, h, func() { require.NoError(t, f.Book.Sheet("ONE").Set("B1", "theirs")) })
	assert.Equal(t, 1, drain(t, h.Undo))
	assert.Contains(t, save(t, f.Book), "theirs")
	assert.NotContains(t, save(t, f.Book), "mine")
}

func TestAStepFollowsItsItemsInAListUnlessTheyHaveChanged(t *testing.T) {
	d := newDocument(cellstest.New(t), 0)
	h := undo.New(d)
	d.List.Insert(2, 3)
	d.List.Delete(0)
	ignore(t, h, func() { d.List.Insert(1, 9) })
	assert.Equal(t, 2, drain(t, h.Undo))
	assert.Equal(t, "[1,2,9]", save(t, d.List))
	drain(t, h.Redo)
	d.List.Insert(0, 4)
	d.List.Insert(0, 5)
	ignore(t, h, func() { d.List.Delete(1) })
	drain(t, h.Undo)
	assert.Equal(t, "[2,9,3]", save(t, d.List))
}

func TestNoUndoOrRedoLosesOrBringsBackAnIgnoredItem(t *testing.T) {
	type queue struct {
		cells.Component
		Items *collections.List[int]
	}
	for seed := range seeds() {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		q := must(cells.Build(cellstest.New(t), func(q *queue) { q.Items = collections.NewList(q, -1, -2, -3) }))
		h, present := undo.New(q), map[int]bool{}
		for n := range 80 {
			at := r.IntN(q.Items.Len() + 1)
			switch kind := r.IntN(8); {
			case kind == 0:
				ignore(t, h, func() { q.Items.Insert(at, n) })
				present[n] = true
			case kind == 1 && at < q.Items.Len():
				present[q.Items.At(at)] = false
				ignore(t, h, func() { q.Items.Delete(at) })
			case kind == 2 && at < q.Items.Len():
				delete(present, q.Items.At(at))
				q.Items.Delete(at)
			case kind < 5:
				q.Items.Insert(at, n)
			case kind < 7 && h.CanUndo():
				require.NoError(t, h.Undo())
			case h.CanRedo():
				require.NoError(t, h.Redo())
			}
			var items []int
			for _, item := range q.Items.All() {
				items = append(items, item)
			}
			for item, want := range present {
				require.Equal(t, want, slices.Contains(items, item), "seed %d, item %d", seed, item)
			}
		}
	}
}

func TestRandomIgnoredWritesStandAndTheStepsStillGoBothWays(t *testing.T) {
	for seed := range seeds() {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g := cellstest.New(t)
			e := &editor{Rand: rand.New(rand.NewPCG(uint64(seed), 2)), doc: newDocument(g, 2)}
			h, theirs := undo.New(e.doc), 0
			for n := range 40 {
				switch kind := e.IntN(8); {
				case kind < 2:
					modified := h.Modified()
					if h.Ignore(do(func() { _ = e.writes(); e.doc.Map.Set("theirs", n) })) == nil {
						theirs, _ = e.doc.Map.Get("theirs")
					}
					require.Equal(t, modified, h.Modified())
				case kind == 2:
					require.Error(t, g.Batch(func() error { return errors.Join(h.Ignore(e.writes), errRefused) }))
				case kind == 3 && h.CanUndo():
					before := save(t, e.doc)
					require.NoError(t, errors.Join(h.Undo(), h.Redo()))
					e.expect(t, before)
					require.NoError(t, h.Undo())
				case kind == 4 && h.CanRedo():
					require.NoError(t, h.Redo())
				default:
					e.edit()
				}
			}
			require.NoError(t, h.Ignore(do(func() { e.doc.Map.Set("theirs", theirs+100) })))
			for _, travel := range []func() error{h.Undo, h.Redo} {
				drain(t, travel)
				got, _ := e.doc.Map.Get("theirs")
				require.Equal(t, theirs+100, got, strings.Join(e.log, "\n"))
			}
		})
	}
}

func TestDiscardLeavesNothingToRedo(t *testing.T) {
	g, b, h := start(t)
	require.ErrorIs(t, h.Discard(), undo.ErrEmpty)
	b.A.Set(1)
	b.B.Set(1)
	require.NoError(t, h.Undo())
	require.Error(t, g.Batch(func() error { return errors.Join(h.Discard(), errRefused) }))
	assert.True(t, h.CanUndo() && h.CanRedo())
	require.NoError(t, h.Discard())
	assert.False(t, h.CanUndo() || h.CanRedo() || h.Modified())
	assert.Equal(t, [2]int{0, 0}, b.values())
}

func TestTheWorkOfAnIgnoreDoesNotGrowWithTheDocument(t *testing.T) {
	allocs := func(n int) float64 {
		b := newBoard(cells.New(), keysUpTo(n))
		h := undo.New(b)
		return testing.AllocsPerRun(20, func() {
			b.Keys.Delete(7)
			ignore(t, h, func() { b.Keys.Set(7, 1) })
		})
	}
	assert.LessOrEqual(t, allocs(3000), allocs(300)*1.1)
}
