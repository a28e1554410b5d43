package writes

import (
	"context"
	"iter"
	"sync"

	"example.com/app/helper"
	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/store"
	"github.com/cells/cells/undo"
)

var (
	g = cells.New()
	n = cells.NewValue(g, 0)
	m = collections.NewMap[string, int](g, nil)
)

func everyKindOfRule(ctx context.Context, book *sheet.Book, s *sheet.Sheet) {
	cells.NewRule(g, func() int { n.Set(1); return 0 })               // want `^write in a rule: n.Set; compute that value in a rule of its own, or write from an action$`
	cells.NewRule[int](g, func() int { n.Set(1); return 0 })          // want `write in a rule`
	cells.NewRuleFrom(g, 0, func(int) int { n.Set(1); return 0 })     // want `write in a rule`
	cells.NewWritableRule(g, 0, func(int) int { n.Set(1); return 0 }) // want `write in a rule`
	cells.NewDiscrete(g, 0, func() int { n.Set(1); return 0 })        // want `write in a rule`
	cells.NewConstraint(g, func() error { return n.TrySet(1) })       // want `write in a constraint`
	cells.NewParallelRule(g,
		func() int { n.Set(1); return 0 },    // want `write in a rule`
		func(int) int { n.Set(1); return 0 }, // want `write in the compute of a parallel rule`
	)
	g.View(func() { n.Set(1) }) // want `write in a View: n.Set; write before or after it`
	_ = g.WhatIf(
		func() error { return n.TrySet(1) },
		func() { n.Set(1) }, // want `write in the look of WhatIf`
	)

	collections.MapValues(g, m, func(string, int) int { n.Set(1); return 0 })                  // want `write in the function of a view`
	collections.Filter(g, m, func(string, int) bool { n.Set(1); return true })                 // want `function of a view`
	collections.GroupBy(g, m, func(string, int) int { n.Set(1); return 0 })                    // want `function of a view`
	collections.Reduce(g, m, 0, func(int, int) int { n.Set(1); return 0 })                     // want `function of a view`
	index := collections.Index(g, m, func(string, int) []int { n.Set(1); return nil })         // want `function of a view`
	collections.Join(g, index, index, func(int, int) (int, bool) { n.Set(1); return 0, true }) // want `function of a view`
	sorted := collections.Sorted(g, m, func(int, int) int { n.Set(1); return 0 })              // want `function of a view`
	collections.Window(g, sorted, func() (int, int) { n.Set(1); return 0, 1 })                 // want `function of a view`
	collections.FlatMap(g, m, func(string, int) iter.Seq2[int, int] {
		return func(func(int, int) bool) { n.Set(1) } // want `function of a view`
	})
	collections.Components(g, m, func(s cells.Scope, _ string, v cells.Cell[int]) int {
		n.Set(1) // want `write in the function of Components: n.Set; give a new cell its value in its constructor`
		cells.NewAction(s, func() { n.Set(v.Get()) })
		s.OnDispose(func() { n.Set(0) })
		return 0
	})
	collections.SumBy(g, m, func(string, int) (int, int) { n.Set(1); return 0, 0 }) // want `function of a view`
	collections.Require(g, m, func(string, int) error { return n.TrySet(1) })       // want `function of a view`
	m.SetEqual(func(int, int) bool { n.Set(1); return true })                       // want `write in a comparison`
	m.Modify("a", func(int) int { n.Set(1); return 0 })                             // want `write in the function of a Map's Modify`

	async.Publish(g, func() int { n.Set(1); return 0 })           // want `write in a rule`
	_ = async.Wait(ctx, g, func() bool { n.Set(1); return true }) // want `write in a rule`
	async.Load(g,
		func() int { n.Set(1); return 0 }, // want `write in a rule`
		func(context.Context, int) (int, error) { return 0, n.TrySet(1) },
	)

	_ = s.SetFunc("A1", func() (v sheet.Value) { n.Set(1); return })                      // want `write in a rule`
	_ = book.Define("F", func(...sheet.Value) (v sheet.Value) { n.Set(1); return })       // want `write in a rule`
	_ = book.DefineOnGrids("G", func(...sheet.Grid) (v sheet.Value) { n.Set(1); return }) // want `write in a rule`
}

type counter struct{ *cells.Value[int] }

func everyKindOfWrite[T any, W cells.Writable[T]](
	w cells.Writable[int], generic W, zero T, c counter, r *cells.Receiver[int], in *cells.Inbox[int], loader *async.Loader[int],
	set *collections.Set[int], list *collections.List[int], s *sheet.Sheet, h *undo.History, db *store.DB,
) {
	cells.NewRule(g, func() int {
		n.Modify(func(int) int { return 1 }) // want `n.Modify`
		w.Set(1)                             // want `w.Set`
		generic.Set(zero)                    // want `generic.Set`
		c.Set(1)                             // want `c.Set`
		r.Set(1)                             // want `r.Set`
		in.Send(1)                           // want `in.Send`
		loader.Reload()                      // want `loader.Reload`
		m.Set("a", 1)                        // want `m.Set`
		m.Delete("a")                        // want `m.Delete`
		set.Add(1)                           // want `set.Add`
		list.Append(1)                       // want `list.Append`
		_ = s.Set("A1", "1")                 // want `s.Set`
		_, _ = s.Book().AddSheet("B")        // want `AddSheet`
		_ = s.SetFormat("A1", "0")           // want `s.SetFormat`
		_ = s.Book().SetSeed(nil)            // want `SetSeed`
		_ = h.Discard()                      // want `write in a rule: h.Discard`
		_ = h.Ignore(nil)                    // want `write in a rule: h.Ignore`
		_ = h.Undo()                         // want `h.Undo`
		_ = db.Update(context.TODO(), nil)   // want `db.Update`
		return 0
	})
}

type model struct{ total *cells.Value[int] }

func (m *model) compute() int {
	m.total.Set(1) // want `write in a rule: m.total.Set`
	return 0
}

func named[T any]() (zero T) {
	n.Set(1) // want `write in a rule: n.Set`
	return zero
}

func outer(depth int) {
	if depth > 0 {
		outer(depth - 1)
	}
	inner()
}

func inner() { n.Set(1) }

func locked(mu *sync.Mutex, fn func()) {
	mu.Lock()
	defer mu.Unlock()
	fn()
}

func everyKindOfFunction(mod *model, a *helper.Account, mu *sync.Mutex, once *sync.Once) {
	cells.NewRule(g, mod.compute)
	cells.NewRule(g, named[int])
	cells.NewRule(g, named[string])
	cells.NewRule(g, a.Drain)                           // want `a.Drain \(through a.Balance.Set at helper.go:\d+\)`
	helper.Derive(g, func() int { n.Set(1); return 0 }) // want `write in a rule`

	fn := func() int { n.Set(1); return 0 } // want `write in a rule`
	cells.NewRule(g, fn)

	set := n.Set
	cells.NewRule(g, func() int {
		outer(3)                                          // want `outer \(through n.Set at writes.go:\d+\)`
		a.Deposit(1)                                      // want `a.Deposit \(through a.Balance.Modify`
		set(1)                                            // want `write in a rule: set;`
		defer n.Set(1)                                    // want `n.Set`
		func() { n.Set(1) }()                             // want `n.Set`
		g.Untracked(func() { n.Set(1) })                  // want `n.Set`
		once.Do(inner)                                    // want `inner`
		locked(mu, func() { n.Set(1) })                   // want `n.Set`
		_ = g.Update(func() error { return n.TrySet(1) }) // want `n.TrySet`
		return 0
	})
}

type unrelated struct{}

func (unrelated) Set(int) {}

func correct(reader *cells.Rule[int], other unrelated, wg *sync.WaitGroup, quiet func()) {
	cells.NewAction(g, func() { n.Set(1) })
	cells.Observe(g, n, func(cells.Change[int]) { m.Clear() })
	if quiet == nil {
		quiet = inner
	}
	cells.NewRule(g, func() func() {
		other.Set(1)
		reader.Refresh()
		quiet()
		go n.Set(1)
		wg.Go(inner)
		helper.Later(inner)
		cells.NewAction(g.RunScope(), inner)
		n.Set(1) //cellsvet:ignore on purpose
		return func() { n.Set(1) }
	})
}
