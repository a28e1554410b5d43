package core

import (
	"slices"

	"github.com/cells/cells/internal/engine"
)

// An aspect is something about a whole collection that a reader can follow.
type aspect uint8

const (
	length   aspect = iota
	keyOrder        // a key has come, gone or moved
	contents        // anything that can be seen has changed
	news            // the same, for readers of Changes
	members         // a member of one of its groups has changed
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
