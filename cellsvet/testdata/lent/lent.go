package lent

import (
	"context"
	"iter"
	"maps"
	"math/big"
	"slices"
	"time"

	"example.com/app/helper"
	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

type (
	row    = []string
	tally  = map[string]int
	change = collections.Change[string, row]
)

var (
	ctx     = context.Background()
	g       = cells.New()
	tags    = cells.NewValue(g, row{})
	rows    = collections.NewMap[string, row](g, nil)
	tallies = collections.NewMap[string, tally](g, nil)
	index   = collections.Index(g, rows, func(_ string, r row) []string { return r })
	sorted  = collections.Sorted(g, rows, slices.Compare)
)

func everyArgument(amounts *collections.Map[string, *big.Int], list *collections.List[row]) {
	collections.MapValues(g, rows, func(_ string, r row) row { slices.Sort(r); return r }) // want `slices.Sort alters what the cell holds, as it came from MapValues`
	collections.MapValues(g, rows, helper.Tidied)                                          // want `helper.Tidied \(through slices.Sort`
	collections.Filter(g, rows, func(_ string, r row) bool { r[0] = ""; return true })     // want `Filter`
	collections.FlatMap(g, rows, func(_ string, r row) iter.Seq2[int, int] {
		return func(func(int, int) bool) { r[0] = "" } // want `FlatMap`
	})
	collections.GroupBy(g, rows, func(_ string, r row) int { r[0] = ""; return 0 })             // want `GroupBy`
	collections.Index(g, rows, func(_ string, r row) row { return slices.Compact(r) })          // want `Index`
	collections.Join(g, index, index, func(_, r row) (int, bool) { r[0] = ""; return 0, true }) // want `Join`
	collections.Sorted(g, rows, func(r, _ row) int { r[0] = ""; return 0 })                     // want `Sorted`
	collections.Reduce(g, tallies, nil, func(a, b tally) tally { maps.Copy(a, b); return a })   // want `Reduce`
	collections.Reduce(g, amounts, nil, func(a, b *big.Int) *big.Int { return a.Add(a, b) })    // want `a.Add`
	collections.SumBy(g, rows, func(_ string, r row) (int, int) { r[0] = ""; return 0, 0 })     // want `SumBy`
	collections.ReduceBy(g, tallies,
		func(_ string, t tally) (int, tally) { clear(t); return 0, t }, // want `ReduceBy`
		func(a, b tally) tally { b["n"]++; return b },                  // want `ReduceBy`
	)
	collections.Require(g, rows, func(_ string, r row) error { r[0] = ""; return nil })             // want `Require`
	async.Due(g, rows, func(_ string, r row) time.Time { r[0] = ""; return time.Time{} })           // want `Due`
	sorted.Search(func(r row) bool { r[0] = ""; return true })                                      // want `Search`
	list.SortFunc(func(a, _ row) int { slices.Sort(a); return 0 })                                  // want `SortFunc`
	rows.SetEqual(func(a, _ row) bool { slices.Sort(a); return true })                              // want `SetEqual`
	cells.NewRuleFrom(g, tally{}, func(t tally) tally { t["n"]++; return t })                       // want `NewRuleFrom`
	cells.Observe(g, tags, func(c cells.Change[row]) { c.New[0] = "" })                             // want `Observe`
	async.Reconcile(g, rows, func(_ context.Context, c change) error { c.Old[0] = ""; return nil }) // want `Reconcile`
}

func sortEach(changes []change) {
	for _, c := range changes {
		slices.Sort(c.New)
	}
}

func byKey(changes []change) { slices.SortFunc(changes, nil) }

func everySequence(list *collections.List[row]) {
	stream := async.Stream(ctx, g, rows)
	for changes := range stream {
		changes[0].New[0] = "" // want `async.Stream`
		sortEach(changes)      // want `sortEach \(through slices.Sort`
		for _, c := range changes {
			slices.Sort(c.Old) // want `async.Stream`
		}
	}
	for r := range async.Events(ctx, g, tags, 1) {
		r[0] = "" // want `async.Events`
	}
	for r := range async.Watch(ctx, g, tags) {
		r[0] = "" // want `async.Watch`
	}
	(<-async.Watch(ctx, g, tags))[0] = "" // want `async.Watch`
	rows.Changes()[0].New[0] = ""         // want `rows.Changes`
	sorted.Moves()[0].New[0] = ""         // want `sorted.Moves`
	list.Changes()[0].Inserted[0] = nil   // want `list.Changes`
}

func everySnapshot() {
	s := sorted.Snapshot()
	r, _ := s.Get("a")
	r[0] = "" // want `s.Get`
	_, r = s.At(0)
	r[0] = "" // want `s.At`
	for _, r := range s.All() {
		r[0] = "" // want `s.All`
	}
	for _, r := range s.From(1) {
		r[0] = "" // want `s.From`
	}
	for _, r := range index.Snapshot().Lookup("a") {
		r[0] = "" // want `Lookup`
	}
}

func correct(jobs cells.Cell[chan row], amounts *collections.Map[string, *big.Int]) {
	for changes := range async.Stream(ctx, g, rows) {
		byKey(changes)
		slices.Reverse(changes)
		changes[0].New = slices.Clone(changes[0].New)
		changes[0].New[0] = ""
		for _, c := range changes {
			c.New = nil
		}
	}
	(<-jobs.Get())[0] = ""
	collections.MapValues(g, rows, func(_ string, r row) row { return helper.Tidy(slices.Clone(r)) })
	collections.Reduce(g, amounts, nil, func(a, b *big.Int) *big.Int { a.Cmp(b); return new(big.Int).Add(a, b) })
	cells.NewParallelRule(g, func() row { return slices.Clone(tags.Get()) }, helper.Tidy)
	cells.NewRuleFrom(g, tally{}, func(t tally) tally {
		t["n"]++
		g.OnUndo(func() { t["n"]-- })
		return t
	})
}
