package engine

import "github.com/cells/cells/internal/goroutine"

// ReadAgain is the whole of the usual read: the running reader reads what it
// read last time, in the same order, and that is final. If it reports false it
// has done nothing, and Get must follow. It is small enough to be inlined.
func (c *Cell) ReadAgain(me goroutine.ID) bool {
	g := c.graph
	if g.lock.HeldBy(me) {
		if e := g.track.cursor; e != nil && e.source == c && !c.mayBeStale(g.sched.horizon) {
			g.track.cursor = e.next
			return true
		}
	}
	return false
}

// Get brings c up to date and records it as a source of the running reader.
// If it reports true it has locked the graph, and the caller must copy the
// value and then call [Cell.Release].
func (c *Cell) Get(me goroutine.ID) (locked bool) {
	g := c.graph
	switch t := &g.track; {
	case !g.lock.HeldBy(me):
		if held := entered.Get(me); held != nil {
			c.refuseForeign(held, nil)
		}
		g.lock.Lock(me)
		if c.is(stale) {
			c.updateOutside(me)
		}
		return true
	case t.cursor != nil && t.cursor.source == c:
		t.cursor = t.cursor.next
	default:
		if t.is(away) {
			c.refuseForeign(innermost(), g)
		}
		t.add(c)
	}
	// Everything below the horizon is final, so most reads skip the pull.
	if c.mayBeStale(g.sched.horizon) {
		g.update(c)
	}
	return false
}

// Peek is Get without the dependency.
func (c *Cell) Peek() (locked bool) {
	me := goroutine.Current()
	g := c.graph
	locked = !g.lock.HeldBy(me)
	if locked {
		g.lock.Lock(me)
		if c.is(stale) {
			c.updateOutside(me)
		}
	} else {
		c.Settle()
	}
	return locked
}

// Settle is Peek for a caller that holds the graph.
func (c *Cell) Settle() {
	if c.mayBeStale(c.graph.sched.horizon) {
		c.graph.update(c)
	}
}

// Release ends a read that locked the graph.
func (c *Cell) Release() { c.graph.lock.Unlock() }

// updateOutside runs a lazy or dormant rule in a transaction of its own. The
// graph is locked before and after. A write may come in between, but the value
// is then still one that was current during the call.
func (c *Cell) updateOutside(me goroutine.ID) {
	c.graph.lock.Unlock()
	c.graph.View(c.Settle)
	c.graph.lock.Lock(me)
}

// update settles c for user code that reads it.
func (g *Graph) update(c *Cell) {
	read := phases[g.job.phase].read
	if read == asIs {
		return
	}
	if c.flags&(dirty|disposed) != dirty {
		if !g.sched.unsettled(c) {
			return
		}
	}
	switch {
	case c.asReader() == g.track.current.Load(): // a rule that reads itself gets its previous value
	case g.job.failure != nil:
		g.job.unwind()
	case read == joinPulse:
		g.sched.pullNested(c.asReader())
	default:
		if g.transcribing() {
			g.batch.script.noteRead(c)
		}
		g.pulseToRead(c.asReader(), 0)
		if g.job.phase == batching {
			g.catchUpWith(c)
		}
	}
}
