package engine

import (
	"unsafe"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/shortcut"
	"github.com/cells/cells/internal/goroutine"
)

// This file and loneset.go have the short cuts. Each does what a plain path does, for a usual case,
// with the same order of runs. They are taken only if shortcut.On, so a reader can skip them.
// The page docs/engine-speed.md has what each is worth.

// ReadAgain is [Get] for the usual read: the running reader reads what it read last time, in the same order,
// and that is final. If it reports false it has done nothing, and Get must follow. It is small enough to be inlined.
func ReadAgain(c *Cell, me goroutine.ID) bool {
	g := (*Graph)(unsafe.Pointer(c.Tree()))
	return shortcut.On && g.lock.HeldBy(me) && c.PassFinal(g.track.Cursor(), g.sched.horizon)
}

// needsPull has the flags of a rule that takes more than a plain run, even at its turn.
const needsPull = Parallel | fresh | owned | scoped | cyclic | disposed

// propagateQuickly runs a dirty rule that needs no pull with no frame on the stack. While
// the queue is empty it skips that too, for the lone reader of a cell and for a sweep.
func (s *scheduler) propagateQuickly(c *Cell) {
	for {
		var r *Reader
		switch {
		case s.sweep.active():
			r = s.nextInSweep()
			if r == nil {
				s.endSweep()
			}
		case c == nil || c.FirstReader() == nil:
		case c.FirstReader().NextReader() != nil && !c.Is(reader) && s.queue.Len() == 0:
			s.sweep = sweep{c.FirstReader(), len(s.journal.Values())}
			continue
		case c.FirstReader().NextReader() != nil:
			s.wake(c.FirstReader())
		case s.goesNext(c.FirstReader().Reader()):
			r = c.FirstReader().Reader()
		case isIdleAction(c.FirstReader().Reader()):
			s.agenda.Add(c.FirstReader().Reader(), dirty)
		default:
			s.wake(c.FirstReader())
		}
		c = nil
		if r == nil {
			if s.queue.Len() == 0 {
				break
			}
			r = s.queue.First()
			if r.Among(dirty|needsPull) != dirty {
				s.settleFirst(r)
				continue
			}
			emptied := s.queue.Shift(r)
			if emptied {
				s.queue.Advance()
			}
			r.Clear(stale)
		}

		s.horizon = r.Level()
		r.SetStamp(s.stamp)
		s.runs++
		s.track.Begin(r)
		changed := s.tracing.bodyOf(r).Run()
		if changed {
			c = &r.Cell
			s.journal.SaveValue(c)
		}
		if s.job.failure != nil || s.track.ReadDifferently() || len(s.stack) > 0 {
			s.endRun(r)
			if len(s.stack) > 0 { // pullNested has put r there
				s.depth, c = 0, nil
				s.finishPull(r, changed)
				s.launchMade()
			}
		}
	}
	s.horizon = noHorizon
}

// goesNext reports whether r, the lone reader of a cell that has changed, would be next in the queue anyway.
func (s *scheduler) goesNext(r *Reader) bool {
	return !r.Is(s.deferred|Lazy|needsPull) && s.queue.Len() == 0 && r.Stamp() != s.stamp
}

// A sweep runs the readers of an input straight off its list, for as long as they are plain rules of the lowest
// level. Their changes are passed on when the sweep ends, as it does before anything can look at the queue.
type sweep struct {
	next *node.Edge // the first reader that has not been woken
	from int        // the journal's values from here on have not been passed on; 0 if there is no sweep
}

func (w *sweep) active() bool { return w.from > 0 }

// nextInSweep returns the rule to run next, or nil if the sweep has to end.
func (s *scheduler) nextInSweep() *Reader {
	e := s.sweep.next
	if e == nil {
		return nil
	}
	r := e.Reader()
	if r.Level() != 1 || r.Is(Constraint|Lazy|headRule|needsPull) || r.Stamp() == s.stamp {
		return nil
	}
	s.sweep.next = e.NextReader()
	return r
}

// endSweep does the waking that the sweep has put off, if there is one.
func (s *scheduler) endSweep() {
	if s.sweep.active() {
		s.wakeSwept()
	}
}

func (s *scheduler) wakeSwept() {
	rest, changed := s.sweep.next, s.journal.Values()[s.sweep.from:]
	s.sweep = sweep{}
	s.wake(rest)
	for _, c := range changed {
		switch e := c.FirstReader(); {
		case e == nil:
		case e.NextReader() == nil && e.Reader().Has(dirty|queued): // often many feed one
		case e.NextReader() == nil && isIdleAction(e.Reader()): // or each feeds an action
			s.agenda.Add(e.Reader(), dirty)
		default:
			s.wake(e)
		}
	}
}

// wakeQuickly has the commonest cases of invalidate written out, where a call would cost as much as the work.
func (s *scheduler) wakeQuickly(e *node.Edge) {
	s.endSweep()
	for ; e != nil; e = e.NextReader() {
		s.steps++
		switch r := e.Reader(); {
		case isIdleAction(r):
			s.agenda.Add(r, dirty)
		case r.Has(dirty | queued):
		case r.Among(Lazy|notified|disposed) == Lazy && r.Stamp() != s.stamp && s.pulse == fullPulse:
			s.journal.SaveFlags(&r.Cell)
			r.Set(dirty | notified)
			switch e := r.FirstReader(); {
			case e == nil:
			case e.NextReader() == nil && e.Reader().Has(doubtful|notified):
			case e.NextReader() == nil && isIdleAction(e.Reader()):
				s.agenda.Add(e.Reader(), doubtful)
			default:
				s.doubt(r, false)
			}
		case !r.Is(Lazy|Constraint|queued|fresh) && r.Stamp() != s.stamp && s.queue.HasLevel(r.Level()):
			s.queue.Follow(r)
			r.Set(dirty)
		default:
			s.invalidate(r, dirty)
		}
	}
}

// justRuns reports whether r is a lazy rule whose source has changed, and running it is all there is to do.
func (s *scheduler) justRuns(r *Reader) bool {
	const plain = Lazy | dirty | notified
	return r.Among(plain|needsPull) == plain && s.depth+1 < s.config.MaxDepth && s.revisits.provisional == nil
}

// justStarts is justRuns for a new rule, while no other is running.
func (s *scheduler) justStarts(r *Reader) bool {
	return r.Among(needsPull) == fresh && r.FirstReader() == nil && s.revisits.provisional == nil
}

// runPlain is conclude, runBody and finishPull in one, for such a rule. It goes without a frame, unless it pulls.
func (s *scheduler) runPlain(r *Reader) {
	s.journal.SaveFlags(&r.Cell)
	r.Clear(staleness)
	outer, outerAt := s.track.Nest(r)
	r.SetStamp(s.stamp)
	s.depth++
	s.runs++
	changed := s.tracing.bodyOf(r).Run()
	if changed {
		s.journal.SaveValue(&r.Cell)
	}
	if s.job.failure != nil || s.track.ReadDifferently() {
		s.endRun(r)
	}
	s.depth--
	s.track.Resume(outer, outerAt)
	if r.Is(onStack) {
		s.finishPull(r, changed)
	} else if changed {
		s.confirm(&r.Cell)
	}
}

func onlyInDoubt(c *Cell) bool { return c.Among(stale|onStack|owned|disposed) == doubtful }

// descend is the commonest case of approach. It pushes r, and takes the next steps
// of the walk too, for as long as the first source of each is only in doubt.
func (s *scheduler) descend(r *Reader) {
	for e := r.FirstSource(); r.Level() <= s.horizon && e.Used() && onlyInDoubt(e.Source()); e = r.FirstSource() {
		s.steps++
		r.Set(onStack)
		s.stack = append(s.stack, frame{r, e.Next()})
		r = e.Source().AsReader()
	}
	s.push(r)
}
