package collections_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"iter"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
)

func saved(t *testing.T, v any) string {
	t.Helper()
	data, err := json.Marshal(v)
	require.NoError(t, err)
	return string(data)
}

func loadInto(v any, text string) error { return json.Unmarshal([]byte(text), v) }

func built[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func eachKey[V, C any](s cells.Scope, keys collections.Source[string, V], build func(cells.Scope) C) *collections.View[string, C] {
	return collections.Components(s, keys, func(s cells.Scope, _ string, _ cells.Cell[V]) C { return build(s) })
}

var errNegative = errors.New("negative")

// A folder has a folder for each name, which comes before the names do in the JSON.
type folder struct {
	cells.Component `json:"-"`
	Note            string
	Size            *cells.Value[int]
	Inside          *collections.View[string, *folder]
	Names           *collections.Set[string]
}

func newFolder(s cells.Scope) *folder {
	return built(cells.Build(s, func(f *folder) {
		f.Size, f.Names = cells.NewValue(f, 0), collections.NewSet[string](f)
		f.Inside = eachKey(f, f.Names, newFolder)
		cells.NewConstraint(f, func() error {
			if f.Size.Get() < 0 {
				return errNegative
			}
			return nil
		})
	}))
}

func folders(note, size string) string {
	return `{"Note":"` + note + `","Size":1,"Inside":{"a":{"Note":"` + note + `","Size":2,"Inside":{"b":` +
		`{"Note":"` + note + `","Size":` + size + `,"Inside":{},"Names":[]}},"Names":["b"]}},"Names":["a"]}`
}

func TestNestedComponentsLoadAsOneTransaction(t *testing.T) {
	text := folders("x", "3")
	for name, run := range map[string]func(g *cells.Graph, load func() error) error{
		"alone":  func(_ *cells.Graph, load func() error) error { return load() },
		"Update": (*cells.Graph).Update,
		"Batch":  (*cells.Graph).Batch,
		"Update in Batch": func(g *cells.Graph, load func() error) error {
			return g.Batch(func() error { return g.Update(load) })
		},
		"twice": func(g *cells.Graph, load func() error) error {
			return g.Update(func() error { return errors.Join(load(), load()) })
		},
		"action": func(g *cells.Graph, load func() error) error {
			return try(g, func() { cells.NewAction(g, func() { _ = load() }) })
		},
		"clean-up": func(g *cells.Graph, load func() error) error {
			c := cells.NewComponent(g)
			c.OnDispose(func() { _ = load() })
			return try(g, c.Dispose)
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := cellstest.New(t)
			f := newFolder(g)
			var seen []string
			cells.NewAction(g, func() { seen = append(seen, saved(t, f)) })
			empty := seen[0]

			require.ErrorIs(t, run(g, func() error { return loadInto(f, folders("y", "-1")) }), errNegative)
			assert.Equal(t, empty, saved(t, f))
			require.NoError(t, run(g, func() error { return loadInto(f, text) }))
			assert.Equal(t, []string{empty, text}, seen)

			require.ErrorIs(t, run(g, func() error { return loadInto(f, folders("y", "-1")) }), errNegative)
			assert.Equal(t, text, saved(t, f), "plain fields too")
			f.Names.Clear()
			assert.Zero(t, f.Inside.Len(), "what loaded does not follow the keys")
		})
	}
}

func TestComponentsLoadInBuildAndWhatIf(t *testing.T) {
	g, text := cellstest.New(t), folders("x", "3")
	type app struct {
		cells.Component `json:"-"`
		Root            *folder
	}
	a := built(cells.Build(g, func(a *app) {
		a.Root = newFolder(a)
		require.NoError(t, loadInto(a, `{"Root":`+text+`}`))
	}))
	assert.Equal(t, text, saved(t, a.Root))

	for _, f := range []*folder{a.Root, newFolder(g)} {
		before, other, imagined := saved(t, f), folders("y", "4"), ""
		require.NoError(t, g.WhatIf(func() error { return loadInto(f, other) }, func() { imagined = saved(t, f) }))
		assert.Equal(t, []string{other, before}, []string{imagined, saved(t, f)})
	}
}

func TestARuleCannotLoadComponents(t *testing.T) {
	g := cellstest.New(t)
	f := newFolder(g)
	f.Names.Add("a")
	assert.ErrorIs(t, try(g, func() {
		cells.NewRule(g, func() error { return loadInto(f.Inside, `{"a":{"Size":1}}`) })
	}), cells.ErrReadOnly)
}

// A pointer names a key of the next level.
type pointer struct{ To *cells.Value[string] }

func newPointer(s cells.Scope) pointer { return pointer{cells.NewValue(s, "default")} }

func TestKeysMayFollowFromTheStateOfOtherKeys(t *testing.T) {
	type chain struct {
		cells.Component `json:"-"`
		C, B, A         *collections.View[string, pointer]
	}
	c := built(cells.Build(cellstest.New(t), func(c *chain) {
		next := func(level *collections.View[string, pointer]) *collections.View[string, pointer] {
			return eachKey(c, collections.FlatMap(c, level, func(_ string, p pointer) iter.Seq2[string, bool] {
				to := p.To.Get()
				return func(yield func(string, bool) bool) { yield(to, true) }
			}), newPointer)
		}
		c.A = eachKey(c, collections.NewSet(c, "a"), newPointer)
		c.B = next(c.A)
		c.C = next(c.B)
	}))
	for _, text := range []string{
		`{"C":{"c":{"To":"1"}},"B":{"b":{"To":"c"}},"A":{"a":{"To":"b"}}}`,
		`{"C":{"c":{"To":"2"}},"B":{"other":{"To":"c"}},"A":{"a":{"To":"other"}}}`, // c goes, and comes again
	} {
		require.NoError(t, loadInto(c, text))
		assert.Equal(t, text, saved(t, c))
	}
	before := saved(t, c)
	require.ErrorContains(t, loadInto(c, `{"C":{"c":{"To":"3"}},"A":{"a":{"To":"b"}}}`), "chain.C[c]: there is no such key")
	assert.Equal(t, before, saved(t, c))
}

func TestAViewOfComponentsLoadsThem(t *testing.T) {
	type source = *collections.View[string, pointer]
	type shown struct {
		cells.Component `json:"-"`
		Keys            *collections.Set[string]
		View            any
	}
	set := func(_ string, p pointer) bool { return p.To.Get() != "default" }
	sorted := func(s cells.Scope, v source) *collections.SortedView[string, pointer] {
		return collections.Sorted(s, v, func(a, b pointer) int { return cmp.Compare(a.To.Peek(), b.To.Peek()) })
	}
	show := func(view func(cells.Scope, source) any) *shown {
		return built(cells.Build(cellstest.New(t), func(s *shown) {
			s.Keys = collections.NewSet[string](s)
			s.View = view(s, eachKey(s, s.Keys, newPointer))
		}))
	}
	for name, view := range map[string]func(cells.Scope, source) any{
		"Filter":           func(s cells.Scope, v source) any { return collections.Filter(s, v, set) },
		"Sorted":           func(s cells.Scope, v source) any { return sorted(s, v) },
		"Sorted of Filter": func(s cells.Scope, v source) any { return sorted(s, collections.Filter(s, v, set)) },
		"Merge":            func(s cells.Scope, v source) any { return collections.Merge(s, v) },
	} {
		const text = `{"Keys":["a","b"],"View":{"a":{"To":"x"},"b":{"To":"y"}}}`
		s := show(view)
		require.NoError(t, loadInto(s, text), name)
		assert.JSONEq(t, text, saved(t, s), name)
		assert.ErrorContains(t, loadInto(s, `{"View":{"c":{"To":"x"}}}`), "there is no such key", name)
	}

	groups := show(func(s cells.Scope, v source) any {
		return collections.GroupBy(s, v, func(_ string, p pointer) string { return p.To.Get() })
	})
	assert.ErrorContains(t, loadInto(groups, `{"Keys":["a"],"View":{"x":{"a":{"To":"x"}}}}`), "there is no such key")
}

func TestACircularPairLoadsAcrossLevels(t *testing.T) {
	type part struct{ Half *cells.WritableRule[int] }
	type whole struct {
		cells.Component `json:"-"`
		Full            *cells.WritableRule[int]
		Keys            *collections.Set[string]
		Parts           *collections.View[string, part]
	}
	w := built(cells.Build(cellstest.New(t), func(w *whole) {
		w.Keys = collections.NewSet[string](w)
		w.Parts = eachKey(w, w.Keys, func(s cells.Scope) part {
			return part{cells.NewWritableRule(s, 0, func(int) int { return w.Full.Get() / 2 }, cells.Lazy())}
		})
		w.Full = cells.NewWritableRule(w, 0, func(prev int) int {
			if p, ok := w.Parts.Get("a"); ok {
				return 2 * p.Half.Get()
			}
			return prev
		})
	}))
	const text = `{"Full":7,"Keys":["a"],"Parts":{"a":{"Half":3}}}`
	require.NoError(t, loadInto(w, text))
	assert.Equal(t, text, saved(t, w))

	require.NoError(t, try(w.Graph(), func() {
		require.NoError(t, loadInto(w, text))
		w.Full.Modify(func(n int) int { return n + 2 })
	}))
	assert.Equal(t, 9, w.Full.Get(), "a write after the load stands")
}

func TestSmallNumbersLoadFromAnArrayOrAString(t *testing.T) {
	type day uint8
	g := cellstest.New(t)
	for _, text := range []string{`[1,2,3]`, `"AQID"`} {
		for _, c := range []any{collections.NewSet[day](g), collections.NewList[day](g)} {
			require.NoError(t, loadInto(c, text))
			assert.Equal(t, `[1,2,3]`, saved(t, c))
		}
	}
}

func TestASetRefusesAnItemThatCannotBeCompared(t *testing.T) {
	assert.ErrorContains(t, loadInto(collections.NewSet[any](cellstest.New(t)), `[1,[2]]`), "index 1: an array or an object")
}
