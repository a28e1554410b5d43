package core

import (
	"slices"
	"sort"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/internal/engine"
)

// This file has the log of a table.

// A change is what one pulse did to one slot.
type change struct {
	key        Box
	was, now   placed
	slot, from slot
	revalued   bool // it has come, gone or got another value
	moved      bool // among the other keys; its position may change without that
	clock      uint64
}

// A Kind says what has happened to a key.
type Kind uint8

// The kinds of change.
const (
	Added Kind = iota + 1
	Changed
	Deleted
)

// A Change is a change as users see it.
type Change struct {
	Kind          Kind
	Key, Old, New Box
}

func (c *change) public() Change { return Change{c.kind(), c.key, c.was.value, c.now.value} }

// kind returns 0 for a change that only views need to know of.
func (c *change) kind() Kind {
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

func clockOf(c *change) uint64 { return c.clock }

// closeDraft ends a run of the head, and returns its net changes.
func (t *table) closeDraft() []change {
	n, clock := t.draft, t.graph.Clock()
	for at := n; at < len(t.log); at++ {
		c := &t.log[at]
		c.now, c.clock = t.rows[c.slot].placed, clock
		if !c.now.present() {
			t.unlink(c.slot, c.key, c.from)
			t.free = append(t.free, c.slot)
			c.revalued = c.was.present()
		}
		c.moved = c.moved && c.was.present() && c.now.present()
		if c.revalued || c.moved || c.was.position != c.now.position {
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
func (t *table) latest() []change {
	if t.last < t.draft && t.log[t.last].clock == t.graph.Clock() {
		return t.log[t.last:t.draft]
	}
	return nil
}

// Rewind is for the graph. It undoes the changes past the first n.
func (t *table) Rewind(n int) {
	undone := t.log[n:]
	touched := make(map[slot]bool, len(undone))
	for _, c := range slices.Backward(undone) {
		touched[c.slot] = true
		if c.was.present() {
			t.link(c.slot, c.key, c.from)
		}
		t.become(c.slot, c.was)
		if !c.was.present() {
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

// within returns the part of a log that lies in a window.
func within[T any](log []T, w engine.Window, clock func(*T) uint64) []T {
	upTo := func(until uint64) int {
		return sort.Search(len(log), func(i int) bool { return clock(&log[i]) > until })
	}
	return log[upTo(w.After):upTo(w.Until)]
}

// net returns what some pulses did, with one change for each key. Some may be of no kind.
func (t *table) net(w engine.Window) []change {
	all := within(t.log[:t.draft], w, clockOf)
	if len(all) == 0 || all[0].clock == all[len(all)-1].clock {
		return all
	}
	var merged []change
	var index box.Map[int] // one more than that in merged
	shifted := false       // some entry has had its position changed without moving
	for _, c := range all {
		shifted = shifted || c.was.present() && c.now.present() && !c.moved && c.was.order != c.now.order
		at := index.Get(t.keys.Ask(c.key))
		if at == 0 {
			merged = append(merged, c)
			index.Set(t.keys.Ask(c.key), len(merged))
			continue
		}
		m := &merged[at-1]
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
func aspectsOf(changes []change) (set aspectSet) {
	growth := 0
	for i := range changes {
		c := &changes[i]
		kind := c.kind()
		set |= 1 << feed
		if kind != 0 {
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
