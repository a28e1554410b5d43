// Package journal is the one way to undo. A savepoint is a length of its entries, and
// [Journal.RollBack] goes back to one, whatever has failed.
//
// The entries list what has been asked for or done, in order. Values, flags and
// edges change far more often, so each has a list of its own, which has what a
// cell was at the last savepoint. A cell is in such a list once, however many
// pulses have changed it since. The old value itself stays in the cell's body, so saving it allocates nothing.
package journal

import (
	"slices"

	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
)

// A Journal is the record of how to undo all that has not committed.
type Journal struct {
	entries []Entry
	writes  uint64 // how many there have ever been, with those that needed no Entry
	next    int    // entries before this one have had their pulse, in a batch

	base    int    // the last savepoint, to which a failed read pulse goes back
	holding bool   // a pulse that ends stays undoable, until the job ends
	epoch   uint64 // changes at each savepoint, commit and rollback; see Epoch

	values  []*node.Cell // whose bodies keep an old value
	marks   []Mark
	rewired []*node.Reader
	edges   []node.Cut // those that rewired had

	compacted int        // up to here each of values is listed once, and has the saved flag
	told      int        // how many of marks the witness has been told of
	kinds     node.Flags // Pointers, if any of values has it
}

// An Entry is one thing that has been asked for or done.
//
// With four fields it is built in registers, which a fifth would prevent.
type Entry struct {
	Op      Op
	N       int32 // which clean-up, or how long a Log was
	Cell    *node.Cell
	Subject any // the *Scope, *Log, *snapshot or func() of an op that needs one
}

// An Op is a kind of entry. Each is one bit, so that they can form sets.
type Op uint32

// The ops.
const (
	Write     Op = 1 << iota // cell has a staged write
	Restage                  // cell had another staged write, which the function stages again
	Refresh                  // cell is to run again
	Learn                    // cell was set before its first run
	Fire                     // cell has fired
	Repeat                   // cell called Repeat
	Poll                     // cell called Poll
	Await                    // cell is a head, and one of its parts is due
	Create                   // cell is a new reader
	Activate                 // cell is no longer dormant
	Dispose                  // cell is disposed, and not yet detached
	Reset                    // cell is disposed, and has gone back to rest
	Open                     // scope is new
	Close                    // scope is disposed, and not yet detached
	OnDispose                // scope has a new clean-up
	Extend                   // a Log has grown
	Signal                   // cell is a new signal
	Batch                    // a batch began, with nothing to take over
	Snapshot                 // the snapshot has the cells of an earlier savepoint
	Restore                  // the function undoes something that a pulse did
	Undo                     // the function undoes something that goes with the staged writes

	// OfAPulse have no more to say once their pulse has ended.
	OfAPulse = Write | Restage | Refresh | Learn | Await | ForLater
	// ForLater go into the plan then.
	ForLater = Fire | Repeat | Poll
)

// A Mark is the flags and the level that a cell had.
type Mark struct {
	Cell  *node.Cell
	Flags node.Flags
	level int32
}

// markedFlags are the flags that a mark puts back.
const markedFlags = node.Staleness | node.Cyclic | node.Fired

// Log adds an entry.
func (j *Journal) Log(e Entry) { j.entries = append(j.entries, e) }

// OnUndo has fn called if what a pulse has done so far is undone.
func (j *Journal) OnUndo(fn func()) { j.Log(Entry{Op: Restore, Subject: fn}) }

// Len returns the number of entries.
func (j *Journal) Len() int { return len(j.entries) }

// Entries returns them all. The caller must not change them.
func (j *Journal) Entries() []Entry { return j.entries }

// Next returns the index of the first entry that no pulse has seen to. It is 0 outside a batch.
func (j *Journal) Next() int { return j.next }

// Waiting returns the entries from there on.
func (j *Journal) Waiting() []Entry { return j.entries[j.next:] }

// Advance follows a pulse in a batch, which has seen to all the entries.
func (j *Journal) Advance() { j.next = len(j.entries) }

// Filter drops the entries from an index on that keep refuses.
func (j *Journal) Filter(from int, keep func(i int, e *Entry) bool) {
	n := from
	for i := from; i < len(j.entries); i++ {
		if e := &j.entries[i]; keep(i, e) {
			j.entries[n] = *e
			n++
		}
	}
	list.Truncate(&j.entries, n)
	j.next = min(j.next, from)
}

// TakeOver is for a batch that has just made its savepoint. It blanks the entries that were waiting for a
// pulse, until that is undone, and returns them.
func (j *Journal) TakeOver() (taken []Entry) {
	next, waiting := j.next, slices.Clone(j.entries[j.next:j.base])
	j.OnUndo(func() {
		j.next = next
		copy(j.entries[next:], waiting)
	})
	for i, e := range waiting {
		if e.Op&OfAPulse != 0 {
			taken, j.entries[next+i] = append(taken, e), Entry{}
		}
	}
	return taken
}

// Pop removes the last entry, and returns it.
func (j *Journal) Pop() Entry { return list.Pop(&j.entries) }

// RollBack puts back the saved cells, and calls undo for each entry past a savepoint, newest first.
func (j *Journal) RollBack(to int, undo func(Entry)) {
	j.restoreCells()
	for len(j.entries) > to {
		switch e := j.Pop(); e.Op {
		case Snapshot:
			e.Subject.(*snapshot).restore()
		case Restage, Restore, Undo:
			e.Subject.(func())()
		default:
			undo(e)
		}
	}
	j.base, j.next = min(j.base, to), min(j.next, to)
}

// Begin is for the function of a transaction, all of which can be undone.
func (j *Journal) Begin() { j.holding, j.base = true, 0 }

// Base returns the last savepoint.
func (j *Journal) Base() int { return j.base }

// Holding reports whether a pulse that ends stays undoable, until its job ends.
func (j *Journal) Holding() bool { return j.holding }

// SetHolding is the one way to change that, after Begin.
func (j *Journal) SetHolding(holding bool) { j.holding = holding }

// Epoch returns a number that changes at each savepoint, commit and rollback.
func (j *Journal) Epoch() uint64 { return j.epoch }

// CountWrite is called for each write, also for one that needs no entry.
func (j *Journal) CountWrite() { j.writes++ }

// Writes returns how many there have ever been.
func (j *Journal) Writes() uint64 { return j.writes }

// Values returns the cells whose values have changed since the last savepoint. One may come twice.
func (j *Journal) Values() []*node.Cell { return j.values }

// NewValues returns the end of Values that is from the open pulse.
func (j *Journal) NewValues() []*node.Cell { return j.values[j.compacted:] }

// Marks returns what the cells were whose flags or levels have changed since the last savepoint.
func (j *Journal) Marks() []Mark { return j.marks }

// TakeNewMarks returns the end of Marks that it has not returned before.
func (j *Journal) TakeNewMarks() []Mark {
	marks := j.marks[j.told:]
	j.told = len(j.marks)
	return marks
}

// Created logs a reader that has had its first run already, so that a rollback finds it as it was before.
func (j *Journal) Created(r *node.Reader) {
	j.Log(Entry{Op: Create, Cell: &r.Cell})
	j.marks = append(j.marks, Mark{&r.Cell, r.Among(markedFlags|node.Lazy) | node.Fresh | node.Dirty, 0})
}

// AtRest reports whether j holds nothing, as it must between transactions.
func (j *Journal) AtRest() bool {
	return list.Empty(j.entries) && list.Empty(j.values) && list.Empty(j.marks) && list.Empty(j.rewired) && list.Empty(j.edges) &&
		j.next == 0 && j.told == 0 && !j.holding && j.compacted == 0 && j.kinds == 0
}

// Has reports whether one of the ops has been logged since a savepoint.
func (j *Journal) Has(since int, ops Op) bool {
	for i := since; i < len(j.entries); i++ {
		if j.entries[i].Op&ops != 0 {
			return true
		}
	}
	return false
}

// Makes reports whether a reader of one of the kinds has been created or activated since a savepoint.
func (j *Journal) Makes(since int, kinds node.Flags) bool {
	for _, e := range j.entries[since:] {
		if e.Op&(Create|Activate) != 0 && e.Cell.Is(kinds) {
			return true
		}
	}
	return false
}

// JustDisposed reports whether r has been disposed since the last savepoint.
func (j *Journal) JustDisposed(r *node.Reader) bool {
	for _, e := range slices.Backward(j.entries[j.base:]) {
		if e.Op == Dispose && e.Cell == &r.Cell {
			return true
		}
	}
	return false
}

// Pending reports whether anything has been logged that no pulse has seen to.
func (j *Journal) Pending() bool { return len(j.entries) > j.next }

// LoneWrite reports whether all that is pending is one write, to an input.
func (j *Journal) LoneWrite() bool {
	return len(j.entries) == j.next+1 && j.entries[j.next].Op == Write && !j.entries[j.next].Cell.Is(node.IsReader)
}

// SaveValue follows a change of c, whose body has kept the old value.
func (j *Journal) SaveValue(c *node.Cell) {
	j.values = append(j.values, c)
	j.kinds |= c.Among(node.Pointers)
}

// SaveFlags comes before a change to the markedFlags or the level of c.
func (j *Journal) SaveFlags(c *node.Cell) {
	if !c.Is(node.Marked) {
		j.marks = append(j.marks, Mark{c, c.Among(markedFlags | node.Lazy), c.Level()})
		c.Set(node.Marked)
	}
}

// SaveEdges comes before the rewiring of r, and leaves it with no edges the first
// time. So each new edge lies behind the old ones of its source, or before them
// if it is a constraint's, and a rollback can put all back in their order.
func (j *Journal) SaveEdges(r *node.Reader) {
	if r.Is(node.Rewired) {
		return
	}
	r.Set(node.Rewired)
	j.rewired = append(j.rewired, r)
	j.edges = r.CutEdges(j.edges)
}

// Compact keeps the values that have been saved so far from being saved over by later changes.
func (j *Journal) Compact() {
	values, n := j.values, j.compacted
	for i := n; i < len(values); i++ {
		if c := values[i]; !c.Is(node.Saved) {
			c.Set(node.Saved)
			if n < i {
				values[n] = c
			}
			n++
		}
	}
	list.Truncate(&j.values, n)
	j.compacted = n
}

// Savepoint returns a point to which all can be undone, and no further.
func (j *Journal) Savepoint() int {
	if !j.Blank() {
		j.snapshot()
	}
	j.epoch++
	j.base = len(j.entries)
	return j.base
}

// Blank reports whether no cell has been saved.
func (j *Journal) Blank() bool { return len(j.values)+len(j.marks)+len(j.rewired) == 0 }

// A snapshot holds the cells that were saved before a savepoint.
type snapshot struct {
	Journal          // with no entries and no values
	undoers []func() // for the values
}

// snapshot moves the saved cells to an entry, so that they can be saved again.
func (j *Journal) snapshot() {
	s := &snapshot{Journal: Journal{marks: slices.Clone(j.marks), rewired: slices.Clone(j.rewired), edges: slices.Clone(j.edges)}}
	for _, c := range j.values {
		s.undoers = append(s.undoers, c.Body().Holder().Undoer())
	}
	j.ForgetCells()
	j.Log(Entry{Op: Snapshot, Subject: s})
}

func (s *snapshot) restore() {
	for _, undo := range s.undoers {
		undo()
	}
	s.restoreCells()
}

// RewiredSince returns the rules whose edges a rollback to a savepoint would put back.
func (j *Journal) RewiredSince(savepoint int) []*node.Reader {
	rules := slices.Clone(j.rewired)
	for _, e := range j.entries[min(savepoint, len(j.entries)):] {
		if e.Op == Snapshot {
			rules = append(rules, e.Subject.(*snapshot).rewired...)
		}
	}
	return rules
}

// restoreCells gives each saved cell the value, flags, level and edges that it had.
func (j *Journal) restoreCells() {
	for _, c := range j.values {
		c.Body().Holder().Undo()
	}
	for _, m := range slices.Backward(j.marks) {
		if m.Flags&(node.Lazy|node.Fresh) == 0 && !m.Cell.Has(node.Action|node.Queued) { // any other is stale only while it waits for its turn
			m.Flags &^= node.Stale
		}
		m.Cell.Clear(markedFlags)
		m.Cell.Set(m.Flags & markedFlags)
		m.Cell.SetLevel(m.level)
	}
	for _, r := range j.rewired {
		r.Rewire(nil)
	}
	for _, cut := range slices.Backward(j.edges) {
		cut.Mend()
	}
	j.ForgetCells()
}

// ForgetCells makes the changes to the saved cells final.
func (j *Journal) ForgetCells() {
	j.epoch++
	if j.kinds&node.Pointers != 0 || j.compacted > 0 { // or the cells need not be visited again
		for _, c := range j.values {
			c.Clear(node.Saved)
			if c.Is(node.Pointers) {
				c.Body().Forget()
			}
		}
	}
	j.kinds, j.compacted = 0, 0
	list.Truncate(&j.values, 0)
	if len(j.marks) > 0 {
		for _, m := range j.marks {
			m.Cell.Clear(node.Marked)
		}
		list.Truncate(&j.marks, 0)
		j.told = 0
	}
	if len(j.rewired) > 0 {
		j.forgetEdges()
	}
}

func (j *Journal) forgetEdges() {
	for _, r := range j.rewired {
		r.Clear(node.Rewired)
	}
	list.Truncate(&j.rewired, 0)
	list.Truncate(&j.edges, 0)
}

// Shed gives back the memory of the lists, when no cell is saved.
func (j *Journal) Shed() {
	j.entries, j.values, j.marks, j.rewired, j.edges = append([]Entry(nil), j.entries...), nil, nil, nil, nil
}

// Starts returns the reader that waits for its first run because of e, or nil.
func (e *Entry) Starts() *node.Reader {
	if e.Op&(Create|Activate) != 0 && e.Cell.Among(node.Fresh|node.Lazy|node.Dormant|node.Disposed) == node.Fresh {
		return e.Cell.AsReader()
	}
	return nil
}
