package engine

import (
	"errors"
	"slices"

	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/list"
)

// loops is what a pull needs once it has met a loop. Pulls that meet none leave
// it alone.
type loops struct {
	// frames go with the bottom of scheduler.stack, as high as a loop has been met.
	frames []loopFrame
	// open has the settled members of fallback loops whose first member is
	// still on the stack. They keep the onStack flag, and whatever reads one joins its loop.
	open []*Reader
	// index says where each reader of frames is in it, and each of open in that.
	index map[*Reader]int
	// turns has the rules whose turns ended inside an allowed loop, and how many values had changed by then.
	turns map[*Reader]int
	// shook has the rules that shake has reached in this pulse.
	shook map[*Reader]bool
	// suspect says that a pull may have missed a cycle, or has made a guess, or that a loop was shaken; see refuseHiddenCycle and guess.go.
	suspect bool
}

type loopFrame struct {
	writable int  // the highest frame up to this one that is writable, or -1
	strict   int  // the highest that has no fallback, or -1
	opened   int  // the length of loops.open when the frame was pushed
	low      int  // the lowest frame known to be in one fallback loop with it
	member   bool // it has taken its fallback
	inside   bool // it or a frame below is the start of an allowed loop
}

// find returns the frame at which a read of r, on the stack or open, closes a loop.
func (l *loops) find(stack []frame, r *Reader) int {
	for i := len(l.frames); i < len(stack); i++ {
		l.extend(stack[i].reader)
	}
	at := l.index[r]
	if !l.isOpen(r) {
		return at
	}
	// The innermost frame that r was pulled under is in a loop with it.
	above, _ := slices.BinarySearchFunc(l.frames, at+1, func(f loopFrame, n int) int { return f.opened - n })
	return above - 1
}

func (l *loops) isOpen(r *Reader) bool {
	at := l.index[r]
	return at < len(l.open) && l.open[at] == r
}

func (l *loops) extend(r *Reader) {
	i := len(l.frames)
	f := loopFrame{writable: -1, strict: -1, opened: len(l.open), low: i}
	if i > 0 {
		below := l.frames[i-1]
		f.writable, f.strict, f.inside = below.writable, below.strict, below.inside
	}
	if r.Is(Writable) {
		f.writable = i
	}
	if r.Fallback() == nil {
		f.strict = i
	}
	if l.index == nil {
		l.index = make(map[*Reader]int)
	}
	l.index[r] = i
	l.frames = append(l.frames, f)
}

// closeLoop deals with a read of r that leads back to the stack.
func (s *scheduler) closeLoop(r *Reader) {
	l := &s.loops
	from := l.find(s.stack, r)
	top, guesser := len(l.frames)-1, s.relyOnGuesses(from)
	switch {
	case l.frames[top].writable >= from:
		l.suspect = true
		for i := from; i <= top && !l.frames[i].inside; i++ {
			l.frames[i].inside = true
		}
	case l.frames[top].strict >= from:
		var names []string
		for _, f := range s.stack[from:] {
			names = append(names, f.reader.Blame())
		}
		if l.isOpen(r) {
			names = append(names, r.Blame())
		}
		err := s.config.Errors.Cycle(names)
		if guesser != nil { // there is no telling whether the loop is real
			err = errors.Join(s.config.Errors.TooDeep(guesser.Blame(), s.config.MaxDepth), err)
		}
		s.job.abort(err)
	default:
		for i := top; i >= from; {
			f := &l.frames[i]
			below, joins := min(f.low, i-1), !f.member // all above low have joined already
			f.low, f.member = min(f.low, from), true
			if joins {
				s.fallBack(s.stack[i].reader)
			}
			i = below
		}
	}
}

// fallBack gives r its fallback at once, so that every member sees the same of
// every other, wherever the loop was entered. It still runs to learn its sources.
func (s *scheduler) fallBack(r *Reader) {
	if r.Is(disposed) && r.Stamp() != s.stamp { // it keeps its last value, unless it is running
		return
	}
	s.journal.SaveFlags(&r.Cell)
	r.Set(cyclic | discard)
	if !s.tracing.step(&r.Cell, FallBack, r.Fallback()) {
		return
	}
	s.journal.SaveValue(&r.Cell)
	if !r.Is(Lazy) && s.pulse != readPulse { // it is news even to a reader that a Set has left stale
		s.wake(r.FirstReader())
		return
	}
	for next := range r.Readers() {
		s.pass(next, dirty)
	}
}

// shake marks all that may owe their fallbacks to r, which is about to run or has been disposed. Nothing
// else can break a loop. Say that a and b read each other, and a stops: b must recover, though no value
// has changed. So a shaken rule checks its sources, and runs unless they lead round to it.
func (s *scheduler) shake(r *Reader) {
	s.loops.suspect = true
	for todo := []*Reader{r}; len(todo) > 0; {
		member := list.Pop(&todo)
		for next := range member.Readers() {
			s.steps++
			if next.Among(cyclic|disposed) != cyclic || next.Is(shaken) && s.pulse == readPulse {
				continue
			}
			if member.Is(disposed) { // if next is lazy and has failed, it is stale, but its readers have yet to be told
				s.invalidate(next, doubtful)
			}
			if !s.loops.shook[next] {
				list.Add(&s.loops.shook, next)
				todo = append(todo, next)
			}
			s.pass(next, doubtful)
			if next.Is(stale) {
				s.worsen(next, shaken)
			}
		}
	}
}

// runMember runs the rule on top of the stack, which holds its fallback. It keeps that only if the run comes round to it.
func (s *scheduler) runMember(r *Reader) (changed bool) {
	led := s.ledRound(r)
	changed = s.runNested(r)
	switch {
	case r.Is(disposed): // its loop is reviewed after the pulse
	case !r.Is(discard):
		s.journal.SaveFlags(&r.Cell)
		r.Clear(cyclic)
	case s.dropped(r, led):
		// Say that r is `if closed.Peek() { b.Get() }`. The check of its old sources led round by b, and the run did
		// not. Both have taken their fallbacks by now, so they recover in the next pulse.
		s.journal.Log(journal.Entry{Op: journal.Repeat, Cell: &r.Cell})
	}
	return changed
}

// ledRound returns the sources by which the check of r, on top of the stack, has led round a loop.
func (s *scheduler) ledRound(r *Reader) (led map[*Cell]bool) {
	for e, end := r.FirstSource(), s.stack[len(s.stack)-1].next; e != end && e.Used(); e = e.Next() {
		if e.Source().Has(cyclic | onStack) {
			list.Add(&led, e.Source())
		}
	}
	return led
}

// dropped reports whether the run of r that has just ended left out any of these old sources. It uses up the set.
func (s *scheduler) dropped(r *Reader, old map[*Cell]bool) bool {
	all := s.track.Rewirings()
	if len(old) == 0 || len(all) == 0 || all[len(all)-1].Reader != r {
		return false
	}
	for _, source := range s.track.Sources(all[len(all)-1]) {
		delete(old, source)
	}
	return len(old) > 0
}

// inside reports whether the frame at a depth is in an allowed loop, or above one.
func (l *loops) inside(depth int) bool {
	depth = min(depth, len(l.frames)-1)
	return depth >= 0 && l.frames[depth].inside
}

// pop follows the popping of the frame of r. It reports whether that was the last in an allowed loop.
func (l *loops) pop(r *Reader) (ended bool) {
	f := list.Pop(&l.frames)
	if f.low < len(l.frames) {
		r.Set(onStack)
		l.index[r] = len(l.open)
		l.open = append(l.open, r)
		return false
	}
	delete(l.index, r)
	for len(l.open) > f.opened {
		member := list.Pop(&l.open)
		member.Clear(onStack)
		delete(l.index, member)
	}
	return f.inside && !l.inside(len(l.frames)-1)
}
