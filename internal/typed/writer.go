package typed

import (
	"unsafe"

	"github.com/cells/cells/internal/engine"
)

// A Writer stages writes for any kind of writable cell.
type Writer[T any] struct {
	cell   *engine.Cell
	holder *Holder[T]
	staged *T       // holds the write until the pulse applies it; nil for a Value
	event  Firer[T] // nil unless the cell fires
}

// WriterOf returns the writer of a value, or of a writable rule, which has a place for its staged write.
func WriterOf[T any](c *engine.Cell, s *Holder[T], staged *T) Writer[T] {
	return Writer[T]{c, s, staged, nil}
}

// Apply applies the staged write, and reports whether that is a change.
func (w Writer[T]) Apply() bool { return w.holder.Update(w.cell, take(w.slot())) }

// Unstage drops it.
func (w Writer[T]) Unstage() { take(w.slot()) }

// slot returns where the staged write is. A Value seldom has a staged write and an old
// value at once, so they share a slot until it does. The caller holds the graph.
func (w Writer[T]) slot() *T {
	switch {
	case w.staged != nil:
		return w.staged
	case w.cell.Spare() != nil:
	case !w.cell.Saved():
		return &w.holder.old
	default:
		w.cell.SetSpare(unsafe.Pointer(new(T)))
	}
	return (*T)(w.cell.Spare())
}

// Set is that of the cell.
func (w Writer[T]) Set(v T) {
	engine.GraphOf(w.cell).Do(func() error { return w.Assign(v) })
}

// TrySet is that of the cell.
func (w Writer[T]) TrySet(v T) error {
	return engine.GraphOf(w.cell).Try(func() error { return w.Assign(v) })
}

// Assign stages v, as part of the work in progress.
func (w Writer[T]) Assign(v T) error {
	staging, err := engine.BeginWrite(w.cell)
	switch {
	case err != nil:
		return err
	case staging != engine.Assigned:
		engine.Stage(w.cell, engine.Assigned)
		*w.slot() = v
	case !w.holder.alike(w.cell, *w.slot(), v):
		err = engine.Conflict(w.cell, *w.slot(), v)
	}
	return err
}

// Modify is that of the cell.
func (w Writer[T]) Modify(fn func(T) T) {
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
			v = w.event.Peek()
		default:
			engine.Settle(w.cell)
			v = w.holder.value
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

// Restager is that of engine.WritableBody.
func (w Writer[T]) Restager() func(engine.Body) {
	v := *w.slot()
	return func(to engine.Body) { *to.(interface{ Writer() Writer[T] }).Writer().slot() = v }
}

// take empties a slot, and returns what it held.
func take[T any](slot *T) (v T) {
	v, *slot = *slot, v
	return v
}
