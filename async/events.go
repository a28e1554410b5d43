package async

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"sync"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// ErrOverflow means that the loop over [Events] fell too far behind.
var ErrOverflow = errors.New("async: overflow")

// Events returns every change of c, or every firing of an event cell, in order.
// The value that c starts with is not a change.
//
// It subscribes at the call, not when the loop begins, and never holds up the
// graph: up to bound values wait for the loop. One more ends the subscription,
// and the loop gets those that waited and then an error matching [ErrOverflow].
// When ctx ends or s is disposed, it gets those that waited and no error.
//
// The sequence is for one loop, and leaving that ends the subscription. The loop
// blocks, so inside a transaction it gets only [ErrInTransaction].
func Events[T any](ctx context.Context, s cells.Scope, c cells.Cell[T], bound int) iter.Seq2[T, error] {
	const name = "async.Events"
	role := cells.StandsFor(name, site.Here(nil))
	var own cells.Scope
	q := newQueue[T](bound)
	ok := createContext(ctx, s, name, func(scope cells.Scope) {
		own = scope
		onEnd(ctx, own, func() { q.end(nil) })
		cells.Observe(own, c, func(change cells.Change[T]) {
			if change.First || ctx.Err() != nil || q.push(change.New) {
				return
			}
			q.end(fmt.Errorf("%w: more than %d events of %s were waiting; receive faster, raise the bound, or use Watch",
				ErrOverflow, bound, c.Name()))
			own.Dispose()
		}, cells.Named(name), role)
	}, notNil("cell", c), positive("bound", bound))

	return func(yield func(T, error) bool) {
		var zero T
		if !ok {
			return
		}
		if s.Graph().InTransaction() {
			yield(zero, inTransaction("a loop over "+name))
			return
		}
		defer releaseContext(ctx, own)
		for {
			v, more, err := q.pop()
			if err != nil {
				yield(zero, err)
			}
			if !more || !yield(v, nil) {
				return
			}
		}
	}
}

// A queue is like a buffered channel, but takes memory only for what it holds,
// and can say why it ended.
type queue[T any] struct {
	bound int

	mu      sync.Mutex
	changed sync.Cond
	items   []T
	ended   bool
	cause   error
}

func newQueue[T any](bound int) *queue[T] {
	q := &queue[T]{bound: bound}
	q.changed.L = &q.mu
	return q
}

// push reports whether there was room for v.
func (q *queue[T]) push(v T) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.items) == q.bound {
		return false
	}
	q.items = append(q.items, v)
	q.changed.Signal()
	return true
}

// end closes q. The first cause stands.
func (q *queue[T]) end(cause error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.ended {
		q.ended, q.cause = true, cause
		q.changed.Broadcast()
	}
}

// pop waits for the next item. If there will be none, it returns the cause.
func (q *queue[T]) pop() (v T, ok bool, cause error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.items) == 0 {
		if q.ended {
			return v, false, q.cause
		}
		q.changed.Wait()
	}
	v, q.items[0] = q.items[0], v
	q.items = q.items[1:]
	return v, true, nil
}
