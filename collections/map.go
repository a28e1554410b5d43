package collections

import (
	"fmt"
	"reflect"
	"slices"
	"sort"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/equality"
	"github.com/cells/cells/internal/keyorder"
)

// A Map is a reactive map, in order of insertion. It is read through its [View].
//
// Its edits act as a cell's Set does: outside a transaction each is one, and inside
// one it is staged, so reads there give the old contents. They never conflict;
// they apply in the order made. An edit adds no source to the action that makes it.
type Map[K comparable, V any] struct {
	isLeaf
	*View[K, V]
	edits     *editor[mapEdit[K, V]]
	inserts   uint64
	rewritten *memo[K] // in a store's update, the keys that this pulse has set to what they had
}

// A mapEdit is a Set or a Delete, which allocate nothing, or else a function.
type mapEdit[K comparable, V any] struct {
	verb  verb
	key   K
	value V
	apply func(*Map[K, V])
}

type verb uint8

const (
	put verb = iota
	drop
	modify
	clearAll
	replaceAll
)

func (e mapEdit[K, V]) String() string {
	word := [...]string{"put", "delete", "modify", "clear", "replace"}[e.verb]
	if e.verb >= clearAll {
		return word
	}
	return fmt.Sprintf("%s %v", word, printable(e.key))
}

// NewMap returns a map with a copy of the initial entries, which may be nil. They are inserted
// in order of key (see the package's doc). Keys that differ only in pointers or channels come in any order.
func NewMap[K comparable, V any](s cells.Scope, initial map[K]V) *Map[K, V] {
	return newMap(s, "Map", pairsOf(initial))
}

func newMap[K comparable, V any](s cells.Scope, kind string, pairs []pair[K, V]) *Map[K, V] {
	m := &Map[K, V]{View: new(View[K, V]), edits: new(editor[mapEdit[K, V]]), rewritten: new(memo[K])}
	construct(s, func() {
		h := m.edits.start(s, kind, func() int { return m.size }, m.apply, m.publish)
		m.join(h, h.anchor(mapLeaf[K, V]{m}))
		m.reserve(len(pairs))
		m.index(len(pairs))
		for _, p := range pairs {
			m.set(p.key, p.value)
		}
		m.filling = false
	})
	return m
}

// Set gives key a value. A key that is present keeps its place in the order.
func (m *Map[K, V]) Set(key K, value V) { m.edits.stage(mapEdit[K, V]{key: key, value: value}) }

// Delete removes key, if it is present.
func (m *Map[K, V]) Delete(key K) { m.edits.stage(mapEdit[K, V]{verb: drop, key: key}) }

// Modify sets key to a function of its value as the earlier edits leave it, or of
// the zero value if it is absent. fn is called when the edit takes effect, in the
// pulse, so it must not write, and should depend only on its argument.
func (m *Map[K, V]) Modify(key K, fn func(V) V) {
	m.edits.stage(mapEdit[K, V]{verb: modify, key: key, apply: func(m *Map[K, V]) {
		old, _ := m.lookUp(key)
		m.set(key, fn(old))
	}})
}

// Clear removes every key.
func (m *Map[K, V]) Clear() {
	m.edits.stage(mapEdit[K, V]{verb: clearAll, apply: func(m *Map[K, V]) { m.keepOnly(nil) }})
}

// Replace makes the map hold the given entries, and changes only what differs.
// Keys that stay keep their places, and new ones follow as in [NewMap]. Unless the
// map has its own equality, values that == cannot compare are compared in depth.
func (m *Map[K, V]) Replace(entries map[K]V) {
	pairs := pairsOf(entries)
	m.edits.stage(mapEdit[K, V]{verb: replaceAll, apply: func(m *Map[K, V]) {
		kept := make(map[slot]bool, len(pairs))
		for _, p := range pairs {
			i := m.find(p.key)
			if m.has(i) && m.alike(m.rows[i].value, p.value) {
				m.rewrite(p.key)
			} else {
				i = m.set(p.key, p.value)
			}
			kept[i] = true
		}
		m.keepOnly(kept)
	}})
}

func (v *View[K, V]) alike(a, b V) bool { return v.equal(a, b) || !v.ownEqual && equality.Alike(a, b) }

func (m *Map[K, V]) keepOnly(kept map[slot]bool) {
	for _, i := range slices.Clone(m.inOrder()) {
		if !kept[i] {
			m.remove(i)
		}
	}
}

func (m *Map[K, V]) apply(e *mapEdit[K, V]) {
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
func (m *Map[K, V]) rewrite(key K) {
	if m.graph.Scripted() {
		m.rewritten.add(m.graph, key)
	}
}

// set returns the slot of key, or noSlot if the map cannot hold it.
func (m *Map[K, V]) set(key K, value V) slot {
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

// pairsOf returns the entries of a map, in order of key.
func pairsOf[K comparable, V any](entries map[K]V) []pair[K, V] {
	pairs := make([]pair[K, V], 0, len(entries))
	for key, value := range entries {
		pairs = append(pairs, pair[K, V]{key, value})
	}
	switch zero := reflect.Zero(reflect.TypeFor[K]()); {
	case len(pairs) < shortList:
	case zero.CanInt():
		return sortByBits(pairs, func(key reflect.Value) uint64 { return uint64(key.Int()) ^ 1<<63 })
	case zero.CanUint():
		return sortByBits(pairs, reflect.Value.Uint)
	}
	keys := keyorder.Of[K]()
	sort.Slice(pairs, func(i, j int) bool { return keys.Compare(&pairs[i].key, &pairs[j].key) < 0 })
	return pairs
}

// sortByBits is a radix sort, which passes over only the bytes in which the keys differ.
func sortByBits[K comparable, V any](pairs []pair[K, V], underlying func(reflect.Value) uint64) []pair[K, V] {
	var key K
	reflected := reflect.ValueOf(&key).Elem()
	bitsOf := func(k K) uint64 {
		key = k
		return underlying(reflected)
	}
	spare, first, differing := make([]pair[K, V], len(pairs)), bitsOf(pairs[0].key), uint64(0)
	for i := range pairs {
		differing |= bitsOf(pairs[i].key) ^ first
	}
	for shift := 0; shift < 64; shift += 8 {
		if byte(differing>>shift) == 0 {
			continue
		}
		var starts [256]int
		for i := range pairs {
			starts[byte(bitsOf(pairs[i].key)>>shift)]++
		}
		at := 0
		for digit, count := range starts {
			starts[digit], at = at, at+count
		}
		for i := range pairs {
			start := &starts[byte(bitsOf(pairs[i].key)>>shift)]
			spare[*start] = pairs[i]
			*start++
		}
		pairs, spare = spare, pairs
	}
	return pairs
}
