package cells

import "github.com/cells/cells/internal/engine"

// A Receiver is a cell that takes events from outside. It implements [Writable].
//
// Set to anything but its rest value, it fires: it holds that value for one
// pulse, and goes back to rest in the next. Each firing is a change, even with
// the value of the last, and so is each reset. Code outside a transaction sees
// it at rest.
type Receiver[T any] struct {
	isCell
	body receiverBody[T]
}

// NewReceiver returns a receiver with the given rest value. T must have more
// than one value: use bool, not struct{}. The options are [Named], [Equal] and [OnReaders].
func NewReceiver[T any](s Scope, rest T, opts ...Option) *Receiver[T] {
	r := new(Receiver[T])
	b := &r.body
	var set settings
	set.read(opts, optsOfAValue)
	b.held.init(&b.node, rest, &set)
	b.init(&b.node, &b.held, rest, &set)
	set.startSource(&b.node, s, b)
	return r
}

// Get returns the event of this pulse or the rest value, and makes r a source
// of the running rule or action.
func (r *Receiver[T]) Get() T { return r.body.get() }

// Peek is Get without making r a source.
func (r *Receiver[T]) Peek() T { return r.body.peek() }

// Set fires r with v, unless v is the rest value. See [Writable].
func (r *Receiver[T]) Set(v T) { r.body.writer().set(v) }

// TrySet is Set, but returns the failure.
func (r *Receiver[T]) TrySet(v T) error { return r.body.writer().trySet(v) }

// Modify sets r to fn of its staged or current value. See [Writable].
func (r *Receiver[T]) Modify(fn func(T) T) { r.body.writer().modify(fn) }

// Name returns what errors call r.
func (r *Receiver[T]) Name() string { return r.body.node.Name() }

func (r *Receiver[T]) engineCell() *engine.Cell { return &r.body.node }
func (r *Receiver[T]) asEvent() *event[T]       { return &r.body.event }

type receiverBody[T any] struct {
	node engine.Cell
	held store[T]
	event[T]
}

func (r *receiverBody[T]) Run() bool             { return r.Apply() }
func (r *receiverBody[T]) Forget()               { r.forget() }
func (r *receiverBody[T]) Store() engine.Store   { return &r.event }
func (*receiverBody[T]) Describe() (string, any) { return "receiver", nil }
