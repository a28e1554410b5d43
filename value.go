package cells

import "github.com/cells/cells/internal/engine"

// A Value is a cell that holds what it was last set to. It implements [Writable].
type Value[T any] struct {
	isCell
	isLeaf
	cell  engine.Cell
	store store[T]
}

// NewValue returns a cell that holds v. Its options are [Named], [Equal] and [OnReaders].
func NewValue[T any](s Scope, v T, opts ...Option) *Value[T] {
	c := new(Value[T])
	var set settings
	set.read(opts, optsOfAValue)
	c.store.init(&c.cell, v, &set)
	set.startSource(&c.cell, s, (*valueBody[T])(c))
	return c
}

// Get returns the value, and makes v a source of the running rule or action.
func (v *Value[T]) Get() T { return v.store.get(&v.cell) }

// Peek returns the value without making v a source.
func (v *Value[T]) Peek() T { return v.store.read(&v.cell, engine.Peek(&v.cell)) }

// Set writes x. If that is equal to the value held, nothing runs. See [Writable].
func (v *Value[T]) Set(x T) {
	var err error
	switch route := engine.BeginSet(&v.cell); {
	case route == engine.Joined:
		err = v.writer().assign(x)
	case route == engine.Called:
		err = v.writer().trySet(x)
	case v.store.same(v.store.value, x):
		engine.DropSet(&v.cell)
	default:
		v.store.replace(&v.cell, x)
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
		return v.writer().trySet(x)
	case !v.store.update(&v.cell, x):
		engine.DropSet(&v.cell)
		return nil
	}
	return engine.EndSet(&v.cell)
}

// Modify sets v to fn of its staged or current value. See [Writable].
func (v *Value[T]) Modify(fn func(T) T) { v.writer().modify(fn) }

// Name returns what errors call v.
func (v *Value[T]) Name() string { return v.cell.Name() }

func (v *Value[T]) writer() writer[T] { return writer[T]{&v.cell, &v.store, nil, nil} }

func (v *Value[T]) engineCell() *engine.Cell { return &v.cell }
func (*Value[T]) asEvent() *event[T]         { return nil }

// valueBody is a Value as the engine sees it. Each kind of cell has such a twin,
// which keeps the engine's methods out of the API.
type valueBody[T any] Value[T]

func (v *valueBody[T]) writer() writer[T] { return (*Value[T])(v).writer() }

func (v *valueBody[T]) Run() bool                   { return v.store.update(&v.cell, take(v.writer().slot())) }
func (v *valueBody[T]) Apply() bool                 { return v.Run() }
func (v *valueBody[T]) Unstage()                    { take(v.writer().slot()) }
func (v *valueBody[T]) Restager() func(engine.Body) { return v.writer().restager() }
func (v *valueBody[T]) Forget()                     { v.store.forget() }
func (v *valueBody[T]) Store() engine.Store         { return &v.store }
func (*valueBody[T]) Describe() (string, any)       { return "value", nil }
