package engine

import (
	"slices"
	"sync/atomic"
)

// lifetimes holds the tree of scopes, and the clean-ups that are due.
//
// A disposal has two steps. The first sets flags, and can be undone. The second
// waits for the commit, and takes the reader or scope out of the graph.
type lifetimes struct {
	root        Scope
	live        int           // how many readers are in a scope
	lastID      uint64        // the last number given to a reader or a scope
	lastValueID atomic.Uint64 // the last given to any other cell; needs no lock

	cleanups []cleanup // due to run before the next action
	depth    int       // how many are running inside each other
	notices  []*Cell   // watched cells that may have gained or lost their readers
}

// A cleanup is a function that is due to run, outside any pulse.
type cleanup struct {
	fn      func() // nil once it has begun
	scope   *Scope
	revoked bool // it belongs to work that was undone, so its writes are dropped
}

func (l *lifetimes) init(g *Graph) { l.root.init(g) }

func (l *lifetimes) nextID() uint64 {
	l.lastID++
	return l.lastID
}

// attach puts r on the list of its scope.
func (l *lifetimes) attach(r *Reader) {
	s := r.Scope()
	if s.owner != nil {
		r.flags |= owned
	}
	r.slot = int32(len(s.readers))
	s.readers = append(s.readers, r)
	l.live++
}

// detach takes a disposed reader out of the graph.
func (l *lifetimes) detach(r *Reader) {
	s := r.Scope()
	s.readers[len(s.readers)-1].slot = r.slot
	s.readers, r.slot = removeAt(s.readers, r.slot), noSlot
	l.live--

	r.rewire(nil)
	r.flags &^= staleness
	r.releaseReaders()
}

// releaseReaders takes c from the sources of its readers, if it is spent.
func (c *Cell) releaseReaders() {
	for c.spent() && c.readers != nil {
		e := c.readers
		e.unlink()
		e.source = tombstone
	}
}

// close takes a disposed scope out of its parent. Its clean-ups fall due.
func (l *lifetimes) close(s *Scope) {
	for _, fn := range slices.Backward(s.cleanups) {
		l.cleanups = append(l.cleanups, cleanup{fn: fn, scope: s})
	}
	if p := s.parent; p != nil {
		p.scopes[len(p.scopes)-1].slot = s.slot
		p.scopes = removeAt(p.scopes, s.slot)
	}
	if s.isRun {
		if a := s.owner.about.Load(); a.run == s {
			a.run = nil
		}
	}
	s.cleanups, s.parent, s.owner, s.isRun, s.closed = nil, nil, nil, false, true
}

// revokeCleanup runs, early, a clean-up that undone work had registered:
// whatever it releases was really acquired.
func (l *lifetimes) revokeCleanup(s *Scope, i int) {
	if i >= len(s.cleanups) {
		return // the scope has been disposed since
	}
	l.cleanups = append(l.cleanups, cleanup{fn: s.cleanups[i], scope: s, revoked: true})
	s.cleanups[i] = nil
	if i == len(s.cleanups)-1 {
		s.cleanups = s.cleanups[:i]
	}
}
