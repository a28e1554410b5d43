package undo

import (
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// Ignore runs fn as a Batch that makes no step, for writes that are not the user's. It keeps the redo steps,
// [History.Modified] and a [History.Merge] that is under way. If it is the outermost call, what actions write in answer is ignored too.
//
// Where fn changes a value, key or cell that a step holds, the later write stands and the rest of the step still
// applies. A step with nothing left goes. In a list a step follows its items as they move; but if fn has changed
// those very items, the whole list is left alone by that step and by those beyond it.
func (h *History) Ignore(fn func() error) error { return h.ignore(fn, !h.graph.Held()) }

// ignore is told whether fn is all that its transaction does, but for actions.
func (h *History) ignore(fn func() error, alone bool) error {
	return h.batch("Ignore", func() error {
		var outer bool
		err := h.change("Ignore", func() error {
			h.wakeRules()
			outer, h.ignoring = h.ignoring, true
			return nil
		})
		if err != nil {
			return err
		}
		if err := fn(); err != nil {
			return err
		}
		return h.change("Ignore", func() error {
			h.ignoring = outer
			if alone {
				h.ignoredIn = h.graph.Transaction()
			}
			return nil
		})
	})
}

func (h *History) isIgnoring() bool { return h.ignoring || h.ignoredIn == h.graph.Transaction() }

// wakeRules computes the lazy rules that the steps hold. While one is out of date, nothing says that a write has reached it.
func (h *History) wakeRules() {
	for _, list := range [][]step{h.past.list, h.future.list} {
		for _, s := range list {
			for _, t := range s.patch.targets {
				if t.kind != state.Rule {
					continue
				}
				if leaf := h.record.root.Resolve(t.at).Leaf; leaf != nil && leaf.Cell().IsStale() {
					engine.Settle(leaf.Cell())
				}
			}
		}
	}
	h.closeStep() // so that they are followed from these values on
}

// giveWay takes the changes that have been recorded, and has the steps leave them alone.
func (h *History) giveWay() {
	born := h.record.born
	ignored := h.record.take()
	if ignored.targets == nil && len(born) == 0 {
		return
	}
	h.future.prune(h.graph, newPruner(h.record.root, ignored, born))
	topWent := h.past.prune(h.graph, newPruner(h.record.root, ignored, born))
	if topWent && !h.cause.jumped { // so there is no step for the next edit to join
		h.key, h.cause = "", cause{}
	}
}

// prune goes from the top step down, and drops those that have nothing left. It reports whether the top one was such.
func (s *steps) prune(g *engine.Graph, p *pruner) (topWent bool) {
	was := s.list
	kept := make([]step, 0, len(was))
	for i, old := range slices.Backward(was) {
		rest := p.prune(old.patch)
		if rest == nil {
			topWent = topWent || i == len(was)-1
			continue
		}
		rest.loosen(g, p.loose)
		kept = append(kept, step{rest, old.version})
	}
	slices.Reverse(kept)
	s.list = kept
	onUndo(g, func() { s.list = was })
	return topWent
}

func (p *patch) loosen(g *engine.Graph, more []state.Address) {
	for _, at := range more {
		if p.loose[at] {
			continue
		}
		if p.loose == nil {
			p.loose = make(addresses)
		}
		p.loose[at] = true
		onUndo(g, func() { delete(p.loose, at) })
	}
}
