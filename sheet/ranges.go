package sheet

import (
	"iter"
	"maps"
	"math/bits"
	"slices"
)

// rangeWatchers finds the watchers of a place without trying them all. The sheet
// is cut into tiles at each scale in use, and a watcher is listed in the tiles of
// about its own size that it touches: four at the most.
type rangeWatchers struct {
	byArea map[area]*watcher
	byTile map[tile][]*watcher
	scales []scale // each that has been used
}

// A scale is the base-2 logarithms of a tile's height and width.
type scale struct{ rows, cols uint8 }

type tile struct {
	scale
	row, col int
}

func (s scale) tileOf(row, col int) tile { return tile{s, row >> s.rows, col >> s.cols} }

func (a area) tiles() (s scale, tiles []tile) {
	s = scale{uint8(bits.Len(uint(a.bottom - a.top))), uint8(bits.Len(uint(a.right - a.left)))}
	if s == (scale{}) {
		return s, nil // a single place is found by its area
	}
	for _, t := range []tile{s.tileOf(a.top, a.left), s.tileOf(a.top, a.right), s.tileOf(a.bottom, a.left), s.tileOf(a.bottom, a.right)} {
		if !slices.Contains(tiles, t) {
			tiles = append(tiles, t)
		}
	}
	return s, tiles
}

// cellsIn returns the cells of an area, and has the running reader follow which those are.
func (s *Sheet) cellsIn(a area) []*cell {
	found := s.filled.within(a)
	if int64(len(found)) < a.count() { // or none can come, and one that goes wakes its own readers
		s.watch(a)
	}
	return found
}

func (r *rangeWatchers) add(w *watcher) {
	if r.byArea == nil {
		r.byArea, r.byTile = make(map[area]*watcher), make(map[tile][]*watcher)
	}
	r.byArea[w.area] = w
	scale, tiles := w.tiles()
	for _, t := range tiles {
		r.byTile[t] = append(r.byTile[t], w)
	}
	if tiles != nil && !slices.Contains(r.scales, scale) {
		r.scales = append(r.scales, scale)
	}
}

func (r *rangeWatchers) remove(w *watcher) {
	delete(r.byArea, w.area)
	_, tiles := w.tiles()
	for _, t := range tiles {
		if r.byTile[t] = slices.DeleteFunc(r.byTile[t], func(other *watcher) bool { return other == w }); len(r.byTile[t]) == 0 {
			delete(r.byTile, t)
		}
	}
}

// wake is for the head, before it edits a place that has the cell c, or nil. It is
// told whether the edit fills or clears the place.
func (r *rangeWatchers) wake(at place, c *cell, fillsOrClears bool) {
	if w := r.byArea[at.area()]; w != nil {
		w.wake(at, c)
	}
	if fillsOrClears {
		for w := range r.ofRanges(at) {
			w.wake(at, c)
		}
	}
}

// ofRanges yields the watchers of more than one place that have a place.
func (r *rangeWatchers) ofRanges(at place) iter.Seq[*watcher] {
	return func(yield func(*watcher) bool) {
		for _, scale := range r.scales {
			for _, w := range r.byTile[scale.tileOf(at.row(), at.col())] {
				if w.contains(at) && !yield(w) {
					return
				}
			}
		}
	}
}

// near returns at least the watchers that have a place of an area, in no order. One may come twice.
func (r *rangeWatchers) near(a area) (found []*watcher) {
	if a.count() > int64(len(r.byArea)) {
		return slices.Collect(maps.Values(r.byArea))
	}
	for at := range a.places() {
		if w := r.byArea[at.area()]; w != nil {
			found = append(found, w)
		}
		found = slices.AppendSeq(found, r.ofRanges(at))
	}
	return found
}
