package cells

import (
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/typed"
)

// A Value is a cell that holds what it was last set to. It implements [Writable].
type Value[T any] struct {
	isCell
	isLeaf
	cell engine.Cell
	held typed.Holder[T]
}

// NewValue returns a cell that holds v. Its options are [Named], [Equal] and [OnReaders].
func NewValue[T any](s Scope, v T, opts ...Option) *Value[T] {
	c := new(Value[T])
	var set settings
	set.read(opts, optsOfAValue)
	set.hold(c.held.Init(&c.cell, v, set.equal))
	set.startSource(&c.cell, s, (*valueBody[T])(c))
	return c
}

// Get returns the value, and makes v a source of the running rule or action.
func (v *Value[T]) Get() T { return v.held.Get(&v.cell) }

// Peek returns the value without making v a source.
func (v *Value[T]) Peek() T { return v.held.Peek(&v.cell) }

// Set writes x. If that is equal to the value held, nothing runs. See [Writable].
func (v *Value[T]) Set(x T) {
	var err error
	switch route := engine.BeginSet(&v.cell); {
	case route == engine.Joined:
		err = v.writer().Assign(x)
	case route == engine.Called:
		err = v.writer().TrySet(x)
	case v.held.Same(v.held.Value(), x):
		engine.DropSet(&v.cell)
	default:
		v.held.Replace(&v.cell, x)
		err = engine.EndSet(&v.cell)
	}
	if err != nil {
		engine.GraphOf(&v.cell).Failed(err)
	}
}

// TrySet is Set, but returns the failure.
func (v *Value[T]) TrySet(x T) error {
	switch {
	case engine.BeginSet(&v.cell) != engine.Alone:
		return v.writer().TrySet(x)
	case !v.held.Update(&v.cell, x):
		engine.DropSet(&v.cell)
		return nil
	}
	return engine.EndSet(&v.cell)
}

// Modify sets v to fn of its staged or current value. See [Writable].
func (v *Value[T]) Modify(fn func(T) T) { v.writer().Modify(fn) }

// Name returns what errors call v.
func (v *Value[T]) Name() string { return v.cell.Name() }

func (v *Value[T]) writer() typed.Writer[T] { return typed.WriterOf(&v.cell, &v.held, nil) }

func (v *Value[T]) engineCell() *engine.Cell { return &v.cell }
func (*Value[T]) asEvent() typed.Firer[T]    { return nil }

// valueBody is a Value as the engine sees it. Each kind of cell has such a twin,
// which keeps the engine's methods out of the API.
type valueBody[T any] Value[T]

func (v *valueBody[T]) Writer() typed.Writer[T] { return (*Value[T])(v).writer() }

func (v *valueBody[T]) Run() bool                   { return v.Writer().Apply() }
func (v *valueBody[T]) Apply() bool                 { return v.Run() }
func (v *valueBody[T]) Unstage()                    { v.Writer().Unstage() }
func (v *valueBody[T]) Restager() func(engine.Body) { return v.Writer().Restager() }
func (v *valueBody[T]) Forget()                     { v.held.Forget() }
func (v *valueBody[T]) Holder() engine.Holder       { return &v.held }
func (*valueBody[T]) Describe() (string, any)       { return "value", nil }

// The compiler inlines the engine's small functions into a user's instantiations only if it has done so in this package too.
var _ = NewValue[int]
