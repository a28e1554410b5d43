package engine

// postponed has the rules that wait in the queue above their own levels.
//
// A rule that a head owns, as in a component for one key, must not run before the
// head, which may be about to dispose it. Pulling the head from far below can cost
// a look at all its parts. So the rule waits until the head has run, or its
// sources have turned out unchanged. Meanwhile the horizon stays at its level, and the rules above that are pulled.
type postponed struct {
	rules []*Reader
	floor int32 // the lowest of their levels
	until int32 // the highest bucket that one waits in
}

func (p *postponed) any() bool { return len(p.rules) > 0 }

// horizon returns the horizon for the turn of r.
func (p *postponed) horizon(r *Reader) int32 {
	if p.any() {
		return min(p.floor, r.level)
	}
	return r.level
}

// review follows the taking of a rule off the queue.
func (p *postponed) review(q *queue) {
	if p.any() && (q.size == 0 || q.lowest > p.until) {
		truncate(&p.rules, 0)
	}
}

// postpone moves r, which is first in the queue, behind the heads that own it. It reports whether there was any need.
func (s *scheduler) postpone(r *Reader) bool {
	turn := int32(0)
	for owner := r.Scope().owner; owner != nil; owner = owner.Scope().owner {
		switch {
		case !owner.is(headRule) || owner.stamp == s.stamp:
		case owner.is(dirty):
			turn = max(turn, owner.level+1)
		default: // only a change of a fixed source would have it dispose anything
			for source := range owner.asHead().fixed {
				turn = max(turn, source.level+1)
			}
		}
	}
	if turn <= s.queue.lowest {
		return false
	}
	p, level := &s.postponed, r.level
	if !p.any() {
		p.floor, p.until = level, turn
	}
	p.rules, p.floor, p.until = append(p.rules, r), min(p.floor, level), max(p.until, turn)
	s.queue.pop().level = turn
	s.queue.push(r)
	r.level = level
	return true
}
