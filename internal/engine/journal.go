package engine

import "slices"

// The journal is the one way to undo. A savepoint is a length of its entries, and
// [Graph.rollBack] goes back to one, whatever has failed.
//
// The entries list what has been asked for or done, in order. Values, flags and
// edges change far more often, so each has a list of its own, which has what a
// cell was at the last savepoint. A cell is in such a list once, however many
// pulses have changed it since.
type journal struct {
	entries []entry
	writes  uint64 // how many there have ever been, with those that needed no entry
	next    int    // entries before this one have had their pulse, in a batch

	base    int    // the last savepoint, to which a failed read pulse goes back
	holding bool   // a pulse that ends stays undoable, until the job ends
	epoch   uint64 // changes at each savepoint, commit and rollback; see Log

	values  []*Cell // whose bodies keep an old value
	marks   []mark
	rewired []*Reader
	edges   []savedEdge // those that rewired had

	squashed int   // up to here each of values is listed once, and has the saved flag
	told     int   // how many of marks the witnesses have been told of
	kinds    Flags // the union of the flags of values
}

// With four fields an entry is built in registers, which a fifth would prevent.
type entry struct {
	op      op
	n       int32 // which clean-up, or how long a Log was
	cell    *Cell
	subject any // the *Scope, *Log, *seal or func() of an op that needs one
}

// An op is a kind of entry. Each is one bit, so that they can form sets.
type op uint32

const (
	opWrite     op = 1 << iota // cell has a staged write
	opRestage                  // cell had another staged write, which the function stages again
	opRefresh                  // cell is to run again
	opLearn                    // cell was set before its first run
	opFire                     // cell has fired
	opRepeat                   // cell called Repeat
	opPoll                     // cell called Poll
	opAwait                    // cell is a head, and one of its parts is due
	opCreate                   // cell is a new reader
	opActivate                 // cell is no longer dormant
	opDispose                  // cell is disposed, and not yet detached
	opReset                    // cell is disposed, and has gone back to rest
	opOpen                     // scope is new
	opClose                    // scope is disposed, and not yet detached
	opOnDispose                // scope has a new clean-up
	opExtend                   // a Log has grown
	opSignal                   // cell is a new signal
	opBatch                    // a batch began, with nothing to take over
	opSeal                     // the seal has the cells of an earlier savepoint
	opRestore                  // the function undoes something that a pulse did
	opUndo                     // the function undoes something that goes with the staged writes

	// opsOfAPulse have no more to say once their pulse has ended.
	opsOfAPulse = opWrite | opRestage | opRefresh | opLearn | opAwait | opsForLater
	// opsForLater go into the plan then.
	opsForLater = opFire | opRepeat | opPoll
)

// A mark is the flags and the level that a cell had.
type mark struct {
	cell  *Cell
	flags Flags
	level int32
}

// markedFlags are the flags that a mark puts back.
const markedFlags = staleness | cyclic | fired

// A savedEdge is an edge, and its place among the readers of its source.
type savedEdge struct {
	edge, after *edge
	source      *Cell
}

func (j *journal) log(e entry) { j.entries = append(j.entries, e) }

func (j *journal) onUndo(fn func()) { j.log(entry{op: opRestore, subject: fn}) }

// has reports whether one of the ops has been logged since a savepoint.
func (j *journal) has(since int, ops op) bool {
	for i := since; i < len(j.entries); i++ {
		if j.entries[i].op&ops != 0 {
			return true
		}
	}
	return false
}

// makes reports whether a reader of one of the kinds has been created or activated since a savepoint.
func (j *journal) makes(since int, kinds Flags) bool {
	for _, e := range j.entries[since:] {
		if e.op&(opCreate|opActivate) != 0 && e.cell.is(kinds) {
			return true
		}
	}
	return false
}

// justDisposed reports whether r has been disposed since the last savepoint.
func (j *journal) justDisposed(r *Reader) bool {
	for _, e := range slices.Backward(j.entries[j.base:]) {
		if e.op == opDispose && e.cell == &r.Cell {
			return true
		}
	}
	return false
}

// pending reports whether anything has been logged that no pulse has seen to.
func (j *journal) pending() bool { return len(j.entries) > j.next }

// loneWrite reports whether all that is pending is one write, to an input.
func (j *journal) loneWrite() bool {
	return len(j.entries) == j.next+1 && j.entries[j.next].op == opWrite && !j.entries[j.next].cell.is(reader)
}

// saveValue follows a change of c, whose body has kept the old value.
func (j *journal) saveValue(c *Cell) {
	j.values = append(j.values, c)
	j.kinds |= c.flags
}

// saveFlags comes before a change to the markedFlags or the level of c.
func (j *journal) saveFlags(c *Cell) {
	if !c.is(marked) {
		j.marks = append(j.marks, mark{c, c.flags, c.level})
		c.flags |= marked
	}
}

// saveEdges comes before the rewiring of r, and leaves it with no edges the first
// time. So each new edge lies behind the old ones of its source, or before them
// if it is a constraint's, and a rollback can put all back in their order.
func (j *journal) saveEdges(r *Reader) {
	if r.is(rewired) {
		return
	}
	r.flags |= rewired
	j.rewired = append(j.rewired, r)
	for e := &r.first; e.used(); e = e.next {
		was := savedEdge{edge: e, source: e.source}
		if e.source != tombstone && e.source.readers != e && !e.prevReader.reader.is(rewired) {
			was.after = e.prevReader
		}
		j.edges = append(j.edges, was)
		e.unlink()
	}
}

// squash keeps the values that have been saved so far from being saved over by later changes.
func (j *journal) squash() {
	values, n := j.values, j.squashed
	for i := n; i < len(values); i++ {
		if c := values[i]; !c.is(saved) {
			c.flags |= saved
			if n < i {
				values[n] = c
			}
			n++
		}
	}
	truncate(&j.values, n)
	j.squashed = n
}

// savepoint returns a point to which all can be undone, and no further.
func (j *journal) savepoint() int {
	if !j.blank() {
		j.seal()
	}
	j.epoch++
	j.base = len(j.entries)
	return j.base
}

// blank reports whether no cell has been saved.
func (j *journal) blank() bool { return len(j.values)+len(j.marks)+len(j.rewired) == 0 }

// A seal holds the cells that were saved before a savepoint.
type seal struct {
	journal          // with no entries and no values
	undoers []func() // for the values
}

// seal moves the saved cells to an entry, so that they can be saved again.
func (j *journal) seal() {
	s := &seal{journal: journal{marks: slices.Clone(j.marks), rewired: slices.Clone(j.rewired), edges: slices.Clone(j.edges)}}
	for _, c := range j.values {
		s.undoers = append(s.undoers, c.body.Store().Undoer())
	}
	j.forgetCells()
	j.log(entry{op: opSeal, subject: s})
}

func (s *seal) restore() {
	for _, undo := range s.undoers {
		undo()
	}
	s.restoreCells()
}

// rewiredSince returns the rules whose edges a rollback to a savepoint would put back.
func (j *journal) rewiredSince(savepoint int) []*Reader {
	rules := slices.Clone(j.rewired)
	for _, e := range j.entries[min(savepoint, len(j.entries)):] {
		if e.op == opSeal {
			rules = append(rules, e.subject.(*seal).rewired...)
		}
	}
	return rules
}

// restoreCells gives each saved cell the value, flags, level and edges that it had.
func (j *journal) restoreCells() {
	for _, c := range j.values {
		c.body.Store().Undo()
	}
	for _, m := range slices.Backward(j.marks) {
		if m.flags&(Lazy|fresh) == 0 && !m.cell.has(Action|queued) { // any other is stale only while it waits for its turn
			m.flags &^= stale
		}
		m.cell.flags, m.cell.level = m.cell.flags&^markedFlags|m.flags&markedFlags, m.level
	}
	for _, r := range j.rewired {
		r.rewire(nil)
	}
	for _, was := range slices.Backward(j.edges) {
		was.edge.source = was.source
		if was.source != tombstone {
			was.edge.linkAfter(was.source, was.after)
		}
	}
	j.forgetCells()
}

// forgetCells makes the changes to the saved cells final.
func (j *journal) forgetCells() {
	j.epoch++
	if j.kinds&Pointers != 0 || j.squashed > 0 { // or the cells need not be visited again
		for _, c := range j.values {
			c.flags &^= saved
			if c.is(Pointers) {
				c.body.Forget()
			}
		}
	}
	j.kinds, j.squashed = 0, 0
	truncate(&j.values, 0)
	if len(j.marks) > 0 {
		for _, m := range j.marks {
			m.cell.flags &^= marked
		}
		truncate(&j.marks, 0)
		j.told = 0
	}
	if len(j.rewired) > 0 {
		j.forgetEdges()
	}
}

func (j *journal) forgetEdges() {
	for _, r := range j.rewired {
		r.flags &^= rewired
	}
	truncate(&j.rewired, 0)
	truncate(&j.edges, 0)
}

// shed gives back the memory of the lists, when no cell is saved.
func (j *journal) shed() {
	j.entries, j.values, j.marks, j.rewired, j.edges = append([]entry(nil), j.entries...), nil, nil, nil, nil
}

// starts returns the reader that waits for its first run because of e, or nil.
func (e *entry) starts() *Reader {
	if e.op&(opCreate|opActivate) != 0 && e.cell.flags&(fresh|Lazy|Dormant|disposed) == fresh {
		return e.cell.asReader()
	}
	return nil
}
