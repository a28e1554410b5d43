package node

import (
	"slices"
	"sync/atomic"

	"github.com/cells/cells/internal/engine/list"
)

// A Tree holds the scopes of one graph, and the clean-ups that are due.
//
// A disposal has two steps. The first sets flags, and can be undone. The second
// waits for the commit, and takes the reader or scope out of the tree.
type Tree struct {
	root        Scope
	live        int           // how many readers are in a scope
	lastID      uint64        // the last number given to a reader or a scope
	lastValueID atomic.Uint64 // the last given to any other cell; needs no lock

	cleanups []Cleanup // due to run before the next action
	notices  []*Cell   // watched cells that may have gained or lost their readers
	namers   []func()  // see WhileNaming
	named    roll      // has its own lock
}

// A Cleanup is a function that is due to run, outside any pulse.
type Cleanup struct {
	Fn      func() // nil once it has begun
	Scope   *Scope
	Revoked bool // it belongs to work that was undone, so its writes are dropped
}

// Init makes t a tree with only a root.
func (t *Tree) Init() { t.root.tree, t.root.about.scope = t, &t.root }

// Root returns the scope that holds all others.
func (t *Tree) Root() *Scope { return &t.root }

// Live returns how many readers are in a scope.
func (t *Tree) Live() int { return t.live }

// NextID returns a number that is higher than that of any reader or scope so far.
func (t *Tree) NextID() uint64 {
	t.lastID++
	return t.lastID
}

// LastID returns the number of the newest reader or scope.
func (t *Tree) LastID() uint64 { return t.lastID }

// LastValueID returns the number of the newest cell that is no reader.
func (t *Tree) LastValueID() uint64 { return t.lastValueID.Load() }

// Attach puts r on the list of its scope.
func (t *Tree) Attach(r *Reader) {
	s := r.Scope()
	if s.owner != nil {
		r.flags |= Owned
	}
	r.slot = int32(len(s.readers))
	s.readers = append(s.readers, r)
	t.live++
}

// Detach takes a disposed reader out of the graph.
func (t *Tree) Detach(r *Reader) {
	s := r.Scope()
	s.readers[len(s.readers)-1].slot = r.slot
	s.readers, r.slot = list.RemoveAt(s.readers, r.slot), noSlot
	t.live--

	r.Rewire(nil)
	r.flags &^= Staleness
	r.ReleaseReaders()
}

// ReleaseReaders takes c from the sources of its readers, if it is spent.
func (c *Cell) ReleaseReaders() {
	for c.Spent() && c.readers != nil {
		e := c.readers
		e.unlink()
		e.source = tombstone
	}
}

// Due returns how many clean-ups are due, with those that have begun.
func (t *Tree) Due() int { return len(t.cleanups) }

// AddCleanups makes some more due.
func (t *Tree) AddCleanups(more ...Cleanup) { t.cleanups = append(t.cleanups, more...) }

// RunCleanups calls run for those that are due, from an index on, and for any that they add.
func (t *Tree) RunCleanups(from int, run func(Cleanup)) {
	for i := from; i < len(t.cleanups); i++ {
		if c := t.cleanups[i]; c.Fn != nil {
			t.cleanups[i].Fn = nil
			run(c)
		}
	}
	t.cleanups = slices.Delete(t.cleanups, min(from, len(t.cleanups)), len(t.cleanups))
}

// RevokeCleanups has the writes dropped of those that are due, from an index on.
func (t *Tree) RevokeCleanups(from int) {
	for i := from; i < len(t.cleanups); i++ {
		t.cleanups[i].Revoked = true
	}
}
