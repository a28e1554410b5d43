package store

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// This file gives a component the state that some rows hold.

// errPartial means that an entry went and came back on the way to a state, so only all the rows can bring that.
var errPartial = errors.New("a component was made anew, and its rows are not among those that changed")

// A loader puts back some rows.
type loader struct {
	*pass
	loaded []state.Leaf // those that it has given all their rows
	stray  string       // the key of a row that is for no leaf
}

// load sets what the rows say, which are in order of key. It returns the key of one that nothing has taken, if there is any.
func (p *pass) load(rows []state.Row) (stray string, err error) {
	l := &loader{pass: p}
	err = state.Restore(p.graph, state.Policy{Keep: p.keeps, Settled: p.settleRules}, func() error { return l.fill(p.root.Tree, rows, 0) })
	if err != nil {
		return "", err
	}
	for _, leaf := range l.loaded {
		drop(p.graph, p.unsaved, leaf)
	}
	for _, at := range p.unsaved {
		if p.gone[at.At("")] {
			return l.stray, errPartial
		}
	}
	return l.stray, nil
}

// keeps reports whether a writable rule has a row. If that is not being loaded, it says what the rule has now.
func (p *pass) keeps(rule *engine.Cell) bool {
	places := p.root.Places(rule)
	return len(places) > 0 && p.hasRows(places[0].Leaf)
}

// settleRules runs the lazy rules that a load has reached, while they are still kept.
func (p *pass) settleRules() {
	for leaf := range p.changed {
		if leaf.Kind() == state.Rule && p.hasRows(leaf) {
			engine.Settle(leaf.Cell())
		}
	}
}

// A group is the rows whose keys have one segment in common, after a prefix that they all share.
type group struct {
	segment string
	rows    []state.Row
	rest    int // where in their keys the next segment begins
}

// groupsOf splits rows by the segment that begins at an offset.
func groupsOf(rows []state.Row, offset int) (groups []group) {
	index := make(map[string]int)
	for _, row := range rows {
		segment, _, _ := strings.Cut(row.Key[min(offset, len(row.Key)):], "/")
		i, known := index[segment]
		if !known {
			i = len(groups)
			index[segment] = i
			groups = append(groups, group{segment: segment, rest: offset + len(segment) + 1})
		}
		groups[i].rows = append(groups[i].rows, row)
	}
	return groups
}

// fill loads one component. The paths in it begin at an offset in the keys.
func (l *loader) fill(tree *state.Tree, rows []state.Row, offset int) error {
	for _, g := range groupsOf(rows, offset) {
		path, _ := state.Unescape(g.segment)
		var err error
		switch n := cmp.Or(tree.At("."+path), tree.At(path)); {
		case n.View != nil:
			err = l.await(n.View, g)
		case n.Leaf == nil:
			l.noteStray(g)
		default:
			if err = l.put(n.Leaf, g); err != nil {
				err = fmt.Errorf("cannot load %s from the row %s: %w; if its type has changed, add a migration", n.Leaf.Cell().Blame(), g.rows[0].Key, err)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) noteStray(g group) {
	if i := slices.IndexFunc(g.rows, func(row state.Row) bool { return row.Value != nil }); i >= 0 {
		l.stray = g.rows[i].Key
	}
}

func (l *loader) await(view state.View, rows group) error {
	var wants []state.Want
	for _, g := range groupsOf(rows.rows, rows.rest) {
		key, err := parseKey(view.KeyType(), g.segment)
		if err != nil {
			l.noteStray(g)
			continue
		}
		want := state.ForEntry(key, func(e *state.Entry) error { return l.fill(l.root.Of(e), g.rows, g.rest) })
		want.Missing = func() error {
			l.noteStray(g)
			return nil
		}
		wants = append(wants, want)
	}
	return state.Await(view, wants)
}

// put gives a leaf its rows. If they begin with its head, they are all that it has.
func (l *loader) put(leaf state.Leaf, g group) error {
	items := make([]state.Row, len(g.rows))
	for i, row := range g.rows {
		items[i] = state.Row{Key: row.Key[min(g.rest, len(row.Key)):], Value: row.Value}
	}
	head, whole := items[0].Value, items[0].Key == ""
	switch {
	case whole && head == nil: // it is going, with its entry
		return nil
	case isOneValue(leaf):
		if len(items) > 1 || !whole {
			return errors.New("it is one value, and the store has a collection; give a field a new name when its kind changes")
		}
	case whole && string(head) != headOf(leaf):
		return fmt.Errorf("it is a %s, and the store has %.40q; give a field a new name when its kind changes", headOf(leaf), head)
	case whole:
		items = items[1:]
	}
	delta, err := l.decode(leaf, items, whole)
	if err != nil {
		return err
	}
	if typed, ok := leaf.(state.Typed); ok {
		l.noteUnknown(typed, items, whole)
	}
	if whole {
		l.loaded = append(l.loaded, leaf)
	}
	if isOneValue(leaf) && l.hasRows(leaf) && state.Holds(leaf, []state.Delta{delta}) {
		return nil
	}
	return state.Put(leaf, delta)
}

func (l *loader) decode(leaf state.Leaf, rows []state.Row, whole bool) (state.Delta, error) {
	typed, ok := leaf.(state.Typed)
	if !ok {
		return leaf.(state.Table).Delta(rows, whole)
	}
	l.keepTexts(typed, rows, whole)
	if isOneValue(leaf) {
		it, err := decodeItem(typed, rows[0].Value)
		return it.Value, err
	}
	keyType, _ := typed.Types()
	items := make([]state.Item, len(rows))
	for i, row := range rows {
		it, err := decodeItem(typed, row.Value)
		if err == nil && leaf.Kind() == state.List {
			it.Key, err = parseLabel(row.Key)
		} else if err == nil {
			it.Key, err = parseKey(keyType, row.Key)
		}
		if err != nil {
			return nil, fmt.Errorf("key %s: %w", row.Key, err)
		}
		items[i] = it
	}
	if leaf.Kind() == state.List {
		return l.splices(typed, items, whole), nil
	}
	slices.SortFunc(items, func(a, b state.Item) int { return cmp.Compare(a.Order, b.Order) })
	return state.Entries{Items: items, Whole: whole}, nil
}

func (m *mirror) keepTexts(leaf state.Typed, rows []state.Row, whole bool) {
	if _, t := leaf.Types(); !isMutable(t) {
		return
	}
	if whole || m.texts[leaf] == nil {
		put(m.graph, m.texts, state.Leaf(leaf), make(map[string][]byte, len(rows)))
	}
	texts := m.texts[leaf]
	for _, row := range rows {
		switch {
		case row.Value == nil:
			drop(m.graph, texts, row.Key)
		case whole:
			texts[row.Key] = row.Value
		default:
			put(m.graph, texts, row.Key, row.Value)
		}
	}
}
