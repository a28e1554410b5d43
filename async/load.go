package async

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/cells/cells"
)

// A Loader is a cell that holds the [Result] of a slow call. [Load] makes one.
type Loader[T any] struct {
	cells.Cell[Result[T]]

	graph    *cells.Graph
	reloads  *cells.Value[uint64]
	finished *cells.Value[outcome[T]]
}

// An outcome is how a load ended. Loads are numbered from 1.
type outcome[T any] struct {
	load  uint64
	value T // of the last load that succeeded
	err   error
}

// LogValue has package inspect show the error, or the value itself, which may hide a secret.
func (o outcome[T]) LogValue() slog.Value {
	if o.err != nil {
		return slog.AnyValue(o.err)
	}
	return slog.AnyValue(o.value)
}

// Load returns a cell that holds the result of fetch for the current key.
//
// The function key is a rule. At the start, and in the very pulse that changes its
// value, the result is pending. Once that pulse has committed, the context of the
// load before is cancelled, and fetch is called on a new goroutine. What an
// earlier load returns is never shown, even if the key has changed back. The
// context is also cancelled when s is disposed, and the cell then stays as it is.
//
// A panic or [runtime.Goexit] in fetch becomes a [*cells.PanicError] in the
// result. If the graph rejects a result, by a constraint or a panic in a rule,
// that failure goes to [cells.Graph.Report] and becomes the result's error. Only
// if the graph rejects that too does the cell stay pending, until the next load.
//
// The options apply to the cell, so [cells.Equal] compares two Results.
func Load[K, T any](s cells.Scope, key func() K, fetch func(context.Context, K) (T, error), opts ...cells.Option) *Loader[T] {
	const name = "async.Load"
	l := &Loader[T]{
		Cell:    cells.Constant(Result[T]{Err: errors.New(name + ": its arguments were refused")}),
		graph:   graphOf(s, name),
		reloads: cells.NewValue[uint64](s, 0, cells.Named("the Reload of an async.Loader")),
		finished: cells.NewValue(s, outcome[T]{}, cells.Named("the end of an async.Load"),
			cells.Equal(func(a, b outcome[T]) bool { return a.load == b.load })),
	}
	create(s, name, func() {
		current := cells.NewRule(s, key)
		type request struct {
			key     K
			reloads uint64
		}
		latest := countRuns(s, func() request { return request{current.Get(), l.reloads.Get()} },
			func(a, b request) bool { return a.reloads == b.reloads && cells.Same(a.key, b.key) })
		l.Cell = cells.NewRule(s, func() Result[T] {
			last := l.finished.Get()
			if last.load != latest.Get() {
				return Result[T]{Value: last.value, Pending: true}
			}
			return Result[T]{Value: last.value, Err: last.err}
		}, append([]cells.Option{cells.StandsFor(name, fetch)}, opts...)...)
		cells.NewAction(s, func() {
			ctx, k := contextOf(context.Background(), l.graph.RunScope()), current.Peek()
			go l.run(ctx, latest.Get(), func() (T, error) { return fetch(ctx, k) })
		}, cells.Named(name))
	}, notNil("key function", key), notNil("fetch function", fetch))
	return l
}

// Reload loads the current key again, and cancels a load that is running. It is
// a write: it is staged in a transaction, and a rule may not call it.
func (l *Loader[T]) Reload() { l.reloads.Modify(func(n uint64) uint64 { return n + 1 }) }

// Format prints the result with any verb of package fmt.
func (l *Loader[T]) Format(f fmt.State, verb rune) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), l.Get())
}

// run is the goroutine of one load.
func (l *Loader[T]) run(ctx context.Context, load uint64, fetch func() (T, error)) {
	o := outcome[T]{load: load}
	guard(l.Name(), func() { o.value, o.err = fetch() }, func(crash error) {
		if crash != nil {
			o.err = crash
		}
		wanted, err := l.store(ctx, o)
		if err != nil {
			_, again := l.store(ctx, outcome[T]{load: load, err: err})
			l.graph.Report(fmt.Errorf("async.Load: storing the result of %s: %w", l.Name(), errors.Join(err, again)))
		}
		if !wanted {
			l.graph.Report(crash) // no result will show it
		}
	})
}

// store records o, unless its load has been cancelled or has an outcome already.
func (l *Loader[T]) store(ctx context.Context, o outcome[T]) (wanted bool, err error) {
	err = write(ctx, l.graph, func() {
		last := l.finished.Peek()
		if o.err != nil {
			o.value = last.value
		}
		if wanted = last.load != o.load; wanted {
			l.finished.Set(o)
		}
	})
	return wanted, err
}
