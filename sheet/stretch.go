package sheet

import (
	"cmp"
	"iter"
	"slices"

	"github.com/cells/cells/sheet/internal/formula"
)

// A formula that reads all of a long range, as SUMPRODUCT does, follows it by stretches. Each is a
// summary with the values of so many rows of one column, and all the ranges that hold it share it.
const stretchRows = 128

var stretchKind = newSummaryKind[*[]formula.Entry]("the values of ", nil)

func init() { stretchKind.compute = valuesOfStretch }

// valuesOfStretch returns nil if one of them is #CYCLE!.
func valuesOfStretch(e *env, a area) *[]formula.Entry {
	entries := slices.Collect(e.entries(e.sheet, a))
	if slices.ContainsFunc(entries, func(entry formula.Entry) bool { return isCycle(entry.Value) }) {
		return nil
	}
	return &entries
}

func (e *env) All(of formula.Area) iter.Seq[formula.Entry] {
	if of.Bottom-of.Top < stretchRows || of.Right-of.Left >= widestRange || !e.canShare() {
		return e.Filled(of)
	}
	return func(yield func(formula.Entry) bool) {
		s := e.sheetNamed(of.Sheet)
		var entries []formula.Entry
		for col := of.Left; col <= of.Right; col++ {
			entries = e.appendColumn(entries, s, area{of.Top, col, of.Bottom, col})
		}
		if of.Left != of.Right {
			slices.SortStableFunc(entries, func(x, y formula.Entry) int { return cmp.Compare(x.Row, y.Row) })
		}
		slices.Values(entries)(yield)
	}
}

// appendColumn reads each stretch that has a cell and lies wholly in a. It reads the rest cell by cell.
func (e *env) appendColumn(entries []formula.Entry, s *Sheet, a area) []formula.Entry {
	rest := a
	for from := a.top + stretchRows - 1; from > 0 && from <= a.bottom-stretchRows; {
		c := s.filled.from(placeOf((from-1)/stretchRows*stretchRows+1, a.left))
		if c == nil || !a.contains(c.at) {
			break
		}
		top := (c.at.row()-1)/stretchRows*stretchRows + 1
		if top > a.bottom-stretchRows {
			break
		}
		from = top + stretchRows
		values := s.stretches.read(e, s, stretchKind, area{top, a.left, from - 1, a.left})
		if values == nil { // the cells of a loop must each be read
			continue
		}
		if top > rest.top {
			entries = slices.AppendSeq(entries, e.entries(s, area{rest.top, a.left, top - 1, a.left}))
		}
		entries = append(entries, *values...)
		rest.top = from
	}
	return slices.AppendSeq(entries, e.entries(s, rest))
}
