package engine

// A frame is a reader that is being pulled.
type frame struct {
	reader *Reader
	next   *edge // the source to settle next
}

// mayBeStale is false of every cell that is not a reader.
func (c *Cell) mayBeStale(horizon int32) bool { return c.is(stale|onStack) || c.level >= horizon }

// unsettled reports whether c must be pulled before its value can be trusted.
func (s *scheduler) unsettled(c *Cell) bool {
	return c.mayBeStale(s.horizon) && (c.is(stale) && !c.is(disposed) || s.mayChange(c.asReader()))
}

// mayChange is the rest of unsettled.
func (s *scheduler) mayChange(r *Reader) bool {
	if r.is(disposed) {
		// Whoever reads it now gets an outdated value, which is right only if the disposal stands.
		// One made in this pulse stands or falls with it anyway.
		if r.is(stale) && s.pulse == readPulse && !r.detached() && !s.journal.holding && !s.journal.justDisposed(r) {
			s.journal.holding = true
		}
		return r.is(onStack) && (r.stamp == s.stamp || r.is(cyclic)) // it is still running, or its loop is being gone round
	}
	return r.is(onStack) || r.stamp != s.stamp && !s.reach.misses(r)
}

// pullNested settles r for the running rule.
func (s *scheduler) pullNested(r *Reader) {
	if running := s.track.current.Load(); running != nil && !running.is(onStack) { // frameRunning, without the call
		s.frame(running)
	}
	done := false
	defer func() {
		// Record a panic here, before a rule further out can recover it.
		if !done && s.job.failure == nil {
			if value := recover(); value != nil {
				s.caught(value)
				s.job.unwind()
			}
		}
	}()
	s.pull(r)
	done = true
}

// frameRunning gives a frame to the running rule, which may have none until it needs one.
func (s *scheduler) frameRunning() {
	if r := s.track.current.Load(); r != nil && !r.is(onStack) {
		s.frame(r)
	}
}

func (s *scheduler) frame(running *Reader) {
	s.endSweep()
	s.push(running)
	s.depth = max(s.depth, 1)
}

// pull settles r: it settles the sources in the order they were read until one
// has changed, and then runs r.
func (s *scheduler) pull(r *Reader) {
	if !r.is(onStack) && s.justRuns(r) {
		s.runPlain(r)
	} else {
		s.walk(r, false)
	}
}

// justRuns reports whether r is a lazy rule whose source has changed, and running it is all there is to do.
func (s *scheduler) justRuns(r *Reader) bool {
	const plain = Lazy | dirty | notified
	return r.flags&(plain|needsPull) == plain && s.depth+1 < s.config.MaxDepth && s.revisits.provisional == nil
}

// atDepthLimit reports whether a rule that ran now could not run another inside it.
func (s *scheduler) atDepthLimit() bool { return s.depth > 0 && s.depth+1 >= s.config.MaxDepth }

// walk is pull in full. Its stack is a slice, so a chain may be of any length. If it is tentative,
// it gives up where it would close a loop through a reader further out, since nothing has really read r.
func (s *scheduler) walk(r *Reader, tentative bool) {
	base := len(s.stack)
	s.approach(r)
	for len(s.stack) > base {
		f := &s.stack[len(s.stack)-1]
		var source *Reader
		if !f.reader.is(dirty) {
			source = s.nextUnsettled(f, r)
		} else if s.atDepthLimit() && s.parallel.flights[f.reader] == nil { // one in flight has made its reads
			source = s.guessNext(f, r)
		}
		switch {
		case source == nil && len(s.loops.frames) == 0 && s.justRuns(f.reader):
			r := pop(&s.stack).reader
			r.flags &^= onStack
			s.runPlain(r)
		case source == nil:
			s.conclude(f.reader)
		case source.onlyInDoubt():
			s.descend(source)
		case tentative && source.is(onStack) && s.loops.find(s.stack, source) < base:
			for len(s.stack) > base {
				s.popFrame()
			}
		default:
			s.approach(source)
		}
	}
}

func (c *Cell) onlyInDoubt() bool { return c.flags&(stale|onStack|owned|disposed) == doubtful }

// descend is the commonest case of approach. It pushes r, and takes the next steps
// of the walk too, for as long as the first source of each is only in doubt.
func (s *scheduler) descend(r *Reader) {
	for r.level <= s.horizon && r.first.used() && r.first.source.onlyInDoubt() {
		s.steps++
		r.flags |= onStack
		s.stack = append(s.stack, frame{r, r.first.next})
		r = r.first.source.asReader()
	}
	s.push(r)
}

// nextUnsettled returns the next source that f must wait for, or nil. The pull began at goal.
func (s *scheduler) nextUnsettled(f *frame, goal *Reader) *Reader {
	for f.next.used() && !f.reader.is(disposed) {
		s.steps++
		if (f.reader.level > s.horizon || f.reader.is(headRule)) && s.narrow(f, goal) {
			continue
		}
		source := f.next.source
		f.next = f.next.next
		if s.unsettled(source) {
			return source.asReader()
		}
	}
	return nil
}

// approach begins to pull r.
func (s *scheduler) approach(r *Reader) {
	switch {
	case r.is(onStack):
		s.closeLoop(r)
	case !r.is(owned) || s.parallel.flights[r] != nil || s.justMade(r):
		if s.unsettled(&r.Cell) {
			s.push(r)
		}
	case s.replaced(r) && s.canPassOver(r):
		if s.batching() && r.is(stale) && !r.is(disposed) {
			s.agenda.skipped = append(s.agenda.skipped, r)
		}
		s.markClean(r)
		r.stamp = s.stamp
	case s.unsettled(&r.Cell): // settling its owner may have settled it
		s.push(r)
	}
}

// justMade reports whether r is new, and its owner has run in this pulse. That settled the owners further out.
func (s *scheduler) justMade(r *Reader) bool {
	owner := r.Scope().owner
	return r.is(fresh) && owner != nil && owner.stamp == s.stamp && !owner.is(Writable) && !s.revisits.any()
}

// canPassOver reports whether a rule whose owner is due can do without its turn. A new one
// has no value to keep. In a batch the owner may yet be spared, and a head must miss no change.
func (s *scheduler) canPassOver(r *Reader) bool {
	return !r.is(fresh) && (r.is(disposed) || !r.is(headRule) || !s.batching())
}

// replaced reports whether this pulse disposes r by running the reader whose run
// scope it lives in. It settles that owner, so that r never runs on what the
// owner is about to leave behind.
func (s *scheduler) replaced(r *Reader) bool {
	owner := r.Scope().owner
	if owner == nil || owner == s.agenda.running && s.batching() {
		return false
	}
	s.steps++
	if !owner.is(onStack) {
		if s.replaced(owner) {
			return true
		}
		if s.unsettled(&owner.Cell) && !s.spares(owner) {
			s.walk(owner, true)
		}
	}
	return r.is(disposed) || owner.is(s.deferred) && owner.is(dirty)
}

// spares reports whether an owner is a head that will dispose nothing, as its fixed sources have not changed.
func (s *scheduler) spares(owner *Reader) bool {
	if !owner.is(headRule) {
		return false
	}
	for source := range owner.asHead().fixed {
		if !owner.is(dirty) && s.unsettled(source) {
			s.walk(source.asReader(), true)
		}
	}
	return !owner.is(dirty)
}

func (s *scheduler) push(r *Reader) {
	r.flags |= onStack
	s.stack = append(s.stack, frame{r, &r.first})
}

func (s *scheduler) popFrame() {
	r := pop(&s.stack).reader
	r.flags &^= onStack | discard
	if len(s.loops.frames) > len(s.stack) && s.loops.pop(r) {
		s.revisits.provisional = nil
	}
}

// conclude settles the reader on top of the stack, whose sources have been seen to.
func (s *scheduler) conclude(r *Reader) {
	if r.is(s.deferred) { // an owner, or an action in doubt; it runs later
		s.journal.saveFlags(&r.Cell)
		r.flags &^= doubtful
		r.stamp = s.stamp
		s.popFrame()
		return
	}
	leftLoop, doubted := r.flags&(cyclic|discard) == cyclic, r.is(doubtful)
	if r.is(cyclic) && !r.is(stale) && (leftLoop || s.reach.misses(r)) {
		// Nothing has put its loop in doubt. The pull was cut short, or a rule has just disposed another member.
		r.stamp = s.stamp
		s.popFrame()
		return
	}
	mustRun := (r.is(dirty) || leftLoop) && !r.is(disposed)
	if mustRun && r.flags&(Lazy|notified) == Lazy && r.readers != nil { // a Set may have left it stale
		s.loops.suspect = true
	}
	s.markClean(r)
	changed := false
	if mustRun {
		if s.revisits.provisional != nil {
			delete(s.revisits.provisional, r)
		}
		changed = s.runNested(r)
	} else if !r.is(disposed) {
		r.stamp = s.stamp
		if s.loops.inside(len(s.stack) - 2) {
			s.revisits.add(r, doubted)
		}
	}
	s.finishPull(r, changed)
}

// finishPull takes a settled rule off the stack, and passes on its change.
func (s *scheduler) finishPull(r *Reader, changed bool) {
	if s.loops.inside(len(s.stack)-1) && !s.revisits.provisional[r] {
		s.loops.noteTurn(r, len(s.journal.values))
	}
	if r.flags&(cyclic|disposed) == cyclic { // the loop of a disposed one is reviewed after the pulse
		s.reviewLoop(r)
	}
	if changed {
		if r.is(Lazy) || s.pulse == readPulse {
			s.confirm(&r.Cell)
		} else {
			s.wake(r.readers)
		}
		if s.revisits.provisional != nil {
			s.revisits.reopen()
		}
	}
	s.popFrame()
}

// markClean clears the marks that made r wait. A rollback clears those of the
// rules in the queue; for the others they are saved.
func (s *scheduler) markClean(r *Reader) {
	if r.is(Lazy | fresh) {
		s.journal.saveFlags(&r.Cell)
	}
	r.flags &^= staleness
}
