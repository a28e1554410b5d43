package sheet

import (
	"fmt"
	"iter"
	"slices"

	"github.com/cells/cells/sheet/internal/formula"
)

// evaluation is the state of the cells that are running inside each other.
type evaluation struct {
	depth    int
	sawCycle []*cell // the cells showing #CYCLE! that they have read, the innermost's last
}

// maxNesting is how deep cells run inside each other before prepare takes over.
const maxNesting = 32

// evaluate computes c, and also returns the cells showing #CYCLE! that it read.
func (b *Book) evaluate(c *cell) (v formula.Value, loopReads []*cell) {
	from := len(b.sawCycle)
	b.depth++
	c.running = true
	defer func() {
		b.depth--
		c.running = false
		b.sawCycle = slices.Delete(b.sawCycle, from, len(b.sawCycle))
	}()
	v = c.compute()
	return v, append(loopReads, b.sawCycle[from:]...)
}

// valueAt reads a place. The caller holds the graph, and the head has run.
func (s *Sheet) valueAt(at place) formula.Value {
	if c := s.filled.get(at); c != nil {
		return c.value()
	}
	s.watch(at.area())
	return s.empty.Get()
}

func (c *cell) value() formula.Value {
	b, v := c.sheet.book, cycleValue
	switch {
	case c.planned && c.state != current:
		// This read closes a loop that is too long to run inside itself. The value is
		// known, and the edge can wait for the next pulse, when all its cells have run.
		b.graph.Repeat()
	case c.running:
		c.rule.Get() // the graph takes a rule's read of itself for its previous value
	default:
		if c.state != current && b.depth >= maxNesting {
			b.graph.Untracked(c.prepare)
		}
		v = c.rule.Get()
	}
	if isCycle(v) && b.depth > 0 {
		b.sawCycle = append(b.sawCycle, c)
	}
	return v
}

// prepare runs the cells that c will read, and those that they will, from the
// bottom up and without recursion. It learns what a formula reads by a dry run, so
// it runs nothing on a branch that is not taken.
func (c *cell) prepare() {
	stack := []*cell{c}
	defer func() {
		for _, c := range stack {
			c.planned = false
		}
	}()
	for len(stack) > 0 {
		height := len(stack)
		c := stack[height-1]
		if c.state != current && !c.formula.IsZero() && !c.hasFunc() {
			c.planned = true
			c.formula.Eval(dryEnv{c.sheet, &stack})
		}
		if len(stack) == height {
			if c.state != current {
				c.rule.Peek()
			}
			c.planned, stack = false, stack[:height-1]
		}
	}
}

// liveEnv is what a sheet's formulas read.
type liveEnv Sheet

func (e *liveEnv) Home() string { return e.name }

func (e *liveEnv) Cell(sheet string, row, col int) formula.Value {
	s, err := (*Sheet)(e).named(sheet)
	if err != nil {
		return noSheet(sheet)
	}
	return s.valueAt(placeOf(row, col))
}

func (e *liveEnv) Filled(a formula.Area) iter.Seq[formula.Value] {
	return (*Sheet)(e).valuesIn(a, (*cell).value)
}

func (e *liveEnv) Call(name string, args []formula.Value) formula.Value {
	fn := e.book.functions.Get()[name]
	if fn == nil {
		return formula.ErrorOf(formula.BadName, fmt.Sprintf("there is no function named %s", name))
	}
	values := make([]Value, len(args))
	for i, arg := range args {
		values[i].v = arg
	}
	return guard(name, func() formula.Value { return fn(values...).v })
}

// dryEnv runs nothing new. What it does not know yet it gives as #CYCLE!, after
// which a formula makes only the reads that it would make whatever the value.
type dryEnv struct {
	sheet   *Sheet
	missing *[]*cell
}

func (e dryEnv) Home() string { return e.sheet.name }

func (e dryEnv) Cell(sheet string, row, col int) formula.Value {
	s, err := e.sheet.named(sheet)
	if err != nil {
		return noSheet(sheet)
	}
	if c := s.filled.get(placeOf(row, col)); c != nil {
		return e.value(c)
	}
	return s.empty.Peek()
}

func (e dryEnv) Filled(a formula.Area) iter.Seq[formula.Value] { return e.sheet.valuesIn(a, e.value) }

func (dryEnv) Call(string, []formula.Value) formula.Value { return cycleValue }

func (e dryEnv) value(c *cell) formula.Value {
	if c.state == current && !c.running {
		return c.rule.Peek()
	}
	if c.state != current && !c.planned {
		*e.missing = append(*e.missing, c)
	}
	return cycleValue
}

func (s *Sheet) valuesIn(a formula.Area, value func(*cell) formula.Value) iter.Seq[formula.Value] {
	return func(yield func(formula.Value) bool) {
		target, err := s.named(a.Sheet)
		if err != nil {
			yield(noSheet(a.Sheet))
			return
		}
		for _, c := range target.cellsIn(areaOf(a)) {
			// A Go function may return the empty value.
			if v := value(c); v.Kind != formula.Empty && !yield(v) {
				return
			}
		}
	}
}

func noSheet(name string) formula.Value {
	return formula.ErrorOf(formula.BadRef, fmt.Sprintf("there is no sheet named %q", name))
}
