package sheet

import (
	"cmp"
	"iter"
	"slices"
	"sort"
)

// An index holds the filled cells in order of place, in pages. So it finds those
// of an area without looking at its empty places, and takes entries in any order.
type index struct{ pages [][]slot } // no page is empty

type slot struct {
	at   place // here too, so that a search does not visit the cells
	cell *cell
}

const pageSize = 256

// seek returns where the first slot at or after a place is. That may be the end of the last page.
func (x *index) seek(at place) (page, i int) {
	page = sort.Search(len(x.pages)-1, func(p int) bool { return x.pages[p][len(x.pages[p])-1].at >= at })
	slots := x.pages[page]
	return page, sort.Search(len(slots), func(i int) bool { return slots[i].at >= at })
}

func (x *index) get(at place) *cell {
	if len(x.pages) > 0 {
		if page, i := x.seek(at); i < len(x.pages[page]) && x.pages[page][i].at == at {
			return x.pages[page][i].cell
		}
	}
	return nil
}

func (x *index) add(c *cell) {
	if len(x.pages) == 0 {
		x.pages = [][]slot{{{c.at, c}}}
		return
	}
	page, i := x.seek(c.at)
	slots := slices.Insert(x.pages[page], i, slot{c.at, c})
	if x.pages[page] = slots; len(slots) == pageSize {
		x.pages = slices.Replace(x.pages, page, page+1, slices.Clone(slots[:pageSize/2]), slices.Clone(slots[pageSize/2:]))
	}
}

func (x *index) remove(at place) {
	page, i := x.seek(at)
	if x.pages[page] = slices.Delete(x.pages[page], i, i+1); len(x.pages[page]) == 0 {
		x.pages = slices.Delete(x.pages, page, page+1)
	}
}

// from returns the first cell at or after a place, or nil.
func (x *index) from(at place) *cell {
	if len(x.pages) > 0 {
		if page, i := x.seek(at); i < len(x.pages[page]) {
			return x.pages[page][i].cell
		}
	}
	return nil
}

// each yields the cells of an area, column by column.
func (x *index) each(a area) iter.Seq[*cell] {
	return func(yield func(*cell) bool) {
		if len(x.pages) == 0 {
			return
		}
		for page, i := x.seek(placeOf(a.top, a.left)); page < len(x.pages); {
			if i == len(x.pages[page]) {
				page, i = page+1, 0
				continue
			}
			switch s := x.pages[page][i]; {
			case s.at.col() > a.right:
				return
			case s.at.row() < a.top:
				page, i = x.seek(placeOf(a.top, s.at.col()))
			case s.at.row() > a.bottom:
				page, i = x.seek(placeOf(a.top, s.at.col()+1))
			default:
				if !yield(s.cell) {
					return
				}
				i++
			}
		}
	}
}

// within returns the cells of an area, row by row.
func (x *index) within(a area) (found []*cell) {
	for c := range x.each(a) {
		found = append(found, c)
	}
	if a.left != a.right {
		slices.SortFunc(found, byRows)
	}
	return found
}

func byRows(p, q *cell) int { return cmp.Compare(p.at.byRows(), q.at.byRows()) }

// other returns a cell of an area that is not c, or nil.
func (x *index) other(a area, c *cell) *cell {
	for other := range x.each(a) {
		if other != c {
			return other
		}
	}
	return nil
}

// hasMore reports whether an area of one column has more than n cells.
func (x *index) hasMore(a area, n int) bool {
	if len(x.pages) == 0 {
		return false
	}
	page, i := x.seek(placeOf(a.top, a.left))
	for i += n; page < len(x.pages); page++ {
		if i < len(x.pages[page]) {
			return x.pages[page][i].at <= placeOf(a.bottom, a.left)
		}
		i -= len(x.pages[page])
	}
	return false
}

// lastRow returns the last row of an area that has a cell, or 0.
func (x *index) lastRow(a area) (last int) {
	for col := a.right; len(x.pages) > 0 && col >= a.left; {
		page, i := x.seek(placeOf(a.bottom, col) + 1)
		if i == 0 && page == 0 {
			break
		} else if i == 0 {
			page, i = page-1, len(x.pages[page-1])
		}
		at := x.pages[page][i-1].at
		if a.contains(at) {
			last = max(last, at.row())
		}
		col = min(col-1, at.col())
	}
	return last
}
