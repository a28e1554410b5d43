package core

import (
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
)

// A hub is the part of a collection that is in the graph. The contents are plain
// memory, which only the head changes, and which is put back if the pulse is undone.
// Readers follow signals, and the head wakes just those that a change concerns.
type hub struct {
	graph *engine.Graph
	head  engine.Head
	whole *engine.Cell // what the collection is called after: its edits if it has any, and else the head
}

// A Role says what a view is called while it has no name.
type Role struct {
	Kind string
	Func any // where the user's function is, or else the call
}

// newHub returns the hub of a view. Its head is to call update, and start must follow.
func newHub(s cells.Scope, r Role, face any, size func() int, update func()) *hub {
	scope := access.Scope(s)
	h := &hub{graph: engine.GraphAt(scope)}
	h.head.Init(scope, &headBody{update: update, census: census{size}})
	h.head.Label("", &engine.Role{Kind: r.Kind, Func: r.Func, Face: face})
	h.whole = &h.head.Cell
	return h
}

// An editor is the queue of edits of a collection. Each edit says what package inspect is to show of it.
type editor[E fmt.Stringer] struct{ engine.Edits[E] }

// start returns the hub of a collection whose head calls apply for each edit, and then publish.
func (e *editor[E]) start(s cells.Scope, kind string, size func() int, apply func(*E), publish func()) *hub {
	h := newHub(s, Role{}, nil, size, func() {
		e.Take(apply)
		publish()
	})
	e.Init(access.Scope(s))
	e.Label("", &engine.Role{Kind: kind})
	e.Show = func(ready []E) any {
		switch len(ready) {
		case 0:
			return &census{size}
		case 1:
			return text(ready[0].String())
		}
		return text(fmt.Sprintf("%v, and %d more", ready[0], len(ready)-1))
	}
	h.whole = &e.Cell
	h.head.Label("", &engine.Role{Whole: h.whole})
	h.head.Start(h.whole)
	return h
}

// stage makes an edit, as Set makes a write.
func (e *editor[E]) stage(edit E) {
	if err := e.Add(edit); err != nil {
		engine.GraphOf(&e.Cell).Failed(err)
	}
}

// anchor returns that of a collection, which is face to package state.
func (h *hub) anchor(face any) cells.AnyCell { return access.Handle(h.whole, face).(cells.AnyCell) }

// construct runs the body of a constructor as one transaction, unless the caller is in one.
func construct(s cells.Scope, create func()) {
	engine.Construct(access.Scope(s), func() error {
		create()
		return nil
	})
}

// A constant is the body of a cell whose value is kept elsewhere.
type constant struct{ engine.SignalBase }

func (constant) Differs() bool { return true }
func (constant) Any() any      { return text("") }

type headBody struct {
	constant
	update func()
	census census
}

func (b *headBody) Run() bool {
	b.update()
	return false
}

func (b *headBody) Holder() engine.Holder { return b }
func (b *headBody) Any() any              { return &b.census }

// A census is what package inspect shows of a collection.
type census struct{ size func() int }

func (c *census) String() string { return fmt.Sprint("length ", c.size()) }

// A text is shown by package inspect as it is.
type text string

func (t text) String() string { return string(t) }
