package collections

import (
	"slices"
	"sort"

	"github.com/cells/cells/internal/engine"
)

// This file has the log of a table.

// A change is what one pulse did to one slot.
type change[K comparable, V any] struct {
	key        K
	was, now   placed[V]
	slot, from slot
	revalued   bool // it has come, gone or got another value
	moved      bool // among the other keys; its position may change without that
	clock      uint64
}

// kind returns 0 for a change that only views need to know of.
func (c *change[K, V]) kind() Kind {
	switch {
	case !c.was.present() && !c.now.present():
	case !c.was.present():
		return Added
	case !c.now.present():
		return Deleted
	case c.moved || c.revalued:
		return Changed
	}
	return 0
}

func clockOf[K comparable, V any](c *change[K, V]) uint64 { return c.clock }

// closeDraft ends a run of the head, and returns its net changes.
func (t *table[K, V]) closeDraft() []change[K, V] {
	n, clock := t.draft, t.graph.Clock()
	for at := n; at < len(t.log); at++ {
		c := &t.log[at]
		if c.now, c.clock = t.rows[c.slot].placed, clock; !c.now.present() {
			t.unlink(c.slot, c.key, c.from)
			t.free = append(t.free, c.slot)
			c.revalued = c.was.present()
		}
		if c.moved = c.moved && c.was.present() && c.now.present(); c.revalued || c.moved || c.was.position != c.now.position {
			if n != at {
				t.log[n] = *c
			}
			n++
		}
	}
	clear(t.log[n:])
	t.log, t.last, t.draft = t.log[:n], t.draft, n
	return t.log[t.last:]
}

// latest returns the changes of the open pulse.
func (t *table[K, V]) latest() []change[K, V] {
	if t.last < t.draft && t.log[t.last].clock == t.graph.Clock() {
		return t.log[t.last:t.draft]
	}
	return nil
}

// tableLog is a table as the owner of its log, which keeps these methods out of the API.
type tableLog[K comparable, V any] table[K, V]

func (l *tableLog[K, V]) Rewind(n int) { (*table[K, V])(l).rewind(n) }
func (l *tableLog[K, V]) Expire()      { (*table[K, V])(l).expire() }

// rewind undoes the changes past the first n.
func (t *table[K, V]) rewind(n int) {
	undone := t.log[n:]
	touched := make(map[slot]bool, len(undone))
	for _, c := range slices.Backward(undone) {
		if touched[c.slot] = true; c.was.present() {
			t.link(c.slot, c.key, c.from)
		}
		if t.become(c.slot, c.was); !c.was.present() {
			t.unlink(c.slot, c.key, c.from)
		}
	}
	for len(t.free) > 0 && touched[t.free[len(t.free)-1]] {
		t.free = t.free[:len(t.free)-1]
	}
	for _, c := range slices.Backward(undone) {
		if touched[c.slot] && !t.has(c.slot) {
			touched[c.slot], t.free = false, append(t.free, c.slot)
		}
	}
	clear(undone)
	t.log, t.last, t.draft = t.log[:n], n, n
}

func (t *table[K, V]) expire() {
	t.log, t.last, t.draft = reuse(t.log), 0, 0
	if t.size == 0 && len(t.rows) > shortList {
		t.clear()
	}
}

// shortList is the length up to which a list is always worth keeping, to be used again.
const shortList = 64

// reuse empties a list, and lets it go if it is far longer than it needed to be.
func reuse[T any](list []T) []T {
	if cap(list) > shortList && (cap(list) > 8*len(list) || cap(list) > 1<<14) {
		return nil
	}
	clear(list)
	return list[:0]
}

// within returns the part of a log that lies in a window.
func within[T any](log []T, w engine.Window, clock func(*T) uint64) []T {
	upTo := func(until uint64) int {
		return sort.Search(len(log), func(i int) bool { return clock(&log[i]) > until })
	}
	return log[upTo(w.After):upTo(w.Until)]
}

// net returns what some pulses did, with one change for each key. Some may be of no kind.
func (t *table[K, V]) net(w engine.Window) []change[K, V] {
	all := within(t.log[:t.draft], w, clockOf)
	if len(all) == 0 || all[0].clock == all[len(all)-1].clock {
		return all
	}
	var merged []change[K, V]
	index := make(map[K]int)
	shifted := false // some entry has had its position changed without moving
	for _, c := range all {
		shifted = shifted || c.was.present() && c.now.present() && !c.moved && c.was.order != c.now.order
		at, ok := index[c.key]
		if !ok {
			index[c.key], merged = len(merged), append(merged, c)
			continue
		}
		m := &merged[at]
		m.now, m.revalued = c.now, m.revalued || c.revalued
		m.moved = m.moved || c.moved || !c.was.present()
	}
	for i := range merged {
		m := &merged[i]
		if m.was.present() && m.now.present() {
			m.revalued = m.revalued && !t.equal(m.was.value, m.now.value)
			m.moved = m.moved && (shifted || m.was.order != m.now.order)
		} else {
			m.moved = false
		}
	}
	return merged
}

// aspectsOf returns what some changes do to the collection as a whole.
func aspectsOf[K comparable, V any](changes []change[K, V]) (set aspectSet) {
	growth := 0
	for i := range changes {
		c := &changes[i]
		kind := c.kind()
		if set |= 1 << feed; kind != 0 {
			set |= 1<<contents | 1<<news
		}
		if c.moved || kind == Added || kind == Deleted {
			set |= 1 << keyOrder
		}
		switch kind {
		case Added:
			growth++
		case Deleted:
			growth--
		}
	}
	if growth != 0 {
		set |= 1 << length
	}
	return set
}
