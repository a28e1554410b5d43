package sheet

import (
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet/internal/formula"
)

// evaluation is the state of the tasks that are running inside each other.
type evaluation struct {
	depth    int
	inner    cells.AnyCell // the rule of the innermost
	scratch  *scratch      // that is being computed, if any
	sawCycle []*cell       // the cells showing #CYCLE! that they have read, the innermost's last
}

// A task is a cell, or a rule that sums up some for the formulas that read them all.
type task interface {
	status() *progress
	// rehearse is a dry run. It lists the tasks that it would read, and that have yet to run.
	rehearse(missing *[]task)
	// settle runs its rule.
	settle()
}

type progress struct {
	state   taskState
	running bool
	planned bool // it is waiting, in prepare, for the tasks that it reads
}

func (p *progress) status() *progress { return p }

type taskState uint8

const (
	unborn  taskState = iota // its rule has never run
	edited                   // its rule has not run on this content
	current                  // it has, or is running
)

// maxNesting is how deep tasks run inside each other before prepare takes over.
const maxNesting = 32

// evaluate is for the rule of a task. It calls compute, and returns the cells showing #CYCLE! that that has read.
func (b *Book) evaluate(p *progress, rule cells.AnyCell, compute func()) (loopReads []*cell) {
	if p.state != current {
		assign(b.graph, &p.state, current)
	}
	from, outer := len(b.sawCycle), b.inner
	b.depth++
	b.inner, p.running = rule, true
	defer func() {
		b.depth--
		b.inner, p.running = outer, false
		b.sawCycle = slices.Delete(b.sawCycle, from, len(b.sawCycle))
	}()
	compute()
	return append(loopReads, b.sawCycle[from:]...)
}

// await reads the rule of a task. It gives inLoop if that is waiting for the reader.
func await[T any](b *Book, t task, rule *cells.Rule[T], inLoop T) T {
	switch p := t.status(); {
	case p.planned && p.state != current:
		// This read closes a loop that is too long to run inside itself. The value is
		// known, and the edge can wait for the next pulse, when all its cells have run.
		b.graph.Repeat()
		return inLoop
	case p.running:
		rule.Get() // the graph takes a rule's read of itself for its previous value
		return inLoop
	case p.state != current && b.depth >= maxNesting:
		b.graph.Untracked(func() { prepare(t) })
	}
	return rule.Get()
}

// glance is await for a dry run, which runs nothing new. What it does not know yet it gives as inLoop,
// after which a formula makes only the reads that it would make whatever the value.
func glance[T any](missing *[]task, t task, rule *cells.Rule[T], inLoop T) T {
	switch p := t.status(); {
	case p.state == current && !p.running:
		return rule.Peek()
	case p.state != current && !p.planned:
		*missing = append(*missing, t)
	}
	return inLoop
}

// prepare runs the tasks that t will read, and those that they will, from the
// bottom up and without recursion. It learns what each reads by a dry run, so
// it runs nothing on a branch that is not taken.
func prepare(t task) {
	stack := []task{t}
	defer func() {
		for _, t := range stack {
			t.status().planned = false
		}
	}()
	for len(stack) > 0 {
		height := len(stack)
		t := stack[height-1]
		p := t.status()
		if p.state != current {
			p.planned = true
			t.rehearse(&stack)
		}
		if len(stack) == height {
			if p.state != current {
				t.settle()
			}
			p.planned, stack = false, stack[:height-1]
		}
	}
}

// result is what a formula reads in c. The caller holds the graph, and the head has run.
func (c *cell) result() formula.Result {
	b := c.sheet.book
	if c.rule == nil {
		if !b.engine.IsTracking() || b.edits.Scope().Disposed() {
			return c.compute(nil)
		}
		c.makeRule()
	}
	if c.state == unborn && b.edits.Scope().Disposed() {
		return formula.Result{Value: c.locate(formula.ErrorOf(formula.BadValue, "the book was disposed before this cell was first read"))}
	}
	r := await(b, c, c.rule, cycleResult)
	if isCycle(r.Value) && b.depth > 0 {
		b.sawCycle = append(b.sawCycle, c)
	}
	return r
}

func (c *cell) rehearse(missing *[]task) {
	if c.isFormula() {
		c.compute(&env{sheet: c.sheet, at: c.at, missing: missing})
	}
}

func (c *cell) settle() { c.rule.Peek() }
