package core

import "github.com/cells/cells/internal/engine"

// This file has what a view or a total needs to keep up with its source.

// feed returns the cell that the head of another view is to have as a source.
// The caller holds the graph g of that view.
func (v *View) feed(g *engine.Graph) *engine.Cell {
	if v.graph != g {
		return v.hub.whole // for the head to refuse by name
	}
	return &v.signal(feed).Cell
}

// changes is for a follower that is running. It settles v, and returns what this pulse did to it.
func (v *View) changes() []change {
	if v.frozen != nil && v.filling {
		v.thaw()
	}
	engine.Settle(&v.hub.head.Cell)
	if v.hub.head.Busy() {
		// They are in a loop through a writable rule, and the follower will have no second turn.
		v.overtaken = v.graph.Clock()
	}
	return v.latest()
}

// slots is for the first run of a follower. It settles v, and returns its slots in order.
// The slice is good until v next changes.
func (v *View) slots() []slot {
	v.changes()
	v.hub.head.Count(v.size)
	if v.order != nil {
		return v.inOrder()
	}
	slots := v.inOrder()
	v.order = nil // most sources are never walked again, and need not keep it
	return slots
}

// A total is a rule that follows a view.
type total struct {
	source  *View
	started bool
	seen    uint64 // the clock at its last run
}

// update calls first with the slots in order if this is the first run, and otherwise next
// with the changes of each pulse since the last. There can be several only in a batch.
func (t *total) update(first func([]slot), next func([]change)) {
	v := t.source
	defer v.enter(feed).Leave()
	seen := t.seen
	t.seen = v.graph.Clock()
	if !t.started {
		assign(v.graph, &t.started, true)
		first(v.slots())
		return
	}
	latest := v.changes()
	if len(latest) == v.draft {
		next(latest)
		return
	}
	for missed := within(v.log[:v.draft], engine.Window{After: seen, Until: t.seen}, clockOf); len(missed) > 0; {
		pulse := within(missed, engine.Window{Until: missed[0].clock}, clockOf)
		next(pulse)
		missed = missed[len(pulse):]
	}
}
