package store

import (
	"fmt"
	"slices"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/store/internal/unknown"
)

// This file keeps the members of stored structs that this program does not know.

func shapeOf(leaf state.Typed) *unknown.Shape {
	_, t := leaf.Types()
	return unknown.Of(t)
}

// noteUnknown is given rows of a leaf that are being loaded, and are valid. If whole is true, there are no others.
func (m *mirror) noteUnknown(leaf state.Typed, rows []state.Row, whole bool) {
	shape := shapeOf(leaf)
	if shape == nil {
		return
	}
	if whole {
		drop(m.graph, m.richer, state.Leaf(leaf))
	}
	richer := m.richer[leaf]
	for _, row := range rows {
		text := row.Value
		if leaf.Kind() == state.Map {
			text = unknown.Member(text, "value")
		}
		if !shape.In(text) {
			drop(m.graph, richer, row.Key)
			continue
		}
		if richer == nil {
			richer = make(map[string][]byte)
			put(m.graph, m.richer, state.Leaf(leaf), richer)
		}
		if whole { // the map is new, so it is undone as one
			richer[row.Key] = text
		} else {
			put(m.graph, richer, row.Key, text)
		}
	}
	if len(richer) == 0 {
		drop(m.graph, m.richer, state.Leaf(leaf))
	}
}

// A seat is a place in a list that is being changed.
type seat struct {
	label    label // of the item that has been in it from the start, unless it is fresh
	fresh    bool
	replaces int // if it is fresh, as in an [unknown.Arrival]
}

// relabelRicher is relabel for a list that has rows with unknown members. It gives each item the JSON that it is stored with.
func (m *mirror) relabelRicher(list state.Typed, since []state.Delta) ([]item, error) {
	first := firstAffected(len(m.labels[list]), since)
	seats, out, err := m.trace(list, first, since)
	if err != nil {
		return nil, err
	}
	items := m.relabel(list, since)
	var in []unknown.Arrival
	var arrived []*item
	for n := range items {
		it := &items[n]
		if it.Value == nil {
			continue
		}
		it.traced = true
		at := seats[it.Key.(int)-first]
		if !at.fresh { // it has only made room for another
			it.stored = m.richer[list][labelText(at.label)]
			continue
		}
		text, err := codec.Encode(it.Value)
		if err != nil {
			return nil, fmt.Errorf("index %d: %w", it.Key, err)
		}
		in, arrived = append(in, unknown.Arrival{Text: text, Replaces: at.replaces}), append(arrived, it)
	}
	sources, err := shapeOf(list).Match(out, in)
	for n, source := range sources {
		arrived[n].stored = source
	}
	return items, err
}

// firstAffected returns the first index whose row some changes may rewrite, in a list that had a length.
// Only where it grows before its end may the items ahead of a change get new labels.
func firstAffected(length int, since []state.Delta) int {
	first := length
	for _, d := range since {
		for _, back := range d.(state.Splices).List {
			growth := back.Remove - len(back.Insert)
			if growth > 0 && back.At+len(back.Insert) < length {
				return 0
			}
			first, length = min(first, back.At), length+growth
		}
	}
	return first
}

// trace follows the changes to a list that still has its old labels.
// It returns the seats from an index on, and the JSON of the stored items that were taken out.
func (m *mirror) trace(list state.Typed, first int, since []state.Delta) (seats []seat, out [][]byte, err error) {
	tail := m.labels[list][first:]
	seats = make([]seat, len(tail))
	for i, l := range tail {
		seats[i].label = l
	}
	for _, d := range since {
		for _, back := range d.(state.Splices).List {
			at, last := back.At-first, -1
			for n, value := range back.Insert {
				was := seats[at+n]
				if was.fresh {
					last = was.replaces
					continue
				}
				text := m.richer[list][labelText(was.label)]
				if text == nil {
					if text, err = codec.Encode(value); err != nil {
						return nil, nil, err
					}
				}
				last, out = len(out), append(out, text)
			}
			added := slices.Repeat([]seat{{fresh: true, replaces: -1}}, back.Remove)
			if len(back.Insert) == 1 && len(added) == 1 {
				added[0].replaces = last
			}
			seats = slices.Replace(seats, at, at+len(back.Insert), added...)
		}
	}
	return seats, out, nil
}
