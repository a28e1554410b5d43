package cells

import (
	"fmt"
	"log/slog"
)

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
