package collections

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/internal/walk"
)

// This file makes collections, and the components of views, part of a component's state.

// A mapLeaf implements state.Typed.
type mapLeaf[K comparable, V any] struct{ m *Map[K, V] }

func (l mapLeaf[K, V]) Cell() *engine.Cell  { return l.m.hub.whole }
func (mapLeaf[K, V]) Kind() state.Kind      { return state.Map }
func (l mapLeaf[K, V]) Len() int            { return l.m.size }
func (l mapLeaf[K, V]) Equal(a, b any) bool { return l.m.equal(*a.(*V), *b.(*V)) }
func (l mapLeaf[K, V]) Alike(a, b any) bool { return l.m.alike(*a.(*V), *b.(*V)) }

func (mapLeaf[K, V]) Types() (key, value reflect.Type) {
	return reflect.TypeFor[K](), reflect.TypeFor[V]()
}

func (l mapLeaf[K, V]) At(key any) state.Item {
	typed, _ := key.(K)
	if i := l.m.find(typed); i != noSlot {
		return itemOf(typed, l.m.rows[i].placed)
	}
	return state.Item{Key: key}
}

func itemOf[K comparable, V any](key K, p placed[V]) state.Item {
	if !p.present() {
		return state.Item{Key: key}
	}
	return state.Item{Key: key, Value: &p.value, Order: p.order}
}

func (l mapLeaf[K, V]) Before(engine.Change) state.Delta {
	var items []state.Item
	for _, c := range l.m.latest() {
		items = append(items, itemOf(c.key, c.was))
	}
	for _, key := range l.m.rewritten.all(l.m.graph) {
		items = append(items, l.At(key))
	}
	if items == nil {
		return nil
	}
	return state.Entries{Items: items}
}

func (l mapLeaf[K, V]) Snapshot() state.Delta {
	d := state.Entries{Whole: true}
	for _, i := range l.m.inOrder() {
		d.Items = append(d.Items, itemOf(l.m.rows[i].key, l.m.rows[i].placed))
	}
	return d
}

func (l mapLeaf[K, V]) Restore(delta state.Delta) error {
	return l.m.edits.Add(mapEdit[K, V]{verb: replaceAll, apply: func(m *Map[K, V]) { m.restore(delta.(state.Entries)) }})
}

func (m *Map[K, V]) restore(d state.Entries) {
	kept, last := make(map[slot]bool), uint64(0)
	for _, item := range d.Items {
		key, _ := item.Key.(K)
		value, present := item.Value.(*V)
		i, order := m.find(key), item.Order
		if !present {
			m.remove(i)
			continue
		}
		switch {
		case order != 0:
		case m.has(i) && (kept[i] || m.rows[i].order > last):
			order = m.rows[i].order
		default:
			order = m.inserts + 1
		}
		if i == noSlot && m.accepts(key) {
			i = m.open(key, noSlot)
		}
		if i != noSlot {
			m.restoreSlot(i, value, position{order, order})
		}
		if d.Whole {
			kept[i], last = true, max(last, order)
		}
	}
	if d.Whole {
		m.keepOnly(kept)
	}
}

func (m *Map[K, V]) restoreSlot(i slot, value *V, to position) {
	if !m.has(i) || !state.Unchanged(mapLeaf[K, V]{m}, &m.rows[i].value, value) {
		m.put(i, *value, to)
	}
	m.place(i, to, false)
	if c := m.drafted(i); c != nil {
		c.moved = c.was.position != to
	}
	m.inserts = max(m.inserts, to.seq)
}

// A listLeaf implements state.Typed.
type listLeaf[T any] struct{ l *List[T] }

func (l listLeaf[T]) Cell() *engine.Cell             { return l.l.hub.whole }
func (listLeaf[T]) Kind() state.Kind                 { return state.List }
func (listLeaf[T]) Types() (key, value reflect.Type) { return nil, reflect.TypeFor[T]() }
func (l listLeaf[T]) Len() int                       { return len(l.l.items) }
func (l listLeaf[T]) Equal(a, b any) bool            { return l.l.equal(*a.(*T), *b.(*T)) }
func (l listLeaf[T]) Alike(a, b any) bool            { return l.l.alike(*a.(*T), *b.(*T)) }

func (l listLeaf[T]) At(index any) state.Item {
	item := l.l.items[index.(int)]
	return state.Item{Key: index, Value: &item}
}

func pointersTo[T any](items []T) []any {
	pointers := make([]any, len(items))
	for i := range items {
		pointers[i] = &items[i]
	}
	return pointers
}

func (l listLeaf[T]) Before(engine.Change) state.Delta {
	g := l.l.hub.graph
	splices := l.l.written.all(g)
	if !g.Scripted() {
		splices = within(l.l.log.splices, engine.Window{After: g.Clock() - 1, Until: g.Clock()}, (*loggedSplice[T]).when)
	}
	if len(splices) == 0 {
		return nil
	}
	var d state.Splices
	for _, s := range splices {
		d.List = append(d.List, state.Splice{At: s.At, Remove: len(s.Inserted), Insert: pointersTo(s.Removed)})
	}
	return d
}

func (l listLeaf[T]) Snapshot() state.Delta { return wholeList(pointersTo(slices.Clone(l.l.items))) }

func wholeList(items []any) state.Splices {
	return state.Splices{List: []state.Splice{{Insert: items}}, Whole: true}
}

func (l listLeaf[T]) Restore(delta state.Delta) error {
	return l.l.edits.Add(listEdit[T]{"load", -1, func(l *List[T]) { l.restore(delta.(state.Splices)) }})
}

func (l *List[T]) restore(d state.Splices) {
	for _, s := range slices.Backward(d.List) {
		items := make([]T, len(s.Insert))
		for i, item := range s.Insert {
			items[i] = *item.(*T)
		}
		if d.Whole {
			s.Remove = len(l.items)
		}
		l.replace(s.At, s.Remove, items, func(old, next T) bool { return state.Unchanged(listLeaf[T]{l}, &old, &next) })
	}
}

// A viewFace implements state.View.
type viewFace[K comparable, V any] struct{ v *View[K, V] }

func (f viewFace[K, V]) Cell() *engine.Cell  { return f.v.hub.whole }
func (viewFace[K, V]) KeyType() reflect.Type { return reflect.TypeFor[K]() }
func (f viewFace[K, V]) Maker() state.View   { return viewFace[K, V]{cmp.Or(f.v.origin, f.v)} }
func (f viewFace[K, V]) HasEntries() bool    { return f.v.entries != nil }

func (f viewFace[K, V]) Get(key any) (value any, e *state.Entry, ok bool) {
	typed, _ := key.(K)
	i := f.v.find(typed)
	if !f.v.has(i) {
		return nil, nil, false
	}
	if f.v.entries != nil {
		e = f.v.entries(f.v.rows[i].from)
	}
	return f.v.rows[i].value, e, true
}

func (f viewFace[K, V]) Entries(yield func(*state.Entry) bool) {
	for _, i := range f.v.inOrder() {
		if e := f.v.entries(f.v.rows[i].from); e != nil && !yield(e) {
			return
		}
	}
}

// keepEntries has each result that was made in a run scope count as an entry with state.
func (d *deriver[K, V, W]) keepEntries() {
	if d.narrows != nil || !walk.MayHoldLeaves(reflect.TypeFor[W]()) {
		return
	}
	d.out.entries = func(from slot) (e *state.Entry) {
		if p := d.parts.kept.get(from); p != nil && p.rule.RunScope() != nil {
			e, _ = p.rule.RunScope().Entry.(*state.Entry)
		}
		return e
	}
}

// noteEntry follows a run of the function. The cell is the one that the function was given, or nil.
func (d *deriver[K, V, W]) noteEntry(key K, value W, given *engine.Cell) {
	if scope := d.out.graph.Running().RunScope(); scope != nil {
		state.Born(&state.Entry{View: viewFace[K, W]{&d.out}, Key: key, Value: value, Scope: scope, Given: given})
	}
}
