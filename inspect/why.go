package inspect

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
)

// An Event is what happened to a cell.
type Event string

// The events.
const (
	Set   Event = "set"   // it was written
	Ran   Event = "ran"   // its function ran, or it took its fallback
	Reset Event = "reset" // it had fired, and went back to rest
)

var events = map[engine.Step]Event{engine.Set: Set, engine.Run: Ran, engine.FallBack: Ran, engine.Reset: Reset}

// A Step is one link of a [Chain].
type Step struct {
	Transaction uint64
	Cell        string
	Event       Event
	Changed     bool
	Old, New    string   // the values as text, cut short; empty for a timer, or a cell that has none
	File        string   // the user's code: its function, or the call that set it or made it; empty if unknown
	Line        int      // in File
	Also        []string // up to 8 more cells that would have caused it, beside that of the step before
}

// String gives the step as a line, such as "Order.Total (order.go:31) ran: 60 -> 80".
func (s Step) String() string {
	text := s.Cell
	if at := "(" + place(s.File, s.Line) + ")"; s.File != "" && !strings.Contains(text, at) { // a nameless cell has it already
		text += " " + at
	}
	if s.Event == Set && s.Old+s.New == "" && strings.HasPrefix(s.Cell, access.TimerOf) {
		return text + " went off"
	}
	switch text += " " + string(s.Event); {
	case s.Changed && s.Old+s.New != "":
		text += fmt.Sprintf(": %s -> %s", s.Old, s.New)
	case s.New != "":
		text += ": still " + s.New
	}
	if len(s.Also) > 0 {
		text += fmt.Sprintf(" (also for %s)", strings.Join(s.Also, ", "))
	}
	return text
}

func place(file string, line int) string {
	if file == "" {
		return ""
	}
	return fmt.Sprintf("%s:%d", path.Base(file), line)
}

// A Chain is a list of steps, each caused by the one before.
type Chain []Step

// String gives a line for each step.
func (c Chain) String() string {
	if len(c) == 0 {
		return "nothing recorded"
	}
	lines := make([]string, len(c))
	for i, s := range c {
		lines[i] = s.String()
	}
	return strings.Join(lines, "\n")
}

// Why returns the changes that led from a write to the last run or write of c, through
// actions and their writes too. Inside a rule or action, it tells that cell why it is
// running. Work that was undone does not count, and the parts of collections,
// timers and sheets are left out, but for those that stand for one key or begin the chain.
//
// A chain starts with a run if that was the cell's first, was asked for by Refresh or
// Poll, or has a cause that is no longer in the record. If the record has nothing of
// c, the chain is empty.
func (r *Recorder) Why(c cells.AnyCell) (chain Chain) {
	r.look(func() {
		steps := r.tape.chain(cellOf(c))
		for i, e := range steps {
			chain = append(chain, r.tape.step(e, i == len(steps)-1))
		}
	})
	return chain
}

func (t *tape) chain(c *engine.Cell) (steps []*event) {
	h := t.cells[c]
	if h == nil {
		return nil
	}
	for e := t.event(h.answer); e != nil; e = t.event(e.causes[0]) {
		if e.cell == c || e.causes == nil || isTelling(e.cell) {
			steps = append(steps, e)
		}
		if e.causes == nil {
			break
		}
	}
	slices.Reverse(steps)
	return steps
}

// step needs the graph frozen. A cell that only passed on a Refresh has no value worth showing.
func (t *tape) step(e *event, isLast bool) Step {
	s := Step{Transaction: e.transaction, Cell: nameOf(e.cell), Event: events[e.step], Changed: e.changed}
	switch e.step {
	case engine.Set:
		s.File, s.Line = e.site.position(e.cell)
	case engine.Run, engine.FallBack:
		s.File, s.Line = placeOf(e.cell)
	}
	if e.cell.HasValue() && (e.changed || isLast) && !isTimer(e.cell) {
		s.Old, s.New = describe(e.old), describe(e.new)
	}
	for _, number := range e.causes[min(1, len(e.causes)):] {
		if cause := t.event(number); cause != nil && isTelling(cause.cell) {
			s.Also = append(s.Also, nameOf(cause.cell))
		}
	}
	return s
}
