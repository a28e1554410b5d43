package async

import (
	"sync/atomic"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/site"
)

// A Published is a value that can be read without the graph. [Publish] makes one.
type Published[T any] struct{ value atomic.Pointer[T] }

// Publish keeps the result of fn where any goroutine can read it without waiting.
// fn is a rule: it follows what it reads, must not write, and fails the pulse if it
// panics. Every reader shares its result, so nothing may change that afterwards.
//
// The result is published as each transaction finishes, before the writer's call
// returns. Once s is disposed, it stays as it was before the transaction that did so.
func Publish[T any](s cells.Scope, fn func() T) *Published[T] {
	const name = "async.Publish"
	role := cells.StandsFor(name, site.Here(fn))
	p := new(Published[T])
	create(s, name, func() {
		var latest T
		publish := atEnd(s, func() {
			value := latest
			p.value.Store(&value)
		})
		rule := cells.NewRule(s, fn, role)
		observer := cells.Observe(s, rule, func(change cells.Change[T]) {
			latest = change.New
			publish()
		}, cells.Named(name))
		adopt(rule, observer)
	}, notNil("function", fn))
	return p
}

// Load returns the value as of the last finished transaction. It takes no lock and
// allocates nothing. It adds no source, and inside a transaction it gives the value
// from before that. So it gives the zero value until the one that made p has finished.
func (p *Published[T]) Load() T {
	if value := p.value.Load(); value != nil {
		return *value
	}
	var zero T
	return zero
}

// atEnd returns a function for an action of s to call. It has fn called once, when the
// transaction has finished. But not if s is disposed by then, as the action may have
// missed the last pulses. fn must not use the graph, run user code or panic.
func atEnd(s cells.Scope, fn func()) (request func()) {
	g := access.Graph(s)
	var requested, disposed bool
	s.OnDispose(func() { disposed = true })
	end := func() {
		if requested = false; !disposed {
			fn()
		}
	}
	return func() {
		if !requested {
			requested = true
			g.AtEnd(end)
		}
	}
}
