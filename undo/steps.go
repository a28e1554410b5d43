package undo

import (
	"slices"

	"github.com/cells/cells/internal/engine"
)

// A step leads to another state.
type step struct {
	patch   *patch
	version uint64 // of that state
}

// steps is a stack. In a batch its changes roll back. At any other time what they record has committed.
type steps struct{ list []step }

func onUndo(g *engine.Graph, fn func()) {
	if g.Batching() {
		g.OnUndo(fn)
	}
}

// push drops the oldest step if there would be more than limit.
func (s *steps) push(g *engine.Graph, next step, limit int) {
	s.list = append(s.list, next)
	onUndo(g, func() { s.pop(nil) })
	if len(s.list) > limit {
		oldest := s.list[0]
		s.list[0], s.list = step{}, s.list[1:]
		onUndo(g, func() { s.list = append([]step{oldest}, s.list...) })
	}
}

// pop is given no graph when it undoes a push.
func (s *steps) pop(g *engine.Graph) step {
	n := len(s.list) - 1
	top := s.list[n]
	s.list[n], s.list = step{}, s.list[:n]
	if g != nil {
		onUndo(g, func() { s.list = append(s.list, top) })
	}
	return top
}

// top returns the last step. There must be one.
func (s *steps) top() step { return s.list[len(s.list)-1] }

// extend has the top step, if there is one, first take back a later change.
func (s *steps) extend(g *engine.Graph, later *patch) {
	if len(s.list) == 0 {
		return
	}
	for _, t := range later.targets {
		t.deltas = slices.Clip(t.deltas) // the steps on both sides may get it
		onUndo(g, s.top().patch.add(t))
	}
}

func (s *steps) clear(g *engine.Graph) {
	was := s.list
	s.list = nil
	onUndo(g, func() { s.list = was })
}
