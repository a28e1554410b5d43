package cells

import (
	"errors"
	"reflect"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/fields"
	"github.com/cells/cells/internal/goroutine"
	"github.com/cells/cells/internal/typed"
)

// A Change is what an observer is told.
type Change[T any] struct {
	// Old is the zero value if First is set, and the rest value for an event.
	Old, New T
	// First marks the report of the value that the cell had at the start.
	First bool
}

// An Observer is an [Action] that follows one cell.
type Observer struct {
	isCell
	node engine.Reader
}

// Observe calls fn once at the start, with First set, and then after each pulse
// that changed c. For a [Receiver], an [Inbox] or a [Discrete] rule it reports each firing
// and nothing else. What fn reads does not become a source, and what it writes
// is staged for the next pulse. The only option is [Named].
func Observe[T any](s Scope, c Cell[T], fn func(Change[T]), opts ...Option) *Observer {
	o := &observerBody[T]{cell: c, fn: fn}
	set := settings{flags: engine.Action}
	set.read(opts, 0)
	set.requireFunc(fn == nil)
	if fields.IsNil(reflect.ValueOf(c)) {
		set.refuse(errors.New("its cell is nil; create that first"))
	} else if e := c.engineCell(); e != nil && engine.GraphOf(e) != engine.GraphAt(scopeOf(s)) {
		set.refuse(engineErrors{}.Foreign(c.Name(), "it"))
	}
	set.startReader(&o.node, s, o)
	return &o.Observer
}

// Dispose stops o for good, even if it is already due to run.
func (o *Observer) Dispose() { engine.Dispose(&o.node) }

// Name returns what errors call o.
func (o *Observer) Name() string { return o.node.Name() }

func (o *Observer) engineCell() *engine.Cell { return &o.node.Cell }

type observerBody[T any] struct {
	engine.NoValue
	Observer
	cell    Cell[T]
	fn      func(Change[T])
	last    T
	started bool
}

func (o *observerBody[T]) Run() bool {
	if e := o.cell.asEvent(); e != nil {
		o.tellFirings(e)
		return false
	}
	change := Change[T]{Old: o.last, New: o.cell.Get(), First: !o.started}
	o.last, o.started = change.New, true
	o.tell(change)
	return false
}

func (o *observerBody[T]) tellFirings(e typed.Firer[T]) {
	missed := e.Missed()
	if len(missed) == 0 {
		if v := o.cell.Get(); o.cell.engineCell().Fired() {
			o.tell(Change[T]{Old: e.Rest(), New: v})
		}
		return
	}
	engine.Get(o.cell.engineCell(), goroutine.Current())
	engine.Each(&o.node, len(missed), func(i int) { o.fn(Change[T]{Old: e.Rest(), New: missed[i]}) })
}

func (o *observerBody[T]) tell(change Change[T]) {
	engine.GraphOf(&o.node.Cell).Untracked(func() { o.fn(change) })
}

func (o *observerBody[T]) Describe() (string, any) { return "observer", o.fn }
