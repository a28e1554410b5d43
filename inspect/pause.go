package inspect

import (
	"github.com/cells/cells/internal/engine"
)

// A paused page answers clicks by itself, as the record may soon have dropped its moment.
// These bound what it is sent: the cells, and the steps of all their chains.
const keptCells, keptSteps = 500, 4 * maxEvents

// An account is what the page says of the selected cell.
type account struct {
	Name, Kind, Place, Value string
	Why                      []row
}

// accounts returns one for each cell that can be reached by clicks from v, the nearest first. It needs the graph frozen.
func accounts(g *engine.Graph, t *tape, l lens, v *view) map[string]account {
	byID := make(map[engine.ID]*engine.Cell)
	for c := range g.Tree().Cells() {
		byID[c.ID()] = c
	}
	var wanted selection
	want := func(rows ...row) {
		for _, r := range rows {
			if c := byID[parseID(r.ID)]; c != nil {
				wanted.add(c)
			}
		}
	}
	want(row{ID: v.Selected})
	for _, n := range v.Nodes {
		want(row{ID: n.ID})
	}
	want(v.Ran...)
	want(v.Costliest...)

	kept := make(map[string]account)
	for i, steps := 0, 0; i < min(len(wanted.cells), keptCells) && steps < keptSteps; i++ { // it grows
		l.centre = wanted.cells[i]
		c, chain := l.centre, t.chain(l.centre)
		why := explain(l, t, chain)
		kept[idOf(c)] = account{nameOf(c), c.Origin().Kind, place(placeOf(c)), valueOf(c), why}
		want(why...)
		steps += len(chain)
	}
	return kept
}
