package sheet

import "slices"

// The rules of a loop, and of its readers, give #CYCLE!. That is not always the answer:
//
//   - With iterative calculation, a loop has values.
//   - A loop may be none. Let A1 be =SEQUENCE(C1), and C1 be =A9+2. To read the empty A9, C1 must ask
//     A1 how far it spills, and A1 reads C1. Yet A1 stops at A2, so C1 does not depend on it.
//
// So one more rule, the solution, computes those cells again in a scratch. A user who reads one gets that result.

// solve is the rule of the solution. It gives nil if each #CYCLE! is the answer.
func (b *Book) solve() (x *scratch) {
	b.followEdits()
	b.evaluate(new(progress), b.solution, func() {
		sheets := b.Sheets()
		if b.currentOptions().Iterations == 0 && !slices.ContainsFunc(sheets, (*Sheet).hasSpillerInLoop) {
			return
		}
		x = b.newScratch(nil)
		for _, s := range sheets {
			for _, c := range s.filled.within(everywhere) {
				if !c.formula.IsZero() && isCycle(c.result().Value) {
					x.estimateOf(c)
				}
			}
		}
		x.settle()
	})
	for _, x := range []*scratch{b.solution.Peek(), x} {
		for i := 0; x != nil && i < len(x.order); i++ {
			x.order[i].sheet.touch(x.order[i].at, false)
		}
	}
	return x
}

func (s *Sheet) hasSpillerInLoop() bool {
	return slices.ContainsFunc(s.spillers.within(everywhere), func(c *cell) bool { return isCycle(c.result().Value) })
}

// solved returns what the solution has for a cell whose rule gives #CYCLE!, or nil. Only a user sees that.
func (e *env) solved(c *cell) *estimate {
	if !e.shown {
		return nil
	}
	if x := c.sheet.book.solution.Get(); x != nil {
		return x.cells[c]
	}
	return nil
}
