package cells

import (
	"unsafe"

	"github.com/cells/cells/internal/engine"
)

// A writer stages writes for any kind of writable cell.
type writer[T any] struct {
	cell   *engine.Cell
	store  *store[T]
	staged *T        // holds the write until the pulse applies it; nil for a Value
	event  *event[T] // nil unless the cell fires
}

// slot returns where the staged write is. A Value seldom has a staged write and an old
// value at once, so they share a slot until it does. The caller holds the graph.
func (w writer[T]) slot() *T {
	switch {
	case w.staged != nil:
		return w.staged
	case w.cell.Spare() != nil:
	case !w.cell.Saved():
		return &w.store.old
	default:
		w.cell.SetSpare(unsafe.Pointer(new(T)))
	}
	return (*T)(w.cell.Spare())
}

func (w writer[T]) set(v T) {
	engine.GraphOf(w.cell).Do(func() error { return w.assign(v) })
}

func (w writer[T]) trySet(v T) error {
	return engine.GraphOf(w.cell).Try(func() error { return w.assign(v) })
}

func (w writer[T]) assign(v T) error {
	staging, err := engine.BeginWrite(w.cell)
	switch {
	case err != nil:
		return err
	case staging != engine.Assigned:
		engine.Stage(w.cell, engine.Assigned)
		*w.slot() = v
	case !w.store.alike(w.cell, *w.slot(), v):
		err = &ConflictError{w.cell.Blame(), *w.slot(), v}
		engine.GraphOf(w.cell).Conflict(err)
	}
	return err
}

func (w writer[T]) modify(fn func(T) T) {
	g := engine.GraphOf(w.cell)
	g.Do(func() error {
		staging, err := engine.BeginWrite(w.cell)
		if err != nil {
			return err
		}
		var v T
		switch {
		case staging != engine.Unstaged:
			v = *w.slot()
		case w.event != nil:
			v = w.event.peek()
		default:
			engine.Settle(w.cell)
			v = w.store.value
		}
		if g.IsTracking() {
			g.Untracked(func() { v = fn(v) })
		} else {
			v = fn(v)
		}
		engine.Stage(w.cell, engine.Modified)
		*w.slot() = v
		return nil
	})
}

func (w writer[T]) restager() func(engine.Body) {
	v := *w.slot()
	return func(to engine.Body) { *to.(interface{ writer() writer[T] }).writer().slot() = v }
}

// take empties a slot, and returns what it held.
func take[T any](slot *T) (v T) {
	v, *slot = *slot, v
	return v
}
