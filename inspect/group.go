package inspect

import "github.com/cells/cells/internal/engine"

// A group is a scope that has something in the picture.
type group struct {
	number  int
	name    string
	isEntry bool // its scope was made for one key of a structure
	nodes   []*node
	groups  []*group
}

// homeOf returns the scope that c is drawn in. A part that is in none goes with its structure.
func homeOf(c *engine.Cell) *engine.Scope {
	if c.Scope().Parent() == nil {
		return structureOf(c).Scope()
	}
	return c.Scope()
}

func (p *picture) groupOf(s *engine.Scope, groups map[*engine.Scope]*group) *group {
	if s.Parent() == nil {
		return p.root
	}
	if g := groups[s]; g != nil {
		return g
	}
	parent := p.groupOf(s.Parent(), groups)
	if holdsParts(s) {
		groups[s] = parent
		return parent
	}
	g := &group{number: len(groups), name: titleOf(s), isEntry: keyOf(s) != nil}
	groups[s], parent.groups = g, append(parent.groups, g)
	return g
}

// holdsParts reports whether s is the inside of a collection, a book or the like, which needs no box.
func holdsParts(s *engine.Scope) bool {
	if owner := s.RunOf(); s.Name != "" || owner != nil {
		return owner != nil && owner.IsHead()
	}
	for r := range s.AllReaders() {
		if whole, _ := r.Whole(); whole != nil && whole.Scope() == s || r.Host() == &r.Cell && r.Scope() == s {
			return true
		}
	}
	return false
}

// unwrap takes away the box of each entry that holds only a component, whose own box has the key.
func (g *group) unwrap() {
	for i, inner := range g.groups {
		if inner.unwrap(); inner.isEntry && len(inner.nodes) == 0 && len(inner.groups) == 1 {
			g.groups[i] = inner.groups[0]
		}
	}
}
