package engine

import "unsafe"

// A Signal lets a structure wake just some of its readers, such as those of one
// key. The structure's memory belongs to one rule, the owner, whose own value never
// changes. A reader follows the signal for what it has looked at, and so runs
// after the owner. The owner wakes the signals of what it changes.
//
// A signal never has a turn, and is in no scope.
type Signal struct{ Reader }

// A SignalBody is what a structure makes of a signal. Embed [SignalBase] in it.
type SignalBody interface {
	Body
	// Drop says that the last reader has gone. The structure must forget the signal.
	Drop()
}

// SignalBase has the methods of a [SignalBody] and its [Store] that have nothing to do.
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

func (r *Reader) asSignal() *Signal { return (*Signal)(unsafe.Pointer(r)) }

// Init makes x a signal that lasts as long as its owner. The caller holds the graph.
func (x *Signal) Init(s *Scope, owner *Cell, body SignalBody) {
	g := s.graph
	x.init(s, body, reader)
	x.first.reader, x.slot, x.id = &x.Reader, noSlot, g.life.nextID()
	if owner.spent() {
		return
	}
	x.first.link(owner)
	x.level = owner.level + 1
	if g.journal.holding {
		g.journal.log(entry{op: opSignal, cell: &x.Cell})
	}
}

// WhileRead has x dropped once it has no reader, after the actions of a pulse.
func (x *Signal) WhileRead() {
	x.flags |= watched
	x.notice()
}

func (x *Signal) dropIfUnread() {
	if x.readers == nil {
		x.first.unlink()
		x.body.(SignalBody).Drop()
	}
}

// Follow makes x a source of the running reader. The caller holds the graph, and has settled the owner.
func (x *Signal) Follow() {
	if t := &x.graph.track; t.cursor != nil && t.cursor.source == &x.Cell {
		t.cursor = t.cursor.next
	} else {
		t.add(&x.Cell)
	}
}

// Wake is for the owner, while it runs.
func (x *Signal) Wake() {
	if t := &x.graph.tracing; t.tracer != nil {
		t.asked(&x.Cell)
		t.step(&x.Cell, Run, func() bool { return true })
	}
	x.pass()
}

// Update is Wake for a signal that holds a value. It runs the body, which reports whether that has changed.
func (x *Signal) Update() {
	x.graph.tracing.asked(&x.Cell)
	if x.graph.tracing.bodyOf(&x.Reader).Run() {
		x.pass()
	}
}

func (x *Signal) pass() {
	s := &x.graph.sched
	s.journal.saveValue(&x.Cell)
	s.wake(x.readers)
	if s.revisits.provisional != nil {
		s.revisits.reopen()
	}
}

// Fire is Wake for a signal whose readers take the change for an event.
func (x *Signal) Fire() {
	x.graph.sched.firing = true
	x.Wake()
}
