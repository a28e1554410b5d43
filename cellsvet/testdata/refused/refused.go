// This program runs each case, and prints those that do not end as their list says.
package main

import (
	"context"

	"example.com/app/helper"
	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/store"
	"github.com/cells/cells/undo"
)

var refused = []func(){
	func() { note(g.Update(func() error { return g.Batch(nothing) })) },                             // want `^refused in an Update: g.Batch begins a Batch, which cannot be done there; call it before or after, or from an action or another Batch$`
	func() { note(g.Update(h.Undo)) },                                                               // want `refused in an Update: h.Undo`
	func() { note(g.Update(func() error { return h.Redo() })) },                                     // want `h.Redo`
	func() { note(g.Update(func() error { return h.Discard() })) },                                  // want `h.Discard`
	func() { note(g.Update(func() error { return h.Clear() })) },                                    // want `h.Clear`
	func() { note(g.Update(func() error { return h.MarkSaved() })) },                                // want `h.MarkSaved`
	func() { note(g.Update(func() error { return h.Ignore(nothing) })) },                            // want `h.Ignore`
	func() { note(g.Update(func() error { return h.Merge("", nothing) })) },                         // want `h.Merge`
	func() { note(g.Update(func() error { return helper.Atomically(g, nothing) })) },                // want `helper.Atomically \(through g.Batch at helper.go:\d+\)`
	func() { _, err := cells.Build(g, func(d *document) { d.init(); note(h.Clear()) }); note(err) }, // want `refused in a Build`
	func() { cells.NewAction(g, func() { note(g.Update(func() error { return h.Undo() })) }) },      // want `refused in an Update`
	func() { cells.NewRule(g, func() error { return g.Batch(nothing) }) },                           // want `refused in a rule: g.Batch`
	func() { g.View(func() { note(g.Batch(nothing)) }) },                                            // want `refused in a View`

	func() { note(g.Batch(func() error { return g.WhatIf(nothing, nil) })) }, // want `refused in a Batch: g.WhatIf cannot be used while the graph is held`
	func() {
		collections.MapValues(g, m, func(int, int) error { err := g.WhatIf(nothing, nil); note(err); return err }) // want `refused in the function of a view`
	},
	func() { n.Modify(func(int) int { note(g.WhatIf(nothing, nil)); return 1 }) },       // want `refused in the function of Modify`
	func() { cells.NewAction(g, func() { note(db.Sync(ctx)) }) },                        // want `refused in an action: db.Sync`
	func() { spare.OnDispose(func() { note(db.Close()) }); spare.Dispose() },            // want `refused in a clean-up: db.Close`
	func() { cells.NewValue(g, 0, cells.OnReaders(func(bool) { note(db.Sync(ctx)) })) }, // want `refused in a clean-up`
	func() {
		note(g.Update(func() error { _, err := store.Open(ctx, new(helper.Backend), spare); return err })) // want `store.Open`
	},
	func() {
		note(g.Update(func() error { _, err := store.OpenWith(ctx, new(helper.Backend), spare, store.Options{}); return err })) // want `store.OpenWith`
	},
	func() { note(db.Update(ctx, func() error { return async.Wait(ctx, g, func() bool { return true }) })) }, // want `refused in a store's Update: async.Wait`
	func() {
		cells.NewAction(g, func() {
			for range async.Stream(ctx, g, m) { // want `refused in an action: the loop over async.Stream`
			}
		})
	},
	func() {
		events := async.Events(ctx, g, n, 1)
		g.View(func() {
			for _, err := range events { // want `the loop over async.Events`
				note(err)
			}
		})
	},

	func() { cells.NewAction(g, func() { note(db.Update(ctx, nothing)) }) },                                  // want `refused in an action: db.Update would hold the graph`
	func() { cells.NewAction(g, func() { note(g.Batch(func() error { return db.Update(ctx, nothing) })) }) }, // want `refused in an action: db.Update`
	func() { note(g.Update(func() error { return db.Update(ctx, nothing) })) },                               // want `refused in an Update: db.Update`
	func() {
		note(db.Update(ctx, func() error { return g.Update(func() error { return db.Update(ctx, nothing) }) })) // want `refused in an Update: db.Update`
	},
	func() { note(g.WhatIf(func() error { return db.Update(ctx, nothing) }, nil)) }, // want `refused in the change of WhatIf`
	func() {
		cells.Observe(g, saved.N, func(c cells.Change[int]) {
			if !c.First {
				note(db.Update(ctx, nothing)) // want `refused in an observer`
			}
		})
		note(db.Update(ctx, func() error { return saved.N.TrySet(1) }))
	},

	func() { note(db.Update(ctx, func() error { cells.NewAction(g, func() {}); return nil })) }, // want `refused in a store's Update: cells.NewAction starts or disposes`
	func() {
		note(db.Update(ctx, func() error { cells.Observe(g, n, func(cells.Change[int]) {}); return nil })) // want `cells.Observe`
	},
	func() { note(db.Update(ctx, func() error { spare.Dispose(); return nil })) },              // want `spare.Dispose`
	func() { note(db.Update(ctx, func() error { undo.New(spare); return nil })) },              // want `undo.New`
	func() { note(db.Update(ctx, func() error { async.Watch(ctx, g, n); return nil })) },       // want `async.Watch`
	func() { note(db.Update(ctx, func() error { async.Events(ctx, g, n, 1); return nil })) },   // want `async.Events`
	func() { note(db.Update(ctx, func() error { async.Reconcile(g, m, apply); return nil })) }, // want `async.Reconcile`
	func() {
		s := sheet.New(g)
		note(db.Update(ctx, func() error { s.OnChange(g, func([]sheet.Change) {}); return nil })) // want `s.OnChange`
	},

	func() { cells.NewParallelRule(g, n.Get, func(int) int { return n.Peek() }) }, // want `refused in the compute of a parallel rule: n.Peek uses the graph`
	func() { note(g.WhatIf(func() error { g.Repeat(); return nil }, nil)) },       // want `g.Repeat needs a running rule or action`
	func() { note(g.WhatIf(nothing, g.Poll)) },                                    // want `refused in the look of WhatIf: g.Poll`
	func() { note(g.WhatIf(nothing, func() { g.RunScope() })) },                   // want `g.RunScope`
}

var allowed = []func(){
	func() { note(g.Batch(func() error { return h.Undo() })) },
	func() { note(g.Batch(func() error { return g.Update(nothing) })) },
	func() { cells.NewAction(g, func() { note(h.Undo()) }) },
	func() { cells.NewAction(g, func() { note(helper.Atomically(g, nothing)) }) },
	func() { note(g.WhatIf(h.Undo, nil)) },
	func() { note(db.Update(ctx, h.Undo)) },
	func() { note(db.Update(ctx, func() error { return db.Update(ctx, nothing) })) },
	func() {
		note(db.Update(ctx, func() error { return h.Ignore(func() error { return db.Update(ctx, nothing) }) }))
	},
	func() { note(db.Update(ctx, func() error { cells.NewRule(g, n.Get); return nil })) },
	func() {
		note(g.Update(func() error { cells.NewAction(g, func() { note(g.Batch(nothing)) }); return nil }))
	},
	func() { cells.NewAction(g, func() { async.Stream(ctx, g, m); async.Events(ctx, g, n, 1) }) },
	func() { cells.NewAction(g, func() { go db.Sync(ctx) }) },
	func() { cells.NewAction(g, func() { note(g.Update(func() error { g.Poll(); return nil })) }) },
	func() { spare.OnDispose(func() { note(h.Clear()) }); spare.Dispose() },
	func() { other := cells.New(); note(g.Update(func() error { return other.Batch(nothing) })) },
	func() { cells.NewAction(g, func() { note(tryElsewhere()) }) },
	func() { cells.NewAction(g, func() { note(syncIfFree()) }) },
	func() {
		s := m.Snapshot()
		cells.NewParallelRule(g, n.Get, func(int) int { v, _ := s.Get(1); return v })
	},
}

func apply(context.Context, collections.Change[int, int]) error { return nil }

func tryElsewhere() error {
	g := cells.New()
	return g.WhatIf(nothing, nil)
}

func syncIfFree() error {
	if g.InTransaction() {
		return nil
	}
	return db.Sync(ctx)
}
