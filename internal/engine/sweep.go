package engine

// A sweep runs the readers of an input straight off its list, for as long as they are
// plain rules of the lowest level. That spares a walk down the list to put them in the queue.
//
// It changes no order. Those rules would be first in the queue, and in this order. Their
// changes are passed on when the sweep ends, as it does before anything can look at the queue.
type sweep struct {
	next *edge // the first reader that has not been woken
	from int   // journal.values from here on have not been passed on; 0 if there is no sweep
}

func (w *sweep) active() bool { return w.from > 0 }

// beginSweep takes over the change of c, which the journal has, and reports true, if a sweep can pass it on.
func (s *scheduler) beginSweep(c *Cell) bool {
	if c.is(reader) || s.queue.size > 0 {
		return false
	}
	s.sweep = sweep{c.readers, len(s.journal.values)}
	return true
}

// nextInSweep returns the rule to run next, or nil if the sweep has to end.
func (s *scheduler) nextInSweep() *Reader {
	e := s.sweep.next
	if e == nil || e.reader.level != 1 || e.reader.is(Constraint|Lazy|headRule|needsPull) || e.reader.stamp == s.stamp {
		return nil
	}
	s.sweep.next = e.nextReader
	return e.reader
}

// endSweep does the waking that the sweep has put off, if there is one.
func (s *scheduler) endSweep() {
	if s.sweep.active() {
		s.wakeSwept()
	}
}

func (s *scheduler) wakeSwept() {
	rest, changed := s.sweep.next, s.journal.values[s.sweep.from:]
	s.sweep = sweep{}
	s.wake(rest)
	for _, c := range changed {
		switch e := c.readers; {
		case e == nil:
		case e.nextReader == nil && e.reader.has(dirty|queued): // often many feed one
		case e.nextReader == nil && s.agenda.wake(e.reader, dirty): // or each feeds an action
		default:
			s.wake(e)
		}
	}
}
