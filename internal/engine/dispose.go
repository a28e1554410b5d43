package engine

import (
	"slices"

	"github.com/cells/cells/internal/engine/journal"
)

// Dispose stops r for good.
func Dispose(r *Reader) {
	g := GraphOf(&r.Cell)
	g.dispose(func() { g.sched.disposeReader(r) })
}

// DisposeScope stops all that s owns, and runs its clean-ups.
func DisposeScope(s *Scope) { GraphAt(s).dispose(func() { GraphAt(s).sched.disposeScope(s) }) }

// OnDispose has fn run when s is disposed, or at once if it has been.
func OnDispose(s *Scope, fn func()) {
	g := GraphAt(s)
	g.dispose(func() {
		n := s.AddCleanup(fn)
		if !s.Tentative() && !g.irrevocable() {
			g.journal.Log(journal.Entry{Op: journal.OnDispose, N: int32(n), Subject: s})
		}
		if s.Closed() {
			g.journal.Log(journal.Entry{Op: journal.Close, Subject: s})
		}
	})
}

// irrevocable reports whether the running code is an action or a clean-up
// itself, whose effects, other than writes, nothing undoes.
func (g *Graph) irrevocable() bool { return phases[g.job.phase].final && !g.journal.Holding() }

// dispose takes the first step of a disposal, and the second at once if nothing can undo that.
func (g *Graph) dispose(first func()) {
	g.Do(func() error {
		mark, from := g.journal.Len(), g.tree.Due()
		first()
		if g.irrevocable() {
			g.finalize(mark, 0)
			g.runCleanups(from)
		}
		return nil
	})
}

func (s *scheduler) disposeReader(r *Reader) {
	s.endSweep()
	if r.Is(Parallel) { // a change that came first must reach r first
		s.land(r)
	}
	if r.Is(disposed) {
		return
	}
	r.Set(disposed)
	s.journal.Log(journal.Entry{Op: journal.Dispose, Cell: &r.Cell})
	s.endRunScope(r)
}

func (s *scheduler) endRunScope(r *Reader) {
	if run := r.LastRunScope(); run != nil {
		s.disposeScope(run)
	}
}

func (s *scheduler) disposeScope(scope *Scope) {
	if scope.Disposed() {
		return
	}
	scope.MarkDisposed()
	defer s.journal.Log(journal.Entry{Op: journal.Close, Subject: scope}) // even if a parallel rule fails as it lands
	for _, child := range slices.Backward(scope.Scopes()) {
		s.disposeScope(child)
	}
	for _, r := range slices.Backward(scope.Readers()) {
		s.disposeReader(r)
	}
}

// detach makes the disposal of r final.
func (g *Graph) detach(r *Reader) {
	g.plan.Drop(r)
	g.tree.Detach(r)
}
