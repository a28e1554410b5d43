package core

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/internal/walk"
)

// This file makes collections, and the components of views, part of a component's state.

// A mapLeaf implements state.Typed.
type mapLeaf struct{ m *Map }

func (l mapLeaf) Cell() *engine.Cell  { return l.m.hub.whole }
func (mapLeaf) Kind() state.Kind      { return state.Map }
func (l mapLeaf) Len() int            { return l.m.size }
func (l mapLeaf) Equal(a, b any) bool { return l.m.equal(box.Borrow(a), box.Borrow(b)) }
func (l mapLeaf) Alike(a, b any) bool { return l.m.alike(l.m.graph, box.Borrow(a), box.Borrow(b)) }

func (l mapLeaf) Types() (key, value reflect.Type) { return l.m.keys.Go, l.m.values.Go }

func (l mapLeaf) At(key any) state.Item {
	if i := l.m.find(l.m.keys.FromAny(key)); i != noSlot {
		return l.item(l.m.rows[i].key, l.m.rows[i].placed)
	}
	return state.Item{Key: key}
}

func (l mapLeaf) item(key Box, p placed) state.Item {
	item := state.Item{Key: l.m.keys.Any(key)}
	if p.present() {
		item.Value, item.Order = l.m.values.Pointer(p.value), p.order
	}
	return item
}

func (l mapLeaf) Before(engine.Change) state.Delta {
	var items []state.Item
	for _, c := range l.m.latest() {
		items = append(items, l.item(c.key, c.was))
	}
	for _, key := range l.m.rewritten.all(l.m.graph) {
		items = append(items, l.At(l.m.keys.Any(key)))
	}
	if items == nil {
		return nil
	}
	return state.Entries{Items: items}
}

func (l mapLeaf) Snapshot() state.Delta {
	d := state.Entries{Whole: true}
	for _, i := range l.m.inOrder() {
		d.Items = append(d.Items, l.item(l.m.rows[i].key, l.m.rows[i].placed))
	}
	return d
}

func (l mapLeaf) Restore(delta state.Delta) error {
	return l.m.edits.Add(mapEdit{verb: replaceAll, apply: func(m *Map) { m.restore(delta.(state.Entries)) }})
}

func (m *Map) restore(d state.Entries) {
	kept, last := make(map[slot]bool), uint64(0)
	for _, item := range d.Items {
		key := m.keys.FromAny(item.Key)
		i, order := m.find(key), item.Order
		if item.Value == nil {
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
			m.restoreSlot(i, item.Value, position{order, order})
		}
		if d.Whole {
			kept[i], last = true, max(last, order)
		}
	}
	if d.Whole {
		m.keepOnly(kept)
	}
}

func (m *Map) restoreSlot(i slot, value any, to position) {
	if !m.has(i) || !state.Unchanged(mapLeaf{m}, m.values.Pointer(m.rows[i].value), value) {
		m.put(i, m.values.FromPointer(value), to)
	}
	m.place(i, to, false)
	if c := m.drafted(i); c != nil {
		c.moved = c.was.position != to
	}
	m.inserts = max(m.inserts, to.seq)
}

// A listLeaf implements state.Typed.
type listLeaf struct{ l *List }

func (l listLeaf) Cell() *engine.Cell               { return l.l.hub.whole }
func (listLeaf) Kind() state.Kind                   { return state.List }
func (l listLeaf) Types() (key, value reflect.Type) { return nil, l.l.values.Go }
func (l listLeaf) Len() int                         { return len(l.l.items) }
func (l listLeaf) Equal(a, b any) bool              { return l.l.equal(box.Borrow(a), box.Borrow(b)) }
func (l listLeaf) Alike(a, b any) bool              { return l.l.alike(l.l.hub.graph, box.Borrow(a), box.Borrow(b)) }

func (l listLeaf) At(index any) state.Item {
	return state.Item{Key: index, Value: l.l.values.Pointer(l.l.items[index.(int)])}
}

func pointersTo(t *box.Type, items []Box) []any {
	pointers := make([]any, len(items))
	for i := range items {
		pointers[i] = t.Pointer(items[i])
	}
	return pointers
}

func (l listLeaf) Before(engine.Change) state.Delta {
	g := l.l.hub.graph
	splices := l.l.written.all(g)
	if !g.Scripted() {
		splices = within(l.l.log.splices, engine.Window{After: g.Clock() - 1, Until: g.Clock()}, (*loggedSplice).when)
	}
	if len(splices) == 0 {
		return nil
	}
	var d state.Splices
	for _, s := range splices {
		d.List = append(d.List, state.Splice{At: s.At, Remove: len(s.Inserted), Insert: pointersTo(l.l.values, s.Removed)})
	}
	return d
}

func (l listLeaf) Snapshot() state.Delta { return wholeList(pointersTo(l.l.values, l.l.items)) }

func wholeList(items []any) state.Splices {
	return state.Splices{List: []state.Splice{{Insert: items}}, Whole: true}
}

func (l listLeaf) Restore(delta state.Delta) error {
	return l.l.edits.Add(listEdit{"load", -1, func(l *List) { l.restore(delta.(state.Splices)) }})
}

func (l *List) restore(d state.Splices) {
	for _, s := range slices.Backward(d.List) {
		items := make([]Box, len(s.Insert))
		for i, item := range s.Insert {
			items[i] = l.values.FromPointer(item)
		}
		if d.Whole {
			s.Remove = len(l.items)
		}
		l.replace(s.At, s.Remove, items, l.unchanged)
	}
}

func (l *List) unchanged(was, now Box) bool {
	return state.Unchanged(listLeaf{l}, l.values.Pointer(was), l.values.Pointer(now))
}

// A viewFace implements state.View.
type viewFace struct{ v *View }

func (f viewFace) Cell() *engine.Cell    { return f.v.hub.whole }
func (f viewFace) KeyType() reflect.Type { return f.v.keys.Go }
func (f viewFace) Maker() state.View     { return viewFace{cmp.Or(f.v.origin, f.v)} }
func (f viewFace) HasEntries() bool      { return f.v.entries != nil }

func (f viewFace) Get(key any) (value any, e *state.Entry, ok bool) {
	i := f.v.find(f.v.keys.FromAny(key))
	if !f.v.has(i) {
		return nil, nil, false
	}
	if f.v.entries != nil {
		e = f.v.entries(f.v.rows[i].from)
	}
	return f.v.values.Any(f.v.rows[i].value), e, true
}

func (f viewFace) Entries(yield func(*state.Entry) bool) {
	for _, i := range f.v.inOrder() {
		if e := f.v.entries(f.v.rows[i].from); e != nil && !yield(e) {
			return
		}
	}
}

// keepEntries has each result that was made in a run scope count as an entry with state.
func (d *deriver) keepEntries() {
	if d.passesOn || !walk.MayHoldLeaves(d.out.values.Go) {
		return
	}
	d.out.entries = func(from slot) (e *state.Entry) {
		if p := d.parts.kept.Get(from); p != nil && p.rule.RunScope() != nil {
			e, _ = p.rule.RunScope().Entry.(*state.Entry)
		}
		return e
	}
}

// noteEntry follows a run of the function. The cell is the one that the function was given, or nil.
func (d *deriver) noteEntry(key Box, value Box, given *engine.Cell) {
	if scope := d.out.graph.Running().RunScope(); scope != nil {
		state.Born(&state.Entry{View: viewFace{&d.out}, Key: d.out.keys.Any(key), Value: d.out.values.Any(value), Scope: scope, Given: given})
	}
}
