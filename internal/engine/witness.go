package engine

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

// The changes. The last two are those of a lazy rule, at its first news since a savepoint.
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
func (j *journal) tell(w Witness) {
	for _, c := range j.values[j.squashed:] {
		if c.flags&(Writable|Lazy) == Writable || !c.is(reader) {
			w.Changed(c, NewValue)
		}
	}
	j.tellOfLazyRules(w.Changed)
	for _, e := range j.entries[j.next:] {
		s, _ := e.subject.(*Scope)
		if e.op == opClose && s.Entry != nil {
			w.Closed(s)
			entry := s.Entry
			s.Entry = nil // its values stay usable, but belong to no key
			j.onUndo(func() { s.Entry = entry })
		}
	}
}

// tellOfLazyRules goes by their marks, as such a rule can lose its value without getting another.
func (j *journal) tellOfLazyRules(changed func(*Cell, Change)) {
	var revalued map[*Cell]bool
	for _, c := range j.values[j.squashed:] {
		if c.has(Writable | Lazy) {
			if revalued == nil {
				revalued = make(map[*Cell]bool)
			}
			revalued[c] = true
		}
	}
	for _, m := range j.marks[j.told:] {
		switch c := m.cell; {
		case !c.has(Writable | Lazy):
		case m.flags&stale != 0:
			changed(c, WasStale)
		case c.is(saved) || revalued[c]:
			changed(c, NewValue)
		default:
			changed(c, Outdated)
		}
	}
	j.told = len(j.marks)
	for _, e := range j.entries[j.next:] {
		if e.op == opWrite && e.cell.has(Writable|Lazy) && !e.cell.is(disposed) {
			changed(e.cell, NewValue)
		}
	}
}

// AtRest has fn run as a clean-up of s, once the open transaction has nothing else to do. Nothing undoes that.
func (s *Scope) AtRest(fn func()) {
	t := &s.graph.tx
	t.atRest = append(t.atRest, cleanup{fn: fn, scope: s})
}

// Closed reports whether the disposal of s is final. The caller holds the graph.
func (s *Scope) Closed() bool { return s.closed }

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

// IsLazy reports whether c is a lazy rule. The caller holds the graph.
func (c *Cell) IsLazy() bool { return c.is(Lazy) }

// InDoubt reports whether c is a lazy rule that may or may not have to run. The caller holds the graph.
func (c *Cell) InDoubt() bool { return c.flags&stale == doubtful }

// IsConstraint reports whether c is a constraint.
func (c *Cell) IsConstraint() bool { return c.is(Constraint) }
