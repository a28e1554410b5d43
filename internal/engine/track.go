package engine

import (
	"slices"

	"github.com/cells/cells/internal/goroutine"
)

// A tracker finds out what each reader reads. It changes no rule's edges while
// rules are running: it notes the new ones, for the end of the pulse.
type tracker struct {
	rewirings []rewiring
	sources   []*Cell // the lists that rewirings point into

	trail
	current goroutine.Beacon[Reader] // nil unless one is running; the stall report loads it
	reads   []*Cell                  // of each running reader that is listing, outermost first
	parked  *edge                    // the cursor, while the innermost call of untracked has it
	places  map[*Cell]int            // see index; nil once the action has ended
}

// A trail follows the reads of the running reader. While they are those of its
// last run, only the cursor moves. From the first that differs, they are listed.
type trail struct {
	cursor *edge // the source expected next; nil if listing or not tracking
	from   int   // meaningful only if listing
	mode   mode
}

// A mode is a set of bits, so that a trail is quick to set aside.
type mode uint8

const (
	tracking mode = 1 << iota // reads are dependencies
	listing                   // the reads are tracker.reads[from:]
	away                      // this goroutine went on to hold another graph
)

func (t *trail) is(m mode) bool { return t.mode&m != 0 }

// A rewiring is to give reader the sources tracker.sources[from:to].
type rewiring struct {
	reader   *Reader
	from, to int
}

// begin starts to follow a run of r.
func (t *tracker) begin(r *Reader) {
	t.current.Store(r)
	t.cursor = &r.first
}

// rest notes that no reader is running.
func (t *tracker) rest() {
	t.current.Store(nil)
	t.cursor, t.mode = nil, 0
}

// suspend sets the running reader aside, and returns what resume needs.
func (t *tracker) suspend() (*Reader, trail) {
	r, was := t.current.Load(), t.trail
	t.resume(nil, trail{})
	return r, was
}

// nest is suspend, and then begins to follow a run of r.
func (t *tracker) nest(r *Reader) (*Reader, trail) {
	outer, was := t.current.Load(), t.trail
	t.current.Store(r)
	t.trail = trail{cursor: &r.first, mode: tracking}
	return outer, was
}

func (t *tracker) resume(r *Reader, was trail) {
	t.current.Store(r)
	t.trail = was
}

// untracked runs fn without recording what it reads.
func (t *tracker) untracked(fn func()) {
	if !t.is(tracking) {
		fn()
		return
	}
	outer := t.parked
	t.parked, t.cursor, t.mode = t.cursor, nil, t.mode&^tracking
	defer func() { t.parked, t.cursor, t.mode = outer, t.parked, t.mode|tracking }()
	fn()
}

// active reports whether a read would be recorded.
func (t *tracker) active() bool { return t.is(tracking) && t.current.Load() != nil }

// hasRead reports whether the running reader has recorded a read.
func (t *tracker) hasRead() bool {
	if t.is(listing) {
		return len(t.reads) > t.from
	}
	return t.cursor != &t.current.Load().first
}

// add records a read that the cursor did not expect.
func (t *tracker) add(c *Cell) {
	r := t.current.Load()
	if !t.is(tracking) || c == &r.Cell {
		return
	}
	if !t.is(listing) {
		if r.readEarly(c, t.cursor) {
			return
		}
		t.list(r)
	}
	// Repeats go before the list grows, so a loop over few cells stays small.
	if n := len(t.reads) - t.from; len(t.reads) == cap(t.reads) && n > 64 {
		t.reads, _ = dropRepeats(t.reads, t.from)
		t.reads = slices.Grow(t.reads, len(t.reads)-t.from)
	}
	t.reads = append(t.reads, c)
}

// readEarly reports whether c is among the first few sources before cursor.
// Reading a cell twice is common, and is no reason to leave the cursor.
func (r *Reader) readEarly(c *Cell, cursor *edge) bool {
	e := &r.first
	for i := 0; i < 4 && e != cursor; i++ {
		if e.source == c {
			return true
		}
		e = e.next
	}
	return false
}

// list stops following the last run of r, and lists its reads so far.
func (t *tracker) list(r *Reader) {
	if t.is(listing) {
		return
	}
	t.mode, t.from = t.mode|listing, len(t.reads)
	for e := &r.first; e != t.cursor && e.used(); e = e.next {
		if e.source != tombstone {
			t.reads = append(t.reads, e.source)
		}
	}
	t.cursor = nil
}

// listAction has the running action list its reads, even if it is not tracking just now.
func (t *tracker) listAction(r *Reader) {
	switch {
	case t.current.Load() != r:
	case t.is(tracking):
		t.list(r)
	default:
		t.cursor, t.parked = t.parked, nil
		t.list(r)
	}
}

// index is for an action that runs a batch. It drops the repeats from its reads so far, and
// gives the place of each in places, from 1. It looks only at those made since the last call.
func (t *tracker) index() {
	if t.places == nil {
		t.places = make(map[*Cell]int)
	}
	n := len(t.places)
	for _, c := range t.reads[n:] {
		if t.places[c] == 0 {
			t.reads[n] = c
			n++
			t.places[c] = n
		}
	}
	truncate(&t.reads, n)
}

// readDifferently reports whether the run that has just ended may have read
// other cells than the one before. If so, end must follow.
func (t *tracker) readDifferently() bool { return t.is(listing) || t.cursor.used() }

// end ends the trail of r, and notes its new sources.
func (t *tracker) end(r *Reader) {
	t.list(r)
	t.reads = distinct(t.reads, t.from)
	switch sources := t.reads[t.from:]; {
	case r.is(Action): // nothing undoes its edges, and it has no level to mend
		t.places = nil
		if !r.is(disposed) {
			r.rewire(sources)
		}
	case !r.hasSources(sources):
		from := len(t.sources)
		t.sources = append(t.sources, sources...)
		t.rewirings = append(t.rewirings, rewiring{r, from, len(t.sources)})
	}
	truncate(&t.reads, t.from)
	t.mode &^= listing
}

func (t *tracker) dropRewirings() {
	truncate(&t.rewirings, 0)
	truncate(&t.sources, 0)
}

// distinct removes the repeats and the spent cells from list[from:].
func distinct(list []*Cell, from int) []*Cell {
	if len(list) == from+1 && !list[from].is(disposed) {
		return list
	}
	list, kinds := dropRepeats(list, from)
	if kinds&disposed != 0 {
		list = list[:from+len(slices.DeleteFunc(list[from:], (*Cell).spent))]
	}
	return list
}

// dropRepeats removes the repeats from list[from:]. It also returns the union of the flags there.
func dropRepeats(list []*Cell, from int) (_ []*Cell, kinds Flags) {
	n := from
	for _, c := range list[from:] {
		if !c.is(seen) {
			c.flags |= seen
			list[n] = c
			n++
		}
	}
	for _, c := range list[from:n] {
		c.flags &^= seen
		kinds |= c.flags
	}
	truncate(&list, n)
	return list, kinds
}
