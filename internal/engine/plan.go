package engine

import (
	"maps"
	"slices"
)

// A plan is what the pulses that have ended leave for later ones to do.
type plan struct {
	resets  []*Cell   // fired events; between transactions, only if stuck
	stuck   bool      // the pulse that should have reset them failed
	repeats []*Reader // to run in the next pulse

	polls   []*Reader        // oldest first
	ripe    int              // how many of them are from earlier transactions
	polling map[*Reader]bool // has each of polls, but for those that have been disposed
}

// due reports whether a pulse is called for, even with no write.
func (p *plan) due() bool { return len(p.repeats) > 0 || len(p.resets) > 0 && !p.stuck }

// empty reports whether a pulse would have nothing to do but its writes.
func (p *plan) empty() bool { return len(p.resets)+len(p.repeats)+p.ripe == 0 }

// poll has r run in the next transaction that changes a cell.
func (p *plan) poll(r *Reader) {
	if !p.polling[r] && !r.is(disposed) {
		add(&p.polling, r)
		p.polls = append(p.polls, r)
	}
}

// done takes off what a pulse has done.
func (p *plan) done(reset, polled bool) {
	if reset {
		truncate(&p.resets, 0)
	}
	if polled {
		for _, r := range p.polls[:p.ripe] {
			delete(p.polling, r)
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
		p.polls = slices.DeleteFunc(p.polls, func(r *Reader) bool { return !p.polling[r] })
	}
	p.ripe = len(p.polls)
}

// clone is for a batch, which may have to put the plan back.
func (p *plan) clone() plan {
	return plan{slices.Clone(p.resets), p.stuck, slices.Clone(p.repeats), slices.Clone(p.polls), p.ripe, maps.Clone(p.polling)}
}
