package store_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/undo"
)

// This file has the promise that an update is a Batch.

type basket struct {
	cells.Component `json:"-"`

	Count *cells.Value[int]
	Names *collections.Set[string]
	Lines *collections.View[string, *line]

	states []string // that a rule has seen
}

type line struct {
	cells.Component `json:"-"`

	ID    *cells.Value[int]
	Qty   *cells.WritableRule[int] // the sum of what is added
	Notes *collections.List[string]
	Book  *sheet.Book

	add  *cells.Receiver[int]
	open *cells.Value[bool]
}

func newBasket(t *testing.T, nextID func() int) *basket {
	t.Helper()
	return build(cells.Build(cellstest.New(t), func(b *basket) {
		b.Count, b.Names = cells.NewValue(b, 0), collections.NewSet[string](b)
		b.Lines = collections.Components(b, b.Names, func(s cells.Scope, _ string, name cells.Cell[struct{}]) *line {
			name.Get()
			return build(cells.Build(s, func(l *line) {
				l.ID, l.add, l.open = cells.NewValue(l, nextID()), cells.NewReceiver(l, 0), cells.NewValue(l, false)
				l.Qty = cells.NewWritableRule(l, 0, func(sum int) int { return sum + l.add.Get() })
				l.Notes, l.Book = collections.NewList[string](l), sheet.NewBook(l)
			}))
		})
		cells.NewRule(b, func() bool {
			state := fmt.Sprint(b.Count)
			for name, l := range b.Lines.All() {
				state += fmt.Sprint(" ", name, l.ID, l.Qty, l.Notes, l.open)
				if page := l.Book.Sheet("Costs"); page != nil {
					state += page.Get("A1").String()
				}
			}
			b.states = append(b.states, state)
			return true
		})
	}))
}

func (b *basket) fill() error {
	b.Names.Add("tea")
	tea, _ := b.Lines.Get("tea")
	tea.add.Set(3)
	tea.open.Set(true)
	tea.Notes.Append("green")
	page, err := tea.Book.AddSheet("Costs")
	if err != nil {
		return err
	}
	b.Count.Set(1)
	return page.Set("A1", "=1+2")
}

func counter() func() int {
	n := 0
	return func() int { n++; return n }
}

func TestRulesSeeTheStatesOfAPlainBatchOnceInTheTrialAndOnceAtTheCommit(t *testing.T) {
	for name, change := range map[string]func(*basket) error{
		"a value":                func(b *basket) error { return b.Count.TrySet(1) },
		"a key and its contents": (*basket).fill,
		"a load": func(b *basket) error {
			return json.Unmarshal([]byte(`{"Count":1,"Names":["a"],"Lines":{"a":{"Qty":2,"Notes":["x"]}}}`), b)
		},
	} {
		plain, stored := newBasket(t, counter()), newBasket(t, counter())
		db := openOn(t, &link{server: newServer()}, stored)
		plain.states, stored.states = nil, nil
		require.NoError(t, plain.Graph().Batch(func() error { return change(plain) }), name)
		require.NoError(t, db.Update(t.Context(), func() error { return change(stored) }), name)
		assert.Equal(t, slices.Concat(plain.states, plain.states), stored.states, name)
	}
}

func TestEachWayOfPuttingStateBackShowsRulesOneState(t *testing.T) {
	const filled = "1 tea1 3 [green] false3"
	s := newServer()
	writer, other := newBasket(t, counter()), newBasket(t, counter())
	db, otherDB := openOn(t, &link{server: s}, writer), openOn(t, &link{server: s}, other)
	require.NoError(t, db.Update(t.Context(), writer.fill))
	require.NoError(t, otherDB.Sync(t.Context()))
	assert.Equal(t, []string{"0", filled}, other.states, "a replica")

	reopened := newBasket(t, counter())
	openOn(t, &link{server: s}, reopened)
	assert.Equal(t, []string{"0", filled}, reopened.states, "opening")

	data, err := json.Marshal(writer)
	require.NoError(t, err)
	loaded := newBasket(t, counter())
	h := undo.New(loaded)
	require.NoError(t, json.Unmarshal(data, loaded))
	require.NoError(t, h.Undo())
	require.NoError(t, h.Redo())
	assert.Equal(t, []string{"0", filled, "0", filled}, loaded.states, "a load, an undo and a redo")
}

func TestAnUpdateCanEditAComponentThatItsUndoHasBroughtBack(t *testing.T) {
	b := newBasket(t, counter())
	db, h := openOn(t, &link{server: newServer()}, b), undo.New(b)
	require.NoError(t, db.Update(t.Context(), b.fill))
	require.NoError(t, db.Update(t.Context(), func() error { b.Names.Clear(); return nil }))
	require.NoError(t, db.Update(t.Context(), func() error {
		err := h.Undo()
		tea, _ := b.Lines.Get("tea")
		tea.open.Set(true)
		return err
	}))
	assert.Equal(t, "1 tea1 3 [green] true3", b.states[len(b.states)-1])
}

func TestAComponentThatRunsItsRulesAsItIsBuiltIsStillPutBack(t *testing.T) {
	type part struct{ N *cells.Value[int] }
	type whole struct {
		cells.Component
		Names *collections.Set[string]
		Parts *collections.View[string, part]
		Sum   *cells.WritableRule[int]
	}
	s := newServer()
	start := func() (*whole, func(func())) {
		w := build(cells.Build(cellstest.New(t), func(w *whole) {
			w.Names = collections.NewSet[string](w)
			w.Parts = collections.Components(w, w.Names, func(s cells.Scope, _ string, _ cells.Cell[struct{}]) part {
				p := part{cells.NewValue(s, 0)}
				cells.NewRule(s, p.N.Get).Get()
				return p
			})
			w.Sum = cells.NewWritableRule(w, 0, func(int) (sum int) {
				for _, p := range w.Parts.All() {
					sum += p.N.Get()
				}
				return sum
			})
		}))
		db := openOn(t, &link{server: s}, w)
		return w, func(fn func()) { require.NoError(t, db.Update(t.Context(), func() error { fn(); return nil })) }
	}
	set := func(w *whole, n int) { p, _ := w.Parts.Get("a"); p.N.Set(n) }
	w, update := start()
	update(func() { w.Names.Add("a"); set(w, 2); w.Sum.Set(9) })
	w, update = start()
	assert.Equal(t, 9, w.Sum.Get())
	update(func() { set(w, 4) })
	assert.Equal(t, 4, w.Sum.Get())
}

func TestOpeningADeepTreeAllocatesInProportionToItsRows(t *testing.T) {
	type post struct {
		cells.Component
		Names   *collections.Set[string]
		Replies *collections.View[string, any]
	}
	var newPost func(s cells.Scope) *post
	newPost = func(s cells.Scope) *post {
		return build(cells.Build(s, func(p *post) {
			p.Names = collections.NewSet[string](p)
			p.Replies = collections.Components(p, p.Names, func(s cells.Scope, _ string, _ cells.Cell[struct{}]) any { return newPost(s) })
		}))
	}
	allocations := func(depth int) float64 {
		s, p := newServer(), newPost(cells.New())
		db := openOn(t, &link{server: s}, p)
		for range depth {
			require.NoError(t, db.Update(t.Context(), func() error { p.Names.Add("re"); return nil }))
			reply, _ := p.Replies.Get("re")
			p = reply.(*post)
		}
		return testing.AllocsPerRun(1, func() { openOn(t, &link{server: s}, newPost(cells.New())) })
	}
	assert.Less(t, allocations(80), 16*allocations(20), "the text of the rows grows 16 times")
}
