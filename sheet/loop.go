package sheet

import "slices"

// Loop returns the members of the loop that makes addr show #CYCLE!, or nil if it
// does not. With iterative calculation it gives the loop all the same. Each reads the next, and the last reads the first. If addr is in
// loops it gives the shortest, starting with addr. The reader wakes at any edit.
func (s *Sheet) Loop(addr string) (members []string) {
	target, at, err := s.find(addr)
	if err != nil {
		return nil
	}
	s.book.read(func() {
		s.book.followEdits() // a loop can change its way, and none of its values
		if start := target.filled.get(at); start != nil && start.isInLoop() {
			for _, c := range s.book.loopBehind(start) {
				members = append(members, c.addressFrom(s))
			}
		}
	})
	return members
}

// isInLoop reports whether c is in a loop or reads one. Its rule may only seem to; see solution.go.
func (c *cell) isInLoop() bool {
	if !isCycle(c.result().Value) {
		return false
	}
	e := c.sheet.reader()
	return e.sheet.book.currentOptions().Iterations > 0 || isCycle(e.result(c).Value)
}

// noteLoopReads follows a run of c.
func (b *Book) noteLoopReads(c *cell, reads []*cell) {
	set := func(reads []*cell) {
		if b.loopReads[c] = reads; reads == nil {
			delete(b.loopReads, c)
		}
	}
	if old := b.loopReads[c]; old != nil || reads != nil {
		b.graph.OnUndo(func() { set(old) })
		set(reads)
	}
}

func (b *Book) loopBehind(start *cell) []*cell {
	if loop := b.loopThrough(start); loop != nil {
		return loop
	}
	// It only reads a loop. Any way down from it must come round, to a member.
	seen := make(map[*cell]bool)
	for !seen[start] {
		if seen[start] = true; b.loopReads[start] == nil {
			return nil // the value came by way of an ordinary cell
		}
		start = b.loopReads[start][0]
	}
	return b.loopThrough(start)
}

// loopThrough searches breadth first for a way from start back to it.
func (b *Book) loopThrough(start *cell) (loop []*cell) {
	readBy := make(map[*cell]*cell)
	for queue := []*cell{start}; len(queue) > 0 && readBy[start] == nil; queue = queue[1:] {
		for _, next := range b.loopReads[queue[0]] {
			if readBy[next] == nil {
				readBy[next], queue = queue[0], append(queue, next)
			}
		}
	}
	for c := readBy[start]; c != nil; c = readBy[c] {
		if loop = append(loop, c); c == start {
			break
		}
	}
	slices.Reverse(loop)
	return loop
}
