package sheet

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/goroutine"
)

// A spot is where content goes: a place, the format of one, or else the key of a name or of the options.
type spot struct {
	at  place
	key string // if at is defining; or else formatKey, or ""
}

// These are places that no cell has. All but the last are those of the edits of a whole book or sheet.
const (
	recomputing place = iota // runs all the formulas of the book
	allInputs                // replaces all but the Go functions
	joining                  // puts it in the book
	leaving                  // empties it and takes it out
	defining
)

// String returns what a spot is saved under.
func (s spot) String() string {
	switch {
	case s.at == defining:
		return s.key
	case s.key == formatKey:
		return formatKey + formatAddr(s.at)
	}
	return s.at.String()
}

// An edit is a new content for one spot, or else a change to a whole sheet.
type edit struct {
	sheet *Sheet
	spot
	content content
	typed   bool             // the locale has yet to read it
	inputs  map[spot]content // for allInputs
}

func (b *Book) stage(e edit) error {
	return b.write(func() { b.graph.Fail(b.edits.Add(e)) })
}

// applyEdits is the head.
func (b *Book) applyEdits() (none struct{}) {
	engine.Get(&b.edits.Cell, goroutine.Current())
	b.edits.Take(func(e *edit) {
		switch {
		case e.at == recomputing:
			b.recompute()
		case e.at == allInputs:
			e.sheet.replaceInputs(e.inputs)
		case e.at == joining, e.at == leaving:
			e.sheet.setInBook(e.at == joining)
		case e.typed && e.sheet.keepsText(e.at):
			e.sheet.apply(e.spot, asText(e.content.input))
		case e.typed:
			e.sheet.apply(e.spot, b.localize(e.content))
		default:
			e.sheet.apply(e.spot, e.content)
		}
	})
	b.announceSpillers()
	return none
}

// apply is for the head: it gives a spot its new content.
func (s *Sheet) apply(to spot, next content) {
	was := s.entered(to)
	if was.same(next) {
		return
	}
	if !s.inBook {
		s.book.graph.Fail(fmt.Errorf("sheet: cannot edit %s: it is not in its book, as AddSheet was undone", s.name))
		return
	}
	s.book.note(change{s.name, to, was})
	if to.at == defining {
		s.define(to.key, next)
		return
	}
	if to.key == formatKey {
		s.reformat(to.at, next.input)
		return
	}
	c := s.filled.get(to.at)
	s.ranges.wake(to.at, c, c == nil || next.isEmpty())
	s.reindex(to.at, was, next)
	switch {
	case c == nil:
		s.fill(to.at, next)
	case next.isEmpty():
		s.clear(c)
	default:
		c.edit(next)
	}
	s.reviewSpillers(to.at, c)
	s.touch(to.at, next.isFunc())
}

func (s *Sheet) entered(at spot) content {
	if at.at == defining {
		return s.defined[at.key]
	}
	if at.key == formatKey {
		return content{input: s.formats.codes[at.at]}
	}
	if c := s.filled.get(at.at); c != nil {
		return c.content
	}
	return content{}
}

// inputs returns all that was entered, but for Go functions.
func (s *Sheet) inputs() map[spot]content {
	inputs := make(map[spot]content)
	for _, c := range s.filled.within(everywhere) {
		if !c.isFunc() {
			inputs[spot{at: c.at}] = c.content
		}
	}
	for key, c := range s.defined {
		inputs[spot{defining, key}] = c
	}
	for at, code := range s.formats.codes {
		inputs[spot{at, formatKey}] = content{input: code}
	}
	return inputs
}

func inOrder(inputs map[spot]content) []spot {
	return slices.SortedFunc(maps.Keys(inputs), func(a, b spot) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.key, b.key)) })
}

// replaceInputs is for the head. It leaves alone what is equal already.
func (s *Sheet) replaceInputs(inputs map[spot]content) {
	for _, at := range inOrder(s.inputs()) {
		if _, stays := inputs[at]; !stays {
			s.apply(at, content{})
		}
	}
	for _, at := range inOrder(inputs) {
		s.apply(at, inputs[at])
	}
}

// setInBook is for the head.
func (s *Sheet) setInBook(in bool) {
	if in == s.inBook {
		return
	}
	reverse := leaving
	if !in {
		reverse = joining
		for _, c := range s.filled.within(everywhere) {
			s.apply(spot{at: c.at}, content{})
		}
		s.replaceInputs(nil)
	}
	s.book.note(change{sheet: s.name, spot: spot{at: reverse}})
	assign(s.book.graph, &s.inBook, in)
}

// lastEdits is what package inspect shows of the edits of a pulse.
type lastEdits struct {
	count int
	spot  // of the last
	input string
}

func summarize(edits []edit) lastEdits {
	if len(edits) == 0 {
		return lastEdits{}
	}
	last := edits[len(edits)-1]
	return lastEdits{len(edits), last.spot, last.content.input}
}

func (l lastEdits) String() string {
	switch {
	case l.count == 0:
		return "at rest"
	case l.at <= leaving:
		return "a change to a whole sheet"
	case l.count == 1:
		return fmt.Sprintf("%q in %v", l.input, l.spot)
	}
	return fmt.Sprintf("%q in %v, and more", l.input, l.spot)
}
