package cells

import (
	"slices"

	"github.com/cells/cells/internal/engine"
)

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
	b.held.equal = func(a, b []T) bool { return len(a) == 0 && len(b) == 0 }
	b.init(&b.node, &b.held, nil, &set)
	b.join = func(all [][]T) []T { return slices.Concat(all...) }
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
			b.staged = append(b.staged, v)
		}
		return err
	})
}

// Get returns the events of this pulse, and makes the inbox a source of the running
// rule or action. The caller may keep the slice, and must not change it.
func (in *Inbox[T]) Get() []T { return slices.Clip(in.body.get()) }

// Peek is Get without making the inbox a source.
func (in *Inbox[T]) Peek() []T { return slices.Clip(in.body.peek()) }

// Name returns what errors call the inbox.
func (in *Inbox[T]) Name() string { return in.body.node.Name() }

func (in *Inbox[T]) engineCell() *engine.Cell { return &in.body.node }
func (in *Inbox[T]) asEvent() *event[[]T]     { return &in.body.event }

type inboxBody[T any] struct{ receiverBody[[]T] }

func (*inboxBody[T]) Describe() (string, any) { return "inbox", nil }
