package cells

// Update runs fn as one transaction. The writes in it are staged, so reads there
// still give the old values, and they take effect together when fn returns.
// Rules and actions created in it first run then too, unless fn reads them.
// So n.Set(n.Get()-1) twice takes away one, not two: use Modify, or [Graph.Batch].
//
// If fn returns an error or the pulse fails, everything is undone and Update
// returns the cause. An error that matches [ErrAfterCommit] came later, and the
// writes stand. If fn panics, everything is undone and the panic goes on.
//
// Inside another Update, or an action, it joins the work in progress, and its
// error fails the whole of that.
func (g *Graph) Update(fn func() error) error { return g.engine.Update(fn) }

// Batch runs fn as one transaction in which each write settles at once, so that
// the next read sees it and all that follows from it. Use it to make one step of
// several commands. Writes that must land together go in an [Graph.Update] inside it.
//
// Constraints judge only the final state. No action, observer or other goroutine sees
// anything before the end. Then each action runs once, for the net change, and an
// observer of events is told of each.
//
// Any failure undoes all of it, and Batch returns the cause: a failed Set leaves fn
// at once. If fn panics, everything is undone and the panic goes on.
//
// It may be called in an action, in another Batch, which it joins, and in the
// change of [Graph.WhatIf]. In an Update or [Build] it fails, as those are one instant.
func (g *Graph) Batch(fn func() error) error { return g.engine.Batch(fn) }

// View runs fn with the graph held, so that all its reads are of one state.
// A write in it fails with [ErrReadOnly].
func (g *Graph) View(fn func()) { g.engine.View(fn) }

// WhatIf tries writes, and leaves no trace. It runs change as [Graph.Update] would,
// then the rules and constraints, and then look, which can read the results and must
// not write. Then all is undone. No action, observer or timer sees any of it, and no
// other goroutine. Events that change fires are still firing in look.
//
// If the writes would fail, WhatIf returns the cause and does not call look. So
// with a nil look it only checks them. It cannot be called inside a transaction.
func (g *Graph) WhatIf(change func() error, look func()) error {
	if look == nil {
		look = func() {}
	}
	return g.engine.WhatIf(change, look)
}

// Untracked runs fn without making what it reads a source of the running rule or action.
func (g *Graph) Untracked(fn func()) { g.engine.Untracked(fn) }

// Repeat runs the current rule or action again in the next pulse of this
// transaction. It fails if none is running.
func (g *Graph) Repeat() { g.engine.Repeat() }

// Poll runs the current rule or action again in the next transaction that
// changes any cell. It suits one that reads something outside the graph. It
// fails if none is running.
func (g *Graph) Poll() { g.engine.Poll() }
