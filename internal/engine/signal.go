package engine

import "github.com/cells/cells/internal/engine/journal"

// A Signal lets a structure wake just some of its readers, such as those of one
// key. The structure's memory belongs to one rule, its head, whose own value never
// changes. A reader follows the signal for what it has looked at, and so runs
// after the head. The head wakes the signals of what it changes.
//
// A signal never has a turn, and is in no scope.
type Signal struct{ Reader }

// SignalBase has the methods of a [SignalBody] and its [Holder] that have nothing to do.
type SignalBase struct{}

// Run is called only by [Signal.Update].
func (SignalBase) Run() bool { return false }

// Forget does nothing, as the structure keeps the values.
func (SignalBase) Forget() {}

// Undo does nothing, as the structure keeps the values.
func (SignalBase) Undo() {}

// Undoer returns a function that does nothing.
func (SignalBase) Undoer() func() { return func() {} }

// Describe calls it a rule, which is what it looks like from outside.
func (SignalBase) Describe() (string, any) { return "rule", nil }

// Init makes x a signal that lasts as long as its head. The caller holds the graph.
func (x *Signal) Init(s *Scope, head *Cell, body SignalBody) {
	g := GraphAt(s)
	x.Reader.Init(s, body, 0)
	x.Clear(staleness)
	x.SetLevel(0)
	x.SetNumber(g.tree.NextID())
	if head.Spent() {
		return
	}
	x.Rewire([]*Cell{head})
	x.SetLevel(head.Level() + 1)
	if g.journal.Holding() {
		g.journal.Log(journal.Entry{Op: journal.Signal, Cell: &x.Cell})
	}
}

// WhileRead has x dropped once it has no reader, after the actions of a pulse.
func (x *Signal) WhileRead() { x.Watch(nil) }

// Follow makes x a source of the running reader. The caller holds the graph, and has settled the head.
func (x *Signal) Follow() {
	if t := &GraphOf(&x.Cell).track; !t.Expects(&x.Cell) {
		t.Add(&x.Cell)
	}
}

// Wake is for the head, while it runs.
func (x *Signal) Wake() {
	if t := &GraphOf(&x.Cell).tracing; t.tracer != nil {
		t.asked(&x.Cell)
		t.step(&x.Cell, Run, func() bool { return true })
	}
	x.pass()
}

// Update is Wake for a signal that holds a value. It runs the body, which reports whether that has changed.
func (x *Signal) Update() {
	GraphOf(&x.Cell).tracing.asked(&x.Cell)
	if GraphOf(&x.Cell).tracing.bodyOf(&x.Reader).Run() {
		x.pass()
	}
}

func (x *Signal) pass() {
	s := &GraphOf(&x.Cell).sched
	s.journal.SaveValue(&x.Cell)
	s.wake(x.FirstReader())
	if s.revisits.provisional != nil {
		s.revisits.reopen()
	}
}

// Fire is Wake for a signal whose readers take the change for an event.
func (x *Signal) Fire() {
	GraphOf(&x.Cell).sched.noteFiring()
	x.Wake()
}
