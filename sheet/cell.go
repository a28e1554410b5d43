package sheet

import (
	"fmt"
	"maps"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet/internal/formula"
)

// content is what was entered. A constant is parsed again when its rule runs,
// which is seldom, so that it need not be kept.
type content struct {
	input   string
	formula formula.Formula // or a Go function; zero for a constant
}

func (c *content) isEmpty() bool { return c.input == "" && c.formula.IsZero() }

// isFunc reports whether c is a Go function, which nobody could have typed.
func (c *content) isFunc() bool { return c.input == "" && c.hasFunc() }

func (c *content) hasFunc() bool { return c.formula.Func() != nil }

// same reports whether c is known to equal other. Go functions cannot be compared.
func (c *content) same(other content) bool {
	if c.input != other.input || c.isFunc() || c.hasFunc() != other.hasFunc() {
		return false
	}
	return !c.hasFunc() || c.formula.Func()() == other.formula.Func()() // those of SetValue
}

// A cell is a filled place. Its rule is dormant until first read, so entering a
// formula costs nothing until then, whatever the order of entry.
type cell struct {
	content
	sheet *Sheet
	at    place
	rule  *cells.Rule[formula.Value]
	state cellState

	running bool
	planned bool // it is waiting, in prepare, for the cells that it reads
}

type cellState uint8

const (
	unborn  cellState = iota // its rule has never run
	edited                   // its rule has not run on this content
	current                  // it has, or is running
)

// cleared is the last value of a cleared cell's rule. It differs from every other,
// so all the readers run, and find the place empty.
var cleared = formula.Value{Text: "cleared"}

var onCycle = cells.OnCycle(cycleValue)

// apply is for the head: it gives a place its new content.
func (s *Sheet) apply(at place, next content) {
	c := s.filled.get(at)
	was := c.entered()
	if was.same(next) {
		return
	}
	if !s.inBook {
		s.book.graph.Fail(fmt.Errorf("sheet: cannot edit %s: it is not in its book, as AddSheet was undone", s.name))
		return
	}
	s.book.note(change{s.name, at, was})
	s.ranges.wake(at, c, c == nil || next.isEmpty())
	switch {
	case c == nil:
		s.fill(at, next)
	case next.isEmpty():
		s.clear(c)
	default:
		c.edit(next)
	}
	s.touch(at, next.isFunc())
}

func (c *cell) edit(next content) {
	g := c.sheet.book.graph
	if assign(g, &c.content, next); c.state != unborn {
		assign(g, &c.state, edited)
		c.rule.Refresh()
	}
}

// entered returns the content of c, which may be nil.
func (c *cell) entered() content {
	if c == nil {
		return content{}
	}
	return c.content
}

// replaceInputs is for the head. It leaves alone what is equal already.
func (s *Sheet) replaceInputs(inputs map[place]content) {
	for _, c := range s.filled.within(everywhere) {
		if _, stays := inputs[c.at]; !stays && !c.isFunc() {
			s.apply(c.at, content{})
		}
	}
	for _, at := range slices.Sorted(maps.Keys(inputs)) {
		s.apply(at, inputs[at])
	}
}

// inputs returns all that was entered, but for Go functions.
func (s *Sheet) inputs() map[place]content {
	inputs := make(map[place]content)
	for _, c := range s.filled.within(everywhere) {
		if !c.isFunc() {
			inputs[c.at] = c.content
		}
	}
	return inputs
}

// setInBook is for the head.
func (s *Sheet) setInBook(in bool) {
	if in == s.inBook {
		return
	}
	reverse := leaving
	if !in {
		reverse = joining
		for _, c := range s.filled.within(everywhere) {
			s.apply(c.at, content{})
		}
	}
	s.book.note(change{sheet: s.name, at: reverse})
	assign(s.book.graph, &s.inBook, in)
}

func (s *Sheet) fill(at place, content content) {
	g, c := s.book.graph, s.vacated[at]
	if c != nil {
		delete(s.vacated, at)
		g.OnUndo(func() { s.vacated[at] = c })
		c.edit(content)
	} else {
		c = &cell{content: content, sheet: s, at: at}
		c.rule = cells.NewRule(s.book.scope, c.run, cells.Optional(), onCycle, cells.Named(s.name+"!"+at.String()))
	}
	if len(s.listeners) > 0 {
		c.rule.Activate()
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
		c.rule.Dispose()
	}
}

// vacate keeps the rule of a cleared cell until the batch has ended. If the place is filled
// again it has the same rule, so an action that read it runs only if its value differs.
func (s *Sheet) vacate(c *cell) {
	g := s.book.graph
	if s.vacated == nil {
		assign(g, &s.vacated, make(map[place]*cell))
		once(g, "a sheet's cleared cells", func() {
			for _, c := range s.vacated {
				c.rule.Dispose()
			}
			s.vacated = nil
		})
	}
	s.vacated[c.at] = c
	g.OnUndo(func() { delete(s.vacated, c.at) })
}

// run is the rule of c.
func (c *cell) run() formula.Value {
	b := c.sheet.book
	b.head.Get()
	if c.state != current {
		assign(b.graph, &c.state, current)
	}
	c.sheet.touch(c.at, false)
	v, loopReads := b.evaluate(c)
	b.noteLoopReads(c, loopReads)
	switch {
	case c.isEmpty():
		if c.sheet.vacated[c.at] != c {
			c.rule.Dispose()
		}
		return cleared
	case len(loopReads) > 0, isCycle(v):
		return cycleValue
	case !isLocated(v):
		v.Text = fmt.Sprintf("in %s: %s", c.addressFrom(nil), v.Text)
		return located(v)
	}
	return v
}

func (c *cell) compute() formula.Value {
	switch {
	case c.hasFunc():
		return guard("the function", c.formula.Func())
	case !c.formula.IsZero():
		return c.formula.Eval((*liveEnv)(c.sheet))
	}
	constant, _, _ := formula.Parse(c.input)
	return constant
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
