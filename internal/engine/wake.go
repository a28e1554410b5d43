package engine

import (
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/order"
	"github.com/cells/cells/internal/engine/shortcut"
)

// wake tells the readers from e on that their source has changed.
func (s *scheduler) wake(e *node.Edge) {
	if shortcut.On {
		s.wakeQuickly(e)
		return
	}
	for ; e != nil; e = e.NextReader() {
		s.steps++
		s.invalidate(e.Reader(), dirty)
	}
}

// isIdleAction reports whether r is an action that is not on the agenda.
func isIdleAction(r *Reader) bool { return r.Among(Action|queued) == Action }

// invalidate marks r as dirty or doubtful, and sees that it gets its turn.
func (s *scheduler) invalidate(r *Reader, why Flags) {
	switch {
	case r.Is(s.deferred):
		if r.Among(queued|why) == queued { // it waited before this pulse, maybe
			s.journal.SaveFlags(&r.Cell)
		}
		s.agenda.Wait(r)
		r.Set(why)
	case r.Is(Lazy):
		s.markAndDoubt(r, why, false)
	case s.hadItsTurn(r):
	case !r.Is(fresh): // or it will start anyway
		if !r.Is(queued) {
			s.enqueue(r)
		}
		r.Set(why)
	}
}

// enqueue puts an eager rule in the queue. The sources of a constraint may have been lowered
// since it last ran, and it must be just above them to guard their readers.
func (s *scheduler) enqueue(r *Reader) {
	if r.Is(Constraint) {
		if level := order.AboveSources(r); level < r.Level() {
			s.journal.SaveFlags(&r.Cell)
			r.SetLevel(level)
		}
	}
	s.queue.Push(r)
}

// hadItsTurn reports whether r has run, is running or was set in this pulse.
func (s *scheduler) hadItsTurn(r *Reader) bool {
	return r.Stamp() == s.stamp && !s.revisits.provisional[r]
}

// markLazy marks a lazy rule as stale. It reports whether its readers have yet to be told, which doubt does.
func (s *scheduler) markLazy(r *Reader, why Flags) (tell bool) {
	if r.Is(disposed) || s.hadItsTurn(r) {
		if v := &s.revisits; v.any() && !r.Is(stale) {
			v.passed = append(v.passed, r)
		}
		return false
	}
	tell = !r.Is(notified)
	if tell || !r.Is(why) {
		s.journal.SaveFlags(&r.Cell)
		r.Set(why | notified)
	}
	return tell
}

func (s *scheduler) markAndDoubt(r *Reader, why Flags, late bool) {
	if s.markLazy(r, why) {
		s.doubt(r, late)
	}
}

// doubt puts in doubt the readers of a lazy rule that has gone stale. Say that total reads the lazy
// tax, which reads rate. When rate changes, total is only in doubt: tax may come out the same.
//
// The readers may have been told before. Say that rate changed in an earlier pulse, total was then Set, and tax
// is in a loop that is only now being read. To tell total again would cost it that value. So in a read pulse, and where
// a lazy source has run late for a rule that was in doubt already, only the rules that are being settled are told.
func (s *scheduler) doubt(r *Reader, late bool) {
	for r != nil {
		toldBefore := s.pulse == readPulse || late && s.revisits.doubted[r]
		var last *Reader // of the lazy ones; it skips the list
		for e := r.FirstReader(); e != nil; e = e.NextReader() {
			s.steps++
			switch next := e.Reader(); {
			case next.Has(doubtful | notified):
			case toldBefore && !s.concerns(next):
			case next.Is(headRule):
				s.await(asHead(next), r)
			case !next.Is(Lazy):
				s.invalidate(next, doubtful)
			default:
				tell := s.markLazy(next, doubtful)
				if tell && last != nil {
					s.todo = append(s.todo, last)
				}
				if tell {
					last = next
				}
			}
		}
		r = last
		if r == nil && len(s.todo) > 0 {
			r = list.Pop(&s.todo)
		}
	}
}

// concerns reports whether r is being settled. In a read pulse no input has changed, so no other rule is its business.
func (s *scheduler) concerns(r *Reader) bool { return r.Is(onStack) || s.revisits.listed[r] }

// pass is invalidate for a change that the readers may have been told of (see doubt): that of a lazy rule, or one made in a read pulse.
func (s *scheduler) pass(r *Reader, why Flags) {
	switch {
	case r.Is(stale): // all who should know of it do
		s.worsen(r, why)
	case s.pulse != readPulse || s.concerns(r):
		s.invalidate(r, why)
	}
}

// worsen adds to the reasons of a reader that is stale already.
func (s *scheduler) worsen(r *Reader, why Flags) {
	if r.Is(Lazy | Action) {
		s.journal.SaveFlags(&r.Cell)
	}
	r.Set(why)
}

// confirm tells the readers of a lazy rule that their doubt was right. A reader
// that is not in doubt has been set since, and keeps its value.
func (s *scheduler) confirm(c *Cell) {
	for e := c.FirstReader(); e != nil; e = e.NextReader() {
		s.steps++
		switch r := e.Reader(); {
		case r.Is(doubtful):
			s.worsen(r, dirty)
		case !s.revisits.any() || !s.revisits.listed[r]:
		case r.Among(Lazy|stale) != Lazy:
			s.pass(r, dirty)
		default:
			s.markAndDoubt(r, dirty, true)
		}
	}
}

// rearm is for a reader that is clean although it left lazy sources stale: one
// that was set, or failed. It makes those pass on the next change again.
func (s *scheduler) rearm(r *Reader) {
	s.todo = append(s.todo, r)
	for len(s.todo) > 0 {
		for source := range list.Pop(&s.todo).Sources() {
			s.steps++
			if source.Is(notified) {
				if s.journal.Holding() {
					s.journal.SaveFlags(source)
				}
				source.Clear(notified)
				s.todo = append(s.todo, source.AsReader())
			}
		}
	}
}

// rerun wakes r although no source has changed.
func (s *scheduler) rerun(r *Reader) {
	s.endSweep()
	switch {
	case r.Is(disposed):
	case r.Among(fresh|Lazy) == fresh:
		activate(r, s.journal)
	default:
		if r.Is(Action) && s.batching() {
			s.agenda.Insist(r)
		}
		s.invalidate(r, dirty)
	}
}
