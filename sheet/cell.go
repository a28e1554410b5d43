package sheet

import (
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet/internal/formula"
)

// content is what was entered. A constant is parsed again when its rule runs,
// which is seldom, so that it need not be kept.
type content struct {
	input   string
	formula formula.Formula // or a Go function; zero for a constant, unless a locale has read it otherwise
}

func (c *content) isEmpty() bool { return c.input == "" && c.formula.IsZero() }

// isFunc reports whether c is a Go function, which nobody could have typed.
func (c *content) isFunc() bool { return c.input == "" && c.hasFunc() }

// isFormula reports whether c was typed with an "=".
func (c *content) isFormula() bool {
	_, isConstant := c.formula.Constant()
	return !isConstant && !c.formula.IsZero() && !c.hasFunc()
}

func (c *content) hasFunc() bool { return c.formula.Func() != nil }

// same reports whether c is known to equal other. Go functions cannot be compared.
func (c *content) same(other content) bool {
	if c.input != other.input || c.isFunc() || c.hasFunc() != other.hasFunc() {
		return false
	}
	if c.hasFunc() {
		return c.formula.Func()() == other.formula.Func()() // those of SetValue
	}
	if c.formula.LastSize() != other.formula.LastSize() {
		return false
	}
	mine, _ := c.formula.Constant()
	theirs, _ := other.formula.Constant()
	return mine == theirs
}

// constant returns the value of c, unless that is a formula or a Go function.
func (c *content) constant() (formula.Value, bool) {
	if !c.formula.IsZero() {
		return c.formula.Constant()
	}
	v, _, _ := formula.Parse(c.input)
	return v, true
}

// A cell is a filled place. Its rule is dormant until first read, so entering a
// formula costs nothing until then, whatever the order of entry. A constant
// has no rule until something follows it.
type cell struct {
	content
	sheet *Sheet
	at    place
	rule  *cells.Rule[formula.Result]
	progress
}

// cleared is the last value of a cleared cell's rule. It differs from every other,
// so all the readers run, and find the place empty.
var cleared = formula.Result{Value: formula.Value{Text: "cleared"}}

var onCycle = cells.OnCycle(cycleResult)

func (c *cell) edit(next content) {
	g := c.sheet.book.graph
	if assign(g, &c.content, next); c.state != unborn {
		assign(g, &c.state, edited)
		c.rule.Refresh()
	}
	c.ready()
}

// ready is for the head. It gives a formula its rule, which runs at once if the sheet has a listener.
func (c *cell) ready() {
	if _, isConstant := c.formula.Constant(); isConstant || c.formula.IsZero() {
		return
	}
	if c.makeRule(); len(c.sheet.listeners) > 0 {
		c.rule.Activate()
	}
}

func (c *cell) makeRule() {
	if c.rule != nil {
		return
	}
	b := c.sheet.book
	c.rule = cells.NewRule(b.scope, c.run, cells.Optional(), onCycle, b.placed, cells.Named(c.sheet.name+"!"+c.at.String()))
	b.graph.OnUndo(func() {
		if c.state == unborn { // or it has run for a read that stands
			c.rule = nil
		}
	})
}

func (c *cell) dispose() {
	if c.rule != nil {
		c.rule.Dispose()
	}
}

func (s *Sheet) fill(at place, content content) {
	s.blockSpillers(at)
	g, c := s.book.graph, s.vacated[at]
	if c != nil {
		delete(s.vacated, at)
		g.OnUndo(func() { s.vacated[at] = c })
		c.edit(content)
	} else {
		c = &cell{content: content, sheet: s, at: at}
		c.ready()
	}
	s.filled.add(c)
	g.OnUndo(func() { s.filled.remove(at) })
}

func (s *Sheet) clear(c *cell) {
	c.edit(content{})
	s.filled.remove(c.at)
	s.book.graph.OnUndo(func() { s.filled.add(c) })
	if s.book.engine.Batching() {
		s.vacate(c)
	} else if c.state == unborn {
		c.dispose()
	}
}

// vacate keeps the rule of a cleared cell until the batch has ended. If the place is filled
// again it has the same rule, so an action that read it runs only if its value differs.
// A batchmap.Map would not do: these rules wait to be disposed, which is after the batch.
func (s *Sheet) vacate(c *cell) {
	g := s.book.graph
	if s.vacated == nil {
		assign(g, &s.vacated, make(map[place]*cell))
		once(g, "a sheet's cleared cells", s.book.placed, func() {
			for _, c := range s.vacated {
				c.dispose()
			}
			s.vacated = nil
		})
	}
	s.vacated[c.at] = c
	g.OnUndo(func() { delete(s.vacated, c.at) })
}

// run is the rule of c.
func (c *cell) run() formula.Result {
	b := c.sheet.book
	b.head.Get()
	c.sheet.touch(c.at, false)
	var r formula.Result
	loopReads := b.evaluate(&c.progress, c.rule, func() { r = c.compute(&env{sheet: c.sheet, at: c.at}) })
	b.noteLoopReads(c, loopReads)
	switch {
	case c.isEmpty():
		if c.sheet.vacated[c.at] != c {
			c.rule.Dispose()
		}
		return cleared
	case len(loopReads) > 0, isCycle(r.Value):
		return cycleResult
	case r.Spill != nil:
		if last := c.rule.Peek().Spill; r.Spill.Equal(last) {
			r.Spill = last // so that nobody wakes
		}
	}
	return r
}

// locate has the reason of a new error say that it arose in c.
func (c *cell) locate(v formula.Value) formula.Value {
	if isLocated(v) {
		return v
	}
	v.Text = fmt.Sprintf("in %s: %s", c.addressFrom(nil), v.Text)
	return located(v)
}

func (c *cell) compute(e *env) (r formula.Result) {
	v, isConstant := c.constant()
	switch {
	case isConstant:
		r.Value = v
	case c.hasFunc():
		r.Value = guard("the function", c.formula.Func())
	default:
		r = e.placed(c, c.formula.Eval(e))
	}
	r.Value = c.locate(r.Value)
	return r
}

// addressFrom returns the address by which a sheet knows c. For nil, it is the
// shortest that is clear in the whole book.
func (c *cell) addressFrom(s *Sheet) string {
	if s == c.sheet || s == nil && len(c.sheet.book.sheets.Peek()) == 1 {
		return c.at.String()
	}
	return qualify(c.sheet.name, c.at)
}

// guard turns a panic of a user's function into an error value. A failure of the
// graph's own passes through here too, and fails the pulse all the same.
func guard(what string, fn func() formula.Value) (v formula.Value) {
	defer func() {
		if reason := recover(); reason != nil {
			v = formula.ErrorOf(formula.BadValue, fmt.Sprintf("%s panicked: %v", what, reason))
		}
	}()
	return fn()
}
