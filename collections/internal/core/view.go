package core

import (
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/container"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// A View is a table that can be read through the graph, and followed by other views.
type View struct {
	// Anchor is the view as a cell, by which Build names it.
	Anchor cells.AnyCell
	hub    *hub
	table
	ordering ordering

	// Each of these is nil until a reader needs it.
	byValue    *probes
	byPresence *probes
	aspects    *aspects

	maker   maker                        // what keeps it up to date; nil in a map
	origin  *View                        // the view that its values were made by, if that is another which has entries
	entries func(from slot) *state.Entry // finds the state that was made for a slot of the source; else nil

	overtaken uint64    // the clock when a follower, in a loop, last ran before the head
	deriver   *deriver  // if its own function may read it
	name      Box       // if it is a group
	frozen    *Snapshot // if it is a group in a snapshot, which reads are answered from
}

// A maker keeps a view up to date. Its head calls update.
type maker interface{ update() }

// start makes v a view that m makes of some sources. It must be called
// in a transaction, so that m does not run before it is complete.
func (v *View) start(s cells.Scope, r Role, m maker, sources ...*View) {
	v.prepare(s, r, m)
	feeds := make([]*engine.Cell, len(sources))
	for n, source := range sources {
		feeds[n] = source.feed(v.graph)
	}
	v.hub.head.Start(feeds...)
}

// prepare is start, but leaves the head to be started.
func (v *View) prepare(s cells.Scope, r Role, m maker) {
	h := newHub(s, r, viewFace{v}, func() int { return v.size }, func() {
		if v.filling {
			v.graph.OnUndo(v.unfill)
		}
		m.update()
		v.publish()
	})
	v.maker = m
	v.join(h, h.anchor(viewFace{v}))
}

// join makes v an empty view whose memory belongs to the head of h.
func (v *View) join(h *hub, anchor cells.AnyCell) {
	v.Anchor, v.hub, v.graph = anchor, h, h.graph
	v.filling = true
	v.tie.Keeper = v
}

// inherit is for a view that passes on the keys and values of a source.
func (v *View) inherit(source *View) {
	v.keys, v.test, v.origin = source.keys, source.test, source.origin
	if source.entries != nil {
		v.origin = source
	}
}

func (v *View) setTypes(t Types) { v.keys, v.values = t.Keys, t.Values }

// Keys returns the type of the keys.
func (v *View) Keys() *box.Keys { return v.keys }

// SetEqual sets the test for whether a value has changed.
func (v *View) SetEqual(equal func(a, b Box) bool) { v.setOwn(v.hub, equal) }

// OwnEqual returns what SetEqual was given, or nil.
func (v *View) OwnEqual() func(a, b Box) bool { return v.own }

// Get returns the value of key, or nil.
func (v *View) Get(key box.Query) Box {
	switch {
	case v.frozen != nil:
		return v.frozen.Get(key)
	case v.deriver.asks():
		return v.deriver.answer(key.Keep())
	}
	read := v.hub.head.Enter()
	defer read.Leave()
	value := v.valueAt(v.seek(key))
	if read.Tracking {
		if v.byValue == nil {
			v.byValue = v.newProbes(func(a, b found) bool { return v.equal(a.value, b.value) })
		}
		v.byValue.follow(key, found{value: value})
	}
	return value
}

// Has reports whether key is present.
func (v *View) Has(key box.Query) bool {
	if v.frozen != nil || v.deriver.asks() {
		return v.Get(key) != nil
	}
	read := v.hub.head.Enter()
	defer read.Leave()
	ok := v.has(v.seek(key))
	if read.Tracking {
		if v.byPresence == nil {
			v.byPresence = v.newPresenceProbes()
		}
		v.byPresence.follow(key, presence(ok))
	}
	return ok
}

func (v *View) newProbes(equal func(a, b found) bool) *probes {
	look := func(key Box) found { return found{value: v.valueAt(v.find(key))} }
	return &probes{hub: v.hub, keys: v.keys, look: look, equal: equal, shows: Types{v.keys, v.values}}
}

func (v *View) newPresenceProbes() *probes {
	ps := v.newProbes(func(_, _ found) bool { return true })
	ps.look = func(key Box) found { return presence(v.has(v.find(key))) }
	ps.shows.Values = nothing
	return ps
}

// Len returns the number of keys.
func (v *View) Len() int {
	if v.frozen != nil {
		return v.frozen.Len()
	}
	defer v.enter(length).Leave()
	return v.size
}

// All yields the entries in order, as they were when it was called. The reader follows
// their keys, and if values is true, their values.
func (v *View) All(values bool, yield func(key, value Box) bool) {
	a := keyOrder
	if values {
		a = contents
	}
	switch {
	case v.frozen != nil:
		v.frozen.From(0, yield)
	case v.list != nil:
		v.ranking(a).From(0, yield)
	default:
		yieldPairs(v.pairs(a), yield)
	}
}

// pairs returns a copy of the contents.
func (v *View) pairs(a aspect) []pair {
	defer v.enter(a).Leave()
	pairs := make([]pair, v.size)
	for n, i := range v.inOrder() {
		pairs[n] = pair{v.rows[i].key, v.rows[i].value}
	}
	return pairs
}

func yieldPairs(pairs []pair, yield func(key, value Box) bool) {
	for _, p := range pairs {
		if !yield(p.key, p.value) {
			return
		}
	}
}

// Follow has the running reader follow all the contents, unless it is of another graph.
func (v *View) Follow() {
	if v.frozen == nil && v.graph.Tracking() {
		v.enter(contents).Leave()
	}
}

// Changes calls add for each change that the running rule or action is to be shown.
func (v *View) Changes(add func(Change)) {
	if v.frozen != nil {
		return
	}
	defer v.enter(news).Leave()
	window, _ := v.graph.Window()
	net, some := v.net(window), false
	for i := range net {
		if c := &net[i]; c.kind() != 0 {
			add(c.public())
			some = true
		}
	}
	if some {
		v.graph.SawChanges()
	}
}

// enter begins a read of an aspect.
func (v *View) enter(a aspect) engine.Reading {
	read := v.hub.head.Enter()
	if read.Tracking {
		v.signal(a).Follow()
	}
	return read
}

func (v *View) signal(a aspect) *engine.Signal {
	if v.aspects == nil {
		netted := func(w engine.Window) aspectSet { return aspectsOf(v.net(w)) | setOf(members) }
		v.aspects = &aspects{hub: v.hub, netted: netted}
	}
	return v.aspects.signal(a)
}

// publish wakes the readers of what the head has changed.
func (v *View) publish() {
	if v.filling {
		v.filling = false
		v.trim()
		return
	}
	changes := v.closeDraft()
	if len(changes) == 0 {
		return
	}
	v.hub.head.Count(len(changes))
	if v.overtaken == v.graph.Clock() {
		v.graph.Fail(&cells.CycleError{Cells: []string{v.Anchor.Name(), "a view of it"}})
	}
	if v.byValue != nil || v.byPresence != nil {
		v.refreshProbes(changes)
	}
	switch {
	case v.aspects == nil:
	case v.aspects.onlyFeeds():
		v.aspects.wake(setOf(feed))
	default:
		v.aspects.wake(aspectsOf(changes))
	}
}

func (v *View) refreshProbes(changes []change) {
	for i := range changes {
		c := &changes[i]
		if c.revalued {
			v.byValue.refresh(c.key)
		}
		if c.was.present() != c.now.present() {
			v.byPresence.refresh(c.key)
		}
	}
}

// unfill takes back the first contents.
func (v *View) unfill() {
	v.clear()
	v.filling = true
	if v.list != nil {
		*v.list = container.BTree[item]{}
	}
}

// accepts fails the pulse if key could be stored and never found again.
func (v *View) accepts(key Box) bool {
	if v.keys.IsNaN(key) {
		v.graph.Fail(fmt.Errorf("collections: %s cannot hold the key %v, which is not equal to itself", v.Anchor.Name(), v.keys.Name(key)))
		return false
	}
	return true
}

// slotFor returns the slot of key, which is new if key is absent, and its position,
// which is then the last. It is for a view that orders its keys as they come.
func (v *View) slotFor(key Box, arrivals *uint64) (slot, position) {
	i := v.find(key)
	switch {
	case v.has(i):
		return i, v.rows[i].position
	case i == noSlot:
		i = v.open(key, noSlot)
	case v.drafted(i).was.present(): // it went in this very pulse
		return i, v.drafted(i).was.position
	}
	*arrivals++
	return i, position{*arrivals, *arrivals}
}
