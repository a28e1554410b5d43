package spreadsheet

import (
	"slices"

	"github.com/cells/cells/sheet"
)

// The bounds of a grid, the largest of which is Excel's, and the room that it leaves past the cells in use.
const (
	minRows, minColumns     = 40, 10
	maxRows, maxColumns     = 1 << 20, 1 << 14
	spareRows, spareColumns = 10, 2
)

// A grid is the part of a sheet that the page offers at first. It grows with the cells in use. Its users hold the graph.
type grid struct {
	sheet         *sheet.Sheet
	index         int // in the book
	rows, columns int
}

func newGrid(s *sheet.Sheet, index int) *grid {
	g := &grid{s, index, minRows, minColumns}
	for addr := range everywhere.filled(s) {
		g.include(placeOf(addr))
	}
	return g
}

func (g *grid) include(at place) {
	g.rows = min(max(g.rows, at.Row+spareRows), maxRows)
	g.columns = min(max(g.columns, at.Col+spareColumns), maxColumns)
}

// jump returns where Ctrl leads with the arrow that takes this step: to the end of a run of
// filled cells, or else to the next filled cell, or else to the edge of the grid.
func (g *grid) jump(from, step place) place {
	edge := place{edgeToward(from.Row, step.Row, g.rows), edgeToward(from.Col, step.Col, g.columns)}
	way := area{min(from.Row, edge.Row), min(from.Col, edge.Col), max(from.Row, edge.Row), max(from.Col, edge.Col)}
	line := slices.Collect(way.used(g.sheet)) // in the order in which they are met
	if step.Row < 0 || step.Col < 0 {
		slices.Reverse(line)
	}
	run := 0 // how many follow each other with no gap, starting at from
	for run < len(line) && line[run] == (place{from.Row + run*step.Row, from.Col + run*step.Col}) {
		run++
	}
	switch {
	case run > 1:
		return line[run-1]
	case run < len(line):
		return line[run]
	}
	return edge
}

// edgeToward returns the last row, or column, that steps from one of them come to.
func edgeToward(from, step, last int) int {
	switch {
	case step < 0:
		return 1
	case step > 0:
		return max(from, last)
	}
	return from
}
