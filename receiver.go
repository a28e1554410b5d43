package cells

import (
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/typed"
)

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
	set.hold(b.held.Init(&b.node, rest, set.equal))
	set.refuse(b.Init(&b.node, &b.held, rest))
	set.startSource(&b.node, s, b)
	return r
}

// Get returns the event of this pulse or the rest value, and makes r a source
// of the running rule or action.
func (r *Receiver[T]) Get() T { return r.body.Get() }

// Peek is Get without making r a source.
func (r *Receiver[T]) Peek() T { return r.body.Peek() }

// Set fires r with v, unless v is the rest value. See [Writable].
func (r *Receiver[T]) Set(v T) { r.body.Writer().Set(v) }

// TrySet is Set, but returns the failure.
func (r *Receiver[T]) TrySet(v T) error { return r.body.Writer().TrySet(v) }

// Modify sets r to fn of its staged or current value. See [Writable].
func (r *Receiver[T]) Modify(fn func(T) T) { r.body.Writer().Modify(fn) }

// Name returns what errors call r.
func (r *Receiver[T]) Name() string { return r.body.node.Name() }

func (r *Receiver[T]) engineCell() *engine.Cell { return &r.body.node }
func (r *Receiver[T]) asEvent() typed.Firer[T]  { return &r.body.Event }

type receiverBody[T any] struct {
	node engine.Cell
	held typed.Holder[T]
	typed.Event[T]
}

func (r *receiverBody[T]) Run() bool             { return r.Apply() }
func (r *receiverBody[T]) Holder() engine.Holder { return &r.Event }
func (*receiverBody[T]) Describe() (string, any) { return "receiver", nil }

// An Inbox is a cell that takes any number of events in one pulse. It implements [Cell].
//
// It fires with all that was sent for the pulse, in order, and is empty again in
// the next. Use it in place of a [Receiver] where several actions may send at once.
type Inbox[T any] struct {
	isCell
	body inboxBody[T]
}

// NewInbox returns an empty inbox. The options are [Named] and [OnReaders].
func NewInbox[T any](s Scope, opts ...Option) *Inbox[T] {
	in := new(Inbox[T])
	b := &in.body
	set := settings{flags: engine.Pointers | engine.OwnEquality}
	set.read(opts, optOnReaders)
	b.held.SetEqual(func(a, b []T) bool { return len(a) == 0 && len(b) == 0 })
	set.refuse(b.Init(&b.node, &b.held, nil))
	b.SetJoin(func(all [][]T) []T { return slices.Concat(all...) })
	set.startSource(&b.node, s, b)
	return in
}

// Send adds an event. It is a write, as Set is: outside a transaction it is one,
// and inside one it is staged. Sends never conflict.
func (in *Inbox[T]) Send(v T) {
	b := &in.body
	engine.GraphOf(&b.node).Do(func() error {
		_, err := engine.BeginWrite(&b.node)
		if err == nil {
			engine.Stage(&b.node, engine.Modified)
			typed.Append(&b.Event, v)
		}
		return err
	})
}

// Get returns the events of this pulse, and makes the inbox a source of the running
// rule or action. The caller may keep the slice, and must not change it.
func (in *Inbox[T]) Get() []T { return slices.Clip(in.body.Get()) }

// Peek is Get without making the inbox a source.
func (in *Inbox[T]) Peek() []T { return slices.Clip(in.body.Peek()) }

// Name returns what errors call the inbox.
func (in *Inbox[T]) Name() string { return in.body.node.Name() }

func (in *Inbox[T]) engineCell() *engine.Cell  { return &in.body.node }
func (in *Inbox[T]) asEvent() typed.Firer[[]T] { return &in.body.Event }

type inboxBody[T any] struct{ receiverBody[[]T] }

func (*inboxBody[T]) Describe() (string, any) { return "inbox", nil }
