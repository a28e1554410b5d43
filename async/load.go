package async

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// A Loader is a cell that holds the [Result] of a slow call. [Load] makes one.
type Loader[T any] struct {
	cells.Cell[Result[T]]

	graph    *cells.Graph
	orders   *cells.Value[order[T]]
	finished *cells.Value[outcome[T]]
	asks     *cells.Value[uint64] // counts the calls of Revalidate
	fetches  uint64               // how many have begun; guarded by the graph
}

// A flight is the fetches of one load, which come one at a time. It is guarded by the graph.
type flight[T any] struct {
	ctx      context.Context // ends when another load begins
	load     uint64
	fetch    func() (T, error)
	isLatest func() bool // false if a later load is waiting for a read
	running  bool
	asks     uint64 // as the last fetch began
}

// An order is the latest call of Reload or Set. They are numbered together, from 1.
type order[T any] struct {
	number uint64
	set    uint64 // the number of the last Set
	value  T      // what that gave
}

func (o order[T]) isSet() bool { return o.set != 0 && o.set == o.number }

// lastGood returns the value of the last Set or of last, whichever is newer.
func (o order[T]) lastGood(last outcome[T]) T {
	if o.set > last.order {
		return o.value
	}
	return last.value
}

// LogValue keeps the value, which may hide a secret, from package inspect.
func (o order[T]) LogValue() slog.Value { return slog.Uint64Value(o.number) }

// An outcome is how a load ended. Loads are numbered from 1.
type outcome[T any] struct {
	load  uint64
	fetch uint64 // numbered from 1 too; a load has several if it is revalidated
	order uint64 // the latest when it ended
	value T      // the last good one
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
// The options apply to the cell, so [cells.Equal] compares two Results. With
// [cells.Optional] nothing is fetched until the cell is first read. With [cells.Lazy]
// every load waits for a read, and only that read cancels the load before.
//
// Load is not for writes. A cancelled fetch may still be running when the next
// starts, so two can take effect in either order. Use [Reconcile] for those.
func Load[K, T any](s cells.Scope, key func() K, fetch func(context.Context, K) (T, error), opts ...cells.Option) *Loader[T] {
	const name = "async.Load"
	role := cells.StandsFor(name, site.Here(fetch))
	l := &Loader[T]{
		Cell:  cells.Constant(Result[T]{Err: errors.New(name + ": its arguments were refused")}),
		graph: graphOf(s, name),
		orders: cells.NewValue(s, order[T]{}, cells.Named("the Reload or Set of an async.Loader"),
			cells.Equal(func(a, b order[T]) bool { return a.number == b.number })),
		finished: cells.NewValue(s, outcome[T]{}, cells.Named("the fetch of an async.Load"),
			cells.Equal(func(a, b outcome[T]) bool { return a.fetch == b.fetch })),
		asks: cells.NewValue(s, uint64(0), cells.Named("the Revalidate of an async.Loader")),
	}
	create(s, name, func() {
		var onDemand cells.Option
		putOff := slices.Contains(opts, cells.Lazy()) || slices.Contains(opts, cells.Optional())
		if putOff {
			onDemand = cells.Lazy()
		}
		current := cells.NewRule(s, key, onDemand)
		type request struct {
			key   K
			order uint64
		}
		latest := countRuns(s, func() request { return request{current.Get(), l.orders.Get().number} },
			func(a, b request) bool { return a.order == b.order && cells.Same(a.key, b.key) }, onDemand)
		// The load that Set stands in for, or 0. It is eager, to tie the value to the key of that pulse.
		byHand := cells.NewRule(s, func() uint64 {
			if l.orders.Get().isSet() {
				return latest.Peek()
			}
			return 0
		})

		var begun *flight[T]
		cancel := func() {}
		s.OnDispose(func() { cancel() })
		begin := func(load uint64) { // only actions call it
			if begun != nil && load <= begun.load {
				return
			}
			cancel()
			k := current.Peek()
			ctx, stop := context.WithCancel(context.Background())
			cancel = stop
			begun = &flight[T]{
				ctx: ctx, load: load, asks: l.asks.Peek(),
				fetch:    func() (T, error) { return fetch(ctx, k) },
				isLatest: func() bool { return latest.Peek() == load },
			}
			if load != byHand.Peek() {
				l.start(begun)
			}
		}
		again := cells.NewAction(s, func() {
			if l.asks.Get() > 0 && begun != nil {
				l.revalidate(begun)
			}
		}, cells.Named(name))

		// An action that read latest would wake it. So if that must wait, a read creates the action.
		wanted, follow := latest, latest
		if putOff {
			follow = byHand
			wanted = cells.NewRule(s, func() uint64 {
				adopt(l.Cell, cells.NewAction(l.graph.RunScope(), func() { begin(latest.Peek()) }, cells.Named(name)))
				return latest.Get()
			}, cells.Lazy())
		}
		l.Cell = cells.NewRuleFrom(s, Result[T]{Pending: true}, func(Result[T]) Result[T] {
			load, last := wanted.Get(), l.finished.Get()
			r := Result[T]{Value: l.orders.Get().lastGood(last)}
			if load == last.load {
				r.Err = last.err
			} else {
				r.Pending = load != byHand.Get()
			}
			return r
		}, append([]cells.Option{role}, opts...)...)
		start := cells.NewAction(s, func() { begin(follow.Get()) }, cells.Named(name))
		adopt(l.Cell, l.orders, l.finished, l.asks, again, current, latest, byHand, wanted, start)
	}, notNil("key function", key), notNil("fetch function", fetch))
	return l
}

// Reload loads the current key again, and cancels a load that is running. It is
// a write: it is staged in a transaction, and a rule may not call it.
func (l *Loader[T]) Reload() {
	l.orders.Modify(func(o order[T]) order[T] {
		o.number++
		return o
	})
}

// Revalidate fetches the current key again, after the running fetch if there is one. It cancels nothing,
// and the result is not pending meanwhile, so it suits polling. Any number of calls during one
// fetch lead to one more. If a load is waiting for a read, it does nothing. It is a write, as Reload is.
func (l *Loader[T]) Revalidate() { l.asks.Modify(func(n uint64) uint64 { return n + 1 }) }

// Set makes v the result, with no error and not pending, and cancels a load that
// is running. It stands until the key changes or [Loader.Reload] is called. If the
// key changes in the same pulse, v is the result for the new key, which is not fetched.
//
// It is a write, as Reload is. Several calls of the two in one pulse take effect in order.
func (l *Loader[T]) Set(v T) {
	l.orders.Modify(func(o order[T]) order[T] { return order[T]{o.number + 1, o.number + 1, v} })
}

// Format prints the result with any verb of package fmt.
func (l *Loader[T]) Format(f fmt.State, verb rune) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), l.Get())
}

// revalidate starts another fetch, if one has been asked for and none is running.
func (l *Loader[T]) revalidate(f *flight[T]) {
	if !f.running && f.ctx.Err() == nil && l.asks.Peek() > f.asks && f.isLatest() {
		l.start(f)
	}
}

func (l *Loader[T]) start(f *flight[T]) {
	l.fetches++
	f.running, f.asks = true, l.asks.Peek()
	go l.run(f, outcome[T]{load: f.load, fetch: l.fetches})
}

// run is the goroutine of one fetch.
func (l *Loader[T]) run(f *flight[T], o outcome[T]) {
	ctx := f.ctx
	defer func() {
		l.graph.Report(write(ctx, l.graph, func() {
			f.running = false
			l.revalidate(f)
		}))
	}()
	guard(l.Name(), func() { o.value, o.err = f.fetch() }, func(crash error) {
		if crash != nil {
			o.err = crash
		}
		wanted, err := l.store(ctx, o)
		if err != nil {
			_, again := l.store(ctx, outcome[T]{load: o.load, fetch: o.fetch, err: err})
			l.graph.Report(fmt.Errorf("async.Load: storing the result of %s: %w", l.Name(), errors.Join(err, again)))
		}
		if !wanted {
			l.graph.Report(crash) // no result will show it
		}
	})
}

// store records o, unless its load has been cancelled, or its fetch has an outcome already.
func (l *Loader[T]) store(ctx context.Context, o outcome[T]) (wanted bool, err error) {
	err = write(ctx, l.graph, func() {
		last, ordered := l.finished.Peek(), l.orders.Peek()
		o.order = ordered.number
		if o.err != nil {
			o.value = ordered.lastGood(last)
		}
		wanted = last.fetch != o.fetch
		if wanted {
			l.finished.Set(o)
		}
	})
	return wanted, err
}
