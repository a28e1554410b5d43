package engine

import "github.com/cells/cells/internal/goroutine"

// entered has, for each goroutine in a transaction, the graph that it entered
// last. A read from outside has nothing else to tell it that a rule of another
// graph is making it.
var entered goroutine.Table[Graph]

// enter records that this goroutine has begun a transaction on g.
func (g *Graph) enter() {
	me := g.lock.Holder()
	outer := entered.Get(me)
	entered.Set(me, g)
	g.tx.outer = outer
	if outer != nil {
		outer.track.Leave()
	}
}

// leave releases the graph.
func (g *Graph) leave() {
	entered.Set(g.lock.Holder(), g.tx.outer)
	if g.tx.outer != nil {
		g.tx.outer.track.Return()
	}
	g.tx = transaction{}
	g.lock.Unlock()
}

func innermost() *Graph { return entered.Get(goroutine.Current()) }

// refuseForeign fails the reader that is getting c, if it belongs to one of the
// held graphs from innermost out to, and not including, until.
func refuseForeign(c *Cell, innermost, until *Graph) {
	for g := innermost; g != until; g = g.tx.outer {
		if g.track.Tracks() {
			g.job.abort(g.config.Errors.Foreign(c.Name(), g.track.Running().Blame()))
		}
	}
}

// readOnly reports whether a write to g must be refused, and names the rule that is making it, if one is.
func (g *Graph) readOnly() (writer string, refused bool) {
	h := g
	if phases[g.job.phase].write != refuse {
		if g.tx.outer == nil && !g.track.Away() || g.job.phase == presetting {
			return "", false
		}
		// A write to another graph would outlive the undoing of a rule.
		h = innermost()
		for h != nil && h.sched.pulse == noPulse {
			h = h.tx.outer
		}
		if h == nil {
			return "", false
		}
	}
	if r := h.track.Running(); r != nil && h.sched.pulse != noPulse {
		writer = r.Blame()
	}
	return writer, true
}
