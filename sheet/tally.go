package sheet

import (
	"math/bits"

	"github.com/cells/cells/sheet/internal/formula"
)

// SUM and its kin read a long range through a tree of tallies over each column. So an edit costs a
// logarithm, and ranges that overlap, as those of a running total do, share nearly all their work.
//
// Here rows count from 0, and a span runs from one up to another. A block is a span whose length is a power of
// two, and divides its start. Any span is some loose rows at each end, and two runs: one of blocks that
// grow toward the roundest row in it, and one of blocks that shrink from there. Each block and run has a summary.

const (
	leafRows    = 8  // in the smallest block
	shortRange  = 64 // a range with no more rows is read cell by cell
	widestRange = 64 // so is one with more columns
)

var tallyKind = newSummaryKind("the sum of ", formula.TallyOf(formula.Entry{Value: cycleValue}))

func init() { tallyKind.compute = tallyOfRun }

func (e *env) Tally(of formula.Area) (t formula.Tally, ok bool) {
	if of.Bottom-of.Top < shortRange || of.Right-of.Left >= widestRange || !e.canShare() {
		return t, false
	}
	s, before := e.sheetNamed(of.Sheet), e.found()
	for col := of.Left; col <= of.Right; col++ {
		from, to := spanOf(areaOf(of))
		first, last := (from+leafRows-1)&^(leafRows-1), to&^(leafRows-1)
		middle := first
		if !isPrefix(first, last) {
			middle = last &^ (1<<(bits.Len32(first^last)-1) - 1)
		}
		t = t.Merge(e.tallyOfCells(s, col, from, first)).Merge(e.tallyOfSpan(s, col, first, middle))
		t = t.Merge(e.tallyOfSpan(s, col, middle, last)).Merge(e.tallyOfCells(s, col, last, to))
	}
	return t, !t.InCycle() || e.isPending(before)
}

// spanOf rounds up a whole column to a block.
func spanOf(a area) (from, to uint32) {
	if a.bottom == formula.MaxRow {
		return uint32(a.top - 1), 1 << 31
	}
	return uint32(a.top - 1), uint32(a.bottom)
}

func areaOfSpan(col int, from, to uint32) area {
	return area{int(from) + 1, col, int(min(to, formula.MaxRow)), col}
}

// isPrefix reports whether a span begins some block.
func isPrefix(from, to uint32) bool { return from == 0 || to-from <= from&-from }

func (e *env) tallyOfSpan(s *Sheet, col int, from, to uint32) (t formula.Tally) {
	if from == to {
		return t
	}
	return s.tallies.read(e, s, tallyKind, areaOfSpan(col, from, to))
}

func (e *env) tallyOfCells(s *Sheet, col int, from, to uint32) (t formula.Tally) {
	if from == to {
		return t
	}
	for entry := range e.entries(s, areaOfSpan(col, from, to)) {
		t = t.Merge(formula.TallyOf(entry))
	}
	return t
}

// tallyOfRun halves a block, and takes the smallest block off any other run. Where cells are few, it reads them.
func tallyOfRun(e *env, a area) formula.Tally {
	from, to := spanOf(a)
	var cut uint32
	switch size := to - from; {
	case !e.sheet.filled.hasMore(a, leafRows) && e.countSpilled(e.sheet, a) <= leafRows:
		return e.tallyOfCells(e.sheet, a.left, from, to)
	case !isPrefix(from, to):
		cut = from + from&-from
	case size&(size-1) == 0:
		cut = from + size/2
	default:
		cut = to - size&-size
	}
	return e.tallyOfSpan(e.sheet, a.left, from, cut).Merge(e.tallyOfSpan(e.sheet, a.left, cut, to))
}
