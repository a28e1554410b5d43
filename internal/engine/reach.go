package engine

import (
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
)

// reach keeps a pull from looking at all that lies under a cell, when little of
// it can have changed.
//
// A pull searches from the cell toward the inputs. Once it has taken many steps,
// as many are spent on a search the other way, from the rules that are waiting or
// running. If that one ends, whatever it did not reach is final. So a pull costs
// no more than a few times the cheaper of the two.
type reach struct {
	debt  int   // steps that pulls have taken in this pulse
	limit int   // the debt at the last search
	bound int32 // reached is complete below this level

	reached map[*Reader]bool
	parts   map[*Reader]*node.Edge // the reached parts of each head, as a list of edges with no reader
}

// searchDebt is the least debt that is worth a search.
const searchDebt = 48

// misses reports whether r is known not to change in this pulse.
func (x *reach) misses(r *Reader) bool { return r.Level() < x.bound && !x.reached[r] }

// narrow counts a step of the frame f, in a pull of goal. It reports whether it
// has moved the frame on, past sources that are known to be final.
func (s *scheduler) narrow(f *frame, goal *Reader) bool {
	x, r := &s.reach, f.reader
	atParts := r.Is(headRule) && f.next == asHead(r).last.Next() && !r.Is(looped)
	if atParts && r.Level() <= s.horizon { // they are all below it
		f.next = nil
		return true
	}
	bound := goal.Level() + 1
	if goal.Is(headRule) && !goal.Is(looped) || goal.Is(Action) {
		bound-- // its sources are all below it, and its readers may be many
	}
	x.debt++
	if bound > x.bound && x.debt >= max(s.searchDebt, 2*x.limit) {
		x.limit = x.debt
		s.search(bound)
	}
	switch {
	case r.Is(stale) && !r.Is(headRule):
		return false
	case x.misses(r):
		f.next = nil
	case r.Is(headRule) && r.Level() <= x.bound && f.amongParts():
		f.next = x.parts[r]
	default:
		return false
	}
	return true
}

// amongParts reports whether f has come to the edges of a head's parts, and has not been narrowed yet.
func (f *frame) amongParts() bool {
	return f.next.Reader() != nil && (f.next.Source().Is(Lazy) || f.next.IsSpent()) && !f.reader.Is(looped)
}

// search finds the rules below a level that may yet change, unless that takes more steps than the debt.
func (s *scheduler) search(bound int32) {
	found := reach{s.reach.debt, s.reach.limit, bound, make(map[*Reader]bool), make(map[*Reader]*node.Edge)}
	budget, todo := found.debt, []*Reader(nil)
	defer func() { s.steps += uint64(found.debt - budget) }()
	visit := func(r *Reader) bool {
		settled := (r.Is(disposed) || s.hadItsTurn(r)) && !r.Is(onStack)
		if r.Level() < bound && !settled && !found.reached[r] {
			found.reached[r], todo = true, append(todo, r)
		}
		budget--
		return budget > 0
	}
	if len(s.stack) > 2*budget {
		return
	}
	for _, f := range s.stack {
		if r := f.reader; (r.Is(stale) || r.Stamp() == s.stamp) && !visit(r) {
			return
		}
	}
	for _, r := range s.parallel.aside {
		if r.Is(stale) && !visit(r) {
			return
		}
	}
	for r := range s.queue.Below(bound) {
		if !visit(r) {
			return
		}
	}
	for len(todo) > 0 {
		r := list.Pop(&todo)
		for next := range r.Readers() {
			if next.Is(headRule) && r.Is(Lazy) {
				found.parts[next] = node.Chain(&r.Cell, found.parts[next])
			}
			if !visit(next) {
				return
			}
		}
	}
	s.reach = found
	s.reach.debt, s.reach.limit = 1, 0
}
