package cells

import (
	"errors"
	"fmt"
	"log/slog"
	"reflect"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// UnmarshalJSON loads the struct that [Build] made, as one transaction: bad JSON
// or a broken constraint changes nothing. So json.Unmarshal does that too.
//
// Values, writable rules, collections and sheets are set, down through nested
// components and those that are made for each key of a collection. Other rules are
// recomputed, and fields that are absent keep what they hold. A slice or map of cells
// or components must match in its length or keys, as JSON cannot create cells.
func (c *core) UnmarshalJSON(data []byte) error {
	if c.built == nil {
		return errors.New("cells: JSON can be loaded only into a component that Build has made")
	}
	return codec.LoadComponent(engine.GraphAt(c.scope), reflect.ValueOf(c.built), data, c.scope.Name)
}

// unmarshal decodes into a new value, and not into memory that readers share.
func unmarshal(face any, data []byte) error {
	leaf := face.(state.Typed)
	g := engine.GraphOf(leaf.Cell())
	if g == nil {
		return errors.New("cells: JSON can be loaded only into a cell that a constructor has made")
	}
	_, t := leaf.Types()
	v, err := codec.Decode(t, data)
	if err != nil {
		return fmt.Errorf("cells: cannot load %s: %w", leaf.Cell().Name(), err)
	}
	return g.Try(func() error { return state.Put(leaf, v) })
}

func marshal[T any](c *engine.Cell, v T) ([]byte, error) {
	return codec.Save(c, nil, func() ([]byte, error) { return codec.Encode(&v) })
}

func (c *constant[T]) MarshalJSON() ([]byte, error) { return codec.Encode(&c.value) }
func (*constant[T]) UnmarshalJSON([]byte) error     { return nil }

// MarshalJSON returns the JSON of the value.
func (v *Value[T]) MarshalJSON() ([]byte, error) { return marshal(v.engineCell(), v.Get()) }

// UnmarshalJSON sets v as TrySet does.
func (v *Value[T]) UnmarshalJSON(data []byte) error { return unmarshal(v.face(), data) }

// MarshalJSON returns the JSON of the value.
func (r *Receiver[T]) MarshalJSON() ([]byte, error) { return marshal(r.engineCell(), r.Get()) }

// UnmarshalJSON does nothing: an event is not state.
func (r *Receiver[T]) UnmarshalJSON([]byte) error { return nil }

// MarshalJSON returns the JSON of the value.
func (r *Rule[T]) MarshalJSON() ([]byte, error) { return marshal(r.engineCell(), r.Get()) }

// UnmarshalJSON does nothing: a rule is recomputed.
func (r *Rule[T]) UnmarshalJSON([]byte) error { return nil }

// MarshalJSON returns the JSON of the value.
func (w *WritableRule[T]) MarshalJSON() ([]byte, error) { return marshal(w.engineCell(), w.Get()) }

// UnmarshalJSON sets w as TrySet does.
func (w *WritableRule[T]) UnmarshalJSON(data []byte) error { return unmarshal(w.face(), data) }

// MarshalJSON returns the JSON of the value.
func (d *Discrete[T]) MarshalJSON() ([]byte, error) { return marshal(d.engineCell(), d.Get()) }

// UnmarshalJSON does nothing: an event is not state.
func (d *Discrete[T]) UnmarshalJSON([]byte) error { return nil }

// MarshalJSON returns the JSON of the events.
func (in *Inbox[T]) MarshalJSON() ([]byte, error) { return marshal(in.engineCell(), in.Get()) }

// UnmarshalJSON does nothing: an event is not state.
func (in *Inbox[T]) UnmarshalJSON([]byte) error { return nil }

// A cell prints as its value. Printing is a Get, so an action that prints a cell follows it.

func format[T any](c Cell[T], f fmt.State, verb rune) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), c.Get())
}

func (c *constant[T]) String() string                { return fmt.Sprint(c.value) }
func (c *constant[T]) Format(f fmt.State, verb rune) { format(c, f, verb) }
func (c *constant[T]) LogValue() slog.Value          { return slog.AnyValue(c.value) }

// String returns the value as [fmt.Sprint] prints it.
func (v *Value[T]) String() string { return fmt.Sprint(v.Get()) }

// Format prints the value with any verb of package fmt.
func (v *Value[T]) Format(f fmt.State, verb rune) { format(v, f, verb) }

// LogValue gives the value to package slog.
func (v *Value[T]) LogValue() slog.Value { return slog.AnyValue(v.Get()) }

// String returns the value as [fmt.Sprint] prints it.
func (r *Receiver[T]) String() string { return fmt.Sprint(r.Get()) }

// Format prints the value with any verb of package fmt.
func (r *Receiver[T]) Format(f fmt.State, verb rune) { format(r, f, verb) }

// LogValue gives the value to package slog.
func (r *Receiver[T]) LogValue() slog.Value { return slog.AnyValue(r.Get()) }

// String returns the value as [fmt.Sprint] prints it.
func (r *Rule[T]) String() string { return fmt.Sprint(r.Get()) }

// Format prints the value with any verb of package fmt.
func (r *Rule[T]) Format(f fmt.State, verb rune) { format(r, f, verb) }

// LogValue gives the value to package slog.
func (r *Rule[T]) LogValue() slog.Value { return slog.AnyValue(r.Get()) }

// String returns the value as [fmt.Sprint] prints it.
func (w *WritableRule[T]) String() string { return fmt.Sprint(w.Get()) }

// Format prints the value with any verb of package fmt.
func (w *WritableRule[T]) Format(f fmt.State, verb rune) { format(w, f, verb) }

// LogValue gives the value to package slog.
func (w *WritableRule[T]) LogValue() slog.Value { return slog.AnyValue(w.Get()) }

// String returns the value as [fmt.Sprint] prints it.
func (d *Discrete[T]) String() string { return fmt.Sprint(d.Get()) }

// Format prints the value with any verb of package fmt.
func (d *Discrete[T]) Format(f fmt.State, verb rune) { format(d, f, verb) }

// LogValue gives the value to package slog.
func (d *Discrete[T]) LogValue() slog.Value { return slog.AnyValue(d.Get()) }

// String returns the events as [fmt.Sprint] prints them.
func (in *Inbox[T]) String() string { return fmt.Sprint(in.Get()) }

// Format prints the events with any verb of package fmt.
func (in *Inbox[T]) Format(f fmt.State, verb rune) { format(in, f, verb) }

// LogValue gives the events to package slog.
func (in *Inbox[T]) LogValue() slog.Value { return slog.AnyValue(in.Get()) }
