package core

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
)

// A Map is a view that is changed by edits, and is in order of insertion.
type Map struct {
	View
	edits     editor[mapEdit]
	inserts   uint64
	rewritten memo[Box] // in a store's update, the keys that this pulse has set to what they had
}

// A mapEdit is a Set or a Delete, or else a function.
type mapEdit struct {
	verb  verb
	keys  *box.Keys
	key   Box
	value Box
	apply func(*Map)
}

type verb uint8

const (
	put verb = iota
	drop
	modify
	clearAll
	replaceAll
)

func (e mapEdit) String() string {
	word := [...]string{"put", "delete", "modify", "clear", "replace"}[e.verb]
	if e.verb >= clearAll {
		return word
	}
	return fmt.Sprintf("%s %v", word, e.keys.Name(e.key))
}

// Entries are some keys and their values, in the order in which to insert them.
type Entries struct{ pairs []pair }

// NewEntries returns entries with room for n.
func NewEntries(n int) *Entries { return &Entries{make([]pair, 0, n)} }

// Add adds an entry.
func (e *Entries) Add(key, value Box) { e.pairs = append(e.pairs, pair{key, value}) }

// Sort puts the entries in order of key.
func (e *Entries) Sort(keys *box.Keys) {
	type prefixed struct {
		prefix uint64
		pair
	}
	all := make([]prefixed, len(e.pairs))
	for i, p := range e.pairs {
		all[i] = prefixed{keys.Prefix(p.key), p}
	}
	slices.SortFunc(all, func(a, b prefixed) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return keys.Compare(a.key, b.key)
	})
	for i := range all {
		e.pairs[i] = all[i].pair
	}
}

// NewMap returns a map of the entries.
func NewMap(s cells.Scope, kind string, t Types, initial *Entries) *Map {
	m := new(Map)
	m.setTypes(t)
	construct(s, func() {
		h := m.edits.start(s, kind, func() int { return m.size }, m.apply, m.publish)
		m.join(h, h.anchor(mapLeaf{m}))
		m.reserve(len(initial.pairs))
		m.index(len(initial.pairs))
		for _, p := range initial.pairs {
			m.set(p.key, p.value)
		}
		m.filling = false
	})
	return m
}

// Set gives key a value.
func (m *Map) Set(key, value Box) { m.edits.stage(mapEdit{keys: m.keys, key: key, value: value}) }

// Delete removes key, if it is present.
func (m *Map) Delete(key Box) { m.edits.stage(mapEdit{verb: drop, keys: m.keys, key: key}) }

// Add puts items in a set, in one instant.
func (m *Map) Add(items []Box) { m.forEach(items, func(item Box) { m.Set(item, present) }) }

// Remove takes items out of a set, in one instant.
func (m *Map) Remove(items []Box) { m.forEach(items, m.Delete) }

func (m *Map) forEach(items []Box, edit func(Box)) {
	m.graph.Do(func() error {
		for _, item := range items {
			edit(item)
		}
		return nil
	})
}

// Modify sets key to a function of its value, or of nil, as the earlier edits leave it.
func (m *Map) Modify(key Box, fn func(Box) Box) {
	m.edits.stage(mapEdit{verb: modify, keys: m.keys, key: key, apply: func(m *Map) {
		m.set(key, fn(m.valueAt(m.find(key))))
	}})
}

// Clear removes every key.
func (m *Map) Clear() {
	m.edits.stage(mapEdit{verb: clearAll, apply: func(m *Map) { m.keepOnly(nil) }})
}

// Replace makes the map hold the entries, and changes only what differs.
func (m *Map) Replace(entries *Entries) {
	m.edits.stage(mapEdit{verb: replaceAll, apply: func(m *Map) {
		kept := make(map[slot]bool, len(entries.pairs))
		for _, p := range entries.pairs {
			i := m.find(p.key)
			if m.has(i) && m.alike(m.graph, m.rows[i].value, p.value) {
				m.rewrite(p.key)
			} else {
				i = m.set(p.key, p.value)
			}
			kept[i] = true
		}
		m.keepOnly(kept)
	}})
}

func (m *Map) keepOnly(kept map[slot]bool) {
	for _, i := range slices.Clone(m.inOrder()) {
		if !kept[i] {
			m.remove(i)
		}
	}
}

func (m *Map) apply(e *mapEdit) {
	if m.graph.Scripted() { // so that the keys get the same places when the script is played
		assign(m.graph, &m.inserts, m.inserts)
	}
	switch e.verb {
	case put:
		m.set(e.key, e.value)
	case drop:
		m.remove(m.find(e.key))
	default:
		e.apply(m)
	}
}

// rewrite notes a write that is no change. A store must know of it, as the value may have been edited in place.
func (m *Map) rewrite(key Box) {
	if m.graph.Scripted() {
		m.rewritten.add(m.graph, key)
	}
}

// set returns the slot of key, or noSlot if the map cannot hold it.
func (m *Map) set(key Box, value Box) slot {
	i := m.find(key)
	switch {
	case m.has(i):
		if !m.put(i, value, m.rows[i].position) {
			m.rewrite(key)
		}
		return i
	case i != noSlot: // it was deleted in this pulse
		m.touch(i).moved = true
	case m.accepts(key):
		i = m.open(key, noSlot)
	default:
		return noSlot
	}
	m.inserts++
	m.put(i, value, position{m.inserts, m.inserts})
	return i
}
