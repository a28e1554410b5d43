package node

// Flags hold a cell's kind and state.
type Flags uint32

// The flags. After the semicolon is where each is changed; a bare file is in package engine.
// A rollback also puts back Staleness, Cyclic and Fired, in package journal. Package engine
// spells most of them in lower case, and often changes several at once as stale or staleness.
const (
	// These are fixed when a cell is made.

	Action      Flags = 1 << iota // runs after the commit
	Constraint                    // runs first in its level
	Writable                      // a writable rule, which makes a loop allowed
	Lazy                          // runs only when read
	Parallel                      // has a body with two halves
	Pointers                      // its old value must be forgotten
	OwnEquality                   // its test for a change is the user's
	IsReader                      // the Cell is the start of a Reader
	Head                          // the Reader is the start of an engine.Head
	Owned                         // lives in the run scope of another reader

	// These last from one transaction to the next.

	Dormant  // optional, and has been neither read nor activated; activate, markClean and undo.go
	Fresh    // has never run, and so is dirty too; cleared as Dirty is
	Dirty    // must run; set by Init, wake.go, shortcut.go, Agenda.Add, runParallel and dropUnchanged, and cleared as it runs, or is passed over, cancelled or detached
	Doubtful // a lazy source may have changed; as Dirty
	Notified // lazy and stale, and its readers know; set by markLazy and wakeQuickly, and cleared by rearm or with Staleness
	Shaken   // is cyclic and in doubt, and its loop may have been broken; set in shake, cleared as Dirty is
	Scoped   // has asked for a run scope at some time; this package
	Cyclic   // holds its fallback; loop.go, apply and package plan
	Looped   // a head that has been in a loop, so its parts may be at its own level; package order
	Fired    // is an event cell away from rest; SetFired
	Watched  // is to be noticed when it gains its first reader or loses its last; this package
	Disposed // dispose.go, undo.go, and start for one that is refused

	// These are clear between transactions.

	Queued   // is in the queue or on the agenda; packages order and agenda, and setAside; also cleared in action.go, abandonAction and checkConstraints
	OnStack  // is being pulled, or is in a loop with a rule that is; pull.go, loop.go, and order's search
	Discard  // the result of its current run is not wanted; learn, fallBack and popFrame
	Staged   // has a write waiting; write.go and undo.go
	Assigned // a Set is among the waiting writes; as Staged
	Saved    // its body keeps the value of the last savepoint; package journal
	Marked   // the journal has its flags and level of then; package journal
	Rewired  // the journal has its edges of then; package journal
	Seen     // a mark for any search, which clears it before user code runs

	Stale     = Dirty | Doubtful | Shaken          // at rest, only a lazy or fresh reader is
	Staleness = Stale | Notified | Fresh | Dormant // all that says whether a reader must run
)

// Is reports whether c has any of the flags.
func (c *Cell) Is(flags Flags) bool { return c.flags&flags != 0 }

// Has reports whether c has all of the flags.
func (c *Cell) Has(flags Flags) bool { return c.flags&flags == flags }

// Among returns those of the flags that c has.
func (c *Cell) Among(flags Flags) Flags { return c.flags & flags }

// Set gives c the flags.
func (c *Cell) Set(flags Flags) { c.flags |= flags }

// Clear takes the flags from c.
func (c *Cell) Clear(flags Flags) { c.flags &^= flags }
