package node

import (
	"errors"
	"slices"

	"github.com/cells/cells/internal/engine/list"
)

// A checker collects broken invariants.
type checker struct {
	*Tree
	stamp   uint32           // of the next pulse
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

// Check verifies all the scopes, cells and edges of a graph whose transaction has settled. It is
// given the number of the next pulse, and calls visit for each cell.
func (t *Tree) Check(stamp uint32, visit func(*Cell)) error {
	k := &checker{Tree: t, stamp: stamp, members: make(map[*Reader]bool)}
	k.want(len(t.cleanups)+len(t.namers) == 0 && list.Empty(t.notices), nil, "the tree must be at rest")
	k.want(*tombstone == Cell{}, nil, "nothing writes to the tombstone")
	k.scope(&t.root, nil)
	k.want(len(k.members) == t.live, nil, "live counts the readers")
	sources := make(map[*Cell]int) // how many edges lead to each
	for r := range k.members {
		sources[&r.Cell] += 0
		k.reader(r, sources)
	}
	for c, edges := range sources {
		k.cell(c, edges)
		visit(c)
	}
	return errors.Join(k.errs...)
}

func (k *checker) scope(s, parent *Scope) {
	owner := s.owner
	if parent != nil && !s.isRun {
		owner = parent.owner
	}
	k.want(s.tree == k.Tree && s.parent == parent && s.about.scope == s, nil, "a scope knows its place")
	a := &s.about
	k.want(a.name == "" && a.run == nil && a.watch == nil && a.fallBack == nil && a.spare == nil && a.role == nil, nil, "what a scope's cells share is blank")
	k.want(s.id <= k.lastID && s.lastValueID <= k.lastValueID.Load(), nil, "a scope knows its age")
	k.want(s.owner == owner && (!s.isRun || owner.about.Load().run == s && owner.Scope() == parent), nil, "a scope knows its owner")
	k.want(!s.tentative && s.disposed == s.closed && (!s.closed || parent == nil), nil, "a scope's creation and disposal are final")
	k.want(!s.closed || len(s.readers)+len(s.scopes)+len(s.cleanups) == 0, nil, "a disposed scope is empty")
	kept := slices.ContainsFunc(s.cleanups[len(s.cleanups):cap(s.cleanups)], func(fn func()) bool { return fn != nil })
	k.want(list.Clean(s.readers) && list.Clean(s.scopes) && !kept, nil, "a scope lets go of what it has lost")
	for i, r := range s.readers {
		k.want(int(r.slot) == i && r.Scope() == s && r.Is(Owned) == (s.owner != nil), &r.Cell, "knows its place in its scope")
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
	k.want(r.Is(IsReader) && r.next == nil && r.stamp < k.stamp, c, "is an idle reader")
	k.want(run == nil || r.Is(Scoped|Head) && run.owner == r && !run.disposed, c, "has a live run scope, or none")
	k.want(r.Is(Lazy|Dormant) || !r.Is(Staleness), c, "is up to date unless lazy or dormant")
	k.want(!r.Is(Dormant) || r.Is(Fresh), c, "is dormant only until it runs")
	k.want(!r.Is(Fresh) || r.Is(Dirty) && !r.first.Used(), c, "has no sources until it runs")
	k.want(!r.Is(Notified) || r.Is(Lazy) && r.Is(Stale), c, "has notified its readers only if it is lazy and stale")
	k.want(!r.Is(Cyclic) || r.about.Load().fallBack != nil, c, "holds a fallback only if it has one")
	k.want(r.Is(Action) == (r.level == ActionLevel), c, "is above all rules only if it is an action")

	mine := make(map[*Cell]bool)
	spare := false
	for e := &r.first; e != nil; e = e.next {
		k.want(e.reader == r && (!spare || !e.Used()), c, "has its own edges, the spares last")
		spare = !e.Used()
		if spare || e.source == tombstone {
			k.want(e.prevReader == nil && e.nextReader == nil, c, "has no idle edge on a list")
			continue
		}
		source := e.source
		k.want(!mine[source], c, "has each source once")
		mine[source] = true
		sources[source]++
		live := !source.Is(IsReader) || k.members[source.AsReader()] || source.Is(Fired) || source.isSignal()
		k.want(source != c && live, c, "reads only other live cells")
		k.want(!source.Is(Notified) || r.Is(Stale) && r.Is(Lazy), c, "knows that its lazy source is stale")
		k.want(source.level <= r.level || source.Is(Disposed), c, "is not below its sources")
	}
}

func (k *checker) cell(c *Cell, edges int) {
	const transient = Queued | OnStack | Discard | Staged | Assigned | Saved | Marked | Rewired | Seen
	lastID := k.lastValueID.Load()
	if c.Is(IsReader) {
		lastID = k.lastID
	}
	k.want(c.tree == k.Tree && c.body != nil && c.id != 0 && c.id <= lastID, c, "is a cell of this graph")
	k.want(!c.Is(transient) && !c.Spent(), c, "has no flag of a transaction, or of disposal")
	k.want(c.Is(IsReader) || c.level == 0 && !c.Is(Staleness), c, "is final if it is not a reader")
	k.want(c.Is(Watched) == (c.about.Load().watch != nil) || c.isSignal(), c, "is marked if it is watched")

	var last *Edge
	for e := c.readers; e != nil && edges >= 0; last, e = e, e.nextReader {
		k.want(last == nil || e.prevReader == last, c, "has its readers linked both ways")
		k.want(last == nil || last.reader.Is(Constraint) || !e.reader.Is(Constraint), c, "lists its constraints first")
		if e.reader.isSignal() {
			k.want(e.reader.level >= c.level && (e.reader.readers != nil || !e.reader.Is(Watched)), c, "has its signals above it, and none that should have gone")
			continue
		}
		k.want(e.source == c && k.members[e.reader], c, "is read only by live cells")
		edges--
	}
	k.want(edges == 0 && (last == nil || c.readers.prevReader == last), c, "lists every edge that leads to it")
}
