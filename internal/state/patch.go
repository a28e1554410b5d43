package state

import (
	"errors"
	"slices"
)

// A Patch takes a component back to an earlier state. Its changes are made last to first.
type Patch []change

type change struct {
	at    address
	kind  Kind
	delta Delta
}

// Then returns a patch that takes back the changes of both p and a later one. It may reuse the memory of p.
func (p Patch) Then(later Patch) Patch {
	// Only the oldest delta of a value counts, so dragging keeps no trail.
	recent := p[max(len(p)-8, 0):]
	for _, c := range later {
		if c.kind == Structure || !slices.ContainsFunc(recent, func(old change) bool { return old.at.equal(c.at) }) {
			p = append(p, c)
		}
	}
	return p
}

func (a address) equal(b address) bool {
	if a.in == nil || b.in == nil {
		return a == b
	}
	return a.path == b.path && a.in.key == b.in.key && a.in.view.equal(b.in.view)
}

// errRestless is for writable rules that will not hold still, which takes rules that disagree with each other.
var errRestless = errors.New("cells: the writable rules did not keep the values that were put back")

// Restore makes the changes of a patch. The caller is in a batch, and has just called Take.
//
// A component can be set only once its key has settled, so the changes go in rounds, from the root
// down. A change whose component is not there is passed over: its key has gone, and its state with it.
func (r *Record) Restore(p Patch) error {
	g := r.scope.Graph()
	todo := slices.Clone(p)
	slices.Reverse(todo)
	var rules []note
	round := func(stage func() error) error {
		return g.Update(func() error {
			err := stage()
			for _, n := range rules { // or the round might recompute them
				if !n.leaf.Cell().IsDisposed() {
					err = errors.Join(err, n.leaf.Restore(n.delta))
				}
			}
			return err
		})
	}
	for depth, deepest := 0, 0; len(todo) > 0; depth++ {
		before := len(todo)
		err := round(func() (err error) {
			todo = slices.DeleteFunc(todo, func(c change) bool {
				if deepest = max(deepest, c.at.depth()); c.at.depth() > depth {
					return false
				}
				n, ok := r.root.resolve(c.at)
				switch {
				case !ok || n.leaf == nil:
					return false
				case c.kind == Rule:
					rules = append(rules, note{change: c, leaf: n.leaf})
				default:
					err = errors.Join(err, n.leaf.Restore(c.delta))
				}
				return true
			})
			return err
		})
		if err != nil {
			return err
		}
		if depth >= deepest && len(todo) == before {
			break
		}
	}

	// A rule that the patch does not mention was the same before, and so must be now.
	pinned := make(map[Leaf]bool)
	for _, n := range rules {
		pinned[n.leaf] = true
	}
	for range 1000 {
		before := len(rules)
		for _, n := range r.notes {
			if _, left := n.leaf.(gone); n.kind == Rule && !n.young && !left && !pinned[n.leaf] {
				pinned[n.leaf], rules = true, append(rules, n)
			}
		}
		if len(rules) == before {
			return nil
		}
		if err := round(func() error { return nil }); err != nil {
			return err
		}
	}
	return errRestless
}
