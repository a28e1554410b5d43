package sheet

import (
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/cells/cells/sheet/internal/formula"
)

// A data table computes each of its values in a scratch, in which other cells stand in for its inputs.

func (e *env) Suppose(given []formula.Given, of formula.Area) formula.Value {
	switch {
	case e.missing != nil:
		return cycleValue
	case e.isSupposing():
		return formula.Unsupported(formula.BadValue, "a data table whose formula reads a data table is not supported")
	}
	b := e.sheet.book
	b.followEdits() // as no rule of a cell is read
	var standIns []*cell
	for _, g := range given {
		standIns = append(standIns, &cell{content: constant(g.Value), sheet: e.sheetNamed(g.Cell.Sheet), at: areaOf(g.Cell).first()})
	}
	// This cell is in no sheet. It only reads the one that is asked for, which may be empty or spilled over.
	goal := &cell{content: content{formula: formula.OfReference(of)}, sheet: e.sheet, at: e.at}
	x := b.newScratch(standIns)
	answer := x.estimateOf(goal)
	x.settle()
	return answer.Value
}

func (e *env) isSupposing() bool { return e.scratch != nil && e.scratch.given != nil }

type summaryKey struct {
	kind  string
	sheet *Sheet
	area
}

// supposedSummary computes a summary once in each round of a scratch, and with no rule.
func supposedSummary[T any](x *scratch, s *Sheet, kind *summaryKind[T], a area) T {
	key := summaryKey{kind.name, s, a}
	if known, ok := x.summaries[key]; ok {
		return known.(T)
	}
	v := kind.compute(&env{sheet: s, scratch: x}, a)
	if x.summaries == nil {
		x.summaries = make(map[summaryKey]any)
	}
	x.summaries[key] = v
	return v
}

// supposedIn returns the cells that stand in for some of an area.
func (e *env) supposedIn(s *Sheet, a area) (found []*cell) {
	if e.scratch == nil {
		return nil
	}
	for _, c := range e.scratch.given {
		if c.sheet == s && a.contains(c.at) {
			found = append(found, c)
		}
	}
	return found
}

func (e *env) supposedAt(s *Sheet, at place) *cell {
	found := e.supposedIn(s, at.area())
	if len(found) == 0 {
		return nil
	}
	return found[0]
}

// cellAt returns the cell that e reads at a place, or nil.
func (e *env) cellAt(s *Sheet, at place) *cell {
	if c := e.supposedAt(s, at); c != nil {
		return c
	}
	return s.filled.get(at)
}

// cellsIn is [Sheet.cellsIn] for the cells that e reads.
func (e *env) cellsIn(s *Sheet, a area) []*cell {
	found := s.cellsIn(a)
	for _, c := range e.supposedIn(s, a) {
		i, isFilled := slices.BinarySearchFunc(found, c, byRows)
		if isFilled {
			found[i] = c
		} else {
			found = slices.Insert(found, i, c)
		}
	}
	return found
}

// supposition is a hash of the inputs of a data table, or else 0. With it, each row of a table
// has its own random numbers, which is how a workbook runs a simulation many times.
func (e *env) supposition() uint64 {
	if !e.isSupposing() {
		return 0
	}
	hash := fnv.New64()
	for _, c := range e.scratch.given {
		_, _ = fmt.Fprintf(hash, "%q", c.input) // a hash takes all
	}
	return hash.Sum64()
}
