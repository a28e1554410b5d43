package engine

import (
	"errors"
	"slices"

	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/plan"
)

// Audit has the graph check itself at the end of every transaction, and report
// what it finds broken. It is for tests: a check visits every cell.
func (g *Graph) Audit(report func(error)) { g.audit = report }

// SetStamp sets the number of the next pulse, so that a test can reach the point where it wraps.
func (g *Graph) SetStamp(stamp uint32) { g.sched.stamp = stamp }

// SetSearchDebt sets how many steps of pulls begin a search from the other end, so that a test on a small graph can reach it.
func (g *Graph) SetSearchDebt(steps int) { g.sched.searchDebt = steps }

// check verifies a graph whose transaction has settled. Each package has the invariants of its own part.
func (g *Graph) check() error {
	var errs []error
	want := func(ok bool, part string) {
		if !ok {
			errs = append(errs, errors.New(part+" must be at rest"))
		}
	}
	s, h, b := &g.sched, &g.history, &g.batch
	want(g.track.AtRest(), "the tracker")
	want(g.journal.AtRest(), "the journal")
	want(g.agenda.AtRest(), "the agenda")
	want(g.plan.AtRest(), "the plan")
	want(g.levels.AtRest(), "the levels")
	want(s.atRest() && g.crew.Load() == nil, "the scheduler")
	want(s.track == &g.track && s.job == &g.job && s.journal == &g.journal && s.agenda == &g.agenda && s.tracing == &g.tracing &&
		s.root == g.Root() && s.crew == &g.crew && s.config == &g.config, "the scheduler's ties to the other parts")
	want(g.job == job{} && g.nested == 0 && list.Empty(g.missed), "the job")
	want(len(g.tx.conflicts)+len(g.tx.atRest) == 0, "the transaction")
	want(h.start+1 == h.clock && h.shown == nil && h.window == Window{} && list.Empty(h.logs), "the history")
	want(!b.rehearsed && b.ending == nil, "the rehearsal")
	want(!b.open && b.script == nil && !b.checking && b.savepoint == 0 && b.actions == 0 && b.clock == 0 && b.touched == nil, "the batch")
	cells := g.tree.Check(s.stamp, func(c *Cell) {
		if c.Is(headRule) {
			want(list.Empty(asHead(c.AsReader()).due), "the parts of a head")
		}
		if c.Is(fired) {
			want(slices.ContainsFunc(g.plan.Resets(), func(f plan.Firing) bool { return f.Cell == c }), "an event that is not due to reset")
		}
	})
	return errors.Join(cells, errors.Join(errs...))
}

func (s *scheduler) atRest() bool {
	x, l, v, p := &s.reach, &s.loops, &s.revisits, &s.parallel
	return s.pulse == noPulse && !s.firing && s.stamp != 0 && s.horizon == noHorizon && s.deferred == Action && s.restoration == nil &&
		s.queue.AtRest() && s.sweep == sweep{} && list.Empty(s.stack) && s.depth == 0 && list.Empty(s.todo) &&
		x.debt == 0 && x.limit == 0 && x.bound == 0 && len(x.reached)+len(x.parts) == 0 &&
		list.Empty(l.frames) && list.Empty(l.open) && len(l.index) == 0 && l.turns == nil && l.shook == nil && !l.suspect &&
		v.provisional == nil && list.Empty(v.rules) && v.listed == nil && v.doubted == nil && v.passed == nil &&
		s.guesses.open == nil && s.guesses.relied == nil &&
		p.crew == nil && p.flights == nil && p.launching == nil && p.seen == 0 && p.aside == nil && p.floor == 0 && p.behind == nil
}
