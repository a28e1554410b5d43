package sheet

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
)

// Nothing is entered where a formula spills. Whoever reads an empty place asks the formulas that
// might spill there (see spill.go). The head keeps the list of those, from their text alone.

// spillers are the formulas of a sheet that may give more than one value, and have room beside them.
type spillers struct {
	index
	reach map[*cell]area // the most that each can fill
	bells map[*cell]*bell
	wide  int // how many reach past their own column
}

func newSpillers() spillers {
	return spillers{reach: make(map[*cell]area), bells: make(map[*cell]*bell)}
}

// set lists c with its reach, or takes it off the list if that is the zero area.
func (x *spillers) set(c *cell, reach area) {
	if old, ok := x.reach[c]; ok {
		x.remove(c.at)
		delete(x.reach, c)
		x.wide -= min(old.right-old.left, 1)
	}
	if reach == (area{}) {
		return
	}
	x.add(c)
	x.reach[c] = reach
	x.wide += min(reach.right-reach.left, 1)
}

// mayReach is false if nothing can spill into a column.
func (x *spillers) mayReach(col int) bool {
	return x.wide > 0 || x.other(area{1, col, formula.MaxRow, col}, nil) != nil
}

// spillersOn returns the formulas that have room to spill into an area, row by row.
func (s *Sheet) spillersOn(a area) (found []*cell) {
	x := &s.spillers
	for next := x.from(0); next != nil && next.at.col() <= a.right; {
		col := next.at.col()
		// Of those above the area, the lowest is in the way of the others.
		top := x.lastRow(area{1, col, a.top - 1, col})
		for c := range x.each(area{top, col, a.bottom, col}) {
			if s.canSpillInto(c, a) {
				found = append(found, c)
			}
		}
		next = x.from(placeOf(0, col+1))
	}
	slices.SortFunc(found, byRows)
	return found
}

func (s *Sheet) canSpillInto(c *cell, a area) bool {
	both, ok := s.spillers.reach[c].overlap(a)
	if !ok || both == c.at.area() {
		return false
	}
	return s.filled.other(area{c.at.row(), c.at.col(), both.top, both.left}, c) == nil
}

// spillNews is what the head has found in one pulse, and deals with at its end.
type spillNews struct {
	grown     []*cell // the spillers that can now reach some place that they could not
	redefined bool    // a name may now stand for more cells than it did
}

// followReach has the running reader wake when c can reach less than it can now. The reader
// may then stop asking c. If it did not, an edit of c could close a loop that is not there.
func (s *Sheet) followReach(c *cell) {
	x := &s.spillers
	if !s.book.engine.IsTracking() {
		return
	}
	if x.bells[c] == nil {
		x.bells[c] = s.newBell(func() { delete(x.bells, c) })
	}
	x.bells[c].signal.Follow()
}

// blockSpillers is for the head, before it fills a place.
func (s *Sheet) blockSpillers(at place) {
	for _, c := range s.spillersOn(at.area()) {
		s.spillers.bells[c].ring(s.book.engine)
	}
}

// reviewSpillers is for the head, when it has edited a place. It is told the cell that was there, or nil.
func (s *Sheet) reviewSpillers(at place, was *cell) {
	c := s.filled.get(at)
	s.review(cmp.Or(c, was))
	switch {
	case c == nil:
		s.review(s.filled.get(placeOf(at.row()-1, at.col())))
		s.review(s.filled.get(placeOf(at.row(), at.col()-1)))
		s.book.news.grown = append(s.book.news.grown, s.spillersOn(at.area())...)
	case was == nil:
		s.review(s.spillers.get(placeOf(at.row()-1, at.col())))
		s.review(s.spillers.get(placeOf(at.row(), at.col()-1)))
	}
}

// review brings the listing of c, which may be nil, up to date.
func (s *Sheet) review(c *cell) {
	if c == nil {
		return
	}
	old, reach := s.spillers.reach[c], s.reachOf(c)
	if reach == old {
		return
	}
	s.spillers.bells[c].ring(s.book.engine)
	s.spillers.set(c, reach)
	s.book.graph.OnUndo(func() { s.spillers.set(c, old) })
	if reach.bottom > old.bottom || reach.right > old.right {
		s.book.news.grown = append(s.book.news.grown, c)
	}
}

// reachOf returns the most that c can fill, or the zero area if that is only itself.
// So of a formula that is filled down, only the last is listed.
func (s *Sheet) reachOf(c *cell) area {
	reach := c.at.spread(c.formula.Reach(s.peekName))
	if reach.bottom > reach.top && s.filled.get(placeOf(reach.top+1, reach.left)) != nil {
		reach.bottom = reach.top
	}
	if reach.right > reach.left && s.filled.get(placeOf(reach.top, reach.left+1)) != nil {
		reach.right = reach.left
	}
	if reach == c.at.area() {
		return area{}
	}
	return reach
}

// peekName finds a name for the head, which follows nothing.
func (s *Sheet) peekName(sheet, name string) (formula.Formula, bool) {
	if sheet != "" {
		s = cmp.Or(s.book.sheets.Peek()[strings.ToUpper(sheet)], s.book.global)
	}
	return s.lookUp(name)
}

// reviewName is for the head, when a name has a new definition. Most are of one cell, and change no reach.
func (s *Sheet) reviewName(definition content) {
	a, isFixed := definition.formula.Reference()
	if !isFixed || areaOf(a).count() > 1 {
		s.book.news.redefined = true
	}
}

// announceSpillers ends a pulse of the head. It wakes those who have read a place that a formula can now spill into.
func (b *Book) announceSpillers() {
	if b.news.redefined {
		for _, s := range inRank(b.made) {
			for c := range s.filled.each(everywhere) {
				s.review(c)
			}
		}
	}
	bySheet := make(map[*Sheet][]*cell)
	for _, c := range b.news.grown {
		if _, listed := c.sheet.spillers.reach[c]; listed {
			bySheet[c.sheet] = append(bySheet[c.sheet], c)
		}
	}
	b.news = spillNews{}
	if len(bySheet) == 0 {
		return
	}
	for _, s := range inRank(b.made) {
		if grown := bySheet[s]; grown != nil {
			s.announce(grown)
		}
	}
}

// fewSpillers is how many it is cheaper to try than to search for.
const fewSpillers = 8

func (s *Sheet) announce(grown []*cell) {
	isReached := func(a area) bool {
		if len(grown) > fewSpillers {
			return s.spillersOn(a) != nil
		}
		return slices.ContainsFunc(grown, func(c *cell) bool { return s.canSpillInto(c, a) })
	}
	all := s.spillers.reach[grown[0]]
	for _, c := range grown {
		all = all.through(s.spillers.reach[c])
	}
	var reached []*watcher
	for _, w := range s.ranges.near(all) {
		if isReached(w.area) {
			reached = append(reached, w)
		}
	}
	slices.SortFunc(reached, func(v, w *watcher) int {
		return cmp.Or(cmp.Compare(v.first(), w.first()), v.bottom-w.bottom, v.right-w.right)
	})
	for _, w := range slices.Compact(reached) {
		w.wakeForSpill()
	}
	for _, col := range slices.Sorted(maps.Keys(s.keyColumns)) {
		if isReached(area{1, col, formula.MaxRow, col}) {
			s.keyColumns[col].others.bell.ring(s.book.engine)
		}
	}
}
