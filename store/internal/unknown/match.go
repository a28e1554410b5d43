package unknown

import (
	"bytes"
	"errors"
	"slices"
)

// This file tells which item of a list or slice is which, when they have no keys.

// An Arrival is an item that has been put in.
type Arrival struct {
	Text     []byte
	Replaces int // the index, among those taken out, of the one that it was set in place of, or -1
}

var (
	errTwins = errors.New("some items differ only in stored members that this program does not know, so it cannot tell which is which; " +
		"make this change with a program that knows them")
	errUntold = errors.New("an item with stored members that this program does not know is gone and another is new, so it cannot tell whether they are one; " +
		"edit one item where it is, and move, remove or add items in updates of their own")
)

// Match is given the items that were taken out, as they are stored, and those put in. For each
// arrival it returns the item that it was, or nil. It fails if unknown members might be lost or misplaced.
func (s *Shape) Match(out [][]byte, in []Arrival) (sources [][]byte, err error) {
	looks := make([]string, len(out))
	byLook := make(map[string][]int)
	for i, text := range out {
		looks[i] = string(s.seen(text))
		byLook[looks[i]] = append(byLook[looks[i]], i)
	}
	mixed := make(map[string]bool) // the looks whose items are not all alike in the store
	for i, text := range out {
		first := out[byLook[looks[i]][0]]
		mixed[looks[i]] = mixed[looks[i]] || !bytes.Equal(first, text) && (s.In(first) || s.In(text))
	}
	sources = make([][]byte, len(in))
	taken := make([]bool, len(out))
	take := func(arrival, i int) { sources[arrival], taken[i] = out[i], true }

	// First come those that were set to what they were, then those that moved, and then those edited in their places.
	newLooks := make([]string, len(in))
	for n, a := range in {
		newLooks[n] = string(s.seen(a.Text))
		if a.Replaces >= 0 && looks[a.Replaces] == newLooks[n] {
			take(n, a.Replaces)
		}
	}
	for n, look := range newLooks {
		twins := byLook[look]
		for len(twins) > 0 && taken[twins[0]] {
			twins = twins[1:]
		}
		byLook[look] = twins
		if sources[n] != nil || len(twins) == 0 {
			continue
		}
		if mixed[look] {
			return nil, errTwins
		}
		take(n, twins[0])
	}
	for n, a := range in {
		if sources[n] == nil && a.Replaces >= 0 && !taken[a.Replaces] {
			take(n, a.Replaces)
		}
	}

	someNew := slices.ContainsFunc(sources, func(source []byte) bool { return source == nil })
	for i, text := range out {
		if someNew && !taken[i] && s.In(text) {
			return nil, errUntold
		}
	}
	return sources, nil
}
