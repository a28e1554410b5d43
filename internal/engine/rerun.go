package engine

import "github.com/cells/cells/internal/engine/journal"

// Refresh runs r again, as if a source had changed.
func Refresh(r *Reader) {
	g := GraphOf(&r.Cell)
	g.Do(func() error {
		if r.Is(disposed) {
			return nil
		}
		g.tracing.asked(&r.Cell)
		// A rule may wake its own readers: they cannot have had their turn. One
		// that is new, or is pulling it now, will see its work in any case.
		if by := g.track.Running(); g.sched.pulse != noPulse && by != nil && !by.Is(Lazy) &&
			(r.Is(fresh|onStack) || reads(r, &by.Cell)) {
			g.sched.rerun(r)
			return nil
		}
		if err := checkWritable(&r.Cell); err != nil {
			return err
		}
		g.journal.Log(journal.Entry{Op: journal.Refresh, Cell: &r.Cell})
		return nil
	})
}

func reads(r *Reader, c *Cell) bool {
	for source := range r.Sources() {
		if source == c {
			return true
		}
	}
	return false
}

// Repeat runs the running reader again in the next pulse.
func (g *Graph) Repeat() { g.logRunning("Repeat", journal.Repeat) }

// Poll runs the running reader again in the next transaction that changes a cell.
func (g *Graph) Poll() { g.logRunning("Poll", journal.Poll) }

func (g *Graph) logRunning(call string, op journal.Op) {
	g.Do(func() error {
		r := g.track.Running()
		if r == nil {
			return g.config.Errors.NotRunning(call)
		}
		g.tracing.asked(&r.Cell)
		g.journal.Log(journal.Entry{Op: op, Cell: &r.Cell})
		return nil
	})
}
