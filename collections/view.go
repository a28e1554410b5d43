package collections

import (
	"fmt"
	"iter"
	"reflect"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/equality"
	"github.com/cells/cells/internal/state"
	"github.com/cells/cells/internal/walk"
)

// A Source is what a view can be made of: a [*Map], a [*Set], or another view.
type Source[K comparable, V any] interface {
	view() *View[K, V]
}

// viewOf returns the source that was given to the exported function called name.
func viewOf[K comparable, V any](m Source[K, V], name string) *View[K, V] {
	if m == nil || reflect.ValueOf(m).Kind() == reflect.Pointer && reflect.ValueOf(m).IsNil() {
		panic(fmt.Sprintf("collections: the source of %s is nil; create that first", name))
	}
	return m.view()
}

// A View is a map that can only be read. Once its scope is disposed it keeps its last contents.
type View[K comparable, V any] struct {
	_ walk.View[V]
	anchor
	hub *hub
	table[K, V]
	ownEqual bool
	ordering ordering

	// Each of these is nil until a reader needs it.
	values   *probes[K, V]
	presence *probes[K, struct{}]
	aspects  *aspects

	origin  *View[K, V]                  // the view that its values were made by, if that is another which has entries
	entries func(from slot) *state.Entry // finds the state that was made for a slot of the source; else nil

	overtaken uint64                           // the clock when a follower, in a loop, last ran before the head
	sorted    func() iter.Seq2[K, V]           // gives a snapshot of a sorted view; else nil
	fromPart  func(K) (value V, ok, done bool) // answers the view's own function; else nil
}

// start makes v a view whose head calls update, and then publishes what that did.
// It must be called in a transaction, so that update does not run before the view is complete.
func (v *View[K, V]) start(s cells.Scope, r role, update func(), sources ...*engine.Cell) {
	h := newHub(s, r, viewFace[K, V]{v}, func() int { return v.size }, func() {
		if v.filling {
			v.graph.OnUndo(func() { v.clear(); v.filling = true })
		}
		update()
		v.publish()
	})
	v.join(h, h.anchor(viewFace[K, V]{v}))
	h.head.Start(sources...)
}

// join makes v an empty view whose memory belongs to the head of h.
func (v *View[K, V]) join(h *hub, a anchor) {
	v.anchor, v.hub, v.graph, v.filling, v.tie.Keeper = a, h, h.graph, true, (*tableLog[K, V])(&v.table)
	if v.equal == nil {
		v.equal = defaultEqual[V](h.graph)
	}
}

// inherit is for a view that passes on the values of a source.
func (v *View[K, V]) inherit(source *View[K, V]) {
	v.equal, v.ownEqual, v.origin = source.equal, source.ownEqual, source.origin
	if source.entries != nil {
		v.origin = source
	}
}

func (v *View[K, V]) view() *View[K, V] { return v }

// SetEqual sets the test for whether a value has changed, in place of [cells.Same].
// Use it for values that hold slices or maps, which otherwise count as changed at
// every edit. Call it straight after the constructor: views that pass the values
// on, such as [Filter] and [Sorted], take the test that their source has when they are made.
func (v *View[K, V]) SetEqual(equal func(a, b V) bool) { setEqual(v.hub, &v.equal, &v.ownEqual, equal) }

func setEqual[V any](h *hub, test *func(a, b V) bool, own *bool, equal func(a, b V) bool) {
	h.graph.Do(func() error {
		if equal == nil {
			return fmt.Errorf("collections: cannot set the equality of %s: the function is nil", h.whole.Blame())
		}
		*test, *own = exactly(h.graph, equal), true
		return nil
	})
}

func defaultEqual[V any](g *engine.Graph) func(a, b V) bool {
	traits := equality.Of[V]()
	if traits.ByMethod {
		return exactly(g, traits.Equal)
	}
	return traits.Equal
}

// exactly wraps a user's test for a change, which must hide none while state is put back exactly.
func exactly[V any](g *engine.Graph, equal func(a, b V) bool) func(a, b V) bool {
	return func(a, b V) bool { return equal(a, b) && (!g.Exact() || equality.IdenticalValues(a, b)) }
}

// Get returns the value of key, and whether there is one. The reader wakes only when that changes.
func (v *View[K, V]) Get(key K) (value V, ok bool) {
	if v.fromPart != nil {
		if value, ok, done := v.fromPart(key); done {
			return value, ok
		}
	}
	read := v.hub.head.Enter()
	defer read.Leave()
	if value, ok = v.lookUp(key); read.Tracking {
		if v.values == nil {
			v.values = &probes[K, V]{hub: v.hub, look: v.lookUp, equal: func(a, b V) bool { return v.equal(a, b) }}
		}
		v.values.follow(key, value, ok)
	}
	return value, ok
}

// Has reports whether key is present. The reader wakes only when that changes.
func (v *View[K, V]) Has(key K) bool {
	if v.fromPart != nil {
		if _, ok, done := v.fromPart(key); done {
			return ok
		}
	}
	read := v.hub.head.Enter()
	defer read.Leave()
	ok := v.has(v.find(key))
	if read.Tracking {
		if v.presence == nil {
			v.presence = &probes[K, struct{}]{
				hub:   v.hub,
				look:  func(key K) (struct{}, bool) { return struct{}{}, v.has(v.find(key)) },
				equal: func(_, _ struct{}) bool { return true },
			}
		}
		v.presence.follow(key, struct{}{}, ok)
	}
	return ok
}

// Len returns the number of keys. The reader wakes only when that changes.
func (v *View[K, V]) Len() int {
	defer v.enter(length).Leave()
	return v.size
}

// Keys yields the keys in order. The reader wakes when one comes, goes or moves.
func (v *View[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		v.snapshot(keyOrder)(func(key K, _ V) bool { return yield(key) })
	}
}

// All yields the keys and values in order. The reader wakes at any change.
// The loop sees the contents as they were when it began, and does not hold the
// graph, so its body may write.
func (v *View[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { v.snapshot(contents)(yield) }
}

// enter begins a read of an aspect.
func (v *View[K, V]) enter(a aspect) engine.Reading {
	read := v.hub.head.Enter()
	if read.Tracking {
		v.signal(a).Follow()
	}
	return read
}

func (v *View[K, V]) signal(a aspect) *engine.Signal {
	if v.aspects == nil {
		v.aspects = &aspects{hub: v.hub, netted: func(w engine.Window) aspectSet { return aspectsOf(v.net(w)) }}
	}
	return v.aspects.signal(a)
}

// snapshot returns the contents in a form that later changes do not touch.
func (v *View[K, V]) snapshot(a aspect) iter.Seq2[K, V] {
	defer v.enter(a).Leave()
	if v.sorted != nil {
		return v.sorted()
	}
	pairs := make([]pair[K, V], v.size)
	for n, i := range v.inOrder() {
		pairs[n] = pair[K, V]{v.rows[i].key, v.rows[i].value}
	}
	return func(yield func(K, V) bool) {
		for _, p := range pairs {
			if !yield(p.key, p.value) {
				return
			}
		}
	}
}

// publish wakes the readers of what the head has changed.
func (v *View[K, V]) publish() {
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
		v.graph.Fail(&cells.CycleError{Cells: []string{v.Name(), "a view of it"}})
	}
	if v.values != nil || v.presence != nil {
		for i := range changes {
			if c := &changes[i]; c.revalued {
				if v.values.refresh(c.key); c.was.present() != c.now.present() {
					v.presence.refresh(c.key)
				}
			}
		}
	}
	switch {
	case v.aspects == nil:
	case v.aspects.onlyFeeds():
		v.aspects.wake(1 << feed)
	default:
		v.aspects.wake(aspectsOf(changes))
	}
}

// accepts fails the pulse if key could be stored and never found again.
func (v *View[K, V]) accepts(key K) bool {
	if isNaN(key) {
		v.graph.Fail(fmt.Errorf("collections: %s cannot hold the key %v, which is not equal to itself", v.Name(), printable(key)))
	}
	return !isNaN(key)
}

// slotFor returns the slot of key, which is new if key is absent, and its position,
// which is then the last. It is for a view that orders its keys as they come.
func (v *View[K, V]) slotFor(key K, arrivals *uint64) (slot, position) {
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
