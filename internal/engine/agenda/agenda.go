// Package agenda holds the readers that wait for the commit: the woken actions, and in a batch the constraints too.
package agenda

import (
	"cmp"
	"math"
	"slices"

	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/shortcut"
)

// An Agenda gives each waiting action once, oldest first. Those that they wake or start are the next round.
type Agenda struct {
	actions  []*node.Reader
	next     int          // actions before this one have had their turn
	end      int          // those from here on were woken by the ones before, and are the next round
	running  *node.Reader // the action whose turn it is, or nil
	mark     int          // its savepoint
	lastID   uint64       // of the action added last
	unsorted bool
	places   []*node.Reader // scratch for sort; all nil

	// These are for a batch.
	constraints []*node.Reader
	skipped     []*node.Reader        // rules that did not run because their owner waits here
	insisted    map[*node.Reader]bool // actions that must run even if no source differs
}

// Wait puts r on the agenda, unless it is there.
func (a *Agenda) Wait(r *node.Reader) {
	switch {
	case r.Is(node.Queued):
	case r.Is(node.Action):
		a.Add(r, 0)
	default:
		r.Set(node.Queued)
		a.constraints = append(a.constraints, r)
	}
}

// Insist has an action run at the end of the batch, even if no source differs.
func (a *Agenda) Insist(r *node.Reader) { list.Add(&a.insisted, r) }

// Insisted reports whether Insist has been called for r.
func (a *Agenda) Insisted(r *node.Reader) bool { return a.insisted != nil && a.insisted[r] }

// Skip notes a rule that did not run because its owner waits here.
func (a *Agenda) Skip(r *node.Reader) { a.skipped = append(a.skipped, r) }

// HasSkipped reports whether there is any such rule.
func (a *Agenda) HasSkipped() bool { return len(a.skipped) > 0 }

// Unskip takes off that list the rules for which resume reports true.
func (a *Agenda) Unskip(resume func(*node.Reader) bool) {
	a.skipped = slices.DeleteFunc(a.skipped, resume)
}

// Constraints returns those that wait. The caller must not change the list.
func (a *Agenda) Constraints() []*node.Reader { return a.constraints }

// DropConstraints follows their being handed to the scheduler.
func (a *Agenda) DropConstraints() { list.Truncate(&a.constraints, 0) }

// EndBatch forgets what was kept for a batch.
func (a *Agenda) EndBatch() {
	list.Truncate(&a.skipped, 0)
	a.insisted = nil
}

// Actions returns them all, with those that have had their turn. The caller must not change the list.
func (a *Agenda) Actions() []*node.Reader { return a.actions }

// Next returns how many have had their turn.
func (a *Agenda) Next() int { return a.next }

// Left returns how many have not.
func (a *Agenda) Left() int { return len(a.actions) - a.next }

// InRound reports whether any of the round that has begun is left.
func (a *Agenda) InRound() bool { return a.next != a.end }

// Begun reports whether a round has.
func (a *Agenda) Begun() bool { return a.end != 0 }

// Take gives the next action its turn, which begins at a savepoint.
func (a *Agenda) Take(savepoint int) *node.Reader {
	r := a.actions[a.next]
	a.next++
	a.running, a.mark = r, savepoint
	return r
}

// PutBack has that action taken again.
func (a *Agenda) PutBack() { a.next-- }

// EndTurn notes that no action is running.
func (a *Agenda) EndTurn() { a.running = nil }

// Running returns the action whose turn it is, or nil.
func (a *Agenda) Running() *node.Reader { return a.running }

// Savepoint returns where that turn began.
func (a *Agenda) Savepoint() int { return a.mark }

// AtRest reports whether a holds nothing, as it must between transactions.
func (a *Agenda) AtRest() bool {
	return list.Empty(a.actions) && list.Empty(a.places) && list.Empty(a.constraints) && list.Empty(a.skipped) &&
		a.next == 0 && a.end == 0 && a.running == nil && a.mark == 0 && a.lastID == 0 && !a.unsorted && a.insisted == nil
}

// Add adds an action that is not there, and gives it the flags that say why.
func (a *Agenda) Add(r *node.Reader, why node.Flags) {
	r.Set(node.Queued | why)
	if r.Number() < a.lastID {
		a.unsorted = true
	}
	a.lastID = r.Number()
	a.actions = append(a.actions, r)
}

// BeginRound puts the waiting actions in creation order.
func (a *Agenda) BeginRound() {
	if a.unsorted {
		a.sort()
	}
	a.end, a.lastID = len(a.actions), 0
}

func (a *Agenda) sort() {
	a.unsorted = false
	waiting := a.actions[a.next:]
	first, last := uint64(math.MaxUint64), uint64(0)
	for _, r := range waiting {
		first, last = min(first, r.Number()), max(last, r.Number())
	}
	if !shortcut.On || last-first >= 16*uint64(len(waiting)) {
		slices.SortFunc(waiting, func(x, y *node.Reader) int { return cmp.Compare(x.Number(), y.Number()) })
		return
	}
	// A short cut: actions that wake together were mostly made together. Then each can go
	// straight to its place, which is several times quicker than comparing.
	a.places = slices.Grow(a.places, int(last-first+1))
	places := a.places[:last-first+1]
	for _, r := range waiting {
		places[r.Number()-first] = r
	}
	waiting = waiting[:0]
	for _, r := range places {
		if r != nil {
			waiting = append(waiting, r)
		}
	}
	clear(places)
}

// Cancel takes off the constraints, and all but the first n actions, as what woke them has been undone.
func (a *Agenda) Cancel(n int) {
	for _, r := range slices.Concat(a.actions[n:], a.constraints) {
		r.Clear(node.Queued)
		if !r.Is(node.Fresh) {
			r.Clear(node.Stale)
		}
	}
	a.Keep(n)
	a.DropConstraints()
	a.EndBatch()
}

// DropClean takes off the actions, from an index on, that are not stale.
func (a *Agenda) DropClean(n int) {
	for i := n; i < len(a.actions); i++ {
		if r := a.actions[i]; r.Is(node.Stale) {
			a.actions[n] = r
			n++
		} else {
			r.Clear(node.Queued)
		}
	}
	a.Keep(n)
}

// Keep drops all but the first n actions.
func (a *Agenda) Keep(n int) {
	list.Truncate(&a.actions, n)
	if n == 0 {
		a.next, a.end, a.mark, a.lastID, a.unsorted = 0, 0, 0, 0, false
	}
}
