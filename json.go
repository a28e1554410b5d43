package cells

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/cells/cells/internal/fields"
)

// UnmarshalJSON loads the struct that [Build] made, as one transaction: bad JSON
// or a broken constraint changes nothing. So [json.Unmarshal] does that too.
//
// Values and writable rules are set, other rules are recomputed, and fields that
// are absent keep what they hold. A slice or map of cells or components must
// match in its length or keys, as JSON cannot create cells.
func (c *Component) UnmarshalJSON(data []byte) error {
	if c.built == nil {
		return errors.New("cells: JSON can be loaded only into a component that Build has made")
	}
	g := c.Graph()
	return g.Update(func() (err error) {
		loader := fields.Loader{IsLive: isLive, OnUndo: g.OnUndo}
		g.Untracked(func() { err = loader.Struct(reflect.ValueOf(c.built).Elem(), data, c.scope.Name) })
		return err
	})
}

// isLive reports whether a value of type t is part of a graph, and so must be
// loaded in place rather than replaced.
func isLive(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[AnyCell]()) || t.Implements(reflect.TypeFor[Scope]())
}

// unmarshal sets c to a new T, so that nothing is decoded into memory that readers share.
func unmarshal[T any](c Writable[T], data []byte) error {
	if c.engineCell().Graph() == nil {
		return errors.New("cells: JSON can be loaded only into a cell that a constructor has made")
	}
	var v T
	if err := json.Unmarshal(data, &v); err != nil {
		return fmt.Errorf("cells: cannot load %s: %w", c.Name(), err)
	}
	return c.TrySet(v)
}

func (c *constant[T]) MarshalJSON() ([]byte, error) { return json.Marshal(c.value) }
func (*constant[T]) UnmarshalJSON([]byte) error     { return nil }

// MarshalJSON returns the JSON of the value.
func (v *Value[T]) MarshalJSON() ([]byte, error) { return json.Marshal(v.Get()) }

// UnmarshalJSON sets v as TrySet does.
func (v *Value[T]) UnmarshalJSON(data []byte) error { return unmarshal(v, data) }

// MarshalJSON returns the JSON of the value.
func (r *Receiver[T]) MarshalJSON() ([]byte, error) { return json.Marshal(r.Get()) }

// UnmarshalJSON does nothing: an event is not state.
func (r *Receiver[T]) UnmarshalJSON([]byte) error { return nil }

// MarshalJSON returns the JSON of the value.
func (r *Rule[T]) MarshalJSON() ([]byte, error) { return json.Marshal(r.Get()) }

// UnmarshalJSON does nothing: a rule is recomputed.
func (r *Rule[T]) UnmarshalJSON([]byte) error { return nil }

// MarshalJSON returns the JSON of the value.
func (w *WritableRule[T]) MarshalJSON() ([]byte, error) { return json.Marshal(w.Get()) }

// UnmarshalJSON sets w as TrySet does.
func (w *WritableRule[T]) UnmarshalJSON(data []byte) error { return unmarshal(w, data) }

// MarshalJSON returns the JSON of the value.
func (d *Discrete[T]) MarshalJSON() ([]byte, error) { return json.Marshal(d.Get()) }

// UnmarshalJSON does nothing: an event is not state.
func (d *Discrete[T]) UnmarshalJSON([]byte) error { return nil }

// MarshalJSON returns the JSON of the events.
func (in *Inbox[T]) MarshalJSON() ([]byte, error) { return json.Marshal(in.Get()) }

// UnmarshalJSON does nothing: an event is not state.
func (in *Inbox[T]) UnmarshalJSON([]byte) error { return nil }
