package state

import (
	"slices"

	"github.com/cells/cells/internal/engine"
)

// A Follower is told of the changes to the state of a [Root], while the pulse that makes them is open.
// So it may use OnUndo, and refuse the pulse with Fail. It must read nothing through the graph.
type Follower interface {
	// Changed is for a leaf whose cell has been written, or is a rule that has changed; see engine.Witness.
	Changed(Place, engine.Change)
	// Born follows the making of an entry, which is at an address.
	Born(*Entry, Address)
	// Closed follows its disposal.
	Closed(*Entry, Address)
}

// A Place is where a root has a leaf or a view.
type Place struct {
	Node
	Root  *Root
	At    Address
	Entry *Entry // that it is in, or nil
}

// followers is the witness of a graph. It goes from a cell to the roots that have it, and never
// through a list of all the roots, so a write pays only for those that follow it.
type followers struct{ byCell map[*engine.Cell][]Place }

// Follow has f told of changes until stop is called. The caller holds the graph for both.
func (r *Root) Follow(f Follower) (stop func()) {
	g := engine.GraphAt(r.Scope)
	all, _ := g.Witness().(*followers)
	if all == nil {
		all = &followers{make(map[*engine.Cell][]Place)}
		g.SetWitness(all)
	}
	r.Follower = f
	for c, nodes := range r.byCell {
		for _, n := range nodes {
			all.byCell[c] = append(slices.Clip(all.byCell[c]), Place{Node: n, Root: r, At: Address{Path: n.Path}})
		}
	}
	return func() { all.remove(r) }
}

func (all *followers) remove(r *Root) {
	for c := range r.byCell {
		all.byCell[c] = slices.DeleteFunc(slices.Clone(all.byCell[c]), func(p Place) bool { return p.Root == r })
		if len(all.byCell[c]) == 0 {
			delete(all.byCell, c)
		}
	}
	if g := engine.GraphAt(r.Scope); len(all.byCell) == 0 && g.Witness() == all {
		g.SetWitness(nil)
	}
}

// places returns those of a cell in all the roots. The caller must not change the list.
func (all *followers) places(c *engine.Cell) []Place {
	places := all.byCell[c]
	root := all.rootAbove(c)
	if root == nil {
		return places
	}
	for s := c.Scope(); s != nil; s = s.Parent() {
		e := entryOf(s)
		if e == nil || root.Of(e).byCell[c] == nil {
			continue
		}
		for _, view := range onePerRoot(all.places(e.View.Cell())) {
			if slices.ContainsFunc(all.byCell[c], func(p Place) bool { return p.Root == view.Root }) {
				continue
			}
			for _, n := range e.tree.byCell[c] {
				places = append(slices.Clip(places), Place{n, view.Root, view.At.In(e.Key).At(n.Path), e})
			}
		}
		break
	}
	return places
}

// rootAbove returns a root with a view in one of whose entries c was made, or nil.
func (all *followers) rootAbove(c *engine.Cell) *Root {
	for s := c.Scope(); s != nil; s = s.Parent() {
		if e := entryOf(s); e != nil && all.byCell[e.View.Cell()] != nil {
			return all.byCell[e.View.Cell()][0].Root
		}
	}
	return nil
}

func entryOf(s *engine.Scope) *Entry {
	if e, ok := s.Entry.(*Entry); ok && !s.Closed() {
		return e
	}
	return nil
}

// onePerRoot returns the first place that each root has for a view, which is the one that its entries are under.
func onePerRoot(places []Place) []Place {
	return slices.CompactFunc(slices.Clone(places), func(a, b Place) bool { return a.Root == b.Root })
}

func (all *followers) Changed(c *engine.Cell, how engine.Change) {
	for _, p := range all.places(c) {
		if p.Leaf != nil {
			p.Root.Follower.Changed(p, how)
		}
	}
}

func (all *followers) Closed(s *engine.Scope) { all.tell(s.Entry.(*Entry), Follower.Closed) }

func (all *followers) tell(e *Entry, event func(Follower, *Entry, Address)) {
	for _, view := range onePerRoot(all.places(e.View.Cell())) {
		event(view.Root.Follower, e, view.At.In(e.Key))
	}
}

// Places returns those of a cell in r, which is being followed.
func (r *Root) Places(c *engine.Cell) []Place {
	all := engine.GraphAt(r.Scope).Witness().(*followers).places(c)
	return slices.DeleteFunc(slices.Clone(all), func(p Place) bool { return p.Root != r })
}

// Others returns the followers of any of the state of r, which is being followed, but for its own.
func (r *Root) Others() (others []Follower) {
	all := engine.GraphAt(r.Scope).Witness().(*followers)
	for c := range all.byCell {
		places := all.places(c)
		if !slices.ContainsFunc(places, func(p Place) bool { return p.Root == r }) {
			continue
		}
		for _, p := range places {
			if p.Root != r && !slices.Contains(others, p.Root.Follower) {
				others = append(others, p.Root.Follower)
			}
		}
	}
	return others
}

// Born is for a view whose function has just made an entry, and is still running.
func Born(e *Entry) {
	g := engine.GraphAt(e.Scope)
	e.Scope.Entry, e.Number = e, g.Tree().NextID()
	if all, ok := g.Witness().(*followers); ok {
		all.tell(e, Follower.Born)
	}
	if r, ok := g.Restoration().(*restoration); ok {
		r.born(e)
	}
}
