package collections_test

import (
	"runtime"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestMemoryFollowsTheContents(t *testing.T) {
	type ints = collections.Source[int, int]
	const burst = 20_000
	add := func(a, b int) int { return a + b }
	// Each function reads a cell, so that each entry has a rule of its own.
	views := map[string]func(g *cells.Graph, m ints, one func() int) any{
		"MapValues": func(g *cells.Graph, m ints, one func() int) any {
			return collections.MapValues(g, m, func(_, v int) int { return v * one() })
		},
		"Sorted": func(g *cells.Graph, m ints, one func() int) any {
			return collections.Sorted(g, m, func(a, b int) int { return (a - b) * one() })
		},
		"GroupBy, few groups": func(g *cells.Graph, m ints, one func() int) any {
			return collections.GroupBy(g, m, func(_, v int) int { return v % 3 * one() })
		},
		"Join": func(g *cells.Graph, m ints, one func() int) any {
			x := collections.Index(g, m, func(k, _ int) []int { return []int{k} })
			return collections.Join(g, x, x, func(a, b int) (int, bool) { return a + b*one(), true })
		},
		"SumBy": func(g *cells.Graph, m ints, one func() int) any {
			return collections.SumBy(g, m, func(k, _ int) (int, int) { return k, one() })
		},
		"ReduceBy": func(g *cells.Graph, m ints, one func() int) any {
			return collections.ReduceBy(g, m, func(k, _ int) (int, int) { return k / 2, one() }, add)
		},
		"Components": func(g *cells.Graph, m ints, _ func() int) any {
			return collections.Components(g, m, func(_ cells.Scope, _ int, v cells.Cell[int]) cells.Cell[int] { return v })
		},
		"a rule that takes snapshots": func(g *cells.Graph, m ints, _ func() int) any {
			return cells.NewRule(g, collections.Merge(g, m).Snapshot)
		},
	}
	for name, makeView := range views {
		t.Run(name, func(t *testing.T) {
			g := cells.New()
			m := collections.NewMap[int, int](g, nil)
			view := makeView(g, m, cells.NewValue(g, 1).Get)
			before := liveBytes()
			for key := range burst {
				m.Set(key, key)
			}
			peak := liveBytes() - before
			for key := range burst {
				if key%1000 != 0 {
					m.Delete(key)
				}
			}
			assert.Less(t, liveBytes()-before, peak/25)
			assert.Equal(t, burst/1000, m.Len())
			runtime.KeepAlive(view)
		})
	}
}

func TestALookUpAllocatesNothing(t *testing.T) {
	g := cells.New()
	m := collections.NewMap(g, map[string]int{"1000": 1})
	snapshot, key, sum := m.Snapshot(), strconv.Itoa(1000), 0
	assert.Zero(t, testing.AllocsPerRun(9, func() {
		live, _ := m.Get(key)
		frozen, _ := snapshot.Get(key)
		sum += live + frozen
	}))
	assert.Equal(t, 20, sum)
}
