package async

import (
	"log/slog"

	"github.com/cells/cells"
)

// A relay copies a cell, at the moments that Debounce or Throttle chooses.
type relay[T any] struct {
	output cells.Cell[T]
	passed *cells.Value[*sample[T]] // what output shows; nil while that is the starting value
}

// A sample is one change or firing. Its address tells it from an equal one.
type sample[T any] struct{ value T }

// LogValue has package inspect show the value itself, which may hide a secret.
func (s *sample[T]) LogValue() slog.Value { return slog.AnyValue(s.value) }

// newRelay has offer called, as an action, with each change or firing of input.
func newRelay[T any](s cells.Scope, name string, role cells.Option, input cells.Cell[T], offer func(*sample[T])) relay[T] {
	var started, isState bool // only an event cell has no first report
	start := cells.NewAction(s, func() { started = true })
	observer := cells.Observe(s, input, func(change cells.Change[T]) {
		if change.First {
			isState = true
		} else {
			offer(&sample[T]{change.New})
		}
	}, cells.Named(name))

	passed := cells.NewValue[*sample[T]](s, nil, timerOf(name))
	shown := cells.NewRuleFrom(s, nil, func(prev *sample[T]) *sample[T] {
		switch latest := passed.Get(); {
		case latest != nil:
			return latest
		case started:
			return prev
		}
		// Until the first commit a Set of input gives a starting value, so follow it.
		return &sample[T]{input.Get()}
	})
	output := cells.NewRule(s, func() T { return shown.Get().value }, role,
		cells.Equal(func(a, b T) bool { return isState && cells.Same(a, b) }))
	adopt(output, start, observer, passed, shown)
	return relay[T]{output, passed}
}
