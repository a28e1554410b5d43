package engine

import "github.com/cells/cells/internal/goroutine"

// Get brings c up to date and records it as a source of the running reader.
// If it reports true it has locked the graph, and the caller must copy the
// value and then call [Release].
func Get(c *Cell, me goroutine.ID) (locked bool) {
	g := GraphOf(c)
	if !g.lock.HeldBy(me) {
		if held := entered.Get(me); held != nil {
			refuseForeign(c, held, nil)
		}
		g.lock.Lock(me)
		if c.Is(stale) {
			updateOutside(c, me)
		}
		return true
	}
	if t := &g.track; !t.Expects(c) {
		if t.Away() {
			refuseForeign(c, innermost(), g)
		}
		t.Add(c)
	}
	// Everything below the horizon is final, so most reads skip the pull.
	if c.MayBeStale(g.sched.horizon) {
		g.update(c)
	}
	return false
}

// Peek is Get without the dependency.
func Peek(c *Cell) (locked bool) {
	me := goroutine.Current()
	g := GraphOf(c)
	locked = !g.lock.HeldBy(me)
	if locked {
		g.lock.Lock(me)
		if c.Is(stale) {
			updateOutside(c, me)
		}
	} else {
		Settle(c)
	}
	return locked
}

// Settle is Peek for a caller that holds the graph.
func Settle(c *Cell) {
	if c.MayBeStale(GraphOf(c).sched.horizon) {
		GraphOf(c).update(c)
	}
}

// Release ends a read that locked the graph.
func Release(c *Cell) { GraphOf(c).lock.Unlock() }

// updateOutside runs a lazy or dormant rule in a transaction of its own. The
// graph is locked before and after. A write may come in between, but the value
// is then still one that was current during the call.
func updateOutside(c *Cell, me goroutine.ID) {
	g := GraphOf(c)
	g.lock.Unlock()
	g.View(func() { Settle(c) })
	g.lock.Lock(me)
}

// update settles c for user code that reads it.
func (g *Graph) update(c *Cell) {
	read := phases[g.job.phase].read
	if read == asIs {
		return
	}
	if c.Among(dirty|disposed) != dirty && !g.sched.unsettled(c) {
		return
	}
	switch {
	case c.AsReader() == g.track.Running(): // a rule that reads itself gets its previous value
	case g.job.failure != nil:
		g.job.unwind()
	case read == joinPulse:
		g.sched.pullNested(c.AsReader())
	default:
		if g.transcribing() {
			g.batch.script.noteRead(c)
		}
		g.pulseToRead(c.AsReader(), 0)
		if g.job.phase == batching {
			g.catchUpWith(c)
		}
	}
}
