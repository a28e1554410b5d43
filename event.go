package cells

import (
	"fmt"
	"reflect"
	"sort"
	"unsafe"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/goroutine"
)

// An event is what receivers, inboxes and discrete rules add to a store. It
// implements engine.EventBody, engine.WritableBody and engine.Store.
type event[T any] struct {
	cell *engine.Cell
	*store[T]
	rest   T
	staged T
	past   *firings[T]     // nil until it fires in a batch
	join   func(all []T) T // makes one firing of many; nil to take the last
}

// firings are those of a batch, which are kept for the actions.
type firings[T any] struct {
	log    engine.Log
	clocks []uint64
	values []T

	joined T   // the result of the last join
	parts  []T // and the stretch of values that it was given
}

func (e *event[T]) init(c *engine.Cell, s *store[T], rest T, set *settings) {
	e.cell, e.store, e.rest = c, s, rest
	if unsafe.Sizeof(rest) == 0 {
		set.refuse(fmt.Errorf("%v has only one value, so it could never fire; use bool", reflect.TypeFor[T]()))
	}
}

func (e *event[T]) get() T {
	me := goroutine.Current()
	return e.show(!engine.ReadAgain(e.cell, me) && engine.Get(e.cell, me), true)
}

func (e *event[T]) peek() T { return e.show(engine.Peek(e.cell), false) }

// show completes a read. After a batch, an action is shown what it has missed.
func (e *event[T]) show(locked, tracked bool) T {
	if locked || e.past == nil {
		return e.read(e.cell, locked)
	}
	missed := e.missed()
	if len(missed) == 0 {
		return e.value
	}
	if tracked {
		engine.GraphOf(e.cell).SawNews()
	}
	if e.join != nil {
		f := e.past
		if len(f.parts) != len(missed) || &f.parts[0] != &missed[0] {
			f.joined, f.parts = e.join(missed), missed
		}
		return f.joined
	}
	return missed[len(missed)-1]
}

// missed returns the firings in a batch that the running code has yet to be shown. A rule misses none.
func (e *event[T]) missed() []T {
	if e.past == nil {
		return nil
	}
	window, isRule := engine.GraphOf(e.cell).Window()
	if isRule {
		return nil
	}
	upTo := func(clock uint64) int {
		return sort.Search(len(e.past.clocks), func(i int) bool { return e.past.clocks[i] > clock })
	}
	return e.past.values[upTo(window.After):upTo(window.Until)]
}

// fire stores v. Unless the cell is at rest and stays there, that is a change.
func (e *event[T]) fire(v T) bool {
	fires := !e.alike(e.cell, v, e.rest)
	if !fires {
		if !e.cell.Fired() {
			return false
		}
		v = e.rest
	}
	e.replace(e.cell, v)
	engine.SetFired(e.cell, fires)
	return true
}

func (e *event[T]) writer() writer[T] { return writer[T]{e.cell, e.store, &e.staged, e} }

func (e *event[T]) Apply() bool                 { return e.fire(take(&e.staged)) }
func (e *event[T]) Unstage()                    { take(&e.staged) }
func (e *event[T]) Restager() func(engine.Body) { return e.writer().restager() }
func (e *event[T]) Reset()                      { e.replace(e.cell, e.rest) }

// Differs is true although a batch ends with the cell at rest, as every firing is a change.
func (*event[T]) Differs() bool { return true }

func (e *event[T]) Record(clock uint64) {
	if e.past == nil {
		e.past = new(firings[T])
		e.past.log.Owner = e.past
	}
	g, f := engine.GraphOf(e.cell), e.past
	if n := len(f.clocks); n > 0 && f.clocks[n-1] == clock { // a read made it fire, and then a write
		return
	}
	g.Extend(&f.log, len(f.values))
	f.clocks, f.values = append(f.clocks, clock), append(f.values, e.value)
}

func (f *firings[T]) Rewind(n int) {
	clear(f.values[n:])
	f.joined, f.parts = *new(T), nil
	f.clocks, f.values = f.clocks[:n], f.values[:n]
}

func (f *firings[T]) Expire() {
	if f.Rewind(0); cap(f.values) > 1024 {
		f.clocks, f.values = nil, nil
	}
}
