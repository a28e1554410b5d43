package engine

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/plan"
)

// This file says what each entry of the journal means when it is undone, and when it is made final.

// OnUndo has fn called if the work in progress is undone. The caller holds the graph.
func (g *Graph) OnUndo(fn func()) {
	if g.sched.pulse != noPulse {
		g.journal.OnUndo(fn)
	} else {
		g.journal.Log(journal.Entry{Op: journal.Undo, Subject: fn})
	}
}

// rollBack undoes all that has happened since a savepoint. No pulse is open.
func (g *Graph) rollBack(to int) { g.journal.RollBack(to, g.undo) }

func (g *Graph) undo(e journal.Entry) {
	scope, _ := e.Subject.(*Scope)
	switch c := e.Cell; e.Op {
	case journal.Write:
		c.Clear(staged | assigned)
		c.Body().(WritableBody).Unstage()
	case journal.Create:
		if c.Is(fresh) { // or it ran in a pulse that has committed
			g.revoke(func() { g.sched.disposeReader(c.AsReader()) })
		}
	case journal.Activate:
		if c.Is(fresh) {
			c.Set(Dormant)
		}
	case journal.Dispose:
		if c.Scope().Closed() { // for good, since
			g.detach(c.AsReader())
		} else {
			c.Clear(disposed)
		}
	case journal.Open:
		g.revoke(func() { g.sched.disposeScope(scope) })
	case journal.Close:
		scope.Reopen()
	case journal.OnDispose:
		scope.RevokeCleanup(int(e.N))
	case journal.Extend:
		e.Subject.(*Log).Keeper.Rewind(int(e.N))
	case journal.Await:
		list.Truncate(&asHead(c.AsReader()).due, 0)
	case journal.Signal:
		c.SetLevel(c.AsReader().FirstSource().Source().Level() + 1)
	case journal.Batch:
		g.plan = plan.Plan{}
		g.agenda.Cancel(0)
	}
}

// revoke disposes for good what undone work had made.
func (g *Graph) revoke(dispose func()) {
	mark, from := g.journal.Len(), g.tree.Due()
	dispose()
	g.finalize(mark, 0)
	g.tree.RevokeCleanups(from)
}

// finalize makes the entries from mark on final, and drops them. Those of the
// ops in keep wait for the next pulse instead, unless they have had one.
func (g *Graph) finalize(mark int, keep journal.Op) {
	g.journal.Filter(mark, func(i int, e *journal.Entry) bool {
		if e.Op&keep != 0 && i >= g.journal.Next() && (e.Op != journal.Create || e.Cell.Is(fresh)) {
			return true
		}
		switch c := e.Cell; e.Op {
		case journal.Write, journal.Fire, journal.Repeat, journal.Poll:
			g.retire(e)
		case journal.Create, journal.Activate:
			if r := e.Starts(); r != nil && isIdleAction(r) {
				g.agenda.Add(r, dirty)
			}
		case journal.Dispose:
			g.detach(c.AsReader())
		case journal.Reset:
			c.ReleaseReaders()
		case journal.Open:
			e.Subject.(*Scope).Confirm()
		case journal.Close:
			e.Subject.(*Scope).Close()
		}
		return false
	})
}

// retire sees to one of the ops of a pulse, whose pulse has ended.
func (g *Graph) retire(e *journal.Entry) {
	switch c := e.Cell; e.Op {
	case journal.Write:
		c.Clear(staged | assigned)
		if c.Is(reader) {
			c.Body().(WritableBody).Unstage() // if it was disposed, it is still there
			g.sched.rearm(c.AsReader())
		}
	case journal.Fire:
		g.plan.Reset(plan.Firing{Cell: c, Clock: g.history.clock})
	case journal.Repeat:
		g.plan.Repeat(c.AsReader())
	case journal.Poll:
		g.plan.Poll(c.AsReader())
	}
}
