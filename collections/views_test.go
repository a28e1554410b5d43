package collections_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	co "github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
)

func batch(t *testing.T, g *cells.Graph, fn func()) {
	t.Helper()
	require.NoError(t, g.Batch(func() error { fn(); return nil }))
}

func numbers(n int) map[int]int {
	m := make(map[int]int, n)
	for i := range n {
		m[i] = i
	}
	return m
}

func steps(g *cells.Graph, fn func()) int {
	before := access.Graph(g).Steps()
	fn()
	return int(access.Graph(g).Steps() - before)
}

func TestACleanUpSeesTheLastValueOfItsEntry(t *testing.T) {
	g := cellstest.New(t)
	m, scope := co.NewMap(g, map[int]string{1: "a", 2: "b", 3: "c"}), cells.NewComponent(g)
	var left []string
	co.Components(scope, m, func(s cells.Scope, _ int, value cells.Cell[string]) int {
		s.OnDispose(func() { left = append(left, value.Get()) })
		return 0
	})
	m.Set(1, "A")
	m.Delete(1)
	batch(t, g, func() { m.Set(2, "B"); m.Delete(2); m.Set(3, "C") })
	scope.Dispose()
	assert.Equal(t, []string{"A", "B", "C"}, left)
}

func TestTheRunScopeOfAFunctionLastsAsLongAsItsEntry(t *testing.T) {
	one := func(int, int) []int { return []int{0} }
	for name, newView := range map[string]func(*cells.Graph, *co.Map[int, int], func()){
		"MapValues": func(g *cells.Graph, m *co.Map[int, int], run func()) {
			co.MapValues(g, m, func(int, int) int { run(); return 0 })
		},
		"Filter": func(g *cells.Graph, m *co.Map[int, int], run func()) {
			co.Filter(g, m, func(int, int) bool { run(); return false })
		},
		"GroupBy": func(g *cells.Graph, m *co.Map[int, int], run func()) {
			co.GroupBy(g, m, func(int, int) int { run(); return 0 })
		},
		"Index": func(g *cells.Graph, m *co.Map[int, int], run func()) {
			co.Index(g, m, func(int, int) []int { run(); return nil })
		},
		"FlatMap": func(g *cells.Graph, m *co.Map[int, int], run func()) {
			co.FlatMap(g, m, func(int, int) iter.Seq2[int, int] { run(); return nil })
		},
		"Join": func(g *cells.Graph, m *co.Map[int, int], run func()) {
			co.Join(g, co.Index(g, m, one), co.Index(g, co.NewMap(g, numbers(1)), one), func(int, int) (int, bool) { run(); return 0, false })
		},
	} {
		g, alive, made := cellstest.New(t), 0, 0
		m := co.NewMap(g, numbers(3))
		newView(g, m, func() {
			alive, made = alive+1, made+1
			g.RunScope().OnDispose(func() { alive-- })
		})
		m.Set(0, 9)
		m.Delete(1)
		assert.Equal(t, []int{2, 4}, []int{alive, made}, name)
		g.Dispose()
		assert.Zero(t, alive, name)
	}
}

func TestWhatLeavesTheContentsAsTheyWereIsNoChange(t *testing.T) {
	g := cellstest.New(t)
	m, set, list := co.NewMap(g, map[string][]int{"a": {1}, "b": {2}}), co.NewSet(g, 1, 2), co.NewList(g, []int{1}, []int{2})
	plain, limit := co.NewList(g, 1, 2, 3), cells.NewValue(g, 5)
	kept := co.Filter(g, m, func(_ string, v []int) bool { return v[0] < limit.Get() })
	woken := runs(g, func() { _ = fmt.Sprint(m, set, list, plain, kept) })

	require.NoError(t, json.Unmarshal([]byte(`{"a":[1],"b":[2]}`), m))
	require.NoError(t, json.Unmarshal([]byte(`[1,2]`), set))
	require.NoError(t, json.Unmarshal([]byte(`[[1],[2]]`), list))
	m.Replace(map[string][]int{"b": {2}, "a": {1}})
	limit.Set(6)
	list.SortFunc(slices.Compare)
	require.NoError(t, try(g, func() { plain.Insert(1, 9); plain.Delete(1); plain.SetAt(0, 7); plain.SetAt(0, 1) }))
	assert.Zero(t, *woken)

	require.NoError(t, json.Unmarshal([]byte(`{"b":[2],"a":[1]}`), m))
	assert.Equal(t, "1 map[b:[2] a:[1]]", fmt.Sprint(*woken, " ", m))
}

func TestABatchThatIsTakenBackWakesNoAction(t *testing.T) {
	g := cellstest.New(t)
	m, list, direction := co.NewMap(g, numbers(50)), co.NewList(g, 1, 2), cells.NewValue(g, 1)
	sorted := co.Sorted(g, m, func(a, b int) int { return direction.Get() * cmp.Compare(a, b) })
	top, even := co.Window(g, sorted, func() (int, int) { return 0, 5 }), co.Filter(g, sorted, func(_, v int) bool { return v%2 == 0 })
	index := co.Index(g, m, func(_, v int) []int { return []int{v} })
	woken := runs(g, func() {
		_ = fmt.Sprint(m, list, sorted, top, even, m.Changes(), list.Changes(), top.Moves(), maps.Collect(index.Lookup(2)))
		m.Get(2)
		m.Has(99)
		sorted.At(2)
		list.At(0)
	})
	batch(t, g, func() {
		m.Set(2, 77)
		m.Set(99, 0)
		list.Insert(0, 5)
		assert.Equal(t, "map[0:0 99:0 1:1 3:3 4:4]", top.String())
		m.Set(2, 2)
		m.Delete(99)
		list.Delete(0)
	})
	assert.Zero(t, *woken)
}

func TestARuleSeesEachStepOfABatchAndAnActionItsNetEffect(t *testing.T) {
	g := cellstest.New(t)
	m := co.NewMap(g, map[string]int{"a": 1, "b": 2})
	count := cells.NewRuleFrom(g, 0, func(n int) int { return n + len(m.Changes()) })
	var seen []change
	cells.NewAction(g, func() { seen = append(seen, m.Changes()...) })
	batch(t, g, func() { m.Set("a", 5); m.Set("a", 6); m.Set("c", 1); m.Delete("c"); m.Delete("b") })
	assert.Equal(t, 5, count.Get())
	assert.Equal(t, []change{{co.Changed, "a", 1, 6}, {co.Deleted, "b", 2, 0}}, seen)
}

func TestAViewOfAnActionThatABatchSparesMissesNoChange(t *testing.T) {
	g := cellstest.New(t)
	m, page := co.NewMap(g, numbers(3)), cells.NewValue(g, 0)
	var sum cells.Cell[int]
	cells.NewAction(g, func() {
		page.Get()
		sum = co.Sum(g.RunScope(), co.MapValues(g.RunScope(), m, func(_, v int) int { return 10 * v }))
	})
	first := sum
	batch(t, g, func() { page.Set(1); m.Set(0, 4); m.Delete(1); page.Set(0) })
	assert.Same(t, first, sum)
	assert.Equal(t, 60, sum.Get())
}

func TestAnEqualityOfItsOwnStopsAChangeAndIsPassedOn(t *testing.T) {
	g := cellstest.New(t)
	m := co.NewMap(g, map[int][]int{1: {1}})
	m.SetEqual(slices.Equal)
	all := co.Filter(g, m, func(int, []int) bool { return true })
	signs := co.MapValues(g, m, func(_ int, v []int) []bool { return []bool{v[0] > 0} })
	signs.SetEqual(slices.Equal)
	whole, sign := runs(g, func() { all.Get(1) }), runs(g, func() { signs.Get(1) })
	m.Set(1, []int{1})
	batch(t, g, func() { m.Set(1, []int{-1}); m.Set(1, []int{1}) })
	m.Set(1, []int{2})
	assert.Equal(t, []int{1, 0}, []int{*whole, *sign})
	require.ErrorContains(t, try(g, func() { m.SetEqual(nil) }), "the function is nil")
}

func TestAnEntrysOwnCellSortsOnlyThatEntryAgain(t *testing.T) {
	g := cells.New()
	scores := co.Components(g, co.NewMap(g, numbers(5000)), func(s cells.Scope, key int, _ cells.Cell[int]) *cells.Value[int] {
		return cells.NewValue(s, key)
	})
	compared := 0
	sorted := co.Sorted(g, scores, func(a, b *cells.Value[int]) int { compared++; return cmp.Compare(b.Get(), a.Get()) })
	score, _ := scores.Get(70)
	compared = 0
	score.Set(9999)
	best, _ := sorted.At(0)
	assert.Equal(t, 70, best)
	assert.Less(t, compared, 60)
}

func TestInsertionsAtOneSpotKeepTheOrderAndCostALogarithm(t *testing.T) {
	g := cells.New()
	m := co.NewMap(g, map[int]float64{-1: 0, -2: 1e9})
	sorted := co.Sorted(g, m, cmp.Compare)
	keys := co.MapValues(g, sorted, func(key int, _ float64) []int { return []int{key} })
	joined := co.Reduce(g, co.MapValues(g, keys, func(_ int, k []int) [2]int { return [2]int{k[0], k[0]} }), [2]int{},
		func(a, b [2]int) [2]int { return [2]int{a[0], b[1]} })
	moves, want := 0, []int{-1}
	cells.NewAction(g, func() { moves += len(sorted.Moves()) + len(keys.Changes()) })
	const n = 4000
	cost := steps(g, func() {
		for i := range n {
			m.Set(i, float64(i+1))
			want = append(want, i)
		}
	})
	assert.Equal(t, append(want, -2), slices.Collect(keys.Keys()))
	assert.Equal(t, [2]int{-1, -2}, joined.Get())
	assert.Equal(t, 2*n, moves, "making room moves nothing")
	assert.Less(t, cost/n, 100)
}

func TestALargeSortedViewSurvivesEditsSnapshotsAndRollbacks(t *testing.T) {
	g, random := cells.New(), rand.New(rand.NewPCG(1, 2))
	plain := numbers(700)
	m := co.NewMap(g, plain)
	sorted := co.Sorted(g, m, cmp.Compare)
	values := func(all iter.Seq2[int, int]) (vs []int) {
		for _, v := range all {
			vs = append(vs, v)
		}
		return vs
	}
	for round := range 60 {
		before, next := slices.Sorted(maps.Values(plain)), maps.Clone(plain)
		edit := func() error {
			for range 300 {
				if key := random.IntN(2000); random.IntN(30) < round%30 {
					m.Delete(key)
					delete(next, key)
				} else {
					next[key] = random.IntN(100)
					m.Set(key, next[key])
				}
			}
			return map[bool]error{true: errRejected}[round%4 == 3]
		}
		var during []int
		for _, v := range sorted.All() {
			if during = append(during, v); len(during) == 1 && g.Batch(edit) == nil {
				plain = next
			}
		}
		require.Equal(t, before, during, "a loop sees the contents as they were")
		require.Equal(t, slices.Sorted(maps.Values(plain)), values(sorted.All()))
	}
}

func TestOnlyALoopAmongKeysIsACycle(t *testing.T) {
	type tree struct {
		cells.Component
		Next  *co.Map[string, string]
		Depth *co.View[string, int]
	}
	g := cellstest.New(t)
	tr, err := cells.Build(g, func(tr *tree) {
		tr.Next = co.NewMap(tr, map[string]string{"a": "b", "b": "c", "c": ""})
		tr.Depth = co.MapValues(tr, tr.Next, func(_, next string) int { n, _ := tr.Depth.Get(next); return n + 1 })
	})
	require.NoError(t, err)
	require.NoError(t, try(g, func() { tr.Next.Set("a", ""); tr.Next.Set("c", "a") }))
	assert.Equal(t, "map[a:1 b:3 c:2]", tr.Depth.String())
	require.EqualError(t, try(g, func() { tr.Next.Set("a", "b") }), "cells: cycle: tree.Depth[a] -> tree.Depth[b] -> tree.Depth[c] -> tree.Depth[a]")
	require.EqualError(t, try(g, func() { tr.Next.Set("d", "d") }), "cells: cycle: tree.Depth[d] -> tree.Depth[d]")
	assert.Equal(t, "map[a:1 b:3 c:2]", tr.Depth.String())
}

func TestOnePodsChangeCostsItsOwnPairs(t *testing.T) {
	g := cells.New()
	byLabel := co.Index(g, co.NewMap(g, numbers(500)), func(_, label int) []int { return []int{label} })
	pods, calls := co.NewMap(g, numbers(10_000)), 0
	pairs := co.Join(g, co.Index(g, pods, func(_, v int) []int { return []int{v % 500, v % 7} }), byLabel, func(pod, service int) (int, bool) {
		calls++
		return pod + service, true
	})
	calls = 0
	assert.Less(t, steps(g, func() { pods.Set(42, 1001) }), 50)
	assert.Equal(t, 2, calls)
	assert.True(t, pairs.Has(co.Pair[int, int]{Left: 42, Right: 1}))
	assert.False(t, pairs.Has(co.Pair[int, int]{Left: 42, Right: 42}))
}

func TestEveryCollectionPrintsUnderAnyVerb(t *testing.T) {
	g := cellstest.New(t)
	m := co.NewMap(g, map[string]float64{"a": 1.25})
	assert.Equal(t, "map[a:1.2] map[a:1.2] [1.2] [1.2]",
		fmt.Sprintf("%.1f %.1f %.1f %.1f", m, co.Sorted(g, m, cmp.Compare), co.NewSet(g, 1.25), co.NewList(g, 1.25)))
	assert.Equal(t, `map[a:1.25] map[string]float64{"a":1.25} ["a"] [a]`, fmt.Sprintf("%s %#v %q %s", m, m, co.NewList(g, "a"), co.NewSet(g, "a")))
}

func TestAViewWhoseConstructorPanicsLeavesNothingRunning(t *testing.T) {
	g := cellstest.New(t)
	m := co.NewMap(g, numbers(1))
	assert.Panics(t, func() {
		co.Components(g, m, func(s cells.Scope, _ int, v cells.Cell[int]) int {
			cells.NewAction(s, func() { v.Get(); panic("no") })
			return 0
		})
	})
	require.NoError(t, try(g, func() { m.Set(0, 1); m.Set(1, 1) }))
}

func TestASourceInAnotherGraphIsRefusedByName(t *testing.T) {
	g, m := cellstest.New(t), co.NewMap(cells.New(), numbers(1))
	require.ErrorIs(t, try(g, func() { co.Merge(g, m) }), cells.ErrForeignCell)
	require.ErrorIs(t, try(g, func() { co.Sorted(g, m, cmp.Compare) }), cells.ErrForeignCell)
	require.ErrorIs(t, try(g, func() { co.Sum(g, m) }), cells.ErrForeignCell)
}

func TestAGroupThatABatchMakesAndGrowsCanBeTakenBack(t *testing.T) {
	g := cellstest.New(t)
	m := co.NewMap[int, int](g, nil)
	groups := co.GroupBy(g, m, func(int, int) string { return "all" })
	require.ErrorIs(t, g.Batch(func() error {
		m.Set(0, 0)
		m.Replace(numbers(300))
		return errRejected
	}), errRejected)
	m.Set(1, 1)
	assert.Equal(t, "map[all:map[1:1]]", groups.String())
}
