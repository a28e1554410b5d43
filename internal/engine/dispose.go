package engine

import "slices"

// Dispose stops r for good.
func (r *Reader) Dispose() { r.graph.dispose(r.dispose) }

// Dispose stops all that s owns, and runs its clean-ups.
func (s *Scope) Dispose() { s.graph.dispose(s.dispose) }

// OnDispose has fn run when s is disposed, or at once if it has been.
func (s *Scope) OnDispose(fn func()) {
	g := s.graph
	g.dispose(func(j *journal) {
		if !s.tentative && !g.irrevocable() {
			j.log(entry{op: opOnDispose, n: int32(len(s.cleanups)), subject: s})
		}
		s.cleanups = append(s.cleanups, fn)
		if s.closed {
			j.log(entry{op: opClose, subject: s})
		}
	})
}

// irrevocable reports whether the running code is an action or a clean-up
// itself, whose effects, other than writes, nothing undoes.
func (g *Graph) irrevocable() bool { return phases[g.job.phase].final && !g.journal.holding }

// dispose takes the first step of a disposal, and the second at once if nothing can undo that.
func (g *Graph) dispose(first func(*journal)) {
	g.Do(func() error {
		mark, from := len(g.journal.entries), len(g.life.cleanups)
		first(&g.journal)
		if g.irrevocable() {
			g.finalize(mark, 0)
			g.runCleanups(from)
		}
		return nil
	})
}

func (r *Reader) dispose(j *journal) {
	s := &r.graph.sched
	s.endSweep()
	if r.is(Parallel) { // a change that came first must reach r first
		s.land(r)
	}
	if r.is(disposed) {
		return
	}
	r.flags |= disposed
	j.log(entry{op: opDispose, cell: &r.Cell})
	r.endRunScope(j)
}

func (r *Reader) endRunScope(j *journal) {
	if run := r.about.Load().run; run != nil {
		run.dispose(j)
	}
}

func (s *Scope) dispose(j *journal) {
	if s.disposed {
		return
	}
	s.disposed = true
	defer j.log(entry{op: opClose, subject: s}) // even if a parallel rule fails as it lands
	for _, child := range slices.Backward(s.Scopes()) {
		child.dispose(j)
	}
	for _, r := range slices.Backward(s.readers) {
		r.dispose(j)
	}
}

// detach makes the disposal of r final.
func (g *Graph) detach(r *Reader) {
	g.plan.drop(r)
	g.life.detach(r)
}

// orphaned reports whether what s belongs to is gone for good, so that its own disposal cannot be undone.
func (s *Scope) orphaned() bool {
	return s.parent != nil && s.parent.closed || s.isRun && s.owner.detached()
}

// reopen undoes the disposal of s itself.
func (s *Scope) reopen() {
	s.disposed = s.closed
	if s.isRun && !s.closed {
		s.owner.about.Load().run = s
	}
}
