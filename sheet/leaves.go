package sheet

import (
	"maps"
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/internal/walk"
)

// This file makes sheets and books part of a component's state.

// isLeaf tells package walk that a sheet or book is state.
type isLeaf = walk.Leaf

// A leaf is a book, or one sheet of it, and implements state.Table. Its deltas name sheets and do not point to them, so they suit any book.
type leaf struct {
	book *Book
	only *Sheet // nil for the whole book
}

// A change is the edit that takes back another.
type change struct {
	sheet   string
	spot    // that of a cell, a format, a definition, joining or leaving
	content content
}

// The deltas. Changes are made last to first. A snapshot has the inputs of each sheet.
type (
	changes  []change
	snapshot map[string]map[spot]content
)

func (l leaf) Cell() *engine.Cell { return &l.book.edits.Cell }
func (leaf) Kind() state.Kind     { return state.Sheet }

func (l leaf) Before(engine.Change) state.Delta {
	var delta changes
	for _, c := range l.book.log.of(l.book.engine.Clock()) {
		if l.only == nil || c.sheet == l.only.name && c.at > leaving {
			delta = append(delta, c)
		}
	}
	if delta == nil {
		return nil
	}
	return delta
}

func (l leaf) Snapshot() state.Delta {
	if l.only != nil {
		return snapshot{l.only.name: l.only.inputs()}
	}
	all := make(snapshot)
	for name, s := range l.book.made {
		if s.inBook {
			all[name] = s.inputs()
		}
	}
	return all
}

func (l leaf) Holds(deltas []state.Delta) bool {
	type target struct {
		sheet *Sheet
		spot
	}
	seen := make(map[target]bool) // the oldest change of each has the last word
	for _, d := range deltas {
		list, ok := d.(changes)
		if !ok { // all that the snapshot lacks was empty
			list = slices.Concat(d.(snapshot).asChanges(l.only == nil), l.Snapshot().(snapshot).fromNothing(l.only == nil))
		}
		for _, c := range list {
			s := l.only
			if s == nil {
				s = l.book.made[c.sheet]
			}
			key := target{s, spot{max(c.at, leaving), c.key}}
			if s == nil || !seen[key] && !s.holds(c) {
				return false
			}
			seen[key] = true
		}
	}
	return true
}

func (l leaf) Without(since []state.Delta) func(state.Delta) (state.Delta, bool) {
	type target struct {
		sheet string
		spot
	}
	targetOf := func(c change) target { return target{c.sheet, spot{max(c.at, leaving), c.key}} }
	changed, inUse := make(map[target]bool), make(map[string]bool)
	for _, d := range since {
		for _, c := range d.(changes) {
			if _, seen := changed[targetOf(c)]; !seen {
				differs := !l.sheetFor(c.sheet).holds(c)
				changed[targetOf(c)], inUse[c.sheet] = differs, inUse[c.sheet] || differs
			}
		}
	}
	stands := func(c change) bool {
		if c.at <= leaving { // a sheet that has been written to stays in its book
			return inUse[c.sheet]
		}
		return changed[targetOf(c)] || changed[target{c.sheet, spot{at: leaving}}]
	}
	return func(d state.Delta) (state.Delta, bool) {
		if !slices.ContainsFunc(d.(changes), stands) {
			return d, false
		}
		rest := slices.DeleteFunc(slices.Clone(d.(changes)), stands)
		if len(rest) == 0 {
			return nil, true
		}
		return rest, true
	}
}

// asChanges returns the changes that would enter all that is in a snapshot.
func (all snapshot) asChanges(withSheets bool) changes {
	list := all.fromNothing(withSheets)
	for i, c := range list {
		if c.at == leaving {
			list[i].at = joining
		} else {
			list[i].content = all[c.sheet][c.spot]
		}
	}
	return list
}

func (s *Sheet) holds(c change) bool {
	if c.at <= leaving {
		return s.inBook == (c.at == joining)
	}
	return c.content.same(s.entered(c.spot))
}

func (l leaf) Restore(delta state.Delta) error {
	return l.book.write(func() {
		switch d := delta.(type) {
		case changes:
			l.takeBack(d)
		case snapshot:
			l.become(d)
		}
	})
}

func (l leaf) sheetFor(name string) *Sheet {
	if l.only != nil {
		return l.only
	}
	return l.book.sheetFor(name)
}

func (l leaf) takeBack(list changes) {
	b := l.book
	for _, c := range slices.Backward(list) {
		switch s := l.sheetFor(c.sheet); c.at {
		case joining:
			b.add(s, true)
		case leaving:
			b.remove(s)
		default:
			b.graph.Fail(b.edits.Add(edit{sheet: s, spot: c.spot, content: c.content}))
		}
	}
}

// adoptEdit stages an edit that was made for another book: the one that b stood in for in a store's trial.
func (b *Book) adoptEdit(e edit) {
	if e.sheet != nil {
		e.sheet = b.sheetFor(e.sheet.name)
	}
	switch e.at {
	case joining:
		b.add(e.sheet, true)
	case leaving:
		b.remove(e.sheet)
	default:
		b.graph.Fail(b.edits.Add(e))
	}
}

func (l leaf) become(all snapshot) {
	b := l.book
	for _, name := range slices.Sorted(maps.Keys(b.made)) {
		if l.only == nil && all[name] == nil {
			b.remove(b.made[name])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		s := l.sheetFor(name)
		if l.only == nil {
			b.add(s, true)
		}
		s.stageInputs(all[name])
	}
}

// A changeLog has the changes of the latest pulse, for the graph's witness.
type changeLog struct {
	log   engine.Log
	clock uint64 // of that pulse
	list  changes
}

// note is for the head, as it makes a change.
func (b *Book) note(c change) {
	now := b.engine.Clock()
	last := &b.edited
	if c.key == formatKey {
		last = &b.formatted
	}
	if *last != now {
		assign(b.graph, last, now)
	}
	if b.engine.Witness() == nil {
		return
	}
	l := &b.log
	if l.clock != now {
		l.clock, l.list, l.log.Keeper = now, nil, l
		b.engine.Extend(&l.log, 0)
	}
	l.list = append(l.list, c)
}

func (l *changeLog) of(clock uint64) changes {
	if l.clock != clock {
		return nil
	}
	return l.list
}

// Rewind drops all, as a pulse is undone whole, and the witness has been told of those before it.
func (l *changeLog) Rewind(int) { l.Expire() }
func (l *changeLog) Expire()    { l.clock, l.list = 0, nil }
