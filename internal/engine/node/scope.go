package node

import (
	"cmp"
	"iter"
	"slices"

	"github.com/cells/cells/internal/engine/list"
)

// A Scope owns readers, other scopes and clean-ups. It does not hold values,
// which have nothing to stop and are collected like any other memory.
type Scope struct {
	Name string // may be empty
	// Entry is set by a structure that has made the scope for one of its keys. See package state.
	Entry any

	about       about // shared by its plain cells
	tree        *Tree
	parent      *Scope  // nil for the root, and once closed
	owner       *Reader // the nearest reader whose run scope this is, or is inside
	isRun       bool    // it is the run scope of owner itself
	id          uint64  // rises in creation order; a run scope has its owner's
	lastValueID uint64  // the graph's, when the scope was made
	slot        int32   // its index in the parent's scopes
	readers     []*Reader
	scopes      []*Scope
	cleanups    []func() // oldest first; nil where one was revoked

	tentative bool // its creation is still in the journal
	disposed  bool
	closed    bool // its disposal is final
}

// NewDeadScope returns a scope that is disposed, and in no other.
func (t *Tree) NewDeadScope() *Scope {
	s := &Scope{tree: t, disposed: true, closed: true}
	s.about.scope = s
	return s
}

// Open returns a new scope inside s. It is disposed if s is. One that is tentative may yet be undone.
func (s *Scope) Open(id uint64, tentative bool) *Scope {
	child := s.tree.NewDeadScope()
	child.id, child.lastValueID = id, s.tree.lastValueID.Load()
	if s.disposed {
		return child
	}
	child.disposed, child.closed, child.tentative = false, false, tentative
	child.parent, child.owner, child.slot = s, s.owner, int32(len(s.scopes))
	s.scopes = append(s.scopes, child)
	return child
}

// SetRunScope makes s, which is new and in the scope of r, the run scope of r.
func (r *Reader) SetRunScope(s *Scope) {
	if !r.Is(Scoped) {
		r.edit(func(*about) {})
	}
	if !r.Is(Head) { // whose run scope outlasts its runs
		r.flags |= Scoped
	}
	r.about.Load().run = s
	s.owner, s.isRun = r, true
}

// LastRunScope returns the scope of the last run of r, even if that is disposed, or nil.
func (r *Reader) LastRunScope() *Scope { return r.about.Load().run }

// RunScope returns the scope of the last run of r, or nil if it has none.
func (r *Reader) RunScope() *Scope {
	if run := r.LastRunScope(); run != nil && (!run.disposed || r.Is(Disposed)) {
		return run
	}
	return nil
}

// RunOf returns the reader whose run scope s is, or nil.
func (s *Scope) RunOf() *Reader {
	if s.isRun {
		return s.owner
	}
	return nil
}

// Tree returns that of the graph which s belongs to. It needs no hold on the graph.
func (s *Scope) Tree() *Tree { return s.tree }

// Parent returns the scope that s is in, or nil.
func (s *Scope) Parent() *Scope { return s.parent }

// Owner returns the nearest reader whose run scope s is, or is inside, or nil.
func (s *Scope) Owner() *Reader { return s.owner }

// Number returns one that rises in creation order, among scopes and readers.
func (s *Scope) Number() uint64 { return s.id }

// Readers returns those directly in s. The caller must not change the list.
func (s *Scope) Readers() []*Reader { return s.readers }

// Tentative reports whether the creation of s may yet be undone.
func (s *Scope) Tentative() bool { return s.tentative }

// Confirm makes the creation of s final.
func (s *Scope) Confirm() { s.tentative = false }

// Disposed reports whether s is disposed.
func (s *Scope) Disposed() bool { return s.disposed }

// Closed reports whether its disposal is final.
func (s *Scope) Closed() bool { return s.closed }

// MarkDisposed is the first step of a disposal, for s itself.
func (s *Scope) MarkDisposed() { s.disposed = true }

// Reopen undoes MarkDisposed. If what s belongs to has gone for good meanwhile, it closes s instead.
func (s *Scope) Reopen() {
	if s.parent != nil && s.parent.closed || s.isRun && s.owner.Detached() {
		s.Close()
		return
	}
	s.disposed = s.closed
	if s.isRun && !s.closed {
		s.owner.about.Load().run = s
	}
}

// Close takes a disposed scope out of its parent. Its clean-ups fall due.
func (s *Scope) Close() {
	for _, fn := range slices.Backward(s.cleanups) {
		s.tree.AddCleanups(Cleanup{Fn: fn, Scope: s})
	}
	if p := s.parent; p != nil {
		p.scopes[len(p.scopes)-1].slot = s.slot
		p.scopes = list.RemoveAt(p.scopes, s.slot)
	}
	if s.isRun && s.owner.LastRunScope() == s {
		s.owner.about.Load().run = nil
	}
	s.cleanups, s.parent, s.owner, s.isRun, s.closed = nil, nil, nil, false, true
}

// AddCleanup has fn fall due when s is closed, and returns its index.
func (s *Scope) AddCleanup(fn func()) int {
	s.cleanups = append(s.cleanups, fn)
	return len(s.cleanups) - 1
}

// RevokeCleanup makes one fall due early, as the work that added it has been undone: whatever it releases was really acquired.
func (s *Scope) RevokeCleanup(i int) {
	if i >= len(s.cleanups) {
		return // the scope has been disposed since
	}
	s.tree.AddCleanups(Cleanup{Fn: s.cleanups[i], Scope: s, Revoked: true})
	s.cleanups[i] = nil
	if i == len(s.cleanups)-1 {
		s.cleanups = s.cleanups[:i]
	}
}

// Scopes returns the scopes directly inside s, oldest first.
func (s *Scope) Scopes() []*Scope {
	scopes := slices.Clone(s.scopes)
	slices.SortFunc(scopes, func(a, b *Scope) int { return cmp.Compare(a.id, b.id) })
	return scopes
}

// AllReaders yields the readers of s and of the scopes inside it, in no set order.
func (s *Scope) AllReaders() iter.Seq[*Reader] {
	return func(yield func(*Reader) bool) {
		for todo := []*Scope{s}; len(todo) > 0; {
			s := list.Pop(&todo)
			for _, r := range s.readers {
				if !yield(r) {
					return
				}
			}
			todo = append(todo, s.scopes...)
		}
	}
}

// HasRun reports whether any rule in s has run, other than except.
func (s *Scope) HasRun(except *Cell) bool {
	for r := range s.AllReaders() {
		if !r.Is(Fresh) && &r.Cell != except {
			return true
		}
	}
	return false
}
