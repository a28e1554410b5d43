package typed

import (
	"reflect"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// LeafOf returns a value, or a writable rule, as package state sees it.
func LeafOf[T any](w Writer[T], rule *engine.Reader) state.Typed { return cellLeaf[T]{w, rule} }

type cellLeaf[T any] struct {
	w    Writer[T]
	rule *engine.Reader // nil for a value
}

func (l cellLeaf[T]) Cell() *engine.Cell             { return l.w.cell }
func (cellLeaf[T]) Types() (key, value reflect.Type) { return nil, reflect.TypeFor[T]() }
func (cellLeaf[T]) Len() int                         { return 1 }
func (l cellLeaf[T]) At(any) state.Item              { return state.Item{Value: copyOf(l.w.holder.value)} }
func (l cellLeaf[T]) Equal(a, b any) bool            { return l.w.holder.Same(*a.(*T), *b.(*T)) }
func (l cellLeaf[T]) Alike(a, b any) bool            { return l.w.holder.alike(l.w.cell, *a.(*T), *b.(*T)) }

func copyOf[T any](v T) *T { return &v }

func (l cellLeaf[T]) Kind() state.Kind {
	if l.rule != nil {
		return state.Rule
	}
	return state.Value
}

func (l cellLeaf[T]) Before(how engine.Change) state.Delta {
	switch how {
	case engine.WasStale:
		return state.Unknown{}
	case engine.Outdated:
		return copyOf(l.w.holder.value)
	}
	return copyOf(l.w.holder.old)
}

func (l cellLeaf[T]) Snapshot() state.Delta {
	if l.w.cell.IsStale() {
		return state.Unknown{}
	}
	return copyOf(l.w.holder.value)
}

func (l cellLeaf[T]) Restore(d state.Delta) error {
	v, known := d.(*T)
	if !known {
		engine.Refresh(l.rule)
		return nil
	}
	staging, err := engine.BeginWrite(l.w.cell)
	unchanged := state.Unchanged(l, &l.w.holder.value, v)
	if err != nil || unchanged && staging == engine.Unstaged && l.rule == nil { // a slice that is loaded again is no change
		return err
	}
	engine.Stage(l.w.cell, engine.Assigned) // in place of any earlier write
	*l.w.slot() = *v
	return nil
}
