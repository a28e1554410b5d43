package engine

import (
	"slices"

	"github.com/cells/cells/internal/engine/list"
)

// A dirty rule runs at once, as it may not read its other sources again. But where one
// more nested run would be too deep, the only way on is to guess that it will, and pull
// those first. So an established chain has no limit.
//
// A wrong guess does no harm unless it leads round a loop, which then is not real.

// A guess is that the reader of a frame will read a source again.
type guess struct {
	frame          int
	reader, source *Reader
}

// guesses has those of the open pulse.
type guesses struct {
	open   []guess             // by frame; the reader of one may have run since
	relied map[*Reader][]*Cell // the sources of each reader that have led round a loop
}

// guessNext is nextUnsettled for the dirty reader on top of the stack.
func (s *scheduler) guessNext(f *frame, goal *Reader) *Reader {
	source := s.nextUnsettled(f, goal)
	for source != nil && source.Is(onStack) { // a real read of that needs no deeper run
		source = s.nextUnsettled(f, goal)
	}
	if g, top := &s.guesses, len(s.stack)-1; source != nil {
		for len(g.open) > 0 && g.open[len(g.open)-1].frame >= top {
			list.Pop(&g.open)
		}
		g.open, s.loops.suspect = append(g.open, guess{top, f.reader, source}), true
	}
	return source
}

// relyOnGuesses is told that the frames from one up are a loop. It returns a reader whose step in that is a guess, or nil.
func (s *scheduler) relyOnGuesses(from int) (guesser *Reader) {
	for g := &s.guesses; len(g.open) > 0 && g.open[len(g.open)-1].frame >= from; {
		if last := list.Pop(&g.open); last.frame < len(s.stack) && s.stack[last.frame].reader == last.reader && last.reader.Is(dirty) {
			guesser = last.reader
			if g.relied == nil {
				g.relied = make(map[*Reader][]*Cell)
			}
			g.relied[guesser] = append(g.relied[guesser], &last.source.Cell)
		}
	}
	return guesser
}

// refuseWrongGuess fails the pulse if r, whose run is ending, has not read a source that led it round a loop.
func (s *scheduler) refuseWrongGuess(r *Reader) {
	reads := s.track.ReadsOf(r)
	for _, source := range s.guesses.relied[r] {
		if !slices.Contains(reads, source) {
			s.job.abort(s.config.Errors.TooDeep(r.Blame(), s.config.MaxDepth))
		}
	}
}
