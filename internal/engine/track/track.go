// Package track finds out what each reader reads.
//
// Each reader keeps its edges in the order in which it read them. A cursor follows that list during a run,
// so reading the same cells again costs a comparison each. From the first read that differs, the reads
// are listed instead. No rule's edges change while rules are running: the new ones wait for the end of the pulse.
package track

import (
	"slices"

	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/goroutine"
)

// A Tracker follows the running reader.
type Tracker struct {
	rewirings []Rewiring
	sources   []*node.Cell // the lists that rewirings point into

	at      Position
	current goroutine.Beacon[node.Reader] // nil unless one is running; the stall report loads it
	reads   []*node.Cell                  // of each running reader that is listing, outermost first
	parked  *node.Edge                    // the cursor, while the innermost call of Untracked has it
	places  map[*node.Cell]int            // see Index; nil once the action has ended
}

// A Position is how far the running reader has got. The zero one does not track.
type Position struct {
	cursor *node.Edge // the source expected next; nil if listing or not tracking
	from   int        // meaningful only if listing
	mode   mode
}

// A mode is a set of bits, so that a Position is quick to set aside.
type mode uint8

const (
	tracking mode = 1 << iota // reads are dependencies
	listing                   // the reads are Tracker.reads[from:]
	away                      // this goroutine went on to hold another graph
)

func (t *Tracker) is(m mode) bool { return t.at.mode&m != 0 }

// A Rewiring is to give a reader new sources; see [Tracker.Sources].
type Rewiring struct {
	Reader   *node.Reader
	from, to int
}

// Start is for a pulse or an action, which reads are dependencies in.
func (t *Tracker) Start() { t.at.mode = tracking }

// Running returns the running reader, or nil. Any goroutine may call it.
func (t *Tracker) Running() *node.Reader { return t.current.Load() }

// Position returns what Resume needs to go on with the running reader.
func (t *Tracker) Position() Position { return t.at }

// Expects is the usual read: if c is what the last run read next, it moves on and reports true.
func (t *Tracker) Expects(c *node.Cell) bool {
	e := t.at.cursor
	if e == nil || e.Source() != c {
		return false
	}
	t.at.cursor = e.Next()
	return true
}

// Cursor returns where the edge is that Expects looks at. It is for the short cut that must be inlined.
func (t *Tracker) Cursor() **node.Edge { return &t.at.cursor }

// Tracks reports whether reads are dependencies.
func (t *Tracker) Tracks() bool { return t.is(tracking) }

// Pause stops following the running reader until Unpause. It is for one that never lists its reads.
func (t *Tracker) Pause() { t.at.cursor, t.at.mode = nil, t.at.mode&^tracking }

// Unpause follows Pause.
func (t *Tracker) Unpause() { t.at.mode |= tracking }

// Probe is for a reader that is paused. It calls fn, and reports whether that read any cell.
func (t *Tracker) Probe(fn func()) bool {
	from := len(t.reads)
	t.at.mode, t.at.from = t.at.mode|tracking|listing, from
	fn()
	read := len(t.reads) > from
	t.DropReads(from)
	t.at.mode, t.at.from = t.at.mode&^(tracking|listing), 0
	return read
}

// Leave says that the goroutine has gone on to hold another graph. With no cursor, each read goes the long way, and can be checked.
func (t *Tracker) Leave() {
	if t.is(tracking) {
		t.List(t.Running())
	}
	t.at.mode |= away
}

// Return follows Leave.
func (t *Tracker) Return() { t.at.mode &^= away }

// Away reports whether the goroutine is between Leave and Return.
func (t *Tracker) Away() bool { return t.is(away) }

// Reads returns those of all the running readers that are listing, outermost first. The caller must not change the list.
func (t *Tracker) Reads() []*node.Cell { return t.reads }

// ReadsOf lists the reads of the running reader r, and returns them.
func (t *Tracker) ReadsOf(r *node.Reader) []*node.Cell {
	t.List(r)
	return t.reads[t.at.from:]
}

// AddReads is for a reader that is listing.
func (t *Tracker) AddReads(more []*node.Cell) { t.reads = append(t.reads, more...) }

// DropReads keeps only the first n, as the readers that made the others have failed.
func (t *Tracker) DropReads(n int) { list.Truncate(&t.reads, n) }

// Place returns where c is in Reads as of the last Index, from 1, or 0.
func (t *Tracker) Place(c *node.Cell) int { return t.places[c] }

// Rewirings returns those of the open pulse, oldest first.
func (t *Tracker) Rewirings() []Rewiring { return t.rewirings }

// Sources returns the new sources of a reader.
func (t *Tracker) Sources(w Rewiring) []*node.Cell { return t.sources[w.from:w.to] }

// AllSources returns those of all the rewirings.
func (t *Tracker) AllSources() []*node.Cell { return t.sources }

// Shed gives back the memory of the rewirings, when there are none.
func (t *Tracker) Shed() { t.rewirings, t.sources = nil, nil }

// AtRest reports whether t holds nothing, as it must between transactions.
func (t *Tracker) AtRest() bool {
	return t.at == Position{} && t.Running() == nil && t.parked == nil && t.places == nil && list.Empty(t.reads) && list.Empty(t.rewirings) && list.Empty(t.sources)
}

// Begin starts to follow a run of r.
func (t *Tracker) Begin(r *node.Reader) {
	t.current.Store(r)
	t.at.cursor = r.FirstSource()
}

// Rest notes that no reader is running.
func (t *Tracker) Rest() {
	t.current.Store(nil)
	t.at.cursor, t.at.mode = nil, 0
}

// Suspend sets the running reader aside, and returns what Resume needs.
func (t *Tracker) Suspend() (*node.Reader, Position) {
	r, was := t.current.Load(), t.at
	t.Resume(nil, Position{})
	return r, was
}

// Nest is Suspend, and then begins to follow a run of r.
func (t *Tracker) Nest(r *node.Reader) (*node.Reader, Position) {
	outer, was := t.current.Load(), t.at
	t.current.Store(r)
	t.at = Position{cursor: r.FirstSource(), mode: tracking}
	return outer, was
}

// Resume goes on with a reader, which may be nil.
func (t *Tracker) Resume(r *node.Reader, was Position) {
	t.current.Store(r)
	t.at = was
}

// Untracked runs fn without recording what it reads.
func (t *Tracker) Untracked(fn func()) {
	if !t.is(tracking) {
		fn()
		return
	}
	outer := t.parked
	t.parked, t.at.cursor, t.at.mode = t.at.cursor, nil, t.at.mode&^tracking
	defer func() { t.parked, t.at.cursor, t.at.mode = outer, t.parked, t.at.mode|tracking }()
	fn()
}

// Active reports whether a read would be recorded.
func (t *Tracker) Active() bool { return t.is(tracking) && t.current.Load() != nil }

// HasRead reports whether the running reader has recorded a read.
func (t *Tracker) HasRead() bool {
	if t.is(listing) {
		return len(t.reads) > t.at.from
	}
	return t.at.cursor != t.Running().FirstSource()
}

// Add records a read that the cursor did not expect.
func (t *Tracker) Add(c *node.Cell) {
	r := t.current.Load()
	if !t.is(tracking) || c == &r.Cell {
		return
	}
	if !t.is(listing) {
		if readEarly(r, c, t.at.cursor) {
			return
		}
		t.List(r)
	}
	// Repeats go before the list grows, so a loop over few cells stays small.
	if n := len(t.reads) - t.at.from; len(t.reads) == cap(t.reads) && n > 64 {
		t.reads, _ = dropRepeats(t.reads, t.at.from)
		t.reads = slices.Grow(t.reads, len(t.reads)-t.at.from)
	}
	t.reads = append(t.reads, c)
}

// readEarly reports whether c is among the first few sources before cursor.
// Reading a cell twice is common, and is no reason to leave the cursor.
func readEarly(r *node.Reader, c *node.Cell, cursor *node.Edge) bool {
	e := r.FirstSource()
	for i := 0; i < 4 && e != cursor; i++ {
		if e.Source() == c {
			return true
		}
		e = e.Next()
	}
	return false
}

// List stops following the last run of r, and lists its reads so far.
func (t *Tracker) List(r *node.Reader) {
	if t.is(listing) {
		return
	}
	t.at.mode, t.at.from = t.at.mode|listing, len(t.reads)
	for e := r.FirstSource(); e != t.at.cursor && e.Used(); e = e.Next() {
		if !e.IsSpent() {
			t.reads = append(t.reads, e.Source())
		}
	}
	t.at.cursor = nil
}

// ListAction has the running action list its reads, even if it is not tracking just now.
func (t *Tracker) ListAction(r *node.Reader) {
	switch {
	case t.current.Load() != r:
	case t.is(tracking):
		t.List(r)
	default:
		t.at.cursor, t.parked = t.parked, nil
		t.List(r)
	}
}

// Index is for an action that runs a batch. It drops the repeats from its reads so far, and
// gives the place of each in places, from 1. It looks only at those made since the last call.
func (t *Tracker) Index() {
	if t.places == nil {
		t.places = make(map[*node.Cell]int)
	}
	n := len(t.places)
	for _, c := range t.reads[n:] {
		if t.places[c] == 0 {
			t.reads[n] = c
			n++
			t.places[c] = n
		}
	}
	list.Truncate(&t.reads, n)
}

// ReadDifferently reports whether the run that has just ended may have read
// other cells than the one before. If so, End must follow.
func (t *Tracker) ReadDifferently() bool { return t.is(listing) || t.at.cursor.Used() }

// End ends the run of r, and notes its new sources.
func (t *Tracker) End(r *node.Reader) {
	t.List(r)
	t.reads = Distinct(t.reads, t.at.from)
	switch sources := t.reads[t.at.from:]; {
	case r.Is(node.Action): // nothing undoes its edges, and it has no level to mend
		t.places = nil
		if !r.Is(node.Disposed) {
			r.Rewire(sources)
		}
	case !r.HasSources(sources):
		from := len(t.sources)
		t.sources = append(t.sources, sources...)
		t.rewirings = append(t.rewirings, Rewiring{r, from, len(t.sources)})
	}
	list.Truncate(&t.reads, t.at.from)
	t.at.mode &^= listing
}

// DropRewirings forgets them.
func (t *Tracker) DropRewirings() {
	list.Truncate(&t.rewirings, 0)
	list.Truncate(&t.sources, 0)
}

// Distinct removes the repeats and the spent cells from cells[from:].
func Distinct(cells []*node.Cell, from int) []*node.Cell {
	if len(cells) == from+1 && !cells[from].Is(node.Disposed) {
		return cells
	}
	cells, disposed := dropRepeats(cells, from)
	if disposed {
		cells = cells[:from+len(slices.DeleteFunc(cells[from:], (*node.Cell).Spent))]
	}
	return cells
}

// dropRepeats removes the repeats from cells[from:]. It also reports whether any there is disposed.
func dropRepeats(cells []*node.Cell, from int) (_ []*node.Cell, disposed bool) {
	n := from
	for _, c := range cells[from:] {
		if !c.Is(node.Seen) {
			c.Set(node.Seen)
			cells[n] = c
			n++
		}
	}
	for _, c := range cells[from:n] {
		c.Clear(node.Seen)
		disposed = disposed || c.Is(node.Disposed)
	}
	list.Truncate(&cells, n)
	return cells, disposed
}
