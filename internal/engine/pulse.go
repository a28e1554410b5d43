package engine

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/shortcut"
	"github.com/cells/cells/internal/engine/track"
)

// pulse applies the staged writes, or passes on the change of a lone Set, and runs
// the rules. Then it commits, unless it is in a batch. If any of that fails, it panics.
func (g *Graph) pulse(set *Cell) {
	g.history.tick()
	g.sched.open(fullPulse)
	if shortcut.On && (set != nil || g.journal.LoneWrite() && g.plan.Empty()) {
		g.pulseQuickly(set)
		return
	}
	g.tx.hadWrites = g.journal.Pending()
	g.finishPulse(g.apply())
}

// finishPulse is the rest of pulse. It takes the results of apply.
func (g *Graph) finishPulse(last *Cell, reset, polled bool) {
	s, j := &g.sched, &g.journal
	s.compute(last, j.Next())
	if g.batch.open && s.firing {
		s.pullForEvents()
	}

	if g.witness != nil {
		tell(j, g.witness)
		g.job.check()
	}
	g.endPulse(g.batch.open)
	if !g.plan.Empty() {
		g.plan.Done(reset, polled)
	}
	if g.batch.open {
		g.advance()
		return
	}
	if j.Len() > 0 {
		g.finalize(0, 0)
	}
	s.setRestoration(nil)
	g.tx.progress = committed
}

// apply is the first step of a pulse. It reports whether it has reset the fired
// events, and whether it has woken the readers that poll. It leaves the readers of
// the last cell that it changed for the caller to wake, as those of a lone Set are.
func (g *Graph) apply() (last *Cell, reset, polled bool) {
	s, j, p := &g.sched, &g.journal, &g.plan
	if err := g.tx.conflict(0); err != nil {
		g.job.abort(err)
	}
	// A reset that has failed before must not bring down a disposal or a
	// constructor. It goes along with a write, which may be the cure.
	reset = len(p.Resets()) > 0 && (!p.Stuck() || j.Has(j.Next(), journal.Write))
	if reset {
		s.reset(p.Resets())
		g.holdValues() // they may fire again in this pulse
	}
	g.job.enter(frozen)
	changed := false
	for i, end := j.Next(), j.Len(); i < end; i++ {
		switch e := &j.Entries()[i]; {
		case e.Op == journal.Dispose && e.Cell.Is(cyclic):
			j.SaveFlags(e.Cell)
			e.Cell.Clear(cyclic) // or the commit would have its loop reviewed again
			s.shake(e.Cell.AsReader())
			continue
		case e.Op&(journal.Write|journal.Refresh) == 0:
			continue
		case last != nil:
			s.wake(last.FirstReader())
			last = nil
		}
		if c := j.Entries()[i].Cell; j.Entries()[i].Op == journal.Refresh {
			changed = true
			s.rerun(c.AsReader())
		} else if s.write(c) {
			changed, last = true, c
		}
	}
	g.job.enter(computing)

	polled = changed && len(p.Ripe()) > 0
	if polled || len(p.Repeats()) > 0 {
		if last != nil {
			s.wake(last.FirstReader())
			last = nil
		}
		for _, r := range p.Repeats() {
			s.rerun(r)
		}
		for i := 0; polled && i < len(p.Ripe()); i++ {
			s.rerun(p.Ripe()[i])
		}
	}
	return last, reset, polled
}

// endPulse gives the rules that ran their new edges, and closes the pulse. Its
// changes to cells are then final, unless it is told to hold them.
func (g *Graph) endPulse(hold bool) {
	j, t := &g.journal, &g.track
	rewirings := len(t.Rewirings())
	if rewirings > 0 {
		g.sched.refuseHiddenCycle()
	}
	j.SetHolding(hold)
	if rewirings > 0 {
		g.levels.Rewire(t)
		t.DropRewirings()
	}
	if g.sched.loops.turns != nil {
		g.repeatFormerMembers()
	}
	g.sched.close()
	if hold {
		g.holdValues()
		return
	}
	j.ForgetCells()
	if rewirings > manyRules {
		j.Shed()
		t.Shed()
	}
}

// holdValues keeps the values that have been saved so far, whatever changes later.
func (g *Graph) holdValues() {
	j := &g.journal
	if g.batch.touched != nil {
		g.noteChanges(j.NewValues())
	}
	j.Compact()
}

// manyRules is how many new sets of edges leave the lists of a pulse longer than any write will need.
const manyRules = 1 << 16

// pulseToRead runs rules for user code while no pulse is open: for an action, a view,
// or the function of an Update or a Batch. It pulls r, or if that is nil, starts
// the rules that have been made since a savepoint. If that fails, so does the job.
func (g *Graph) pulseToRead(r *Reader, since int) {
	s, j := &g.sched, &g.journal
	mark := j.Len()
	if !j.Holding() {
		j.Savepoint()
	}
	var outer interlude
	outer.begin(&g.track, &g.job)
	defer func() {
		if !outer.over {
			g.abandonRead(recover(), &outer)
		}
	}()
	s.open(readPulse)
	if r != nil {
		s.pull(r)
		since = mark
	}
	switch {
	case j.Holding() && r != nil: // what it made waits with the rest
		s.drain(nil)
		g.job.check()
		g.endPulse(true)
	case shortcut.On && r != nil && s.queue.Len() == 0 && g.onlyValues(mark):
		s.end()
		j.ForgetCells()
	default:
		s.compute(nil, since)
		g.endPulse(j.Holding())
		if !j.Holding() && j.Len() > mark {
			g.finalize(mark, 0)
		}
	}
	outer.end(&g.track, &g.job)
}

// An interlude keeps the place of user code while pulses run in the midst of it.
type interlude struct {
	reader *Reader
	at     track.Position
	reads  int // how many the tracker had listed
	phase  phase
	over   bool
}

func (i *interlude) begin(t *track.Tracker, j *job) {
	i.reader, i.at = t.Suspend()
	i.reads, i.phase = len(t.Reads()), j.phase
}

func (i *interlude) end(t *track.Tracker, j *job) {
	t.Resume(i.reader, i.at)
	j.enter(i.phase)
	i.over = true
}
