// Package plan has what the pulses that have ended leave for later ones to do: resets, Repeats and Polls.
package plan

import (
	"maps"
	"slices"

	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
)

// A Plan is that of one graph.
type Plan struct {
	resets  []Firing       // between transactions, only if stuck
	stuck   bool           // the pulse that should have reset them failed
	overdue int            // how many of them are from before a pulse that failed, and so no action is to be shown
	repeats []*node.Reader // to run in the next pulse

	polls   []*node.Reader          // oldest first
	ripe    int                     // how many of them are from earlier transactions
	polling map[*node.Reader]uint64 // in which round each of polls last asked; lacks those that have been disposed
	round   uint64                  // rises with each transaction that leaves any
}

// A Firing is an event that has yet to reset.
type Firing struct {
	Cell  *node.Cell
	Clock uint64 // the history's, when it fired
}

// Reset has an event that has fired go back to rest in the next pulse.
func (p *Plan) Reset(f Firing) { p.resets = append(p.resets, f) }

// Resets returns those that are waiting. The caller must not change this list, nor the next three.
func (p *Plan) Resets() []Firing { return p.resets }

// NewResets returns those of them that actions are yet to be shown.
func (p *Plan) NewResets() []Firing { return p.resets[p.overdue:] }

// Repeats returns the readers that are to run in the next pulse.
func (p *Plan) Repeats() []*node.Reader { return p.repeats }

// Ripe returns those that polled in earlier transactions.
func (p *Plan) Ripe() []*node.Reader { return p.polls[:p.ripe] }

// Repeat has r run in the next pulse.
func (p *Plan) Repeat(r *node.Reader) { p.repeats = append(p.repeats, r) }

// DropRepeats forgets them.
func (p *Plan) DropRepeats() { list.Truncate(&p.repeats, 0) }

// Len returns how many resets, repeats and polls there are.
func (p *Plan) Len() int { return len(p.resets) + len(p.repeats) + len(p.polls) }

// Stuck reports whether the pulse that should have reset the events failed.
func (p *Plan) Stuck() bool { return p.stuck }

// SetStuck gives that reset another chance, or takes that back.
func (p *Plan) SetStuck(stuck bool) { p.stuck = stuck }

// AtRest reports whether p is as it must be between transactions.
func (p *Plan) AtRest() bool {
	return list.Clean(p.resets) && list.Empty(p.repeats) && list.Clean(p.polls) && p.stuck == (len(p.resets) > 0) && p.overdue == len(p.resets) &&
		p.ripe == len(p.polls) && len(p.polling) == len(p.polls) &&
		!slices.ContainsFunc(p.polls, func(r *node.Reader) bool { return !r.InScope() || !p.isPolling(r) })
}

// Due reports whether a pulse is called for, even with no write.
func (p *Plan) Due() bool { return len(p.repeats) > 0 || len(p.resets) > 0 && !p.stuck }

// Empty reports whether a pulse would have nothing to do but its writes.
func (p *Plan) Empty() bool { return len(p.resets)+len(p.repeats)+p.ripe == 0 }

// Poll has r run in the next transaction that changes a cell.
func (p *Plan) Poll(r *node.Reader) {
	if r.Is(node.Disposed) {
		return
	}
	if !p.isPolling(r) {
		p.polls = append(p.polls, r)
	}
	if p.polling == nil {
		p.polling = make(map[*node.Reader]uint64)
	}
	p.polling[r] = p.round
}

func (p *Plan) isPolling(r *node.Reader) bool {
	_, ok := p.polling[r]
	return ok
}

// Stick leaves the fired events as they are, until a write gives their reset another chance.
func (p *Plan) Stick() { p.stuck, p.overdue = len(p.resets) > 0, len(p.resets) }

// Done takes off what a pulse has done.
func (p *Plan) Done(reset, polled bool) {
	if reset {
		list.Truncate(&p.resets, 0)
		p.overdue = 0
	}
	if polled {
		for _, r := range p.polls[:p.ripe] {
			if round, ok := p.polling[r]; ok && round == p.round { // it has asked again, for the next transaction
				p.polls = append(p.polls, r)
			} else {
				delete(p.polling, r)
			}
		}
		p.polls, p.ripe = slices.Delete(p.polls, 0, p.ripe), 0
	}
	list.Truncate(&p.repeats, 0)
	p.stuck = false
}

// Drop takes a disposed reader out of the plan.
func (p *Plan) Drop(r *node.Reader) {
	if len(p.polling) > 0 {
		delete(p.polling, r)
	}
	p.ReviewLoop(r)
}

// ReviewLoop has the next members of a loop look again, as it may have ended with the disposal of r.
func (p *Plan) ReviewLoop(r *node.Reader) {
	if !r.Is(node.Cyclic) {
		return
	}
	r.Clear(node.Cyclic)
	for next := range r.Readers() {
		if next.Among(node.Cyclic|node.Disposed) == node.Cyclic {
			p.repeats = append(p.repeats, next)
		}
	}
}

// EndTransaction lets the new polls take effect.
func (p *Plan) EndTransaction() {
	if len(p.polls) > len(p.polling) {
		p.polls = slices.DeleteFunc(p.polls, func(r *node.Reader) bool { return !p.isPolling(r) })
	}
	p.ripe, p.overdue = len(p.polls), len(p.resets)
	p.round++
}

// Clone is for a batch, which may have to put the plan back.
func (p *Plan) Clone() Plan {
	c := *p
	c.resets, c.repeats, c.polls, c.polling = slices.Clone(p.resets), slices.Clone(p.repeats), slices.Clone(p.polls), maps.Clone(p.polling)
	return c
}
