package cells

import (
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/typed"
)

// A Discrete is a rule whose results are events. It implements [Writable].
//
// When it computes, or is set to, anything but its rest value, it fires as a
// [Receiver] does: it holds that value for one pulse, and goes back to rest in
// the next unless it fires again.
type Discrete[T any] struct {
	isCell
	body discreteBody[T]
}

// NewDiscrete returns a discrete rule with the given rest value. T must have more
// than one value: use bool, not struct{}. The options are [Named], [Equal], [OnReaders] and [Optional].
func NewDiscrete[T any](s Scope, rest T, fn func() T, opts ...Option) *Discrete[T] {
	d := new(Discrete[T])
	r := &d.body.rule
	r.fn = fn
	var set settings
	set.read(opts, optsOfAValue|optOptional)
	set.requireFunc(fn == nil)
	set.refuse(d.body.Init(&r.node.Cell, &r.held, rest))
	r.start(s, &d.body, rest, &set)
	return d
}

// Get returns the event of this pulse or the rest value, and makes d a source
// of the running rule or action.
func (d *Discrete[T]) Get() T { return d.body.Get() }

// Peek is Get without making d a source.
func (d *Discrete[T]) Peek() T { return d.body.Peek() }

// Set fires d with v in place of what the rule would compute. See [Writable].
func (d *Discrete[T]) Set(v T) { d.body.Writer().Set(v) }

// TrySet is Set, but returns the failure.
func (d *Discrete[T]) TrySet(v T) error { return d.body.Writer().TrySet(v) }

// Modify sets d to fn of its staged or current value. See [Writable].
func (d *Discrete[T]) Modify(fn func(T) T) { d.body.Writer().Modify(fn) }

// Activate starts an [Optional] rule that is still dormant.
func (d *Discrete[T]) Activate() { d.body.rule.Activate() }

// Refresh runs the rule again though no source has changed. It is staged like a write.
func (d *Discrete[T]) Refresh() { d.body.rule.Refresh() }

// Dispose stops d for good. It stays at rest, and can no longer be set.
func (d *Discrete[T]) Dispose() { d.body.rule.Dispose() }

// Name returns what errors call d.
func (d *Discrete[T]) Name() string { return d.body.rule.Name() }

func (d *Discrete[T]) engineCell() *engine.Cell { return d.body.rule.engineCell() }
func (d *Discrete[T]) asEvent() typed.Firer[T]  { return &d.body.Event }

type discreteBody[T any] struct {
	rule Rule[T]
	typed.Event[T]
}

func (d *discreteBody[T]) Run() bool {
	v := d.rule.fn()
	return !d.rule.node.Discarded() && d.Fire(v)
}

func (d *discreteBody[T]) Holder() engine.Holder   { return &d.Event }
func (d *discreteBody[T]) Describe() (string, any) { return "discrete rule", d.rule.fn }
