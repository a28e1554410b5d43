package engine

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/node"
)

// A Witness is told which writable cells each pulse has changed, so that it can keep
// a record of a transaction. It is called before the pulse closes, and so may use
// [Graph.OnUndo]. It may refuse the pulse with [Graph.Fail]. It must run no user code, and read nothing through the graph.
type Witness interface {
	// Changed is for a cell that takes writes. Only the first call since a savepoint says where to find the value of then.
	Changed(c *Cell, how Change)
	// Closed follows those calls, for each scope with an Entry that the pulse has disposed.
	Closed(s *Scope)
}

// A Change says what a pulse did to a cell.
type Change uint8

// The changes. The last two are those of a lazy rule, when it is first marked since a savepoint.
const (
	NewValue Change = iota // its old value is the one to go back to
	Outdated               // it was up to date, and may not be now; it still has that value
	WasStale               // it was out of date, so it has no value to go back to
)

// SetWitness has w told of every pulse that takes writes. It may be nil. The caller holds the graph.
func (g *Graph) SetWitness(w Witness) { g.witness = w }

// Witness returns the witness, or nil. The caller holds the graph.
func (g *Graph) Witness() Witness { return g.witness }

// tell tells the witness of the pulse that is ending.
func tell(j *journal.Journal, w Witness) {
	for _, c := range j.NewValues() {
		if c.Among(Writable|Lazy) == Writable || !c.Is(reader) {
			w.Changed(c, NewValue)
		}
	}
	tellOfLazyRules(j, w.Changed)
	for _, e := range j.Waiting() {
		s, _ := e.Subject.(*Scope)
		if e.Op == journal.Close && s.Entry != nil {
			w.Closed(s)
			entry := s.Entry
			s.Entry = nil // its values stay usable, but belong to no key
			j.OnUndo(func() { s.Entry = entry })
		}
	}
}

// tellOfLazyRules goes by their marks, as such a rule can lose its value without getting another.
func tellOfLazyRules(j *journal.Journal, changed func(*Cell, Change)) {
	var revalued map[*Cell]bool
	for _, c := range j.NewValues() {
		if c.Has(Writable | Lazy) {
			if revalued == nil {
				revalued = make(map[*Cell]bool)
			}
			revalued[c] = true
		}
	}
	for _, m := range j.TakeNewMarks() {
		switch c := m.Cell; {
		case !c.Has(Writable | Lazy):
		case m.Flags&stale != 0:
			changed(c, WasStale)
		case c.Is(saved) || revalued[c]:
			changed(c, NewValue)
		default:
			changed(c, Outdated)
		}
	}
	for _, e := range j.Waiting() {
		if e.Op == journal.Write && e.Cell.Has(Writable|Lazy) && !e.Cell.Is(disposed) {
			changed(e.Cell, NewValue)
		}
	}
}

// AtRest has fn run as a clean-up of s, once the open transaction has nothing else to do. Nothing undoes that.
func AtRest(s *Scope, fn func()) {
	t := &GraphAt(s).tx
	t.atRest = append(t.atRest, node.Cleanup{Fn: fn, Scope: s})
}

// Transaction returns a number for the open transaction. Later ones have others. The caller holds the graph.
func (g *Graph) Transaction() uint64 { return g.transactions }
