package engine

import (
	"math"
	"sync/atomic"

	"github.com/cells/cells/internal/engine/agenda"
	"github.com/cells/cells/internal/engine/crew"
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/order"
	"github.com/cells/cells/internal/engine/track"
)

// A scheduler decides which rule runs next, and runs it. Its state is that of the open pulse.
type scheduler struct {
	pulse    pulseKind
	firing   bool   // it has fired an event
	stamp    uint32 // the number of the open pulse, or else of the next; never 0
	horizon  int32  // eager rules below this level are final
	deferred Flags  // readers of these kinds wait in the agenda
	queue    order.Queue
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

	track   *track.Tracker
	job     *job
	journal *journal.Journal
	agenda  *agenda.Agenda
	tracing *tracing
	root    *Scope
	crew    *atomic.Pointer[crew.Crew]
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
	s.pulse = kind
	s.job.enter(computing)
	s.track.Start()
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
		s.guesses, s.loops.turns, s.loops.shook = guesses{}, nil, nil
	}
	s.firing, s.loops.suspect = false, false
	s.end()
	if s.stamp == 0 {
		s.restartStamps()
	}
}

// end is all of close that a tidy pulse needs. It is small enough to be inlined.
func (s *scheduler) end() {
	s.pulse, s.parallel.seen = noPulse, 0
	s.job.enter(idle)
	s.stamp++
	s.track.Rest()
}

func (s *scheduler) restartStamps() {
	for r := range s.root.AllReaders() {
		r.SetStamp(0)
		for signal := range r.Readers() {
			signal.SetStamp(0)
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
	for s.queue.Len() > 0 {
		s.queue.Pop().Clear(stale)
	}
	s.revisits.drop()
	s.track.DropRewirings()
	s.sweep, s.depth, s.horizon = sweep{}, 0, noHorizon
	s.track.Suspend()
	s.close()
}

// deferConstraints has them wait on the agenda, as in a batch, or not.
func (s *scheduler) deferConstraints(wait bool) {
	s.deferred = Action
	if wait {
		s.deferred |= Constraint
	}
}

func (s *scheduler) setRestoration(r Restoration) { s.restoration = r }
func (s *scheduler) noteFiring()                  { s.firing = true }
func (s *scheduler) count(steps int)              { s.steps += uint64(steps) }

// batching reports whether constraints are being put off, as they are in a batch.
func (s *scheduler) batching() bool { return s.deferred&Constraint != 0 }

// caught records why the running code did not return. The value is from recover.
func (s *scheduler) caught(value any) { s.job.caught(value, s.track.Running(), s.config.Errors) }

// compute passes on the change of c, if that is not nil, and runs the woken rules.
// It also starts those that have been made since a savepoint.
func (s *scheduler) compute(c *Cell, since int) {
	s.parallel.seen = s.journal.Len() // those made before the pulse start last
	if s.journal.Makes(since, Constraint) {
		c = s.startConstraints(c, since)
	}
	s.drain(c)
	if s.journal.Has(since, journal.Create|journal.Activate|journal.Learn) {
		s.startRules(since)
	}
	s.job.check() // an equality function may have failed
}
