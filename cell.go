package cells

import (
	"encoding/json"
	"fmt"
	"log/slog"

	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/typed"
	"github.com/cells/cells/internal/walk"
)

func init() {
	access.Scope = func(s any) *engine.Scope {
		scope, _ := s.(Scope)
		return scopeOf(scope)
	}
	access.Cell = func(c any) *engine.Cell { return c.(AnyCell).engineCell() }
	access.Built = func(s any) any { return coreOf(s).built }
	access.Component = func(s any) *engine.Scope { return coreOf(s).scope }
	access.Face = func(c any) any {
		defer func() { _ = recover() }() // a collection that no constructor has made has no cell
		if c, ok := c.(interface{ face() any }); ok {
			return c.face()
		}
		return nil
	}
	access.Handle = func(c *engine.Cell, face any) any { return &handle{cell: c, state: face} }
}

// coreOf returns that of a component, or else the zero one.
func coreOf(s any) core {
	defer func() { _ = recover() }() // a struct may embed a nil pointer to a component
	if c, ok := s.(interface{ component() *Component }); ok {
		return c.component().core
	}
	return core{}
}

// Each kind of cell or scope embeds the marks that tell package walk what it is.
type (
	isCell   = walk.Cell
	isLeaf   = walk.Leaf
	isScope  = walk.Scope
	anyCell  = walk.AnyCell
	anyScope = walk.AnyScope
)

// A handle is an [AnyCell] for a cell that another package has made from the engine's parts.
type handle struct {
	isCell
	cell  *engine.Cell
	state any
}

func (h *handle) Name() string             { return h.cell.Name() }
func (h *handle) engineCell() *engine.Cell { return h.cell }
func (h *handle) face() any                { return h.state }

// An AnyCell is a cell of any kind and type, actions included. Only this
// package makes cells; a type of your own becomes one by embedding one.
type AnyCell interface {
	// Name returns what errors call the cell: the name from [Named], or else
	// its field in a component, or else its kind, number and place in the source.
	Name() string

	// engineCell returns nil for a constant.
	engineCell() *engine.Cell
	// face returns what the cell is to package state, or nil.
	face() any
	anyCell
}

// A Cell is a cell that can be read.
type Cell[T any] interface {
	AnyCell

	// Get returns the current value. Inside a rule, constraint or action, at
	// any call depth, it also makes the cell one of that reader's sources.
	Get() T
	// Peek returns the current value without making the cell a source.
	Peek() T

	// A cell prints, logs and marshals as its value. Each of these is a Get.
	fmt.Stringer
	slog.LogValuer
	json.Marshaler
	// Loading JSON sets a [Value] or a [WritableRule], and leaves other cells alone.
	json.Unmarshaler

	// asEvent returns nil unless it is an event cell.
	asEvent() typed.Firer[T]
}

// A Writable is a cell that can be read and set.
type Writable[T any] interface {
	Cell[T]

	// Set writes a value. Outside a transaction it is a transaction of its
	// own, and a failure goes to the graph's [OnError] handler, or is a panic
	// if there is none. Inside one it is staged for the coming pulse.
	Set(T)
	// TrySet is Set, but returns the failure.
	TrySet(T) error
	// Modify sets the cell to a function of its staged value, if it has one, or
	// else of its current value. What the function reads does not become a source.
	Modify(func(T) T)
}

// Constant returns a cell that always holds v. It belongs to no graph, so any
// may read it. Use it where a component asks for a cell and a fixed value will do.
func Constant[T any](v T) Cell[T] { return &constant[T]{value: v} }

type constant[T any] struct {
	isCell
	value T
}

func (c *constant[T]) Get() T                 { return c.value }
func (c *constant[T]) Peek() T                { return c.value }
func (*constant[T]) Name() string             { return "constant" }
func (*constant[T]) engineCell() *engine.Cell { return nil }
func (*constant[T]) asEvent() typed.Firer[T]  { return nil }

// Values and writable rules are part of a component's state.

func (v *Value[T]) face() any        { return typed.LeafOf(v.writer(), nil) }
func (w *WritableRule[T]) face() any { return typed.LeafOf(w.body.Writer(), &w.body.node) }

func (*constant[T]) face() any { return nil }
func (*Rule[T]) face() any     { return nil }
func (*Discrete[T]) face() any { return nil }
func (*Receiver[T]) face() any { return nil }
func (*Inbox[T]) face() any    { return nil }
func (*Constraint) face() any  { return nil }
func (*Action) face() any      { return nil }
func (*Observer) face() any    { return nil }
