package engine

import (
	"maps"
	"slices"
)

// A plan is what the pulses that have ended leave for later ones to do.
type plan struct {
	resets  []firing  // between transactions, only if stuck
	stuck   bool      // the pulse that should have reset them failed
	overdue int       // how many of them are from before a pulse that failed, and so are no news to any action
	repeats []*Reader // to run in the next pulse

	polls   []*Reader          // oldest first
	ripe    int                // how many of them are from earlier transactions
	polling map[*Reader]uint64 // in which round each of polls last asked; lacks those that have been disposed
	round   uint64             // rises with each transaction that leaves any
}

// A firing is an event that has yet to reset.
type firing struct {
	cell  *Cell
	clock uint64 // the history's, when it fired
}

// due reports whether a pulse is called for, even with no write.
func (p *plan) due() bool { return len(p.repeats) > 0 || len(p.resets) > 0 && !p.stuck }

// empty reports whether a pulse would have nothing to do but its writes.
func (p *plan) empty() bool { return len(p.resets)+len(p.repeats)+p.ripe == 0 }

// poll has r run in the next transaction that changes a cell.
func (p *plan) poll(r *Reader) {
	if r.is(disposed) {
		return
	}
	if !p.isPolling(r) {
		p.polls = append(p.polls, r)
	}
	if p.polling == nil {
		p.polling = make(map[*Reader]uint64)
	}
	p.polling[r] = p.round
}

func (p *plan) isPolling(r *Reader) bool {
	_, ok := p.polling[r]
	return ok
}

// stick leaves the fired events as they are, until a write gives their reset another chance.
func (p *plan) stick() { p.stuck, p.overdue = len(p.resets) > 0, len(p.resets) }

// done takes off what a pulse has done.
func (p *plan) done(reset, polled bool) {
	if reset {
		truncate(&p.resets, 0)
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
	truncate(&p.repeats, 0)
	p.stuck = false
}

// drop takes a disposed reader out of the plan.
func (p *plan) drop(r *Reader) {
	if len(p.polling) > 0 {
		delete(p.polling, r)
	}
	p.reviewLoop(r)
}

// reviewLoop has the next members of a loop look again, as it may have ended with the disposal of r.
func (p *plan) reviewLoop(r *Reader) {
	if !r.is(cyclic) {
		return
	}
	r.flags &^= cyclic
	for next := range r.Readers() {
		if next.flags&(cyclic|disposed) == cyclic {
			p.repeats = append(p.repeats, next)
		}
	}
}

// endTransaction lets the new polls take effect.
func (p *plan) endTransaction() {
	if len(p.polls) > len(p.polling) {
		p.polls = slices.DeleteFunc(p.polls, func(r *Reader) bool { return !p.isPolling(r) })
	}
	p.ripe, p.overdue = len(p.polls), len(p.resets)
	p.round++
}

// clone is for a batch, which may have to put the plan back.
func (p *plan) clone() plan {
	c := *p
	c.resets, c.repeats, c.polls, c.polling = slices.Clone(p.resets), slices.Clone(p.repeats), slices.Clone(p.polls), maps.Clone(p.polling)
	return c
}
