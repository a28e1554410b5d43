package inspect

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/cells/cells/internal/engine"
)

// The page draws a graph whole up to wholeLimit cells, and beyond that the surroundings of one.
const wholeLimit, listLimit = 120, 40

var pageReach = reach{distance: 4, cells: 20, perCell: 8}

// A view is all that the page shows at one moment. Its size does not grow with the graph's.
type view struct {
	Total     int       // of cells, hidden ones too
	Whole     bool      // all that are not hidden are drawn
	Selected  string    // the ID of the cell that is explained, and drawn around; "" if the graph is empty
	Gone      bool      // the cell that was asked for is not in the graph
	Boxes     []boxView // each after the one that it is in
	Nodes     []nodeView
	Edges     [][2]int
	Why       []row
	Extent    string // how far back the record goes
	Last      string // a line on the last transaction
	Ran       []row  // its cells
	Costliest []row
	Kept      map[string]account `json:",omitempty"` // by ID; only for a page that is paused
}

// A boxView is a component. Its ID stays the same from one view to the next.
type boxView struct{ ID, Name, Box string }

type nodeView struct {
	ID, Name, Label, Value, Kind, Place, Box     string
	Input, Action, Stale, Partial, Plumbing, Ran bool
}

// A row is an item of a list. If it has an ID, a click on it selects that cell.
type row struct{ ID, Name, Note string }

func rowOf(c *engine.Cell, note string) row { return row{idOf(c), nameOf(c), note} }

func idOf(c *engine.Cell) string {
	if c.ID().Reader {
		return fmt.Sprint("r", c.ID().Number)
	}
	return fmt.Sprint("v", c.ID().Number)
}

func parseID(text string) engine.ID {
	number, _ := strconv.ParseUint(strings.TrimLeft(text, "rv"), 10, 64) // no cell has the number 0
	return engine.ID{Reader: strings.HasPrefix(text, "r"), Number: number}
}

// newView needs the graph frozen.
func newView(g *engine.Graph, t *tape, l lens, id string, paused bool) (v view) {
	var some []*engine.Cell
	wanted := parseID(id)
	for c := range g.Tree().Cells() {
		if v.Total++; c.ID() == wanted {
			l.centre = c
		}
		if len(some) <= wholeLimit && l.shows(c) {
			some = append(some, c)
		}
	}
	if v.Whole = len(some) <= wholeLimit; len(some) == 0 {
		return v
	}
	if l.centre == nil {
		l.centre, v.Gone = l.busiest(some), id != ""
	}
	if v.Selected = idOf(l.centre); !v.Whole {
		some = l.surroundings(pageReach)
	}
	v.draw(newPicture(l, some), t)
	v.Why, v.Extent = explain(l, t, t.chain(l.centre)), extentOf(t)
	v.listLast(l, t)
	for _, cost := range t.costliest(8, l) {
		if l.lists(cost.cell) {
			v.Costliest = append(v.Costliest, rowOf(cost.cell, fmt.Sprintf("%v in %s", rounded(cost.time), count(cost.runs, "run"))))
		}
	}
	if paused {
		v.Kept = accounts(g, t, l, &v)
	}
	return v
}

func (v *view) draw(p *picture, t *tape) {
	v.Edges, v.Nodes = p.edges, make([]nodeView, len(p.nodes))
	v.fill(p.root, "", t)
}

// fill adds what is in a box. Components of one name are told apart by their order.
func (v *view) fill(g *group, box string, t *tape) {
	for _, n := range g.nodes {
		h := t.cells[n.cell]
		v.Nodes[n.place] = nodeView{
			ID: idOf(n.cell), Name: n.name, Label: labelOf(n.cell), Value: n.value, Kind: n.cell.Origin().Kind,
			Place: place(placeOf(n.cell)), Box: box, Plumbing: isPlumbing(n.cell),
			Input: n.level == 0, Action: n.action, Stale: n.stale, Partial: n.partial, Ran: h != nil && h.transaction == t.count,
		}
	}
	namesakes := make(map[string]int)
	for _, inner := range g.groups {
		namesakes[inner.name]++
		id := fmt.Sprintf("%s/%q%d", box, inner.name, namesakes[inner.name])
		v.Boxes = append(v.Boxes, boxView{id, inner.name, box})
		v.fill(inner, id, t)
	}
}

// explain leaves out the middle of a long chain.
func explain(l lens, t *tape, chain []*event) (rows []row) {
	for i, e := range chain {
		if i < listLimit/2 || i >= len(chain)-listLimit/2 {
			s, c := t.step(e, i == len(chain)-1), e.cell
			if !l.lists(c) { // the chain starts in a timer or the like
				c = l.standIn(c)
			}
			rows = append(rows, row{idOf(c), s.Cell, strings.TrimSpace(strings.TrimPrefix(s.String(), s.Cell))})
		} else if i == listLimit/2 {
			rows = append(rows, row{Note: fmt.Sprintf("%d more steps", len(chain)-listLimit)})
		}
	}
	return rows
}

// extentOf says how far back the record goes.
func extentOf(t *tape) string {
	since, transactions := t.extent()
	return fmt.Sprintf("%v (%s)", time.Since(since).Round(time.Second), count(transactions, "transaction"))
}

func (v *view) listLast(l lens, t *tape) {
	if len(t.transactions) == 0 {
		return
	}
	last := t.transactions[len(t.transactions)-1]
	v.Last = fmt.Sprintf("Number %d: %s in %v.", last.Number, count(last.Runs, "run"), rounded(last.Time))
	if last.Err != nil {
		v.Last += " It failed: " + printable(last.Err.Error(), 2*nameLength)
	}
	var listed selection
	for _, e := range t.eventsOf(last) {
		if len(v.Ran) == listLimit || len(listed.cells) == 100*listLimit {
			v.Ran = append(v.Ran, row{Note: "and more"})
			break
		}
		if c := l.standIn(e.cell); listed.add(c) && l.lists(c) {
			event := events[e.step]
			if c != e.cell {
				event = Ran // what its part did is not the structure's own
			}
			v.Ran = append(v.Ran, rowOf(c, string(event)))
		}
	}
}

func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// rounded keeps three digits.
func rounded(d time.Duration) time.Duration {
	unit := time.Nanosecond
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}
