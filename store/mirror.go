package store

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// A mirror keeps the state of a component and a set of rows alike. It implements state.Follower, and
// refuses any change to the state that is not made in a pass. Its methods need the graph held, and roll back.
type mirror struct {
	graph *engine.Graph
	root  *state.Root
	pass  *pass  // nil unless one is open
	stop  func() // lets the component go

	unsaved map[state.Leaf]state.Address // the leaves that have no rows yet
	labels  map[state.Leaf]labels        // of each list
	// texts has the rows of each leaf whose values could be edited in place, by item. Only they can tell if one has been.
	texts map[state.Leaf]map[string][]byte
	// richer has the JSON of each stored value with members that its type lacks, by item. Most leaves have none.
	richer map[state.Leaf]map[string][]byte
}

// A pass is a part of a batch in which the state may change. Any failure in it undoes that batch.
type pass struct {
	*mirror
	changed    map[state.Leaf]*trail
	born, gone map[state.Address]bool       // the components that have come, and gone
	young      map[state.Address]state.Leaf // the leaves of those that have come
	early      bool                         // one of those had run a rule by the time that it was born
	trial      *pass                        // the one whose script is being played, or nil
}

// A trail is how a leaf has changed.
type trail struct {
	at     state.Address
	deltas []state.Delta // oldest first; only one for a value or a rule
}

func newMirror(scope *engine.Scope, component any) (*mirror, error) {
	m := &mirror{
		graph: engine.GraphAt(scope), root: state.NewRoot(scope, component),
		unsaved: make(map[state.Leaf]state.Address), labels: make(map[state.Leaf]labels), texts: make(map[state.Leaf]map[string][]byte),
		richer: make(map[state.Leaf]map[string][]byte),
	}
	if len(m.root.Nodes) == 0 {
		return nil, errors.New("it has no state; export the fields that hold its values and collections")
	}
	for _, n := range m.root.Nodes {
		if m.root.At(n.Path) != n {
			return nil, fmt.Errorf("two of its cells have the path %s; rename one", fieldText(n.Path))
		}
	}
	m.stop = m.root.Follow(m)
	m.graph.OnUndo(m.stop)
	if slices.ContainsFunc(m.root.Others(), func(f state.Follower) bool { _, ok := f.(*mirror); return ok }) {
		return nil, errors.New("it shares state with a component that is in a store already")
	}
	return m, nil
}

// open calls fn with a new pass. The caller is in a batch.
func (m *mirror) open(fn func(*pass) error) error {
	m.pass = &pass{
		mirror: m, changed: make(map[state.Leaf]*trail),
		born: make(map[state.Address]bool), gone: make(map[state.Address]bool), young: make(map[state.Address]state.Leaf),
	}
	defer func() {
		m.pass = nil
		if len(m.unsaved) == 0 { // a map that has been large is slow to walk for ever
			m.unsaved = make(map[state.Leaf]state.Address)
		}
	}()
	return fn(m.pass)
}

// Changed implements state.Follower.
func (m *mirror) Changed(p state.Place, how engine.Change) {
	c := p.Leaf.Cell()
	if how == engine.WasStale || how == engine.Outdated && m.pass == nil && !c.IsStale() { // a lazy rule that is only being read
		return
	}
	if delta := p.Leaf.Before(how); delta != nil && m.allows(c, p.At) {
		m.pass.note(p, delta)
	}
}

func (p *pass) note(at state.Place, delta state.Delta) {
	switch t := p.changed[at.Leaf]; {
	case t == nil:
		p.changed[at.Leaf] = &trail{at.At, []state.Delta{delta}}
	case !isOneValue(at.Leaf):
		t.deltas = append(t.deltas, delta)
	}
}

func isOneValue(leaf state.Leaf) bool { return leaf.Kind() == state.Value || leaf.Kind() == state.Rule }

// Born implements state.Follower.
func (m *mirror) Born(e *state.Entry, at state.Address) {
	view, _ := at.View()
	m.root.Each(m.root.Of(e), at, func(leaf state.Leaf, at state.Address) {
		if !m.allows(e.View.Cell(), view) {
			return
		}
		p := m.pass
		put(m.graph, m.unsaved, leaf, at)
		p.born[at.At("")], p.young[at] = true, leaf
		p.early = p.early || e.Scope.HasRun(e.Given)

		// A starting value may differ each time, as a new ID does. The trial's is the one that the function saw.
		if p.trial == nil || p.trial.young[at] == nil || leaf.Kind() == state.Rule || leaf.Kind() == state.Sheet {
			return
		}
		if start := p.trial.young[at].Snapshot(); !state.Holds(leaf, []state.Delta{start}) {
			engine.Preset(e.Scope, e.Given, func() error { return state.Put(leaf, start) })
		}
	})
}

// Closed implements state.Follower.
func (m *mirror) Closed(e *state.Entry, at state.Address) {
	if e.View.Cell().Scope().Disposed() && m.pass == nil { // the component itself is being disposed
		return
	}
	view, _ := at.View()
	for _, n := range m.root.Of(e).Nodes {
		if n.Leaf == nil || !m.allows(e.View.Cell(), view) {
			continue
		}
		m.pass.gone[at] = true
		delete(m.pass.changed, n.Leaf)
		drop(m.graph, m.unsaved, n.Leaf)
		drop(m.graph, m.labels, n.Leaf)
		drop(m.graph, m.texts, n.Leaf)
		drop(m.graph, m.richer, n.Leaf)
	}
}

// allows reports whether a pass is open. If not, it fails the pulse, unless that is sure to be undone.
func (m *mirror) allows(c *engine.Cell, at state.Address) bool {
	if m.pass == nil && !m.graph.Imagining() {
		name := m.root.Scope.Name + at.Path
		if _, nested := at.View(); nested {
			name = c.Blame()
		}
		m.graph.Fail(fmt.Errorf("%w: %s is stored, so it and the cells that it follows can change only in the function given to DB.Update", ErrBypass, name))
	}
	return m.pass != nil
}

func (m *mirror) hasRows(leaf state.Leaf) bool {
	_, unsaved := m.unsaved[leaf]
	return !unsaved
}

// forgetRows has every leaf count as unsaved.
func (m *mirror) forgetRows() {
	old := m.unsaved
	m.graph.OnUndo(func() { m.unsaved = old })
	m.unsaved = maps.Clone(old)
	m.root.Each(m.root.Tree, state.Address{}, func(leaf state.Leaf, at state.Address) { m.unsaved[leaf] = at })
}

// put sets a key of a map, until the work in progress is undone.
func put[K comparable, V any](g *engine.Graph, m map[K]V, key K, value V) {
	drop(g, m, key)
	g.OnUndo(func() { delete(m, key) })
	m[key] = value
}

// drop deletes a key of a map, until the work in progress is undone.
func drop[K comparable, V any](g *engine.Graph, m map[K]V, key K) {
	if old, ok := m[key]; ok {
		g.OnUndo(func() { m[key] = old })
		delete(m, key)
	}
}
