package engine

import (
	"cmp"
	"iter"
	"slices"
)

// A Scope owns readers, other scopes and clean-ups. It does not hold values,
// which have nothing to stop and are collected like any other memory.
type Scope struct {
	Name string // may be empty
	// Entry is set by a structure that has made the scope for one of its keys. See package state.
	Entry any

	about       about // shared by its plain cells
	graph       *Graph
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

func (s *Scope) init(g *Graph) { s.graph, s.about.scope = g, s }

// Graph returns the graph that s belongs to.
func (s *Scope) Graph() *Graph { return s.graph }

// Disposed reports whether s is disposed. The caller holds the graph.
func (s *Scope) Disposed() bool { return s.disposed }

// Parent returns the scope that s is in, or nil.
func (s *Scope) Parent() *Scope { return s.parent }

// NewScope returns a new scope inside s. It is disposed if s is.
func (s *Scope) NewScope(name string) (child *Scope) {
	s.graph.Do(func() error {
		child = s.open(s.graph.life.nextID())
		child.Name = name
		return nil
	})
	return child
}

func (s *Scope) open(id uint64) *Scope {
	g := s.graph
	child := &Scope{id: id, lastValueID: g.life.lastValueID.Load()}
	child.init(g)
	if s.disposed {
		child.disposed, child.closed = true, true
		return child
	}
	child.parent, child.owner, child.slot = s, s.owner, int32(len(s.scopes))
	s.scopes = append(s.scopes, child)
	if !g.irrevocable() {
		child.tentative = true
		g.journal.log(entry{op: opOpen, subject: child})
	}
	return child
}

// RunScope returns the scope of the running reader's current run.
func (g *Graph) RunScope() *Scope {
	s := &Scope{disposed: true, closed: true}
	s.init(g)
	g.Do(func() error {
		r := g.track.current.Load()
		if r == nil {
			return g.config.Errors.NotRunning("RunScope")
		}
		if r.is(disposed) {
			return nil
		}
		if !r.is(scoped | headRule) { // the run scope of a head outlasts its runs
			r.flags |= scoped
			r.edit(func(*about) {})
		}
		a := r.about.Load()
		if a.run == nil || a.run.disposed {
			a.run = a.scope.open(r.id)
			a.run.owner, a.run.isRun = r, true
		}
		s = a.run
		return nil
	})
	return s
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
			s := pop(&todo)
			for _, r := range s.readers {
				if !yield(r) {
					return
				}
			}
			todo = append(todo, s.scopes...)
		}
	}
}
