package engine

import (
	"errors"
	"slices"
)

// Audit has the graph check itself at the end of every transaction, and report
// what it finds broken. It is for tests: a check visits every cell.
func (g *Graph) Audit(report func(error)) { g.audit = report }

// SetStamp sets the number of the next pulse, so that a test can reach the point where it wraps.
func (g *Graph) SetStamp(stamp uint32) { g.sched.stamp = stamp }

// SetSearchDebt sets how many steps of pulls begin a search from the other end, so that a test on a small graph can reach it.
func (g *Graph) SetSearchDebt(steps int) { g.sched.searchDebt = steps }

// A checker collects broken invariants.
type checker struct {
	*Graph
	members map[*Reader]bool // the readers that are in a scope
	errs    []error
}

func (k *checker) want(ok bool, c *Cell, invariant string) {
	if ok {
		return
	}
	if c != nil {
		invariant = c.Name() + ": " + invariant
	}
	k.errs = append(k.errs, errors.New(invariant))
}

// check verifies a graph whose transaction has settled.
func (g *Graph) check() error {
	k := &checker{Graph: g, members: make(map[*Reader]bool)}
	k.atRest()
	k.wiring()
	k.scope(&g.life.root, nil)
	k.want(len(k.members) == g.life.live, nil, "live counts the readers")
	sources := make(map[*Cell]int) // how many edges lead to each
	for r := range k.members {
		sources[&r.Cell] += 0
		k.reader(r, sources)
	}
	for c, edges := range sources {
		k.cell(c, edges)
	}
	k.lists()
	return errors.Join(k.errs...)
}

// empty reports whether a list holds nothing, even behind its end.
func empty[T comparable](list []T) bool { return len(list) == 0 && clean(list) }

// clean reports whether a list holds nothing behind its end.
func clean[T comparable](list []T) bool {
	return !slices.ContainsFunc(list[len(list):cap(list)], func(item T) bool { return item != *new(T) })
}

// wiring checks that the parts which use others have those of this graph.
func (k *checker) wiring() {
	s, l := &k.sched, &k.levels
	k.want(s.track == &k.track && s.job == &k.job && s.journal == &k.journal && s.agenda == &k.agenda && s.tracing == &k.tracing &&
		s.root == &k.life.root && s.config == &k.config && l.journal == &k.journal && l.life == &k.life, nil, "the parts know each other")
}

// atRest checks that nothing of the transaction is left.
func (k *checker) atRest() {
	t, s, j, a, l := &k.track, &k.sched, &k.journal, &k.agenda, &k.levels
	rests := func(part string, ok bool) {
		if !ok {
			k.want(false, nil, "the "+part+" must be at rest")
		}
	}
	rests("tracker", t.trail == trail{} && t.current.Load() == nil && t.parked == nil && t.places == nil && empty(t.reads) && empty(t.rewirings) && empty(t.sources))
	rests("scheduler", s.pulse == noPulse && !s.firing && s.stamp != 0 && s.horizon == noHorizon && s.deferred == Action &&
		s.queue.atRest() && s.sweep == sweep{} && empty(s.stack) && s.depth == 0 && empty(s.todo) && s.reach.atRest() && s.loops.atRest() &&
		s.revisits.atRest() && s.guesses.open == nil && s.guesses.relied == nil)
	p := &s.parallel
	rests("parallel rules", p.crew == nil && p.flights == nil && p.launching == nil && p.seen == 0 &&
		p.aside == nil && p.floor == 0 && p.behind == nil && k.crew.Load() == nil)
	rests("hooks", s.restoration == nil && len(k.tx.atRest) == 0)
	rests("job", k.job == job{})
	rests("transaction", len(k.tx.conflicts) == 0)
	rests("journal", empty(j.entries) && j.next == 0 && j.told == 0 && !j.holding && empty(j.values) && empty(j.marks) && empty(j.rewired) &&
		empty(j.edges) && j.squashed == 0 && j.kinds == 0)
	rests("agenda", empty(a.actions) && a.next == 0 && a.end == 0 && a.running == nil && a.mark == 0 && empty(a.missed) && a.lastID == 0 &&
		!a.unsorted && empty(a.places) && empty(a.constraints) && empty(a.skipped) && a.insisted == nil)
	rests("history", k.history.start+1 == k.history.clock && k.history.shown == nil && k.history.window == Window{} && empty(k.history.logs))
	rests("batch", k.batch.atRest())
	rests("levels", empty(l.roots) && len(l.demands) == 0 && l.waiting.atRest() && !l.tooHigh &&
		empty(l.search.path) && empty(l.search.pending) && empty(l.search.found) && empty(l.search.starts))
	rests("lifetimes", len(k.life.cleanups) == 0 && k.life.depth == 0 && empty(k.life.notices))
	rests("names", len(k.names.namers) == 0)
	k.want(*tombstone == Cell{}, nil, "nothing writes to the tombstone")
}

func (q *queue) atRest() bool {
	return q.size == 0 && clean(q.levels[:0:len(q.levels)]) && clean(q.words[:0:len(q.words)]) && clean(q.buckets[:0:len(q.buckets)])
}

func (x *reach) atRest() bool {
	return x.debt == 0 && x.limit == 0 && x.bound == 0 && len(x.reached)+len(x.parts) == 0
}

func (b *batch) atRest() bool {
	return !b.open && b.script == nil && !b.judging && b.savepoint == 0 && b.actions == 0 && b.clock == 0 && b.touched == nil
}

func (l *loops) atRest() bool {
	return empty(l.frames) && empty(l.open) && len(l.index) == 0 && l.turns == nil && !l.suspect
}

func (v *revisits) atRest() bool {
	return v.provisional == nil && empty(v.rules) && v.listed == nil && v.doubted == nil && v.passed == nil
}

func (k *checker) scope(s, parent *Scope) {
	owner := s.owner
	if parent != nil && !s.isRun {
		owner = parent.owner
	}
	k.want(s.graph == k.Graph && s.parent == parent && s.about.scope == s, nil, "a scope knows its place")
	a := &s.about
	k.want(a.name == "" && a.run == nil && a.watch == nil && a.fallBack == nil && a.spare == nil && a.role == nil, nil, "what a scope's cells share is blank")
	k.want(s.id <= k.life.lastID && s.lastValueID <= k.life.lastValueID.Load(), nil, "a scope knows its age")
	k.want(s.owner == owner && (!s.isRun || owner.about.Load().run == s && owner.Scope() == parent), nil, "a scope knows its owner")
	k.want(!s.tentative && s.disposed == s.closed && (!s.closed || parent == nil), nil, "a scope's creation and disposal are final")
	k.want(!s.closed || len(s.readers)+len(s.scopes)+len(s.cleanups) == 0, nil, "a disposed scope is empty")
	kept := slices.ContainsFunc(s.cleanups[len(s.cleanups):cap(s.cleanups)], func(fn func()) bool { return fn != nil })
	k.want(clean(s.readers) && clean(s.scopes) && !kept, nil, "a scope lets go of what it has lost")
	for i, r := range s.readers {
		k.want(int(r.slot) == i && r.Scope() == s && r.is(owned) == (s.owner != nil), &r.Cell, "knows its place in its scope")
		k.members[r] = true
	}
	for i, child := range s.scopes {
		k.want(int(child.slot) == i, nil, "a scope knows its slot")
		k.scope(child, s)
	}
}

func (c *Cell) isSignal() bool {
	_, ok := c.body.(SignalBody)
	return ok
}

func (k *checker) reader(r *Reader, sources map[*Cell]int) {
	c, run := &r.Cell, r.about.Load().run
	k.want(r.is(reader) && r.next == nil && r.stamp < k.sched.stamp, c, "is an idle reader")
	k.want(run == nil || r.is(scoped|headRule) && run.owner == r && !run.disposed, c, "has a live run scope, or none")
	k.want(r.is(Lazy|Dormant) || !r.is(staleness), c, "is up to date unless lazy or dormant")
	k.want(!r.is(Dormant) || r.is(fresh), c, "is dormant only until it runs")
	k.want(!r.is(fresh) || r.is(dirty) && !r.first.used(), c, "has no sources until it runs")
	k.want(!r.is(notified) || r.is(Lazy) && r.is(stale), c, "has notified its readers only if it is lazy and stale")
	k.want(!r.is(cyclic) || r.about.Load().fallBack != nil, c, "holds a fallback only if it has one")
	k.want(r.is(Action) == (r.level == actionLevel), c, "is above all rules only if it is an action")
	k.want(!r.is(headRule) || empty(r.asHead().due), c, "has no part that is due")

	var mine []*Cell
	spare := false
	for e := &r.first; e != nil; e = e.next {
		k.want(e.reader == r && (!spare || !e.used()), c, "has its own edges, the spares last")
		spare = !e.used()
		if spare || e.source == tombstone {
			k.want(e.prevReader == nil && e.nextReader == nil, c, "has no idle edge on a list")
			continue
		}
		source := e.source
		mine = append(mine, source)
		sources[source]++
		live := !source.is(reader) || k.members[source.asReader()] || source.is(fired) || source.isSignal()
		k.want(source != c && live, c, "reads only other live cells")
		k.want(!source.is(notified) || r.is(stale) && r.is(Lazy), c, "knows that its lazy source is stale")
		k.want(source.level <= r.level || source.is(disposed), c, "is not below its sources")
	}
	k.want(len(mine) == len(distinct(slices.Clone(mine), 0)), c, "has each source once")
}

func (k *checker) cell(c *Cell, edges int) {
	const transient = queued | onStack | discard | staged | assigned | saved | marked | rewired | seen
	lastID := k.life.lastValueID.Load()
	if c.is(reader) {
		lastID = k.life.lastID
	}
	k.want(c.graph == k.Graph && c.body != nil && c.id != 0 && c.id <= lastID, c, "is a cell of this graph")
	k.want(!c.is(transient) && !c.spent(), c, "has no flag of a transaction, or of disposal")
	k.want(c.is(reader) || c.level == 0 && !c.is(staleness), c, "is final if it is not a reader")
	k.want(c.is(watched) == (c.about.Load().watch != nil) || c.isSignal(), c, "is marked if it is watched")
	k.want(!c.is(fired) || slices.ContainsFunc(k.plan.resets, func(f firing) bool { return f.cell == c }), c, "is due to reset if it has fired")

	var last *edge
	for e := c.readers; e != nil && edges >= 0; last, e = e, e.nextReader {
		k.want(last == nil || e.prevReader == last, c, "has its readers linked both ways")
		k.want(last == nil || last.reader.is(Constraint) || !e.reader.is(Constraint), c, "lists its constraints first")
		if e.reader.isSignal() {
			k.want(e.reader.level >= c.level && (e.reader.readers != nil || !e.reader.is(watched)), c, "has its signals above it, and none that should have gone")
			continue
		}
		k.want(e.source == c && k.members[e.reader], c, "is read only by live cells")
		edges--
	}
	k.want(edges == 0 && (last == nil || c.readers.prevReader == last), c, "lists every edge that leads to it")
}

// lists checks the plan, whose lists outlast a transaction.
func (k *checker) lists() {
	p := &k.plan
	k.want(clean(p.resets) && empty(p.repeats) && clean(p.polls), nil, "the plan lets go of what it has lost")
	k.want(p.stuck == (len(p.resets) > 0) && p.overdue == len(p.resets), nil, "events wait to reset only if that has failed")
	k.want(p.ripe == len(p.polls) && len(p.polling) == len(p.polls), nil, "each poll is ripe, and listed once")
	for _, r := range p.polls {
		k.want(k.members[r] && p.isPolling(r), &r.Cell, "is listed only if it polls")
	}
}
