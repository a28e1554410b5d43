package core

import (
	"log/slog"
	"slices"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/internal/engine"
)

// probes track the reads of one kind, such as those by key or by index. Each
// key that is being read has a signal, which goes with its last reader.
type probes struct {
	hub   *hub
	keys  *box.Keys
	look  func(key Box) found
	equal func(a, b found) bool // of two that have values
	shows Types                 // those of what is found
	byKey box.Map[*probe]
}

// A probe holds what was found for its key, so that it can tell a change.
type probe struct {
	constant
	signal     engine.Signal
	set        *probes
	key        Box
	value, old found
}

// found is the result of a read: a value or nil, and for a read by rank, its key.
type found struct{ key, value Box }

var (
	nothing = box.TypeOf[struct{}]()
	present = box.Of(struct{}{})
)

// presence returns the result of asking whether a key is there.
func presence(ok bool) found {
	if ok {
		return found{value: present}
	}
	return found{}
}

// follow has the running reader follow key, for which it has found a result.
func (ps *probes) follow(key box.Query, result found) {
	if p := ps.probeOf(key); p != nil {
		p.value = result // it may have been made in a pulse that was undone
		p.signal.Follow()
	}
}

// probeOf returns the probe of key, which must get a reader in this pulse. A key that is not equal to itself has none.
func (ps *probes) probeOf(key box.Query) *probe {
	if p := ps.byKey.Get(key); p != nil {
		return p
	}
	p := &probe{set: ps, key: key.Keep()}
	if ps.keys.IsNaN(p.key) {
		return nil
	}
	ps.byKey.Set(ps.keys.Ask(p.key), p)
	ps.hub.head.NewSignal(&p.signal, p)
	return p
}

// refresh is for the head: the result for key may have changed.
func (ps *probes) refresh(key Box) {
	if ps != nil {
		ps.byKey.Get(ps.keys.Ask(key)).refresh()
	}
}

func (p *probe) refresh() {
	if p != nil {
		p.signal.Update()
	}
}

func (ps *probes) same(a, b found) bool {
	if a.value == nil || b.value == nil {
		return a.value == b.value
	}
	return ps.equal(a, b)
}

func (p *probe) Run() bool {
	now := p.set.look(p.key)
	if p.set.same(p.value, now) {
		return false
	}
	if !p.signal.Saved() {
		p.old = p.value
	}
	p.value = now
	return true
}

func (p *probe) Undoer() func() {
	was := p.old
	return func() { p.value = was }
}

func (p *probe) Undo()                      { p.value = p.old }
func (p *probe) Forget()                    { p.old = found{} }
func (p *probe) Differs() bool              { return !p.set.same(p.old, p.value) }
func (p *probe) Any() any                   { return shown{p.value, p.set.shows} }
func (p *probe) Holder() engine.Holder      { return p }
func (p *probe) Drop()                      { p.set.byKey.Delete(p.set.keys.Ask(p.key)) }
func (p *probe) Whole() (*engine.Cell, any) { return p.set.hub.whole, p.set.keys.Name(p.key) }

// shown is what package inspect shows of a probe.
type shown struct {
	found
	types Types
}

// LogValue has it show the value itself, which may hide a secret.
func (s shown) LogValue() slog.Value {
	switch {
	case s.value == nil:
		return slog.StringValue("absent")
	case s.key == nil:
		return slog.AnyValue(s.types.Values.Any(s.value))
	}
	return slog.AnyValue([]any{s.types.Keys.Any(s.key), s.types.Values.Any(s.value)})
}

// indexProbes are probes by index or by rank.
type indexProbes struct {
	probes
	highest int // that has been followed
}

var indexes = box.KeysOf[int](func(i any) any { return i })

func (ps *indexProbes) init(h *hub, shows Types, look func(int) found, equal func(a, b found) bool) {
	ps.probes = probes{hub: h, keys: indexes, equal: equal, shows: shows}
	ps.look = func(i Box) found { return look(box.Get[int](i)) }
}

func (ps *indexProbes) follow(i int, result found) {
	if ps.byKey.Empty() || i > ps.highest {
		ps.highest = i
	}
	ps.probes.follow(box.Ask(i), result)
}

func (ps *indexProbes) refresh(i int) { ps.byKey.Get(box.Ask(i)).refresh() }

// refreshRange is refresh for the indexes from first up to end.
func (ps *indexProbes) refreshRange(first, end int) {
	end = min(end-1, ps.highest) + 1
	if end-first <= ps.byKey.Len() {
		for i := first; i < end; i++ {
			ps.refresh(i)
		}
		return
	}
	// They go in order, so that the same program always runs the same way.
	var followed []int
	for key := range ps.byKey.All {
		if i := box.Get[int](key); first <= i && i < end {
			followed = append(followed, i)
		}
	}
	slices.Sort(followed)
	for _, i := range followed {
		ps.refresh(i)
	}
}
