package collections_test

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells"
	co "github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
)

func tie[V any](_, _ V) int     { return 0 }
func concat(a, b string) string { return a + b }

func TestAViewWithNoOrderOfItsOwnIsTakenInOrderOfKey(t *testing.T) {
	type words = *co.View[string, string]
	own := func(key, _ string) []string { return []string{key} }
	name := func(key string, _ words) string { return key }
	for kind, derive := range map[string]func(g *cells.Graph, m words) words{
		"Merge": func(g *cells.Graph, m words) words { return co.Merge(g, m) },
		"GroupBy": func(g *cells.Graph, m words) words {
			return co.MapValues(g, co.GroupBy(g, m, func(key, _ string) string { return key }), name)
		},
		"Index": func(g *cells.Graph, m words) words { return co.MapValues(g, co.Index(g, m, own), name) },
		"FlatMap": func(g *cells.Graph, m words) words {
			return co.FlatMap(g, m, func(k, v string) iter.Seq2[string, string] { return maps.All(map[string]string{k: v}) })
		},
		"Filter of Merge": func(g *cells.Graph, m words) words {
			return co.Filter(g, co.Merge(g, m), func(_, _ string) bool { return true })
		},
		"a group of Merge": func(g *cells.Graph, m words) words {
			group, _ := co.GroupBy(g, co.Merge(g, m), func(_, _ string) int { return 0 }).Get(0)
			return group
		},
	} {
		t.Run(kind, func(t *testing.T) {
			g := cellstest.New(t)
			m := co.NewMap(g, map[string]string{"c": "c"})
			m.Set("b", "b")
			v := derive(g, m.View)
			sorted, text := co.Sorted(g, v, tie), co.Reduce(g, v, "", concat)
			top := co.Window(g, sorted, func() (int, int) { return 0, 2 })
			again := co.Sorted(g, top, tie)
			winner := co.FlatMap(g, v, func(key, _ string) iter.Seq2[int, string] { return maps.All(map[int]string{0: key}) })
			assert.Equal(t, []string{"map[b:b c:c]", "bc", "map[0:b]"}, []string{sorted.String(), text.Get(), winner.String()})

			m.Set("a", "a")
			assert.Equal(t, "map[c:c b:b a:a]", v.String(), "a plain loop is in order of appearance")
			assert.Equal(t, "map[a:a b:b c:c]", sorted.String())
			assert.Equal(t, "map[a:a b:b]", top.String())
			assert.Equal(t, "map[a:a b:b]", again.String())
			assert.Equal(t, "abc", text.Get())
			assert.Equal(t, "map[0:a]", winner.String())
		})
	}
}

func TestThePairsOfAJoinTieByLeftAndThenByRight(t *testing.T) {
	g, all := cellstest.New(t), func(string, string) []int { return []int{0} }
	left, right := co.NewMap(g, map[string]string{"b": "b"}), co.NewMap(g, map[string]string{"y": "y"})
	pairs := co.Join(g, co.Index(g, left, all), co.Index(g, right, all), func(l, r string) (string, bool) { return l + r + " ", true })
	sorted, text := co.Sorted(g, pairs, tie), co.Reduce(g, pairs, "", concat)
	right.Set("x", "x")
	left.Set("a", "a")
	assert.Equal(t, "ax ay bx by ", text.Get())
	assert.Equal(t, "ax ay bx by ", co.Reduce(g, sorted, "", concat).Get())
}

func TestAnOrderOfItsOwnIsKept(t *testing.T) {
	g := cellstest.New(t)
	m := co.NewMap(g, map[string]string{"b": "2"})
	m.Set("a", "1")
	m.Set("c", "3")
	assert.Equal(t, "213", co.Reduce(g, m, "", concat).Get())
	assert.Equal(t, "map[b:2 a:1 c:3]", co.Sorted(g, co.Sorted(g, m, cmp.Compare), tie).String())
	falling := co.Sorted(g, co.Merge(g, m), func(a, b string) int { return cmp.Compare(b, a) })
	assert.Equal(t, "321", co.Reduce(g, falling, "", concat).Get())
}

func TestPointerKeysFallBackOnAppearance(t *testing.T) {
	g, keys := cellstest.New(t), new([3]int)
	m := co.NewMap[*int, string](g, nil)
	merged := co.Merge(g, m)
	sorted, text := co.Sorted(g, merged, tie), co.Reduce(g, merged, "", concat)
	m.Set(&keys[2], "c")
	m.Set(&keys[0], "a")
	m.Set(&keys[1], "b")
	m.Delete(&keys[0])
	assert.Equal(t, "cb", text.Get())
	assert.Equal(t, "cb", co.Reduce(g, sorted, "", concat).Get())
}

func TestNewMapAndReplaceInsertAnyKeysInOrder(t *testing.T) {
	type point struct{ x, y int }
	var want []point
	all := make(map[point]int)
	for n := range 100 {
		want = append(want, point{n/10 - 5, n % 10})
		all[want[n]] = n
	}
	g := cellstest.New(t)
	assert.Equal(t, want, slices.Collect(co.NewMap(g, all).Keys()))
	m := co.NewMap[point, int](g, nil)
	m.Replace(all)
	assert.Equal(t, want, slices.Collect(m.Keys()))
}

func TestAReduceInOrderOfKeyCostsALogarithm(t *testing.T) {
	g, calls := cells.New(), 0
	m := co.NewMap(g, numbers(4096))
	co.Reduce(g, co.Merge(g, m), 0, func(a, b int) int { calls++; return max(a, b) })
	for key := range 500 {
		calls = 0
		m.Set(-1-key, 0)
		m.Delete(2 * key)
		assert.Less(t, calls, 120)
	}
}
