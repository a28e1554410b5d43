package engine

// Refresh runs r again, as if a source had changed.
func (r *Reader) Refresh() {
	g := r.graph
	g.Do(func() error {
		if r.is(disposed) {
			return nil
		}
		g.tracing.asked(&r.Cell)
		// A rule may wake its own readers: they cannot have had their turn. One
		// that is new, or is pulling it now, will see its work in any case.
		if by := g.track.current.Load(); g.sched.pulse != noPulse && by != nil && !by.is(Lazy) &&
			(r.is(fresh|onStack) || r.reads(&by.Cell)) {
			g.sched.rerun(r)
			return nil
		}
		if err := r.checkWritable(); err != nil {
			return err
		}
		g.journal.log(entry{op: opRefresh, cell: &r.Cell})
		return nil
	})
}

func (r *Reader) reads(c *Cell) bool {
	for source := range r.Sources() {
		if source == c {
			return true
		}
	}
	return false
}

// Repeat runs the running reader again in the next pulse.
func (g *Graph) Repeat() { g.logRunning("Repeat", opRepeat) }

// Poll runs the running reader again in the next transaction that changes a cell.
func (g *Graph) Poll() { g.logRunning("Poll", opPoll) }

func (g *Graph) logRunning(call string, op op) {
	g.Do(func() error {
		r := g.track.current.Load()
		if r == nil {
			return g.config.Errors.NotRunning(call)
		}
		g.tracing.asked(&r.Cell)
		g.journal.log(entry{op: op, cell: &r.Cell})
		return nil
	})
}
