package engine

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/list"
)

// history says which firings and changes the running code may see. Its clock moves
// on at each pulse that takes writes, and each firing in a [Log] bears the clock of its time.
//
// A rule sees those of the open pulse. An action sees all that it has not been
// shown, which after a batch is those of many pulses.
type history struct {
	clock  uint64
	start  uint64             // the clock before the pulse or batch whose actions are due
	shown  map[*Reader]uint64 // how far each action has seen; nil while that is start for all
	window Window             // that of the running action, unless shown is nil
	logs   []*Log             // those that are not empty
}

// A Window is the pulses that came after one, up to and including another.
type Window struct{ After, Until uint64 }

// A Log ties to the graph a list of changes that a cell or a structure keeps,
// each with the [Graph.Clock] of its time.
type Log struct {
	Keeper interface {
		// Rewind undoes the changes past the first n, and drops them.
		Rewind(n int)
		// Expire drops all the changes, which are final and shown to nobody else.
		Expire()
	}
	epoch  uint64 // the journal's, plus one, when it last took the length
	listed bool
}

// Extend comes before changes are added to a log that has n so far.
func (g *Graph) Extend(l *Log, n int) {
	if l.epoch != g.journal.Epoch()+1 {
		l.epoch = g.journal.Epoch() + 1
		g.journal.Log(journal.Entry{Op: journal.Extend, N: int32(n), Subject: l})
		if !l.listed {
			l.listed, g.history.logs = true, append(g.history.logs, l)
		}
	}
}

// Clock returns a number that rises with each pulse that takes writes, and between transactions.
func (g *Graph) Clock() uint64 { return g.history.clock }

// Window returns the pulses whose changes the running code is to be shown, and
// whether that is a rule. The caller holds the graph.
func (g *Graph) Window() (w Window, isRule bool) {
	h := &g.history
	switch r := g.track.Running(); {
	case r != nil && r.Is(Constraint) && g.batch.checking:
		return g.BatchWindow(), false
	case r != nil && !r.Is(Action):
		return Window{h.clock - 1, h.clock}, true
	case g.tx.progress == calling && g.sched.pulse == noPulse: // the caller sees all at rest
		return Window{}, false
	case h.window != Window{}:
		return h.window, false
	}
	return Window{h.start, h.clock}, false
}

// SawChanges has the running reader, if it is tracking, run again in the next pulse,
// when what it has just been shown is over. An action does so even if it fails,
// as it would for an event that goes back to rest.
func (g *Graph) SawChanges() {
	if !g.track.Active() {
		return
	}
	r := g.track.Running()
	g.job.again = g.job.again || r.Is(Action)
	e, entries := journal.Entry{Op: journal.Repeat, Cell: &r.Cell}, g.journal.Entries()
	if n := len(entries); n == g.journal.Next() || entries[n-1].Op != e.Op || entries[n-1].Cell != e.Cell {
		g.journal.Log(e)
	}
}

// tick moves the clock on, so that what has happened so far is shown to no rule.
func (h *history) tick() { h.clock++ }

// show comes before the run of an action, unless shown is nil.
func (h *history) show(r *Reader) {
	h.window, h.shown[r] = Window{max(h.start, h.shown[r]), h.clock}, h.clock
}

// markShown records that the actions need be shown nothing so far.
func (h *history) markShown(actions ...*Reader) {
	if h.shown == nil {
		h.shown = make(map[*Reader]uint64)
	}
	for _, r := range actions {
		h.shown[r] = h.clock
	}
}

// expire forgets all, once the actions have run. The clock moves on, as a read can fire an event without a pulse.
func (h *history) expire() {
	h.start = h.clock
	h.clock++
	if h.shown != nil || len(h.logs) > 0 {
		h.dropLogs()
	}
}

//go:noinline
func (h *history) dropLogs() {
	h.shown = nil
	for len(h.logs) > 0 {
		l := list.Pop(&h.logs)
		l.listed, l.epoch = false, 0
		l.Keeper.Expire()
	}
}
