package inspect

import "github.com/cells/cells/internal/engine"

// A selection is a list of cells without repeats.
type selection struct {
	cells []*engine.Cell
	has   map[*engine.Cell]bool
}

// add reports whether c is new.
func (s *selection) add(c *engine.Cell) bool {
	if s.has[c] {
		return false
	}
	if s.has == nil {
		s.has = make(map[*engine.Cell]bool)
	}
	s.has[c], s.cells = true, append(s.cells, c)
	return true
}

// within returns the cells of a scope and of those inside it, and what they read from outside.
func (l lens) within(scope *engine.Scope) []*engine.Cell {
	var chosen selection
	for c := range engine.GraphAt(scope).Tree().Cells() {
		if isInside(c.Scope(), scope) && l.shows(c) {
			chosen.add(c)
			for source := range l.sources(c) {
				chosen.add(source)
			}
		}
	}
	return chosen.cells
}

func isInside(s, outer *engine.Scope) bool {
	for s != nil && s != outer {
		s = s.Parent()
	}
	return s != nil
}

// busiest returns the first of the cells with the most sources and readers, to start the page on.
func (l lens) busiest(some []*engine.Cell) (best *engine.Cell) {
	most := 0
	for _, l.centre = range some {
		if n := len(l.surroundings(reach{distance: 1, perCell: 3})); n > most {
			best, most = l.centre, n
		}
	}
	return best
}

// A reach bounds the surroundings of a cell in each direction. Of the counts, 0 is no limit.
type reach struct {
	distance int
	cells    int
	perCell  int // so that one busy cell does not crowd out the rest
}

// surroundings takes turns between the directions, so that any start of the list has the nearest of both.
func (l lens) surroundings(r reach) []*engine.Cell {
	var chosen selection
	up, down := spread(l.centre, l.sources, r), spread(l.centre, l.readers, r)
	for i := range max(len(up), len(down)) {
		chosen.add(up[min(i, len(up)-1)])
		chosen.add(down[min(i, len(down)-1)])
	}
	return chosen.cells
}

// spread searches breadth first.
func spread(centre *engine.Cell, direction neighbours, r reach) []*engine.Cell {
	var found selection
	found.add(centre)
	for done := 0; r.distance > 0 && done < len(found.cells); r.distance-- {
		ring := found.cells[done:]
		done = len(found.cells)
		for _, c := range ring {
			taken := 0
			for next := range direction(c) {
				if found.add(next) && len(found.cells) == r.cells {
					return found.cells
				}
				if taken++; taken == r.perCell {
					break
				}
			}
		}
	}
	return found.cells
}
