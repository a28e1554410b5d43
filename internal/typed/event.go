package typed

import (
	"fmt"
	"reflect"
	"sort"
	"unsafe"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/goroutine"
)

// An Event is what receivers, inboxes and discrete rules add to a Holder. It
// implements engine.EventBody, engine.WritableBody and engine.Holder.
type Event[T any] struct {
	cell *engine.Cell
	*Holder[T]
	rest   T
	staged T
	past   *firings[T]     // nil until it fires in a batch
	join   func(all []T) T // makes one firing of many; nil to take the last
}

// A Firer is an [Event], as code that any cell has sees it. If that named the type
// itself, users would compile all its methods for each type of value and rule.
type Firer[T any] interface {
	Peek() T
	Rest() T
	Missed() []T
}

// firings are those of a batch, which are kept for the actions.
type firings[T any] struct {
	log    engine.Log
	clocks []uint64
	values []T

	joined T   // the result of the last join
	parts  []T // and the stretch of values that it was given
}

// Init makes e the event of c. It says why T could never fire, if so.
func (e *Event[T]) Init(c *engine.Cell, s *Holder[T], rest T) error {
	e.cell, e.Holder, e.rest = c, s, rest
	if unsafe.Sizeof(rest) == 0 {
		return fmt.Errorf("%v has only one value, so it could never fire; use bool", reflect.TypeFor[T]())
	}
	return nil
}

// SetJoin has an action that has missed several firings shown them as one.
func (e *Event[T]) SetJoin(join func(all []T) T) { e.join = join }

// Append adds to the staged write.
func Append[T any](e *Event[[]T], v T) { e.staged = append(e.staged, v) }

// Rest returns the rest value.
func (e *Event[T]) Rest() T { return e.rest }

// Get is that of the cell.
func (e *Event[T]) Get() T {
	me := goroutine.Current()
	return e.show(!engine.ReadAgain(e.cell, me) && engine.Get(e.cell, me), true)
}

// Peek is that of the cell.
func (e *Event[T]) Peek() T { return e.show(engine.Peek(e.cell), false) }

// show completes a read. After a batch, an action is shown what it has missed.
func (e *Event[T]) show(locked, tracked bool) T {
	if locked || e.past == nil {
		return e.read(e.cell, locked)
	}
	missed := e.Missed()
	if len(missed) == 0 {
		return e.value
	}
	if tracked {
		engine.GraphOf(e.cell).SawChanges()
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

// Missed returns the firings in a batch that the running code has yet to be shown. A rule misses none.
func (e *Event[T]) Missed() []T {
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

// Fire stores v. Unless the cell is at rest and stays there, that is a change.
func (e *Event[T]) Fire(v T) bool {
	fires := !e.alike(e.cell, v, e.rest)
	if !fires {
		if !e.cell.Fired() {
			return false
		}
		v = e.rest
	}
	e.Replace(e.cell, v)
	engine.SetFired(e.cell, fires)
	return true
}

// Writer returns that of the cell.
func (e *Event[T]) Writer() Writer[T] { return Writer[T]{e.cell, e.Holder, &e.staged, e} }

// Apply implements engine.WritableBody.
func (e *Event[T]) Apply() bool { return e.Fire(take(&e.staged)) }

// Unstage implements engine.WritableBody.
func (e *Event[T]) Unstage() { take(&e.staged) }

// Restager implements engine.WritableBody.
func (e *Event[T]) Restager() func(engine.Body) { return e.Writer().Restager() }

// Reset implements engine.EventBody.
func (e *Event[T]) Reset() { e.Replace(e.cell, e.rest) }

// Differs is true although a batch ends with the cell at rest, as every firing is a change.
func (*Event[T]) Differs() bool { return true }

// Record implements engine.EventBody.
func (e *Event[T]) Record(clock uint64) {
	if e.past == nil {
		e.past = new(firings[T])
		e.past.log.Keeper = e.past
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
