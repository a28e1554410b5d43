package async

import (
	"cmp"
	"fmt"
	"reflect"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/batchmap"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/site"
	"github.com/cells/cells/internal/walk"
)

// create runs the build of the exported function called name, as one transaction
// or as part of the open one. If any of the faults is not nil it fails with that
// instead.
func create(s cells.Scope, name string, build func(), faults ...error) {
	g := graphOf(s, name)
	if fault := cmp.Or(faults...); fault != nil {
		g.Fail(fmt.Errorf("%s: %w", name, fault))
		return
	}
	// Even in an action it takes an Update to have scopes and clean-ups undone by a failure.
	engine.Construct(access.Scope(s), func() error {
		return g.Update(func() error {
			// A disposed scope refuses this action, so the error has the caller's name for the call.
			cells.NewAction(s, func() {}, cells.Named(name), cells.Optional()).Dispose()
			build()
			return nil
		})
	})
}

// graphOf panics if s is nil, as there is then no graph to tell.
func graphOf(s cells.Scope, name string) *cells.Graph {
	if fault := notNil("scope", s); fault != nil {
		panic(fmt.Errorf("%s: %w; pass a Graph or a Component", name, fault))
	}
	return s.Graph()
}

// notNil also finds a nil pointer in an interface, such as a field not yet assigned.
func notNil(what string, arg any) error {
	switch v := reflect.ValueOf(arg); v.Kind() {
	case reflect.Invalid:
	case reflect.Pointer, reflect.Func, reflect.Chan:
		if !v.IsNil() {
			return nil
		}
	default:
		return nil
	}
	return fmt.Errorf("the %s is nil", what)
}

func notNegative(d time.Duration) error {
	if d < 0 {
		return fmt.Errorf("the duration is %v; it must not be negative", d)
	}
	return nil
}

func positive[N int | time.Duration](what string, n N) error {
	if n <= 0 {
		return fmt.Errorf("the %s is %v; it must be more than zero", what, n)
	}
	return nil
}

// timerOf names the value that a timer sets, where the answer to "why" will start.
func timerOf(name string) cells.Option { return cells.Named(timerName(name)) }

func timerName(of string) string { return access.TimerOf + of }

// adopt has package inspect hide parts, and charge their runs to whole.
func adopt(whole cells.AnyCell, parts ...cells.AnyCell) {
	for _, part := range parts {
		access.Cell(part).SetHost(access.Cell(whole))
	}
}

// standFor is [cells.StandsFor] for a view, whose constructor takes no options.
func standFor(view cells.AnyCell, kind string, at site.Place) {
	c := access.Cell(view)
	c.Label("", &engine.Role{Kind: kind, Func: at, Face: c.Face()})
}

// countRuns returns a rule that numbers the states of what read returns, from 1. Background work
// notes the number it began under, so that its result cannot be taken for that of a later
// state, even an equal one. But a batch that comes back to where it began has changed nothing.
func countRuns[T any](s cells.Scope, read func() T, same func(a, b T) bool, opts ...cells.Option) cells.Cell[uint64] {
	type numbered struct {
		number uint64
		state  T
	}
	var now numbered
	var before batchmap.Map[struct{}, numbered]
	var issued uint64
	g := access.Graph(s)
	return cells.NewRule(s, func() uint64 {
		was, state := now, read()
		g.OnUndo(func() { now = was })
		before.Keep(g, struct{}{}, was)
		start, _ := before.Get(g, struct{}{})
		if start.number != 0 && same(state, start.state) {
			now = start
		} else {
			issued++
			now = numbered{issued, state}
		}
		return now.number
	}, opts...)
}

// readOnly hides the writes of a value that this package sets.
type readOnly[T any] struct {
	_ walk.Cell // its UnmarshalJSON is the library's
	cells.Cell[T]
}

// Format prints the value with any verb of package fmt.
func (r *readOnly[T]) Format(f fmt.State, verb rune) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), r.Get())
}

// UnmarshalJSON does nothing: the value comes from outside.
func (*readOnly[T]) UnmarshalJSON([]byte) error { return nil }
