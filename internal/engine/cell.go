package engine

import (
	"math"
	"unsafe"

	"github.com/cells/cells/internal/goroutine"
)

// A Cell is what the graph knows of anything that can be read.
type Cell struct {
	graph   *Graph
	readers *edge // the first edge whose source is this cell
	flags   Flags
	level   int32 // 0 for a value and actionLevel for an action; see levels
	body    Body
	about   goroutine.Beacon[about] // never nil
	id      uint64                  // rises in creation order, among readers and among the others
}

// A Reader is a cell that reads others: a rule, a constraint or an action.
type Reader struct {
	Cell
	stamp uint32  // the last pulse that settled it; see scheduler.stamp
	slot  int32   // its index in its scope's readers, or noSlot
	next  *Reader // the next in its bucket while it is in the queue, else nil
	first edge    // held inline, since most readers have one source
}

// noSlot is the slot of a reader that is in no scope's list.
const noSlot = -1

// actionLevel puts actions above every rule, and below noHorizon.
const actionLevel = math.MaxInt32 - 1

// Flags hold a cell's kind and state.
type Flags uint32

// The flags that are fixed when a cell is made.
const (
	Action      Flags = 1 << iota // runs after the commit
	Constraint                    // runs first in its level
	Writable                      // a writable rule, which makes a loop allowed
	Lazy                          // runs only when read
	Parallel                      // has a [ParallelBody]
	Pointers                      // its old value must be forgotten
	OwnEquality                   // its test for a change is the user's
	reader                        // the Cell is the start of a Reader
	headRule                      // the Reader is the start of a Head
	owned                         // lives in the run scope of another reader

	// These last from one transaction to the next.

	Dormant  // optional, and has been neither read nor activated
	fresh    // has never run, and so is dirty too
	dirty    // a source has changed; at rest, only if lazy or fresh
	doubtful // a lazy source may have changed; at rest, only if lazy
	notified // lazy and stale, and its readers know
	scoped   // has asked for a run scope at some time
	cyclic   // holds its fallback
	fired    // is an event cell away from rest
	watched  // is to be noticed when it gains its first reader or loses its last
	disposed

	// These are clear between transactions.

	queued   // is in the queue or the agenda
	onStack  // is being pulled, or is in a loop with a rule that is
	discard  // the result of its current run is not wanted
	staged   // has a write waiting
	assigned // a Set is among the waiting writes
	saved    // its body keeps the value of the last savepoint
	marked   // the journal has its flags and level of then
	rewired  // the journal has its edges of then
	seen     // a mark that is cleared before any user code runs

	stale     = dirty | doubtful
	staleness = stale | notified | fresh | Dormant // all that says whether a reader must run
)

// is reports whether c has any of the flags.
func (c *Cell) is(flags Flags) bool { return c.flags&flags != 0 }

// has reports whether c has all of the flags.
func (c *Cell) has(flags Flags) bool { return c.flags&flags == flags }

// asReader returns the Reader that c starts; c must have the reader flag. Values
// go without a Reader's fields, which halves their size.
func (c *Cell) asReader() *Reader { return (*Reader)(unsafe.Pointer(c)) }

// detached reports whether the disposal of c is final.
func (c *Cell) detached() bool { return c.is(disposed) && c.asReader().slot == noSlot }

// spent reports whether c will never change again. A disposed cell that has
// fired has yet to reset, and its readers must hear of that.
func (c *Cell) spent() bool { return c.detached() && !c.is(fired) }

// Graph returns the graph that c belongs to.
func (c *Cell) Graph() *Graph { return c.graph }

// Init makes c a cell that reads nothing. It needs no hold on the graph.
func (c *Cell) Init(s *Scope, body Body, flags Flags) {
	c.init(s, body, flags)
	c.id = s.graph.life.lastValueID.Add(1)
	if g := s.graph; g.rehearsed.Load() && g.Held() && g.Scripted() {
		g.batch.script.born(c)
	}
}

func (c *Cell) init(s *Scope, body Body, flags Flags) {
	c.graph, c.body, c.flags = s.graph, body, flags
	c.about.Store(&s.about)
}

// Init makes r a reader that has never run. [Reader.Start] must follow.
func (r *Reader) Init(s *Scope, body Body, flags Flags) {
	r.init(s, body, flags|reader|fresh|dirty)
	r.first.reader, r.level, r.slot = r, 1, noSlot
	if r.is(Action) {
		r.level = actionLevel
	}
}
