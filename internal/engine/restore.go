package engine

import "github.com/cells/cells/internal/engine/journal"

// A Restoration is state that is being put back: by a load, an undo or a store. It begins as writes
// are staged, and lasts until they have settled. Package state has the only one, and says how it works.
type Restoration interface {
	// Waiting reports whether it has writes for components that may not exist yet. The job then ends as a batch.
	Waiting() bool
	// Write stages what it can of those. It is called before the first pulse, and whenever the writes have settled.
	Write() error
	// End follows a Write that has left nothing to do. Constraints run after it.
	End() error
	// Keeps reports whether a writable rule is to keep its value. It then runs only to find its sources.
	Keeps(*Cell) bool
	// Exact reports whether values that an Equal finds equal are to count as changed, unless they are identical.
	Exact() bool
}

// Restoration returns the one that is under way, or nil. The caller holds the graph.
func (g *Graph) Restoration() Restoration { return g.sched.restoration }

// SetRestoration begins a restoration, or ends it if that is nil. The caller may write.
func (g *Graph) SetRestoration(r Restoration) {
	was := g.sched.restoration
	g.OnUndo(func() { g.sched.setRestoration(was) })
	g.sched.setRestoration(r)
}

// Exact reports whether a restoration is under way that asks for exact comparison. The caller holds the graph.
func (g *Graph) Exact() bool { return g.sched.restoration != nil && g.sched.restoration.Exact() }

// Kept reports whether a writable rule that is running must throw its result away. On its first run it has no value to keep.
func Kept(r *Reader) bool { return GraphOf(&r.Cell).sched.keeps(r) && r.FirstSource().Used() }

func (s *scheduler) keeps(r *Reader) bool {
	return s.restoration != nil && s.restoration.Keeps(&r.Cell)
}

// endStaging follows the function of a job. If a restoration is waiting it runs that, as a batch, and reports true.
func (g *Graph) endStaging() (batched bool) {
	r := g.sched.restoration
	if r == nil || !r.Waiting() || g.job.failure != nil {
		return false
	}
	outer := g.job.phase
	g.job.enter(proposing)
	_ = g.runBatch(func() error { return nil }) // its failure is the job's
	g.job.enter(outer)
	return true
}

// continueRestoration is for a batch, between pulses. It stages the next writes, or ends the restoration if there is nothing left to do.
func (g *Graph) continueRestoration() {
	r := g.sched.restoration
	g.job.enter(updating)
	g.job.reject(r.Write())
	g.job.check()
	if g.unfinished() {
		return
	}
	g.job.reject(r.End())
	g.job.check()
	g.sched.setRestoration(nil)
}

// Preset is for a rule that has just made the cells of s. It calls write, which must write only to those, and
// applies that at once. So no rule sees their starting values. It does nothing if one has already, other than except.
func Preset(s *Scope, except *Cell, write func() error) {
	g := GraphAt(s)
	if !g.batch.open || g.sched.pulse != fullPulse || s.HasRun(except) {
		return
	}
	j, from := &g.journal, g.journal.Len()
	g.job.enter(presetting)
	g.track.Untracked(func() { g.job.reject(write()) })
	g.job.enter(frozen)
	for i := from; i < j.Len(); i++ {
		if e := j.Entries()[i]; e.Op == journal.Write {
			g.sched.write(e.Cell)
		}
	}
	g.job.enter(computing)
}
