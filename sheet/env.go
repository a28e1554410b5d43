package sheet

import (
	"iter"
	"time"

	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/sheet/internal/formula"
)

// An env is what the formula at one place reads. It implements formula.Env.
// With none of its last three fields set, it reads the rules of the cells.
type env struct {
	sheet   *Sheet
	at      place
	missing *[]task  // this is a dry run
	scratch *scratch // it reads the cells that are computed there
	shown   bool     // it reads as a user would, with loops solved if they can be
}

// reader returns the env for a call of the API. The caller holds the graph, and the head has run.
func (s *Sheet) reader() *env {
	b := s.book
	running := b.engine.Running()
	if b.inner == nil || running == nil || &running.Cell != access.Cell(b.inner) {
		return &env{sheet: s, shown: true}
	}
	// A Go function in a cell reads what a formula there would.
	if b.scratch != nil && b.scratch.depth == b.depth {
		return &env{sheet: s, scratch: b.scratch}
	}
	return &env{sheet: s}
}

func (e *env) result(c *cell) formula.Result {
	switch {
	case e.missing != nil && c.rule != nil:
		return glance(e.missing, c, c.rule, cycleResult)
	case e.scratch != nil && e.scratch.has(c):
		return e.scratch.result(c)
	}
	r := c.result()
	if isCycle(r.Value) {
		if solved := e.solved(c); solved != nil {
			return solved.Result
		}
	}
	return r
}

func (e *env) value(c *cell) formula.Value { return e.result(c).Value }

func (e *env) Home() (sheet string, row, col int) { return e.sheet.name, e.at.row(), e.at.col() }

func (e *env) HasSheet(name string) bool { return e.sheet.book.Sheet(name) != nil }

func (e *env) sheetNamed(name string) *Sheet {
	if name == "" {
		return e.sheet
	}
	return e.sheet.book.Sheet(name)
}

func (e *env) Cell(sheet string, row, col int) formula.Value {
	s, at := e.sheetNamed(sheet), placeOf(row, col)
	if c := e.cellAt(s, at); c != nil {
		return e.value(c)
	}
	if v := e.spilledAt(s, at); v.Kind != formula.Empty {
		return v
	}
	return s.empty.Get()
}

func (e *env) Filled(a formula.Area) iter.Seq[formula.Entry] {
	return e.entries(e.sheetNamed(a.Sheet), areaOf(a))
}

func (e *env) entries(s *Sheet, a area) iter.Seq[formula.Entry] {
	return func(yield func(formula.Entry) bool) {
		filled := e.cellsIn(s, a)
		spilled := e.placesOf(e.claimsOn(s, a))
		for len(filled)+len(spilled) > 0 {
			var at place
			var v formula.Value
			if len(spilled) == 0 || len(filled) > 0 && filled[0].at.byRows() < spilled[0].at.byRows() {
				at, v = filled[0].at, e.value(filled[0])
				filled = filled[1:]
			} else {
				at, v = spilled[0].at, e.spilled(*spilled[0].claim, spilled[0].at)
				spilled = spilled[1:]
			}
			// A Go function may return the empty value.
			if v.Kind != formula.Empty && !yield(formula.Entry{Row: at.row(), Col: at.col(), Value: v}) {
				return
			}
		}
	}
}

func (e *env) LastRow(of formula.Area) int {
	s, a := e.sheetNamed(of.Sheet), areaOf(of)
	s.watch(a)
	last := s.filled.lastRow(a)
	for _, claim := range e.claimsOn(s, a) {
		last = max(last, claim.bottom)
	}
	for _, c := range e.supposedIn(s, a) {
		last = max(last, c.at.row())
	}
	return last
}

func (e *env) Name(sheet, name string) (formula.Formula, bool) {
	return e.sheetNamed(sheet).definition(name)
}

func (e *env) Func(name string) func([]formula.Arg) formula.Value {
	functions := e.sheet.book.functions
	if formula.IsBuiltIn(name) && functions.Peek()[name] == nil {
		return nil // few are ever replaced, so Define then recomputes all, and each formula is spared an edge
	}
	fn := functions.Get()[name]
	if fn != nil && e.missing != nil {
		return func([]formula.Arg) formula.Value { return cycleValue }
	}
	return fn
}

func (e *env) Settings() formula.Settings { return e.sheet.book.currentOptions().settings() }

func (e *env) Now() (time.Time, bool) {
	if clock := e.sheet.book.clock.Get(); clock != nil {
		return clock.Get(), true
	}
	return time.Time{}, false
}

func (e *env) Seed() (uint64, bool) {
	if seed := e.sheet.book.seed.Get(); seed != nil {
		return seed.Get() + e.supposition(), true
	}
	return 0, false
}

func (e *env) FormulaText(sheet string, row, col int) string {
	s, at := e.sheetNamed(sheet), placeOf(row, col)
	s.watch(at.area())
	c := s.filled.get(at)
	if c == nil || !c.isFormula() {
		return ""
	}
	return c.input
}
