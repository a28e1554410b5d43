package engine

// search is Tarjan's search for strongly connected components, without
// recursion. It runs when no rule does, so it borrows each rule's stamp for its
// number, and the flags seen and onStack. Its lists are kept only to be used again.
type search struct {
	path    []step
	pending []*Reader // visited, and not yet in a component
	found   []*Reader // the components, end to end, readers before sources
	starts  []int     // where each begins in found
}

type step struct {
	reader *Reader
	next   *edge  // the reader to visit next
	low    uint32 // the lowest number that it leads back to
}

// explore finds the components that can be reached from the roots without passing
// the ceiling, or a rule with one of the flags to avoid. A loop over components must follow.
func (s *search) explore(roots []*Reader, ceiling int32, avoid Flags) {
	for _, root := range roots {
		if !root.is(seen) {
			s.visit(root)
		}
		for len(s.path) > 0 {
			at := &s.path[len(s.path)-1]
			if at.next == nil {
				s.retreat()
				continue
			}
			r := at.next.reader
			at.next = at.next.nextReader
			switch {
			case r.is(onStack):
				at.low = min(at.low, r.stamp)
			case !r.is(seen|avoid) && r.level <= ceiling:
				s.visit(r)
			}
		}
	}
}

// together reports whether c is in the component of r, which has been found.
func (*search) together(c *Cell, r *Reader) bool { return c.is(seen) && c.asReader().stamp == r.stamp }

// components yields what has been found, sources before their readers, and forgets it.
func (s *search) components(yield func([]*Reader) bool) {
	for more := true; len(s.starts) > 0; {
		start := pop(&s.starts)
		more = more && yield(s.found[start:])
		for _, r := range s.found[start:] {
			r.flags &^= seen
			r.stamp = 0
		}
		truncate(&s.found, start)
	}
}

func (s *search) visit(r *Reader) {
	r.flags |= seen | onStack
	r.stamp = uint32(len(s.pending))
	s.pending = append(s.pending, r)
	s.path = append(s.path, step{r, r.readers, r.stamp})
}

func (s *search) retreat() {
	at := pop(&s.path)
	if at.low < at.reader.stamp {
		before := &s.path[len(s.path)-1]
		before.low = min(before.low, at.low)
		return
	}
	s.starts = append(s.starts, len(s.found))
	for len(s.pending) > int(at.low) {
		r := pop(&s.pending)
		r.flags &^= onStack
		r.stamp = uint32(len(s.starts))
		s.found = append(s.found, r)
	}
}
