package engine

import (
	"iter"
	"slices"
)

// A roof lets a wide rule move up and down without a look at all its readers.
// They are all above the roof, but for a few that are listed.
//
// A rule gets one when its readers have had to be looked at. To lose it is never wrong.
type roof struct {
	level int32
	under []*edge // has those of all the readers that are not above it, and perhaps others
}

const (
	fewReaders = 16 // a rule with more is wide
	maxUnder   = 64 // a roof that would have to list more readers is dropped
)

// roof returns the roof of c, or nil.
func (c *Cell) roof() *roof {
	if c.is(roofed) {
		return c.graph.levels.roofs[c]
	}
	return nil
}

// roofOver returns the roof of c if that is at a level or higher, and otherwise nil.
func (c *Cell) roofOver(level int32) *roof {
	if roof := c.roof(); roof != nil && roof.level >= level {
		return roof
	}
	return nil
}

// readersUpTo yields the readers of r that are at a level or lower, and perhaps others.
func (r *Reader) readersUpTo(level int32) iter.Seq[*Reader] {
	return func(yield func(*Reader) bool) {
		roof := r.roofOver(level)
		if roof == nil {
			r.Readers()(yield)
			return
		}
		for _, e := range roof.under {
			if !yield(e.reader) {
				return
			}
		}
	}
}

// list puts e on the list of its source's roof, if there is one.
func (e *edge) list() {
	switch roof := e.source.roof(); {
	case roof == nil || e.reader.is(Action) || slices.Contains(roof.under, e):
	case len(roof.under) == maxUnder:
		e.source.dropRoof()
	default:
		roof.under = append(roof.under, e)
	}
}

// unlist follows the taking of e from the readers of c, which has a roof.
func (c *Cell) unlist(e *edge) {
	roof := c.roof()
	if roof.under = slices.DeleteFunc(roof.under, func(listed *edge) bool { return listed == e }); c.readers == nil {
		c.dropRoof()
	}
}

func (c *Cell) dropRoof() {
	c.flags &^= roofed
	delete(c.graph.levels.roofs, c)
}

// headroom reports whether r needs a new roof, and how many levels to leave free under that. The first
// roof has none, so a rule that rises once changes no order. Later ones have enough to pay for this look at the readers.
func (l *levels) headroom(r *Reader) (room int32, needed bool) {
	if r.roofOver(r.level) != nil {
		return 0, false
	}
	var readers int32
	for range r.Readers() {
		readers++
	}
	if needed = readers > fewReaders; needed && r.is(roofed) {
		room = max(min(fewReaders+readers/fewReaders, 2*int32(l.life.live)-r.level), 0)
	}
	return room, needed
}

// cover gives r a roof at a level.
func (l *levels) cover(r *Reader, level int32) {
	if l.roofs == nil {
		l.roofs = make(map[*Cell]*roof)
	}
	r.flags |= roofed
	l.roofs[&r.Cell] = &roof{level: level}
	for e := r.readers; e != nil; e = e.nextReader {
		if e.reader.level <= level {
			e.list()
		}
	}
	if l.journal.holding { // a rollback would bring the others down again
		l.journal.onUndo(r.dropRoof)
	}
}
