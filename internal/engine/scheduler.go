package engine

import "math"

// A scheduler decides which rule runs next, and runs it. Its state is that of the open pulse.
type scheduler struct {
	pulse    pulseKind
	firing   bool   // it has fired an event
	stamp    uint32 // the number of the open pulse, or else of the next; never 0
	horizon  int32  // eager rules below this level are final
	deferred Flags  // readers of these kinds wait in the agenda
	queue    queue
	sweep    sweep
	stack    []frame // the readers being pulled, outermost first
	depth    int     // how many of those are running
	loops    loops
	revisits revisits
	guesses  guesses
	reach    reach
	parallel parallel

	restoration Restoration // nil unless one is under way
	todo        []*Reader   // scratch for walks that run no user code

	steps, runs uint64 // for ever
	searchDebt  int    // the constant, except in tests

	track   *tracker
	job     *job
	journal *journal
	agenda  *agenda
	tracing *tracing
	root    *Scope
	config  *Config
}

type pulseKind uint8

const (
	noPulse   pulseKind = iota
	fullPulse           // one that takes writes
	readPulse           // one that only brings stale rules up to date
)

// noHorizon is the horizon when no eager rule is waiting.
const noHorizon = math.MaxInt32

// open begins a pulse, in which nothing is settled yet. No reader is running.
func (s *scheduler) open(kind pulseKind) {
	s.pulse, s.job.phase, s.track.mode = kind, computing, tracking
}

// close ends the pulse.
func (s *scheduler) close() {
	if s.reach.debt > 0 {
		s.reach = reach{}
	}
	if s.parallel.crew != nil {
		s.endFlights()
	}
	if s.loops.suspect {
		s.guesses, s.loops.turns = guesses{}, nil
	}
	s.firing, s.loops.suspect = false, false
	s.end()
	if s.stamp == 0 {
		s.restartStamps()
	}
}

// end is all of close that a tidy pulse needs. It is small enough to be inlined.
func (s *scheduler) end() {
	s.pulse, s.job.phase, s.parallel.seen = noPulse, idle, 0
	s.stamp++
	s.track.rest()
}

func (s *scheduler) restartStamps() {
	for r := range s.root.AllReaders() {
		r.stamp = 0
		for signal := range r.Readers() {
			signal.stamp = 0
		}
	}
	s.stamp = 1
}

// cancel closes a pulse that has failed. A rollback must follow.
func (s *scheduler) cancel() {
	for len(s.stack) > 0 {
		s.popFrame()
	}
	s.putBack()
	s.parallel.launching = nil
	for s.queue.size > 0 {
		s.queue.pop().flags &^= stale
	}
	s.revisits.drop()
	s.track.dropRewirings()
	s.sweep, s.depth, s.horizon, s.track.trail = sweep{}, 0, noHorizon, trail{}
	s.close()
}

// tidy reports whether the open pulse has left close no more to do than end.
func (s *scheduler) tidy() bool {
	return !s.firing && !s.loops.suspect && s.reach.debt == 0 && s.parallel.crew == nil && s.stamp != math.MaxUint32
}

// batching reports whether constraints are being put off, as they are in a batch.
func (s *scheduler) batching() bool { return s.deferred&Constraint != 0 }

// caught records why the running code did not return. The value is from recover.
func (s *scheduler) caught(value any) { s.job.caught(value, s.track.current.Load(), s.config.Errors) }

// compute passes on the change of c, if that is not nil, and runs the woken rules.
// It also starts those that have been made since a savepoint.
func (s *scheduler) compute(c *Cell, since int) {
	s.parallel.seen = len(s.journal.entries) // those made before the pulse start last
	if s.journal.makes(since, Constraint) {
		c = s.startConstraints(c, since)
	}
	s.drain(c)
	if s.journal.has(since, opCreate|opActivate|opLearn) {
		s.startRules(since)
	}
	s.job.check() // an equality function may have failed
}

// startConstraints lets the new constraints go first, as they do in their level.
// It returns c, unless it has had to pass on its change.
func (s *scheduler) startConstraints(c *Cell, since int) *Cell {
	j := s.journal
	for i := since; i < len(j.entries); i++ {
		if r := j.entries[i].starts(); r != nil && r.is(Constraint) {
			if c != nil {
				s.wake(c.readers)
				c = nil
			}
			s.startConstraint(r)
		}
	}
	return c
}

// startRules runs the other new rules. They go last: all else is final by then, so their reads pull nothing.
func (s *scheduler) startRules(since int) {
	s.startBetween(since, len(s.journal.entries), 1)
	if s.parallel.crew == nil {
		return
	}
	for i := since; i < len(s.journal.entries); i++ { // those that have been computing meanwhile
		if r := s.journal.entries[i].starts(); r != nil && r.is(Parallel) {
			s.startMaker(r, 1)
		}
	}
}

// startBetween starts the rules that some entries of the journal have made, oldest first.
func (s *scheduler) startBetween(from, to, generation int) {
	j := s.journal
	s.launchNew(from)
	s.drain(nil)
	launched := len(j.entries)
	for i := from; i < to; i++ {
		switch e := &j.entries[i]; {
		case e.op == opLearn && !e.cell.is(disposed):
			s.startMaker(e.cell.asReader(), generation)
		case e.starts() == nil, e.cell.is(Action):
		case generation > s.config.MaxDepth:
			s.job.abort(s.config.Errors.TooDeep(e.cell.Blame(), s.config.MaxDepth))
		case generation == 1 || s.parallel.flights[e.cell.asReader()] == nil:
			s.startMaker(e.cell.asReader(), generation)
		}
	}
	if launched > to { // a parallel rule has made more as it read its sources
		s.startBetween(to, launched, generation+1)
	}
}

// startMaker starts r, and then the rules that it makes. So components that each include two
// of themselves reach MaxDepth down one line, and not after a level with 2^MaxDepth of them.
func (s *scheduler) startMaker(r *Reader, generation int) {
	made := len(s.journal.entries)
	switch {
	case !r.is(fresh):
		s.learn(r)
	case r.is(Constraint):
		s.startConstraint(r)
	default:
		s.start(r)
	}
	s.drain(nil)
	if len(s.journal.entries) > made {
		s.startBetween(made, len(s.journal.entries), generation+1)
	}
}

// start gives a rule its first run. No other is running, so most need no frame unless they pull.
func (s *scheduler) start(r *Reader) {
	if r.flags&needsPull != fresh || r.readers != nil || s.revisits.provisional != nil {
		s.pull(r)
	} else {
		s.runPlain(r)
	}
}

func (s *scheduler) startConstraint(r *Reader) {
	if r.is(s.deferred) {
		s.agenda.wait(r)
		return
	}
	if s.queue.size > 0 {
		s.horizon = s.queue.lowest
	}
	s.pull(r)
}
