package order

import (
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
)

// search is Tarjan's search for strongly connected components, without
// recursion. It runs when no rule does, so it borrows each rule's stamp for its
// number, and the flags seen and onStack. Its lists are kept only to be used again.
type search struct {
	path    []step
	pending []*node.Reader // visited, and not yet in a component
	found   []*node.Reader // the components, end to end, readers before sources
	starts  []int          // where each begins in found
}

type step struct {
	reader *node.Reader
	next   *node.Edge // the reader to visit next
	low    uint32     // the lowest number that it leads back to
}

// explore finds the components that can be reached from the roots without passing
// the ceiling, or a rule with one of the flags to avoid. A loop over components must follow.
func (s *search) explore(roots []*node.Reader, ceiling int32, avoid node.Flags) {
	for _, root := range roots {
		if !root.Is(node.Seen) {
			s.visit(root)
		}
		for len(s.path) > 0 {
			at := &s.path[len(s.path)-1]
			if at.next == nil {
				s.retreat()
				continue
			}
			r := at.next.Reader()
			at.next = at.next.NextReader()
			switch {
			case r.Is(node.OnStack):
				at.low = min(at.low, r.Stamp())
			case !r.Is(node.Seen|avoid) && r.Level() <= ceiling:
				s.visit(r)
			}
		}
	}
}

// together reports whether c is in the component of r, which has been found.
func (*search) together(c *node.Cell, r *node.Reader) bool {
	return c.Is(node.Seen) && c.AsReader().Stamp() == r.Stamp()
}

// components yields what has been found, sources before their readers, and forgets it.
func (s *search) components(yield func([]*node.Reader) bool) {
	for more := true; len(s.starts) > 0; {
		start := list.Pop(&s.starts)
		more = more && yield(s.found[start:])
		for _, r := range s.found[start:] {
			r.Clear(node.Seen)
			r.SetStamp(0)
		}
		list.Truncate(&s.found, start)
	}
}

func (s *search) visit(r *node.Reader) {
	r.Set(node.Seen | node.OnStack)
	r.SetStamp(uint32(len(s.pending)))
	s.pending = append(s.pending, r)
	s.path = append(s.path, step{r, r.FirstReader(), r.Stamp()})
}

func (s *search) retreat() {
	at := list.Pop(&s.path)
	if at.low < at.reader.Stamp() {
		before := &s.path[len(s.path)-1]
		before.low = min(before.low, at.low)
		return
	}
	s.starts = append(s.starts, len(s.found))
	for len(s.pending) > int(at.low) {
		r := list.Pop(&s.pending)
		r.Clear(node.OnStack)
		r.SetStamp(uint32(len(s.starts)))
		s.found = append(s.found, r)
	}
}
