package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/cells/cells"
	co "github.com/cells/cells/collections"
)

// printMemory prints what each kind of view of a map of integers keeps for each entry of the map,
// and what a snapshot adds. Groups have ten members.
func printMemory() {
	type view = *co.View[int, int]
	first := make(map[int]int, entries)
	for key := range entries {
		first[key] = key
	}
	group := func(key, value int) (int, int) { return key / perCustomer, value }
	kinds := []struct {
		name string
		make func(g *cells.Graph, m view) (snapshot func() any)
	}{
		{"`Map`", func(g *cells.Graph, _ view) func() any { return untyped(co.NewMap(g, first).Snapshot) }},
		{"`Filter` that keeps all", func(g *cells.Graph, m view) func() any {
			return untyped(co.Filter(g, m, func(_, _ int) bool { return true }).Snapshot)
		}},
		{"`MapValues`", func(g *cells.Graph, m view) func() any {
			return untyped(co.MapValues(g, m, func(_, value int) int { return -value }).Snapshot)
		}},
		{"`Sorted`", func(g *cells.Graph, m view) func() any { return untyped(co.Sorted(g, m, cmp.Compare).Snapshot) }},
		{"`GroupBy`", func(g *cells.Graph, m view) func() any {
			return untyped(co.GroupBy(g, m, func(key, _ int) int { return key / perCustomer }).Snapshot)
		}},
		{"`SumBy`", func(g *cells.Graph, m view) func() any { return untyped(co.SumBy(g, m, group).Snapshot) }},
		{"`ReduceBy`", func(g *cells.Graph, m view) func() any {
			return untyped(co.ReduceBy(g, m, group, func(a, b int) int { return max(a, b) }).Snapshot)
		}},
	}
	fmt.Println("\n| Type | Bytes for each entry | More with snapshots |\n|---|---|---|")
	for _, kind := range kinds {
		g := cells.New()
		m := co.NewMap(g, first)
		before := liveBytes()
		take := kind.make(g, m.View)
		made := liveBytes()
		snapshot := take()
		fmt.Printf("| %s | %.0f | %.0f |\n", kind.name, (made-before)/entries, (liveBytes()-made)/entries)
		runtime.KeepAlive([]any{g, m, take, snapshot, first})
	}
}

func untyped[T any](fn func() T) func() any { return func() any { return fn() } }
