package formula

import (
	"iter"
	"slices"
)

var conditions = table{
	"SUMIF":      overOneCriterion((*total).sum),
	"AVERAGEIF":  overOneCriterion((*total).average),
	"SUMIFS":     overCriteria((*total).sum),
	"AVERAGEIFS": overCriteria((*total).average),
	"MINIFS":     overCriteria((*total).min),
	"MAXIFS":     overCriteria((*total).max),
	"COUNTIF":    fn("re", countIf),
	"COUNTIFS":   fn("re*re", countIf),
	"COUNTBLANK": fn("r", func(a args) Value { return a.countWhere([]operand{a.operands[0], {value: TextOf("")}}) }),
	"SUMPRODUCT": fn("a*a", sumProduct),
}

// criteria are met at the places where each of them is.
type criteria []criterion

// criteriaOf reads pairs of a range and a test. Each range must have the shape of the model.
func (e *evaluator) criteriaOf(model grid, pairs []operand) (all criteria, failed Value) {
	if failed = needsRange(model.operand); failed.Kind == Error {
		return nil, failed
	}
	for pair := range slices.Chunk(pairs, 2) {
		g, test := e.grid(pair[0]), pair[1].value
		switch failed = needsRange(g.operand); {
		case failed.Kind == Error:
			return nil, failed
		case g.shape() != model.shape():
			return nil, ErrorOf(BadValue, "the ranges have different sizes")
		case test.Kind == Text && isLongPattern(test):
			return nil, longPattern
		}
		all = append(all, g.criterion(test))
	}
	return all, e.cycle // which cells they read turns on values
}

// leader returns the criterion that is the cheapest way to the places that meet all, or -1 if each takes empty cells.
func (all criteria) leader() int {
	if i := slices.IndexFunc(all, criterion.isEquality); i >= 0 {
		return i
	}
	return slices.IndexFunc(all, func(c criterion) bool { return !c.takesEmpty() })
}

// met yields the entries at whose places all are met. They are from the range of the leader, if there is one.
func (all criteria) met(entries iter.Seq[Entry], leader int) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for entry := range entries {
			ok := leader < 0 || all[leader].holds(entry)
			for i, c := range all {
				ok = ok && (i == leader || c.holds(c.beside(entry)))
			}
			if ok && !yield(entry) {
				return
			}
		}
	}
}

// beside returns what g has at the place of an entry of another grid.
func (g grid) beside(entry Entry) Entry {
	if entry.Value = (Value{}); g.extendsTo(entry.Row, entry.Col) {
		entry.Value = g.at(entry.Row, entry.Col)
	}
	return entry
}

func countIf(a args) Value { return a.countWhere(a.operands) }

func (e *evaluator) countWhere(pairs []operand) Value {
	model := e.grid(pairs[0])
	all, failed := e.criteriaOf(model, pairs)
	if failed.Kind == Error {
		return failed
	}
	if leader := all.leader(); leader >= 0 {
		count := 0.0
		for range all.met(all[leader].candidates(), leader) {
			count++
		}
		return NumberOf(count)
	}
	missed, rows, cols := make(map[[2]int]bool), 0, 0
	for _, c := range all {
		for entry := range c.all() {
			if !c.holds(entry) {
				missed[[2]int{entry.Row, entry.Col}] = true
			}
			rows, cols = max(rows, entry.Row+1), max(cols, entry.Col+1)
		}
	}
	s := model.shape()
	return NumberOf(float64(max(rows, s.rows))*float64(max(cols, s.cols)) - float64(len(missed)))
}

// overOneCriterion takes from its last range only the corner, and gives it the size of the first.
func overOneCriterion(result func(*total) Value) *function {
	return fn("re|r", func(a args) Value {
		tested := a.grid(0)
		all, failed := a.criteriaOf(tested, a.operands[:2])
		if failed.Kind == Error {
			return failed
		}
		if !a.given(2) {
			return result(totalOf(all.pick(tested)))
		}
		if failed = needsRange(a.operands[2]); failed.Kind == Error {
			return failed
		}
		rows, cols := tested.reach()
		return result(totalOf(all.pick(a.grid(2).part(0, 0, rows, cols))))
	})
}

func overCriteria(result func(*total) Value) *function {
	return fn("rre*re", func(a args) Value {
		all, failed := a.criteriaOf(a.grid(0), a.operands[1:])
		if failed.Kind == Error {
			return failed
		}
		return result(totalOf(all.pick(a.grid(0))))
	})
}

// pick yields the values of a range at the places where all are met.
func (all criteria) pick(from grid) iter.Seq[Value] {
	leader, entries := all.leader(), from.all()
	if leader >= 0 {
		entries = all[leader].candidates()
	}
	return func(yield func(Value) bool) {
		for entry := range all.met(entries, leader) {
			if leader >= 0 && all[leader].area != from.area {
				entry = from.beside(entry)
			}
			if !yield(from.counted(entry)) {
				return
			}
		}
	}
}

// sumProduct takes all but numbers for 0.
func sumProduct(a args) Value {
	arrays, kept := make([]*array, a.len()), 1
	for i, o := range a.operands {
		arrays[i] = a.arrayOf(o)
		kept = max(kept, arrays[i].kept())
	}
	for i, o := range a.operands {
		switch {
		case o.value.Kind == Error:
			return o.value
		case o.value.Kind == Text || !a.given(i):
			return ErrorOf(BadValue, "SUMPRODUCT takes ranges, arrays and numbers")
		case arrays[i].rows != arrays[0].rows || arrays[i].cols != arrays[0].cols:
			return ErrorOf(BadValue, "the arrays have different sizes")
		}
	}
	var t total
	for place := range kept * arrays[0].cols {
		row, col, product := place/arrays[0].cols, place%arrays[0].cols, 1.0
		for i, factors := range arrays {
			v := a.grid(i).counted(Entry{row, col, factors.at(row, col)})
			if product *= v.Number; v.Kind != Number {
				product = 0
				t.add(v)
			}
		}
		if row == kept-1 { // it stands for the rest
			product *= float64(arrays[0].rows - row)
		}
		if product != 0 {
			t.add(NumberOf(product))
		}
	}
	return t.sum()
}
