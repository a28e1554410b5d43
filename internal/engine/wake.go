package engine

// wake tells the readers from e on that their source has changed. All but the last
// case are the commonest of invalidate, where a call would cost as much as the work.
func (s *scheduler) wake(e *edge) {
	s.endSweep()
	for ; e != nil; e = e.nextReader {
		s.steps++
		switch r := e.reader; {
		case s.agenda.wake(r, dirty): // it was an action, and is woken
		case r.has(dirty | queued):
		case r.flags&(Lazy|notified|disposed) == Lazy && r.stamp != s.stamp && s.pulse == fullPulse:
			s.journal.saveFlags(&r.Cell)
			r.flags |= dirty | notified
			switch e := r.readers; {
			case e == nil:
			case e.nextReader == nil && e.reader.has(doubtful|notified): // often many feed one
			case e.nextReader == nil && s.agenda.wake(e.reader, doubtful): // or each feeds an action
			default:
				s.doubt(r, false)
			}
		case !r.is(Lazy|Constraint|queued|fresh) && r.stamp != s.stamp && s.queue.follow(r):
			r.flags |= dirty | queued
		default:
			s.invalidate(r, dirty)
		}
	}
}

// invalidate marks r as dirty or doubtful, and sees that it gets its turn.
func (s *scheduler) invalidate(r *Reader, why Flags) {
	switch {
	case r.is(s.deferred):
		if r.flags&(queued|why) == queued { // it waited before this pulse, maybe
			s.journal.saveFlags(&r.Cell)
		}
		s.agenda.wait(r)
		r.flags |= why
	case r.is(Lazy):
		if s.markLazy(r, why) {
			s.doubt(r, false)
		}
	case s.hadItsTurn(r):
	case !r.is(fresh): // or it will start anyway
		if !r.is(queued) {
			s.enqueue(r)
		}
		r.flags |= why
	}
}

// enqueue puts an eager rule in the queue. The sources of a constraint may have been lowered
// since it last ran, and it must be just above them to guard their readers.
func (s *scheduler) enqueue(r *Reader) {
	if r.is(Constraint) {
		if level := r.aboveSources(); level < r.level {
			s.journal.saveFlags(&r.Cell)
			r.level = level
		}
	}
	s.queue.push(r)
}

// hadItsTurn reports whether r has run, is running or was set in this pulse.
func (s *scheduler) hadItsTurn(r *Reader) bool {
	return r.stamp == s.stamp && !s.revisits.provisional[r]
}

// markLazy marks a lazy rule as stale. It reports whether its readers have yet to be told, which doubt does.
func (s *scheduler) markLazy(r *Reader, why Flags) (tell bool) {
	if r.is(disposed) || s.hadItsTurn(r) {
		if v := &s.revisits; v.any() && !r.is(stale) {
			v.passed = append(v.passed, r)
		}
		return false
	}
	tell = !r.is(notified)
	if tell || !r.is(why) {
		s.journal.saveFlags(&r.Cell)
		r.flags |= why | notified
	}
	return tell
}

// doubt puts in doubt the readers of a lazy rule that has gone stale, as it is not known whether its value will change.
//
// In a read pulse that is old news. So it is if the cause is a lazy source that ran late, and the rule was in doubt before.
// Old news goes only to the rules that are being settled. Any other has heard it, or has been set since.
func (s *scheduler) doubt(r *Reader, late bool) {
	for r != nil {
		oldNews := s.pulse == readPulse || late && s.revisits.doubted[r]
		var last *Reader // of the lazy ones; it skips the list
		for e := r.readers; e != nil; e = e.nextReader {
			s.steps++
			switch next := e.reader; {
			case next.has(doubtful | notified):
			case oldNews && !s.concerns(next):
			case next.is(headRule):
				s.await(next.asHead(), r)
			case !next.is(Lazy):
				s.invalidate(next, doubtful)
			case s.markLazy(next, doubtful):
				if last != nil {
					s.todo = append(s.todo, last)
				}
				last = next
			}
		}
		r = last
		if r == nil && len(s.todo) > 0 {
			r = pop(&s.todo)
		}
	}
}

// concerns reports whether r is being settled. In a read pulse no input has changed, so no other rule is its business.
func (s *scheduler) concerns(r *Reader) bool { return r.is(onStack) || s.revisits.listed[r] }

// pass is invalidate for a change that may be old news: that of a lazy rule, or one made in a read pulse.
func (s *scheduler) pass(r *Reader, why Flags) {
	switch {
	case r.is(stale): // all who should know of it do
		s.worsen(r, why)
	case s.pulse != readPulse || s.concerns(r):
		s.invalidate(r, why)
	}
}

// worsen adds to the reasons of a reader that is stale already.
func (s *scheduler) worsen(r *Reader, why Flags) {
	if r.is(Lazy | Action) {
		s.journal.saveFlags(&r.Cell)
	}
	r.flags |= why
}

// confirm tells the readers of a lazy rule that their doubt was right. A reader
// that is not in doubt has been set since, and keeps its value.
func (s *scheduler) confirm(c *Cell) {
	for e := c.readers; e != nil; e = e.nextReader {
		s.steps++
		switch r := e.reader; {
		case r.is(doubtful):
			s.worsen(r, dirty)
		case !s.revisits.any() || !s.revisits.listed[r]:
		case r.flags&(Lazy|stale) != Lazy:
			s.pass(r, dirty)
		case s.markLazy(r, dirty):
			s.doubt(r, true)
		}
	}
}

// rearm is for a reader that is clean although it left lazy sources stale: one
// that was set, or failed. It makes those pass on the next change again.
func (s *scheduler) rearm(r *Reader) {
	s.todo = append(s.todo, r)
	for len(s.todo) > 0 {
		for source := range pop(&s.todo).Sources() {
			s.steps++
			if source.is(notified) {
				if s.journal.holding {
					s.journal.saveFlags(source)
				}
				source.flags &^= notified
				s.todo = append(s.todo, source.asReader())
			}
		}
	}
}

// rerun wakes r although no source has changed.
func (s *scheduler) rerun(r *Reader) {
	s.endSweep()
	switch {
	case r.is(disposed):
	case r.flags&(fresh|Lazy) == fresh:
		r.activate(s.journal)
	default:
		if r.is(Action) && s.batching() {
			s.agenda.insist(r)
		}
		s.invalidate(r, dirty)
	}
}
