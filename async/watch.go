package async

import (
	"context"
	"sync"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// Watch returns a channel that holds the latest value of c: the one it starts
// with, and then each change. For an event cell it holds the latest firing.
//
// A value that has not been received is replaced by the next, so a slow receiver
// never holds up the graph. Use [Events] to miss none. The channel is closed when
// ctx ends or s is disposed, and a value left in it can still be received.
func Watch[T any](ctx context.Context, s cells.Scope, c cells.Cell[T]) <-chan T {
	const name = "async.Watch"
	role := cells.StandsFor(name, site.Here(nil))
	latest := &latestChan[T]{ch: make(chan T, 1)}
	ok := createContext(ctx, s, name, func(own cells.Scope) {
		onEnd(ctx, own, latest.close)
		cells.Observe(own, c, func(change cells.Change[T]) {
			if ctx.Err() == nil {
				latest.replace(change.New)
			}
		}, cells.Named(name), role)
	}, notNil("cell", c))
	if !ok {
		latest.close()
	}
	return latest.ch
}

// A latestChan is a channel of one value, which any goroutine may close.
type latestChan[T any] struct {
	mu     sync.Mutex
	ch     chan T
	closed bool
}

func (l *latestChan[T]) replace(v T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return
	}
	select {
	case <-l.ch:
	default:
	}
	l.ch <- v
}

func (l *latestChan[T]) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.closed {
		l.closed = true
		close(l.ch)
	}
}
