package engine

import (
	"cmp"
	"math"
	"slices"
)

// An agenda holds the readers that wait for the commit: the woken actions, and in
// a batch the constraints too.
type agenda struct {
	actions  []*Reader
	next     int     // actions before this one have had their turn
	end      int     // those from here on were woken by the ones before, and are the next round
	running  *Reader // the action whose turn it is, or nil
	mark     int     // its savepoint
	missed   []*Cell // what the rules that failed under it read
	lastID   uint64  // of the action added last
	runs     uint64  // for ever
	unsorted bool
	places   []*Reader // scratch for sort; all nil

	// These are for a batch.
	constraints []*Reader
	skipped     []*Reader        // rules that did not run because their owner waits here
	insisted    map[*Reader]bool // actions that must run even if no source differs
}

// wait puts r on the agenda, unless it is there.
func (a *agenda) wait(r *Reader) {
	switch {
	case r.is(queued):
	case r.is(Action):
		a.add(r, 0)
	default:
		r.flags |= queued
		a.constraints = append(a.constraints, r)
	}
}

func (a *agenda) insist(r *Reader) { add(&a.insisted, r) }

// wake adds r for a reason, if it is an action that is not there yet, and reports whether it is one.
func (a *agenda) wake(r *Reader, why Flags) bool {
	if r.flags&(Action|queued) != Action {
		return false
	}
	a.add(r, why)
	return true
}

func (a *agenda) add(r *Reader, why Flags) {
	r.flags |= queued | why
	if r.id < a.lastID {
		a.unsorted = true
	}
	a.lastID = r.id
	a.actions = append(a.actions, r)
}

// beginRound puts the waiting actions in creation order.
func (a *agenda) beginRound() {
	if a.unsorted {
		a.sort()
	}
	a.end, a.lastID = len(a.actions), 0
}

func (a *agenda) sort() {
	a.unsorted = false
	waiting := a.actions[a.next:]
	first, last := uint64(math.MaxUint64), uint64(0)
	for _, r := range waiting {
		first, last = min(first, r.id), max(last, r.id)
	}
	if last-first >= 16*uint64(len(waiting)) {
		slices.SortFunc(waiting, func(x, y *Reader) int { return cmp.Compare(x.id, y.id) })
		return
	}
	// Actions that wake together were mostly made together. Then each can go
	// straight to its place, which is several times quicker than comparing.
	a.places = slices.Grow(a.places, int(last-first+1))
	places := a.places[:last-first+1]
	for _, r := range waiting {
		places[r.id-first] = r
	}
	waiting = waiting[:0]
	for _, r := range places {
		if r != nil {
			waiting = append(waiting, r)
		}
	}
	clear(places)
}

// cancel takes off the constraints, and all but the first n actions, as what woke them has been undone.
func (a *agenda) cancel(n int) {
	for _, r := range slices.Concat(a.actions[n:], a.constraints) {
		r.flags &^= queued
		if !r.is(fresh) {
			r.flags &^= stale
		}
	}
	a.keep(n)
	truncate(&a.constraints, 0)
	truncate(&a.skipped, 0)
	a.insisted = nil
}

// dropClean takes off the actions, from an index on, that are not stale.
func (a *agenda) dropClean(n int) {
	for i := n; i < len(a.actions); i++ {
		if r := a.actions[i]; r.is(stale) {
			a.actions[n] = r
			n++
		} else {
			r.flags &^= queued
		}
	}
	a.keep(n)
}

// keep drops all but the first n actions.
func (a *agenda) keep(n int) {
	truncate(&a.actions, n)
	if n == 0 {
		a.next, a.end, a.mark, a.lastID, a.unsorted = 0, 0, 0, 0, false
	}
}

// noteMissed keeps what the rules that are about to be undone have read, from
// tracker.reads[from] on, so that the action which needed them can wait for a change there.
func (a *agenda) noteMissed(s *scheduler, from int) {
	if t := s.track; a.running != nil {
		missed := slices.Concat(t.reads[from:], t.sources)
		for _, f := range s.stack {
			if f.reader != a.running {
				missed = slices.AppendSeq(missed, f.reader.Sources())
			}
		}
		for _, r := range s.journal.rewiredSince(a.mark) {
			if r.is(Lazy) {
				missed = slices.AppendSeq(missed, r.Sources())
			}
		}
		a.missed = append(a.missed, slices.DeleteFunc(missed, func(c *Cell) bool { return c.is(Action) || c.spent() })...)
	}
	truncate(&s.track.reads, from)
}

// waiting returns the actions from an index on.
func (a *agenda) waiting(from int) (cells []*Cell) {
	for _, r := range a.actions[from:] {
		cells = append(cells, &r.Cell)
	}
	return cells
}
