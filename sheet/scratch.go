package sheet

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cells/cells/sheet/internal/formula"
)

// A scratch is some cells that one rule computes in plain memory, and not through their own rules.
// It solves loops (solution.go), and fills in data tables (suppose.go).
//
// It starts from nothing each time, so that its results do not depend on earlier edits. In the first pass
// nothing spills. Each further pass has the spills that the one before it found, until they stay as they are.
type scratch struct {
	book      *Book
	given     []*cell // for a data table: they stand in for its inputs, and each cell that is read joins the scratch
	cells     map[*cell]*estimate
	order     []*cell
	round     int
	path      []*estimate        // those that are being computed
	summaries map[summaryKey]any // of this round
	depth     int                // that of the book's evaluation, in the rule that has the scratch
}

type estimate struct {
	formula.Result
	spill     area // that it had in the last pass
	round     int  // in which it was last computed
	computing bool
	sawCycle  bool // it has read a #CYCLE!, which not even a Go function may swallow
	inLoop    bool // it is computed at its turn in each round, and any other when it is read
	moves     int  // how often its spill has changed
}

const (
	maxChain = 100_000 // how many cells of a scratch may be computed inside each other
	maxMoves = 64      // a spill that changes more often will never come to rest, and is a loop
)

func (b *Book) newScratch(given []*cell) *scratch {
	return &scratch{book: b, given: given, cells: make(map[*cell]*estimate), depth: b.depth}
}

func (x *scratch) has(c *cell) bool { return x.given != nil || x.cells[c] != nil }

// estimateOf adds c to the scratch, if need be.
func (x *scratch) estimateOf(c *cell) *estimate {
	e := x.cells[c]
	if e == nil {
		e = new(estimate)
		x.cells[c], x.order = e, append(x.order, c)
	}
	return e
}

// settle computes the cells that have been added, and those that they add.
func (x *scratch) settle() {
	outer := x.book.scratch
	x.book.scratch = x
	defer func() { x.book.scratch = outer }()
	for moved := true; moved; moved = x.moveSpills() {
		x.pass()
	}
}

// moveSpills gives each cell the spill that it has just computed, and reports whether any is new.
// One that its own spill has put in a loop keeps that, or the loop would come and go for ever.
func (x *scratch) moveSpills() (moved bool) {
	for _, c := range x.order {
		e, spill := x.cells[c], c.spillArea(x.cells[c].Result)
		if spill != e.spill && !isCycle(e.Value) {
			e.spill, moved = spill, true
			e.moves++
		}
	}
	return moved
}

func (x *scratch) pass() {
	options := x.book.currentOptions()
	for _, e := range x.cells {
		e.inLoop = false
	}
	x.sweep(false) // which finds the loops
	if !slices.ContainsFunc(x.order, func(c *cell) bool { return x.cells[c].inLoop }) {
		return
	}
	slices.SortFunc(x.order, func(p, q *cell) int { return cmp.Or(p.sheet.rank-q.sheet.rank, byRows(p, q)) })
	for _, e := range x.cells {
		e.Result = formula.Result{}
	}
	for range options.Iterations {
		if x.sweep(true) < cmp.Or(options.MaxChange, defaultMaxChange) {
			break
		}
	}
	x.sweep(false)
}

// sweep computes the members of the loops, or else the other cells. It returns the largest change.
func (x *scratch) sweep(members bool) (change float64) {
	x.round++
	x.summaries = nil
	for i := 0; i < len(x.order); i++ { //nolint:intrange // the order grows as cells join
		c := x.order[i]
		switch e := x.cells[c]; {
		case members && e.inLoop:
			old := e.Result
			x.compute(c, e)
			change = max(change, distance(old, e.Result))
		case !members:
			x.result(c)
		}
	}
	return change
}

func distance(old, now formula.Result) float64 {
	if old.Spill == nil || now.Spill == nil || old.Spill.Size() != now.Spill.Size() {
		if old.Spill != now.Spill {
			return math.Inf(1)
		}
		return distanceOfValues(old.Value, now.Value)
	}
	most, size := 0.0, now.Spill.Size()
	for i := range size.Rows * size.Cols {
		row, col := i/size.Cols, i%size.Cols
		most = max(most, distanceOfValues(old.Spill.At(row, col), now.Spill.At(row, col)))
	}
	return most
}

func distanceOfValues(old, now formula.Value) float64 {
	switch {
	case now.Kind == formula.Number && old.Kind <= formula.Number:
		return math.Abs(now.Number - old.Number)
	case now != old:
		return math.Inf(1)
	}
	return 0
}

// result is what a cell of the scratch reads in c.
func (x *scratch) result(c *cell) formula.Result {
	e := x.estimateOf(c)
	switch {
	case e.moves > maxMoves, e.computing && x.book.options.Iterations == 0:
		e.Result = cycleResult
	case e.computing:
		for _, member := range slices.Backward(x.path) {
			member.inLoop = true
			if member == e {
				break
			}
		}
	case !e.inLoop && e.round != x.round:
		x.compute(c, e)
	}
	if isCycle(e.Value) && len(x.path) > 0 {
		x.path[len(x.path)-1].sawCycle = true
	}
	return e.Result
}

func (x *scratch) compute(c *cell, e *estimate) {
	if len(x.path) == maxChain {
		why := fmt.Sprintf("a chain of over %d formulas is not supported in a loop or under a data table", maxChain)
		e.Result = formula.Result{Value: c.locate(formula.Unsupported(formula.BadValue, why))}
		return
	}
	e.computing, e.round, x.path = true, x.round, append(x.path, e)
	e.Result = c.compute(&env{sheet: c.sheet, at: c.at, scratch: x})
	if e.sawCycle {
		e.Result = cycleResult
	}
	e.computing, e.sawCycle, x.path = false, false, x.path[:len(x.path)-1]
}
