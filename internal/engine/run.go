package engine

// A rule runs in one of two ways. If it is dirty at its turn, and needs no pull, propagate runs it
// with no frame on the stack. Otherwise runNested runs it, or its short cut runPlain.

// needsPull has the flags of a rule that takes more than a plain run, even at its turn.
const needsPull = Parallel | fresh | owned | scoped | cyclic | disposed

// drain passes on the change of c, if that is not nil, and runs every rule that has been woken.
func (s *scheduler) drain(c *Cell) {
	if c != nil || s.queue.size > 0 {
		s.propagate(c)
	}
	s.horizon = noHorizon
	if s.revisits.any() {
		s.revisit()
	}
}

// propagate runs the eager rules level by level. This is the hot path.
func (s *scheduler) propagate(c *Cell) {
	for {
		var r *Reader
		switch {
		case s.sweep.active():
			r = s.nextInSweep()
			if r == nil {
				s.endSweep()
			}
		case c == nil || c.readers == nil:
		case c.readers.nextReader != nil:
			if s.beginSweep(c) {
				continue
			}
			s.wake(c.readers)
		case s.goesNext(c.readers.reader):
			r = c.readers.reader
		case s.agenda.wake(c.readers.reader, dirty): // it was an action, and is woken
		default:
			s.wake(c.readers)
		}
		c = nil
		if r == nil {
			if s.queue.size == 0 {
				break
			}
			r = s.queue.first()
			if r.flags&(dirty|needsPull) != dirty {
				s.settleFirst(r)
				continue
			}
			if s.queue.shift(r) {
				s.queue.advance()
			}
			r.flags &^= stale
		}

		s.horizon, r.stamp = r.level, s.stamp
		s.runs++
		s.track.begin(r)
		changed := s.tracing.bodyOf(r).Run()
		c = nil
		if changed {
			c = &r.Cell
			s.journal.saveValue(c)
		}
		if s.job.failure != nil || s.track.readDifferently() || len(s.stack) > 0 {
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

// goesNext reports whether r, the lone reader of a cell that has changed, can just
// be run. With no other rule waiting it would be next anyway, so this changes no order.
func (s *scheduler) goesNext(r *Reader) bool {
	return !r.is(s.deferred|Lazy|needsPull) && s.queue.size == 0 && r.stamp != s.stamp
}

// settleFirst deals with a rule at the head of the queue that the hot path leaves alone.
func (s *scheduler) settleFirst(r *Reader) {
	if r.flags&(Parallel|disposed) == Parallel && r.is(stale) && s.parallel.flights[r] == nil {
		s.lookAhead()
	} else {
		s.takeTurn(r)
	}
}

// takeTurn takes one step toward getting r, which is first, off the queue.
func (s *scheduler) takeTurn(r *Reader) {
	if !r.is(stale) || r.is(disposed) {
		s.queue.pop().flags &^= stale
		return
	}
	s.horizon = s.parallel.horizon(r.level)
	s.pull(r) // it stays in the queue, where a rollback would find it
	s.launchMade()
}

// runNested runs a rule in the midst of any other.
func (s *scheduler) runNested(r *Reader) bool {
	if r.is(Parallel) {
		return s.runParallel(r)
	}
	return s.runBody(r, s.tracing.bodyOf(r))
}

// runPlain is conclude, runBody and finishPull in one, for a lazy or new rule that must run and
// needs nothing else. The caller sees to MaxDepth. The rule goes without a frame, unless it pulls.
func (s *scheduler) runPlain(r *Reader) {
	s.journal.saveFlags(&r.Cell)
	r.flags &^= staleness
	outer, outerTrail := s.track.nest(r)
	r.stamp = s.stamp
	s.depth++
	s.runs++
	changed := s.tracing.bodyOf(r).Run()
	if changed {
		s.journal.saveValue(&r.Cell)
	}
	if s.job.failure != nil || s.track.readDifferently() {
		s.endRun(r)
	}
	s.depth--
	s.track.resume(outer, outerTrail)
	if r.is(onStack) {
		s.finishPull(r, changed)
	} else if changed {
		s.confirm(&r.Cell)
	}
}

// runBody runs body, and takes what that reads for the sources of r.
func (s *scheduler) runBody(r *Reader, body Body) bool {
	if s.depth >= s.config.MaxDepth {
		s.job.abort(s.config.Errors.TooDeep(r.Blame(), s.config.MaxDepth))
	}
	if r.is(scoped) {
		r.endRunScope(s.journal)
	}
	t := s.track
	outer, outerTrail := t.nest(r)
	r.stamp = s.stamp
	s.depth++
	s.runs++
	changed := body.Run()
	if changed {
		s.journal.saveValue(&r.Cell)
	}
	if s.job.failure != nil || t.readDifferently() {
		s.endRun(r)
	}
	s.depth--
	t.resume(outer, outerTrail)
	return changed
}

func (s *scheduler) endRun(r *Reader) {
	s.job.check() // a rule may have recovered the unwinding, or failed without one
	if s.track.readDifferently() {
		if s.guesses.relied != nil {
			s.refuseWrongGuess(r)
		}
		s.track.end(r)
	}
}

// learn runs a rule that was set before its first run, only to find its sources.
func (s *scheduler) learn(r *Reader) {
	s.push(r)
	r.flags |= discard
	s.runNested(r)
	s.popFrame()
}
