package undo_test

import (
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/undo"
)

var errRefused = errors.New("refused")

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func save(t *testing.T, v any) string {
	t.Helper()
	data, err := json.Marshal(v)
	require.NoError(t, err)
	return string(data)
}

type task struct {
	cells.Component `json:"-"`
	Hours           *cells.Value[int]
}

func newTask(s cells.Scope, _ int, _ cells.Cell[int]) *task {
	return must(cells.Build(s, func(t *task) { t.Hours = cells.NewValue(t, 0) }))
}

type board struct {
	cells.Component `json:"-"`
	A, B            *cells.Value[int]
	Keys            *collections.Map[int, int]
	Tasks           *collections.View[int, *task]
	Selected        *cells.Value[int] `json:"-"`
}

func newBoard(s cells.Scope, keys map[int]int) *board {
	return must(cells.Build(s, func(b *board) {
		b.A, b.B, b.Selected = cells.NewValue(b, 0), cells.NewValue(b, 0), cells.NewValue(b, 0)
		b.Keys = collections.NewMap(b, keys)
		b.Tasks = collections.Components(b, b.Keys, newTask)
	}))
}

func (b *board) values() [2]int { return [2]int{b.A.Get(), b.B.Get()} }

func (b *board) task(key int) *task {
	t, _ := b.Tasks.Get(key)
	return t
}

func start(t *testing.T, opts ...undo.Option) (*cells.Graph, *board, *undo.History) {
	t.Helper()
	g := cellstest.New(t)
	b := newBoard(g, map[int]int{1: 0})
	return g, b, undo.New(b, opts...)
}

// do makes a function for Update, Batch or Merge.
func do(fn func()) func() error {
	return func() error {
		fn()
		return nil
	}
}

// drain undoes or redoes all, and returns how many steps that was.
func drain(t *testing.T, travel func() error) (steps int) {
	t.Helper()
	err := travel()
	for ; err == nil; err = travel() {
		steps++
	}
	require.ErrorIs(t, err, undo.ErrEmpty)
	return steps
}

func TestATransactionIsOneStepWithWhatItsActionsWrote(t *testing.T) {
	_, b, h := start(t)
	cells.NewAction(b, func() {
		if b.A.Get() == 1 {
			b.B.Set(10)
		}
	})
	b.A.Set(1)
	assert.Equal(t, 1, drain(t, h.Undo))
	assert.Equal(t, [2]int{0, 0}, b.values())
	assert.Equal(t, 1, drain(t, h.Redo))
	assert.Equal(t, [2]int{1, 10}, b.values())
}

func TestWhatLeavesTheStateAsItWasIsNoStep(t *testing.T) {
	g, b, h := start(t)
	b.A.Set(1)
	require.NoError(t, h.Undo())
	cells.NewAction(b, func() {
		if b.B.Get() == 9 {
			b.B.Set(0)
		}
	})
	for name, edit := range map[string]func(){
		"a failure":             func() { _ = g.Batch(func() error { return errors.Join(b.A.TrySet(5), errRefused) }) },
		"WhatIf":                func() { _ = g.WhatIf(do(func() { b.Keys.Delete(1) }), func() {}) },
		"set back":              func() { _ = g.Batch(do(func() { b.A.Set(5); b.A.Set(0) })) },
		"set back by an action": func() { b.B.Set(9) },
		"a key that came and went": func() {
			_ = g.Batch(do(func() { b.Keys.Set(2, 0); b.task(2).Hours.Set(1); b.Keys.Delete(2) }))
		},
		"a field that is not saved": func() { b.Selected.Set(1) },
	} {
		edit()
		assert.False(t, h.CanUndo(), name)
		assert.True(t, h.CanRedo(), name)
	}
}

func TestANewEditClearsRedo(t *testing.T) {
	_, b, h := start(t)
	b.A.Set(1)
	require.NoError(t, h.Undo())
	b.B.Set(1)
	assert.ErrorIs(t, h.Redo(), undo.ErrEmpty)
}

func TestAConstraintRefusesAnUndoAndTheHistoryIsUnchanged(t *testing.T) {
	_, b, h := start(t, undo.Limit(1))
	b.A.Set(1)
	c := cells.NewConstraint(b, func() error {
		if b.A.Get() == 0 {
			return errRefused
		}
		return nil
	})
	require.ErrorIs(t, h.Undo(), errRefused)
	assert.Equal(t, []any{1, true, false, true}, []any{b.A.Get(), h.CanUndo(), h.CanRedo(), h.Modified()})
	c.Dispose()
	assert.Equal(t, 1, drain(t, h.Undo))
	assert.Equal(t, 0, b.A.Get())
}

func TestARuleFollowsCanUndoCanRedoAndModified(t *testing.T) {
	g, b, h := start(t)
	flags := cells.NewRule(g, func() [3]bool { return [3]bool{h.CanUndo(), h.CanRedo(), h.Modified()} })
	var seen [][3]bool
	cells.NewAction(g, func() { seen = append(seen, flags.Get()) })
	b.A.Set(1)
	require.NoError(t, errors.Join(h.MarkSaved(), h.Undo(), h.Redo()))
	assert.Equal(t, [][3]bool{{}, {true, false, true}, {true, false, false}, {false, true, true}, {true, false, false}}, seen)
}

func TestLimitDropsTheOldestSteps(t *testing.T) {
	_, b, h := start(t, undo.Limit(2))
	for n := range 5 {
		b.A.Set(n + 1)
	}
	assert.Equal(t, 2, drain(t, h.Undo))
	assert.Equal(t, 3, b.A.Get())
	assert.True(t, h.Modified())
	assert.Equal(t, 2, drain(t, h.Redo))
	assert.Panics(t, func() { undo.Limit(0) })
}

func TestMergeJoinsStepsOfOneKeyUntilSomethingComesBetween(t *testing.T) {
	_, b, h := start(t)
	add := func(key string) { require.NoError(t, h.Merge(key, do(func() { b.A.Set(b.A.Get() + 1) }))) }
	for _, between := range []func(){
		func() { add("other") },
		func() { b.A.Set(b.A.Get() + 1) },
		func() { require.NoError(t, h.MarkSaved()) },
		func() { require.NoError(t, errors.Join(h.Undo(), h.Redo())) },
	} {
		add("word")
		require.Error(t, h.Merge("failed", func() error { return errRefused }))
		add("word")
		between()
	}
	add("word")
	var stops []int
	for h.Undo() == nil {
		stops = append(stops, b.A.Get())
	}
	assert.Equal(t, []int{10, 8, 6, 5, 3, 2, 0}, stops)
}

func TestAMergedStepSpansAComponentThatWasMadeAnew(t *testing.T) {
	_, b, h := start(t)
	b.task(1).Hours.Set(5)
	before := save(t, b)
	for _, edit := range []func(){
		func() { b.task(1).Hours.Set(6) }, func() { b.Keys.Delete(1) }, func() { b.Keys.Set(1, 0) }, func() { b.task(1).Hours.Set(7) },
	} {
		require.NoError(t, h.Merge("drag", do(edit)))
	}
	after := save(t, b)
	require.NoError(t, h.Undo())
	assert.Equal(t, before, save(t, b))
	require.NoError(t, h.Redo())
	assert.Equal(t, after, save(t, b))
}

func TestMarkSavedNamesAPointThatUndoAndRedoComeBackTo(t *testing.T) {
	g, b, h := start(t)
	require.NoError(t, g.Batch(func() error { return errors.Join(b.A.TrySet(1), h.MarkSaved()) }))
	assert.False(t, h.Modified())
	b.A.Set(2)
	assert.True(t, h.Modified())
	require.NoError(t, h.Undo())
	assert.False(t, h.Modified())
	require.NoError(t, h.Undo())
	b.A.Set(3)
	assert.True(t, h.Modified(), "as many steps, but others")
}

func TestClearDropsEveryStep(t *testing.T) {
	g, b, h := start(t)
	b.A.Set(1)
	b.A.Set(2)
	require.NoError(t, h.Undo())
	require.Error(t, g.Batch(func() error { return errors.Join(h.Clear(), errRefused) }))
	assert.True(t, h.CanUndo() && h.CanRedo())
	require.NoError(t, g.Batch(func() error { return errors.Join(json.Unmarshal([]byte(`{"A":7}`), b), h.Clear()) }))
	assert.False(t, h.CanUndo() || h.CanRedo() || h.Modified())
	b.A.Set(8)
	assert.Equal(t, 1, drain(t, h.Undo))
	assert.Equal(t, 7, b.A.Get())
}

func TestUndoWorksInAnAction(t *testing.T) {
	g, b, h := start(t)
	pressed := cells.NewReceiver(g, false)
	cells.NewAction(g, func() {
		if pressed.Get() {
			assert.NoError(t, h.Undo())
		}
	})
	b.A.Set(1)
	b.A.Set(2)
	pressed.Set(true)
	assert.Equal(t, 1, b.A.Get())
	require.NoError(t, g.Update(do(func() { b.B.Set(5); pressed.Set(true) })))
	assert.Equal(t, [2]int{1, 0}, b.values(), "it undoes the edit of its own transaction")
	assert.Equal(t, 1, drain(t, h.Redo))
	assert.Equal(t, [2]int{1, 5}, b.values())
}

func TestUndoWorksTwiceInOneBatch(t *testing.T) {
	g, b, h := start(t)
	b.A.Set(1)
	b.A.Set(2)
	require.NoError(t, g.Batch(func() error { return errors.Join(h.Undo(), h.Undo()) }))
	assert.Equal(t, 0, b.A.Get())
	require.NoError(t, h.Redo())
	assert.Equal(t, 1, b.A.Get())
}

func TestUndoInWhatIfIsAPreview(t *testing.T) {
	g, b, h := start(t)
	b.A.Set(1)
	require.NoError(t, g.WhatIf(h.Undo, func() { assert.Equal(t, []any{0, true}, []any{b.A.Get(), h.CanRedo()}) }))
	assert.Equal(t, []any{1, false}, []any{b.A.Get(), h.CanRedo()})
	assert.Equal(t, 1, drain(t, h.Undo))
}

func TestUndoInAnUpdateIsAClearError(t *testing.T) {
	g, b, h := start(t)
	b.A.Set(1)
	var inner error
	require.Error(t, g.Update(do(func() { inner = h.Undo() })))
	assert.ErrorContains(t, inner, "undo: Undo is a Batch")
	assert.ErrorContains(t, inner, "make the outer call a Batch")
	assert.Equal(t, 1, drain(t, h.Undo))
}

func TestUndoIsSafeFromManyGoroutines(t *testing.T) {
	_, b, h := start(t)
	before := save(t, b)
	var wg sync.WaitGroup
	for n := range 8 {
		wg.Go(func() {
			for i := range 20 {
				b.Keys.Set(n, i+1)
				for _, travel := range []func() error{h.Undo, h.Redo} {
					if err := travel(); err != nil {
						assert.ErrorIs(t, err, undo.ErrEmpty)
					}
				}
				h.CanUndo()
			}
		})
	}
	wg.Wait()
	drain(t, h.Undo)
	assert.Equal(t, before, save(t, b))
}

func TestWhatActionsWriteInAnswerToAnUndoIsNoStep(t *testing.T) {
	_, b, h := start(t)
	cells.Observe(b, b.A, func(c cells.Change[int]) {
		if c.New == 1 && c.Old == 2 {
			b.B.Set(9)
		}
	})
	b.A.Set(1)
	b.A.Set(2)
	require.NoError(t, h.Undo())
	assert.Equal(t, [2]int{1, 9}, b.values())
	require.NoError(t, h.Redo())
	assert.Equal(t, [2]int{2, 0}, b.values())
	assert.Equal(t, 2, drain(t, h.Undo))
	assert.Equal(t, [2]int{0, 0}, b.values())
}

func TestNewInsideBuildStartsFromTheStartingValues(t *testing.T) {
	var h *undo.History
	c := must(cells.Build(cellstest.New(t), func(c *task) {
		h = undo.New(c)
		c.Hours = cells.NewValue(c, 0)
		c.Hours.Set(8)
	}))
	assert.False(t, h.CanUndo())
	c.Hours.Set(9)
	assert.Equal(t, 1, drain(t, h.Undo))
	assert.Equal(t, 8, c.Hours.Get())
}

func TestAHistoryEndsWithItsComponent(t *testing.T) {
	g, b, h := start(t)
	b.A.Set(1)
	require.Error(t, g.Batch(func() error { b.Dispose(); return errRefused }))
	assert.True(t, h.CanUndo())
	require.NoError(t, g.Batch(do(func() { b.A.Set(2); b.Dispose() })))
	b.A.Set(3)
	assert.False(t, h.CanUndo())
	assert.ErrorIs(t, h.Undo(), undo.ErrEmpty)
}

func TestUndoPassesOverAPartThatWasDisposed(t *testing.T) {
	d := newDocument(cellstest.New(t), 1)
	h := undo.New(d)
	d.N.Set(1)
	d.Nested.List.Append(3)
	d.Nested.Dispose()
	assert.Equal(t, 2, drain(t, h.Undo))
	assert.Equal(t, 0, d.N.Get())
}

func TestAValueOfADeletedComponentIsNotState(t *testing.T) {
	g, b, _ := start(t)
	type part struct{ Hours *cells.Value[int] }
	type plan struct {
		cells.Component
		Parts *collections.View[int, part]
	}
	p := must(cells.Build(g, func(p *plan) {
		p.Parts = collections.Components(p, b.Keys, func(s cells.Scope, _ int, _ cells.Cell[int]) part { return part{cells.NewValue(s, 0)} })
	}))
	h := undo.New(p)
	old, _ := p.Parts.Get(1)
	require.NoError(t, g.Batch(do(func() { b.Keys.Delete(1); b.Keys.Set(1, 0); old.Hours.Set(1) })))
	old.Hours.Set(2)
	assert.False(t, h.CanUndo())
}

func TestTwoHistoriesOnOneGraph(t *testing.T) {
	g, b, whole := start(t)
	other := newBoard(g, nil)
	apart, inner := undo.New(other), undo.New(b.task(1))
	require.NoError(t, g.Update(do(func() { b.task(1).Hours.Set(1); other.A.Set(1) })))
	require.NoError(t, inner.Undo())
	assert.Equal(t, 1, other.A.Get())
	require.NoError(t, whole.Undo(), "to which that undo was an edit")
	assert.Equal(t, 1, b.task(1).Hours.Get())
	assert.Equal(t, 1, drain(t, apart.Undo))
}

func TestAComponentWithNoStateIsAFailure(t *testing.T) {
	type hidden struct {
		cells.Component
		n *cells.Value[int]
	}
	var failure error
	g := cellstest.New(t, cells.OnError(func(err error) { failure = err }))
	h := undo.New(must(cells.Build(g, func(c *hidden) { c.n = cells.NewValue(c, 0) })))
	assert.ErrorContains(t, failure, "hidden has no state")
	assert.ErrorIs(t, h.Undo(), undo.ErrEmpty)
	undo.New(g)
	assert.ErrorContains(t, failure, "needs a struct that cells.Build has made")
}

func TestOnlyAWritableRuleThatBuildsOnItsValueIsPutBack(t *testing.T) {
	type peaks struct {
		cells.Component
		N        *cells.Value[int]
		Plain    *cells.Rule[int]
		Writable *cells.WritableRule[int]
	}
	p := must(cells.Build(cellstest.New(t), func(p *peaks) {
		peak := func(prev int) int { return max(prev, p.N.Get()) }
		p.N, p.Plain, p.Writable = cells.NewValue(p, 1), cells.NewRuleFrom(p, 0, peak), cells.NewWritableRule(p, 0, peak)
	}))
	h := undo.New(p)
	p.N.Set(5)
	require.NoError(t, h.Undo())
	assert.Equal(t, [2]int{5, 1}, [2]int{p.Plain.Get(), p.Writable.Get()})
}

func TestARuleThatIsPutBackFollowsTheSourcesOfThatState(t *testing.T) {
	d := newDocument(cellstest.New(t), 0)
	h := undo.New(d)
	d.N.Set(1) // Eager leaves the list for the set
	require.NoError(t, h.Undo())
	d.List.Append(3)
	assert.Equal(t, 3, d.Eager.Get())
}

func TestRulesSeeTheRootAndItsComponentsGoBackTogether(t *testing.T) {
	g, b, h := start(t)
	cells.NewRule(g, func() bool { return assert.Equal(t, b.A.Get(), b.task(1).Hours.Get()) })
	require.NoError(t, g.Update(do(func() { b.A.Set(1); b.task(1).Hours.Set(1) })))
	require.NoError(t, errors.Join(h.Undo(), h.Redo()))
}

func TestUndoBringsBackTheOrderOfKeys(t *testing.T) {
	b := newBoard(cellstest.New(t), map[int]int{1: 0, 2: 0, 3: 0})
	h := undo.New(b)
	b.Keys.Delete(1)
	b.Keys.Set(1, 0)
	drain(t, h.Undo)
	assert.Equal(t, []int{1, 2, 3}, slices.Collect(b.Tasks.Keys()))
}

func TestALazyRuleIsComputedOnlyToTellWhetherItHasChanged(t *testing.T) {
	type model struct {
		cells.Component
		N      *cells.Value[int]
		Lazy   *cells.WritableRule[int]
		hidden *cells.Value[int]
	}
	runs := 0
	m := must(cells.Build(cellstest.New(t), func(m *model) {
		m.N, m.hidden = cells.NewValue(m, 0), cells.NewValue(m, 0)
		m.Lazy = cells.NewWritableRule(m, 0, func(int) int { runs++; return m.N.Get() + m.hidden.Get() }, cells.Lazy())
	}))
	h := undo.New(m)
	m.Lazy.Set(7)
	before := runs
	m.N.Set(1)
	assert.Equal(t, before, runs)
	require.NoError(t, h.Undo())
	assert.Equal(t, 7, m.Lazy.Get())
	m.hidden.Set(2)
	require.NoError(t, h.Undo())
	assert.Equal(t, 7, m.Lazy.Get())
}

func TestUndoBringsBackWhatMapValuesHadMade(t *testing.T) {
	type model struct {
		cells.Component
		Keys  *collections.Map[int, int]
		Tasks *collections.View[int, *task]
	}
	m := must(cells.Build(cellstest.New(t), func(m *model) {
		m.Keys = collections.NewMap(m, map[int]int{1: 0})
		all := collections.MapValues(m, m.Keys, func(key, _ int) *task { return newTask(m.Graph().RunScope(), key, nil) })
		m.Tasks = collections.Filter(m, all, func(int, *task) bool { return true })
	}))
	h := undo.New(m)
	hours := func() *cells.Value[int] { t, _ := m.Tasks.Get(1); return t.Hours }
	hours().Set(5)
	m.Keys.Set(1, 1)
	require.Zero(t, hours().Get())
	require.NoError(t, h.Undo())
	assert.Equal(t, 5, hours().Get())
}

func TestSettingALazyRuleAfterAnUndoInOneBatchIsAnEdit(t *testing.T) {
	d := newDocument(cellstest.New(t), 0)
	h := undo.New(d)
	d.Lazy.Set(1)
	d.Lazy.Set(2)
	require.NoError(t, d.Graph().Batch(func() error { return errors.Join(h.Undo(), d.Lazy.TrySet(3)) }))
	assert.False(t, h.CanRedo())
	require.NoError(t, h.Undo())
	assert.Equal(t, 1, d.Lazy.Get())
}

func TestAComponentThatWasMadeAnewInOneTransactionIsAStep(t *testing.T) {
	type model struct {
		cells.Component
		Keys  *collections.Map[int, int]
		Tasks *collections.View[int, *task]
	}
	m := must(cells.Build(cellstest.New(t), func(m *model) {
		m.Keys = collections.NewMap(m, map[int]int{1: 1})
		m.Tasks = collections.Components(m, collections.Filter(m, m.Keys, func(_, n int) bool { return n > 0 }), newTask)
	}))
	hours := func() *cells.Value[int] { t, _ := m.Tasks.Get(1); return t.Hours }
	remake := do(func() { m.Keys.Set(1, 0); m.Keys.Set(1, 1) })
	h := undo.New(m)
	require.NoError(t, m.Graph().Batch(remake))
	assert.False(t, h.CanUndo(), "it is as it was")
	hours().Set(40)
	require.NoError(t, m.Graph().Batch(remake))
	require.NoError(t, h.Undo())
	assert.Equal(t, 40, hours().Get())
	require.NoError(t, h.Redo())
	assert.Zero(t, hours().Get())
}

func TestMergedEditsThatEndWhereTheyBeganAreNoStep(t *testing.T) {
	d := newDocument(cellstest.New(t), 0)
	h := undo.New(d)
	for name, edits := range map[string][]func(){
		"a value": {func() { d.Echo.Set(1) }, func() { d.Echo.Set(0) }},
		"a map":   {func() { d.Map.Set("new", 1) }, func() { d.Map.Delete("new") }},
		"a list":  {func() { d.List.Insert(0, 7) }, func() { d.List.Delete(0) }},
		"a sheet": {func() { _ = d.Sheet.Set("A1", "x") }, func() { _ = d.Sheet.Set("A1", "") }},
	} {
		d.Lazy.Get()
		for _, edit := range edits {
			require.NoError(t, h.Merge(name, do(edit)))
		}
		assert.False(t, h.CanUndo() || h.Modified(), name)
	}
	d.Echo.Set(5)
	for _, n := range []int{6, 5, 7} {
		require.NoError(t, h.Merge("drag", do(func() { d.Echo.Set(n) })))
	}
	require.NoError(t, h.Undo())
	assert.Equal(t, 5, d.Echo.Get(), "the drag that goes on is a step of its own")
}
