package engine

import "slices"

// A Witness is told which writable cells each pulse has changed, so that it can keep
// a record of a transaction. It is called before the pulse closes, and so may use
// [Graph.OnUndo]. It must run no user code, and read nothing through the graph.
type Witness interface {
	// Changed is for a cell that takes writes. The first time since a savepoint, its old value is that of then.
	Changed(c *Cell, how Change)
	// Closed follows those calls, for each scope with an Entry that the pulse has disposed.
	Closed(s *Scope)
}

// A Change says what a pulse did to a cell.
type Change uint8

// The changes. The last two are those of a lazy rule.
const (
	NewValue  Change = iota
	Outdated         // it was up to date, and may not be now
	Overruled        // it was out of date, and has been set
)

// AddWitness has w told of every pulse that takes writes, until remove is called. The caller holds the graph for both.
func (g *Graph) AddWitness(w Witness) (remove func()) {
	g.witnesses = append(slices.Clip(g.witnesses), w)
	return func() {
		g.witnesses = slices.DeleteFunc(slices.Clone(g.witnesses), func(other Witness) bool { return other == w })
	}
}

// Witnessed reports whether there is any witness. The caller holds the graph.
func (g *Graph) Witnessed() bool { return len(g.witnesses) > 0 }

// tell tells w of the pulse that is ending.
func (j *journal) tell(w Witness) {
	for _, m := range j.marks {
		switch c := m.cell; {
		case !c.has(Writable | Lazy):
		case m.flags&stale == 0:
			w.Changed(c, Outdated)
		case c.is(staged):
			w.Changed(c, Overruled)
		}
	}
	for _, c := range j.values[j.squashed:] {
		if c.flags&(Writable|Lazy) == Writable || !c.is(reader) {
			w.Changed(c, NewValue)
		}
	}
	for i, end := j.next, len(j.entries); i < end; i++ {
		if s, ok := j.entries[i].subject.(*Scope); ok && j.entries[i].op == opClose && s.Entry != nil {
			w.Closed(s)
		}
	}
}

// AtRest has fn run as a clean-up of s, once the open transaction has nothing else to do. Nothing undoes that.
func (s *Scope) AtRest(fn func()) {
	t := &s.graph.tx
	t.atRest = append(t.atRest, cleanup{fn: fn, scope: s})
}

// Transaction returns a number for the open transaction. Later ones have others. The caller holds the graph.
func (g *Graph) Transaction() uint64 { return g.transactions }

// NextID returns a number that is higher than that of any reader or scope so far. The caller holds the graph.
func (g *Graph) NextID() uint64 { return g.life.nextID() }

// RunScope returns the scope of the last run of r, or nil if it has none. The caller holds the graph.
func (r *Reader) RunScope() *Scope {
	if run := r.about.Load().run; run != nil && (!run.disposed || r.is(disposed)) {
		return run
	}
	return nil
}

// LastID returns the number of the newest reader or scope. The caller holds the graph.
func (g *Graph) LastID() uint64 { return g.life.lastID }

// HasChanged reports whether c has changed since the last savepoint. It is for a witness, and a lazy rule.
func (c *Cell) HasChanged() bool {
	j := &c.graph.journal
	return c.is(saved) || !c.is(stale) && slices.Contains(j.values[j.squashed:], c)
}
