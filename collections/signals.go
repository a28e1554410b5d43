package collections

import (
	"log/slog"
	"slices"

	"github.com/cells/cells/internal/engine"
)

// probes track the reads of one kind, such as those by key or by index. Each
// key that is being read has a signal, which goes with its last reader.
type probes[K comparable, V any] struct {
	hub   *hub
	look  func(K) (V, bool)
	equal func(a, b V) bool
	byKey map[K]*probe[K, V]
}

// A probe holds what was found for its key, so that it can tell a change.
type probe[K comparable, V any] struct {
	constant
	signal     engine.Signal
	set        *probes[K, V]
	key        K
	value, old found[V]
}

type found[V any] struct {
	value V
	ok    bool
}

// LogValue has package inspect show the value itself, which may hide a secret.
func (a found[V]) LogValue() slog.Value {
	if !a.ok {
		return slog.StringValue("absent")
	}
	return slog.AnyValue(a.value)
}

// follow has the running reader follow key, for which it has found a value or none.
func (ps *probes[K, V]) follow(key K, value V, ok bool) {
	if isNaN(key) {
		return
	}
	p := ps.byKey[key]
	if p == nil {
		if ps.byKey == nil {
			ps.byKey = make(map[K]*probe[K, V])
		}
		p = &probe[K, V]{set: ps, key: key}
		ps.byKey[key] = p
		ps.hub.head.NewSignal(&p.signal, p)
	}
	p.value = found[V]{value, ok} // it may have been made in a pulse that was undone
	p.signal.Follow()
}

// refresh is for the head: the result for key may have changed.
func (ps *probes[K, V]) refresh(key K) {
	if ps != nil && len(ps.byKey) > 0 {
		if p := ps.byKey[key]; p != nil {
			p.signal.Update()
		}
	}
}

func (ps *probes[K, V]) same(a, b found[V]) bool {
	return a.ok == b.ok && (!a.ok || ps.equal(a.value, b.value))
}

func (p *probe[K, V]) Run() bool {
	var now found[V]
	if now.value, now.ok = p.set.look(p.key); p.set.same(p.value, now) {
		return false
	}
	if !p.signal.Saved() {
		p.old = p.value
	}
	p.value = now
	return true
}

func (p *probe[K, V]) Undoer() func() {
	old := p.old
	return func() { p.value = old }
}

func (p *probe[K, V]) Undo()                      { p.value = p.old }
func (p *probe[K, V]) Forget()                    { p.old = found[V]{} }
func (p *probe[K, V]) Differs() bool              { return !p.set.same(p.old, p.value) }
func (p *probe[K, V]) Any() any                   { return p.value }
func (p *probe[K, V]) Holder() engine.Holder      { return p }
func (p *probe[K, V]) Drop()                      { delete(p.set.byKey, p.key) }
func (p *probe[K, V]) Whole() (*engine.Cell, any) { return p.set.hub.whole, printable(p.key) }

// indexProbes are probes by index or by rank.
type indexProbes[V any] struct {
	probes[int, V]
	highest int // that has been followed
}

func (ps *indexProbes[V]) follow(i int, value V, ok bool) {
	if len(ps.byKey) == 0 || i > ps.highest {
		ps.highest = i
	}
	ps.probes.follow(i, value, ok)
}

// refreshRange is refresh for the indexes from first up to end.
func (ps *indexProbes[V]) refreshRange(first, end int) {
	if end = min(end-1, ps.highest) + 1; end-first <= len(ps.byKey) {
		for i := first; i < end; i++ {
			ps.refresh(i)
		}
		return
	}
	// They go in order, so that the same program always runs the same way.
	var followed []int
	for i := range ps.byKey {
		if first <= i && i < end {
			followed = append(followed, i)
		}
	}
	slices.Sort(followed)
	for _, i := range followed {
		ps.refresh(i)
	}
}

// isNaN reports whether key is not equal to itself, so that a map could never find it.
func isNaN[K comparable](key K) bool {
	same := key
	return same != key
}

// An aspect is something about a whole collection that a reader can follow.
type aspect uint8

const (
	length   aspect = iota
	keyOrder        // a key has come, gone or moved
	contents        // anything that can be seen has changed
	news            // the same, for readers of Changes
	feed            // anything at all has changed, for other views
	aspectCount
)

// An aspectSet says which aspects have changed.
type aspectSet uint8

func setOf(aspects ...aspect) (s aspectSet) {
	for _, a := range aspects {
		s |= 1 << a
	}
	return s
}

// aspects has a signal for each aspect that is being read.
type aspects struct {
	hub     *hub
	signals [aspectCount]*aspectSignal
	netted  func(engine.Window) aspectSet // what some pulses have changed, taken together

	// The last answer of netted, as each action that was woken asks.
	window engine.Window
	net    aspectSet
}

type aspectSignal struct {
	constant
	signal engine.Signal
	set    *aspects
	aspect aspect
}

// signal returns the signal of an aspect, which must get a reader in this pulse.
func (as *aspects) signal(a aspect) *engine.Signal {
	if as.signals[a] == nil {
		s := &aspectSignal{set: as, aspect: a}
		as.signals[a] = s
		as.hub.head.NewSignal(&s.signal, s)
	}
	return &as.signals[a].signal
}

// onlyFeeds reports whether all the readers are other views, which follow every change.
func (as *aspects) onlyFeeds() bool {
	return !slices.ContainsFunc(as.signals[:feed], func(s *aspectSignal) bool { return s != nil })
}

// wake is for the head.
func (as *aspects) wake(changed aspectSet) {
	for a, s := range &as.signals {
		switch {
		case s == nil || changed&(1<<a) == 0:
		case s.aspect == news:
			s.signal.Fire()
		default:
			s.signal.Wake()
		}
	}
}

func (s *aspectSignal) Differs() bool {
	as := s.set
	if w := as.hub.graph.BatchWindow(); w != as.window {
		as.net, as.window = as.netted(w), w
	}
	return as.net&(1<<s.aspect) != 0
}

func (s *aspectSignal) Holder() engine.Holder      { return s }
func (s *aspectSignal) Drop()                      { s.set.signals[s.aspect] = nil }
func (s *aspectSignal) Whole() (*engine.Cell, any) { return s.set.hub.whole, nil }
