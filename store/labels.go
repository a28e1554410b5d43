package store

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cells/cells/internal/state"
)

// This file names the rows of a list.

// A label names the row of one item. Labels rise with the index and have
// gaps, so an item can go between two others with no change to their rows.
type label = uint64

// labels has one for each item of a list.
type labels []label

const (
	firstLabel label = 1 << 63
	labelGap   label = 1 << 24 // at either end of the list
)

func labelText(l label) string { return fmt.Sprintf("%016x", l) }

func parseLabel(text string) (label, error) { return strconv.ParseUint(text, 16, 64) }

// replaceLabels puts some labels in the place of those from one index up to another.
func (m *mirror) replaceLabels(list state.Leaf, from, to int, with []label) {
	if m.labels[list] == nil {
		put(m.graph, m.labels, list, labels{})
	}
	old := slices.Clone(m.labels[list][from:to])
	m.graph.OnUndo(func() { m.labels[list] = slices.Replace(m.labels[list], from, from+len(with), old...) })
	m.labels[list] = slices.Replace(m.labels[list], from, to, with...)
}

// relabel follows the changes to a list since the deltas, or labels all of it if there
// are none. It returns the items whose rows are to be written or removed.
func (m *mirror) relabel(list state.Typed, since []state.Delta) (items []item) {
	var touched []label
	if since == nil {
		m.replaceLabels(list, 0, len(m.labels[list]), nil)
		touched = m.spliceLabels(list, 0, 0, list.Len())
	}
	for _, d := range since {
		for _, back := range d.(state.Splices).List {
			touched = append(touched, m.spliceLabels(list, back.At, len(back.Insert), back.Remove)...)
		}
	}
	slices.Sort(touched)
	for _, l := range slices.Compact(touched) {
		it := item{name: labelText(l)}
		if i, ok := slices.BinarySearch(m.labels[list], l); ok {
			it.Item = list.At(i)
		}
		items = append(items, it)
	}
	return items
}

// spliced is for a list that is as it was before the deltas. It returns the items that they may have touched.
func (m *mirror) spliced(list state.Typed, since []state.Delta) (items []item) {
	if m.texts[list] == nil { // none of them could have been edited
		return nil
	}
	add := func(from, to int) {
		for i := from; i < min(to, list.Len()); i++ {
			items = append(items, item{Item: list.At(i), name: labelText(m.labels[list][i]), unchanged: true})
		}
	}
	if first, shifts, _ := state.Reach(since); shifts {
		add(first, list.Len())
		return items
	}
	for _, d := range since {
		for _, s := range d.(state.Splices).List {
			add(s.At, s.At+s.Remove)
		}
	}
	slices.SortFunc(items, func(a, b item) int { return a.Key.(int) - b.Key.(int) })
	return slices.CompactFunc(items, func(a, b item) bool { return a.name == b.name })
}

// spliceLabels follows a change in which n items, from an index on, gave way to count others.
// It returns the labels whose rows are to be written or removed.
func (m *mirror) spliceLabels(list state.Leaf, at, n, count int) (touched []label) {
	all := m.labels[list]
	if count <= n {
		touched = slices.Clone(all[at : at+n])
		m.replaceLabels(list, at+count, at+n, nil)
		return touched
	}
	// Where there is no room, more and more of the neighbours are spread out too.
	// The more there are, the more room they must get, so that this is seldom needed again.
	from, to := at, at+n
	for reach := 1; ; reach *= 2 {
		size := label(to - from + count - n)
		if first, gap := all.room(from, to, size); gap >= min(label(to-from-n)+1, labelGap) {
			names := make([]label, size)
			for i := range names {
				names[i] = first + label(i)*gap
			}
			touched = slices.Concat(all[from:to], names)
			m.replaceLabels(list, from, to, names)
			return touched
		}
		from, to = max(from-reach, 0), min(to+reach, len(all))
	}
}

// room returns how to space some labels in place of those from one index up to another.
func (l labels) room(from, to int, size label) (first, gap label) {
	switch {
	case from == 0 && to == len(l):
		return firstLabel, labelGap
	case from == 0:
		return l[to] - size*labelGap, labelGap
	case to == len(l):
		return l[from-1] + labelGap, labelGap
	}
	gap = (l[to] - l[from-1]) / (size + 1)
	return l[from-1] + gap, gap
}

// fewRows is how many rows are worth a splice each. A splice moves all that follows it.
const fewRows = 64

// splices returns what gives a list some items, whose keys are their labels, in order.
func (m *mirror) splices(list state.Typed, items []state.Item, whole bool) (d state.Splices) {
	if whole {
		m.replaceLabels(list, 0, len(m.labels[list]), nil)
	}
	if whole || len(items) > fewRows {
		return state.Splices{List: []state.Splice{m.merge(list, items)}, Whole: whole}
	}
	d.List = make([]state.Splice, len(items))
	for i := range slices.Backward(items) { // as they will be made, so that each finds the list unchanged up to its index
		d.List[i] = m.merge(list, items[i:i+1])
	}
	return d
}

// merge makes one splice of some items, and of those between them that stay.
func (m *mirror) merge(list state.Typed, items []state.Item) (s state.Splice) {
	if len(items) == 0 {
		return s
	}
	var names []label
	all := m.labels[list]
	s.At, _ = slices.BinarySearch(all, items[0].Key.(label))
	i := s.At
	for _, it := range items {
		name := it.Key.(label)
		for ; i < len(all) && all[i] <= name; i++ {
			if all[i] < name {
				names, s.Insert = append(names, all[i]), append(s.Insert, list.At(i).Value)
			}
		}
		if it.Value != nil {
			names, s.Insert = append(names, name), append(s.Insert, it.Value)
		}
	}
	s.Remove = i - s.At
	m.replaceLabels(list, s.At, i, names)
	return s
}
