package engine

import (
	"unsafe"

	"github.com/cells/cells/internal/goroutine"
)

// A Head is the rule that owns a structure's memory. Its sources are fixed, its
// reads are not tracked, and its value never changes: it wakes with a [Signal].
//
// It can wait for any number of parts, such as one for each key. A part is a lazy
// rule that only its head reads. One that goes stale wakes the head and joins its
// list, so the head need not look at the others.
type Head struct {
	Reader
	untracked untracked
	last      *edge     // the last of its fixed edges; those of the parts follow
	due       []*Reader // the parts that have gone stale in this pulse
	room      int       // how many more parts it may take before it drops the edges of disposed ones
	looped    bool      // it has been in a loop, so its parts may be at its own level
}

// untracked is the body of a head, round that of the structure.
type untracked struct {
	Body
	track *tracker
}

func (u *untracked) Run() bool {
	u.track.cursor, u.track.mode = nil, u.track.mode&^tracking
	u.Body.Run()
	u.track.mode |= tracking
	return false
}

func (r *Reader) asHead() *Head { return (*Head)(unsafe.Pointer(r)) }

// Init makes h a head that has never run. [Head.Start] must follow.
func (h *Head) Init(s *Scope, body Body) {
	h.untracked = untracked{body, &s.graph.track}
	h.Reader.Init(s, &h.untracked, headRule)
}

// Start is [Reader.Start] for a head, which needs a source at least. The caller holds the graph.
func (h *Head) Start(sources ...*Cell) {
	g := h.graph
	for _, c := range sources {
		if c.graph != g {
			g.Failed(h.start(g.config.Errors.Foreign(c.Name(), "it"), false))
			return
		}
	}
	if err := h.start(nil, false); err != nil {
		g.Failed(err)
		return
	}
	sources = distinct(sources, 0)
	h.level, h.last = h.rewire(sources)+1, &h.first
	for range len(sources) - 1 {
		h.last = h.last.next
	}
}

// fixed yields the sources that h was started with.
func (h *Head) fixed(yield func(*Cell) bool) {
	for e := &h.first; e.used() && yield(e.source) && e != h.last; {
		e = e.next
	}
}

// OpenParts returns the scope for the parts of a head that has been started. It lasts as long as the head.
func (h *Head) OpenParts() *Scope {
	s := h.Scope().open(h.id)
	if !s.disposed && h.is(disposed) { // it was refused
		s.dispose(&h.graph.journal)
	} else if !s.disposed {
		s.owner, s.isRun = &h.Reader, true
		h.edit(func(a *about) { a.run = s })
	}
	return s
}

// NewSignal makes x a signal of h that lasts while it is read. The caller holds the graph.
func (h *Head) NewSignal(x *Signal, body SignalBody) {
	x.Init(h.graph.Root(), &h.Cell, body)
	x.WhileRead()
}

// A Reading is a hold on the graph, for a look at the memory of a head.
type Reading struct {
	locked *Graph // if Enter had to lock it
	// Tracking says that a rule or action is reading, which must follow a signal.
	Tracking bool
}

// Enter brings h up to date, and holds the graph until [Reading.Leave].
func (h *Head) Enter() Reading {
	g, me := h.graph, goroutine.Current()
	if !g.lock.HeldBy(me) {
		h.Get(me)
		return Reading{locked: g}
	}
	if g.track.is(away) {
		h.refuseForeign(innermost(), g)
	}
	h.Settle()
	return Reading{Tracking: g.track.active() && !h.spent()}
}

// Leave ends the reading.
func (r Reading) Leave() {
	if r.locked != nil {
		r.locked.lock.Unlock()
	}
}

// Busy reports whether h is running or being pulled. After Settle, that means that it is in an allowed loop.
func (h *Head) Busy() bool { return h.is(onStack) }

// Count adds to [Graph.Steps] some work of the structure's own.
func (h *Head) Count(steps int) { h.graph.sched.steps += uint64(steps) }

// Running returns the running reader, or nil. The caller holds the graph.
func (g *Graph) Running() *Reader { return g.track.current.Load() }

// Read is for a running part. It makes another part of h one of its sources, and brings that up to date.
func (h *Head) Read(part *Reader) {
	if part == h.graph.Running() { // which for any other rule would give its previous value
		h.graph.job.abort(h.graph.config.Errors.Cycle([]string{part.Blame()}))
	}
	part.Get(goroutine.Current())
}

// Reads is for a head that is running. It calls fn, and reports whether that read any cell. It follows none.
func (h *Head) Reads(fn func()) bool {
	t := &h.graph.track
	from := len(t.reads)
	t.mode, t.from = t.mode|tracking|listing, from
	fn()
	read := len(t.reads) > from
	truncate(&t.reads, from)
	t.mode, t.from = t.mode&^(tracking|listing), 0
	return read
}

// Try is for a head that is running. It runs a new part, which is a lazy rule that
// has been made with Init in the scope from OpenParts. A part that has read nothing, and
// has no run scope, is not kept: it is as if it had never been, and can be tried again.
func (h *Head) Try(part *Reader) (kept bool) {
	g := h.graph
	s, t, j := &g.sched, &g.track, &g.journal
	entries, rewirings := len(j.entries), len(t.rewirings)
	s.frameRunning()
	part.flags &^= staleness
	part.id = g.life.lastID + 1
	s.push(part)
	s.runNested(part)
	s.popFrame()

	var sources []*Cell
	if n := len(t.rewirings); n > rewirings && t.rewirings[n-1].reader == part {
		sources = t.sources[t.rewirings[n-1].from:]
	} else if !part.is(scoped) && !j.has(entries, opRepeat|opPoll) {
		return false
	}
	h.adopt(part, sources)
	return true
}

func (h *Head) adopt(part *Reader, sources []*Cell) {
	g := h.graph
	part.id = g.life.nextID()
	g.life.attach(part)
	g.journal.log(entry{op: opCreate, cell: &part.Cell})
	g.journal.marks = append(g.journal.marks, mark{&part.Cell, part.flags | fresh | dirty, 0})
	// Most parts fit under the head as it is, and then there are no levels to mend.
	for _, c := range sources {
		part.level = max(part.level, c.level+1)
	}
	part.level = min(part.level, h.level-1)

	h.room--
	if h.room < 0 {
		h.room = 16
		for e := h.last; e.next != nil; {
			if e.next.source == tombstone {
				e.next = e.next.next
			} else {
				e, h.room = e.next, h.room+1
			}
		}
	}
	h.last.next = &edge{reader: &h.Reader, next: h.last.next}
	h.last.next.link(&part.Cell)
	if h.is(disposed) {
		part.dispose(&g.journal)
	}
}

// Await is for a head that is running. It brings all its parts up to date.
func (h *Head) Await() {
	s := &h.graph.sched
	if h.last.next != nil && (h.level > s.horizon || h.looped) { // it was pulled before their sources' turn
		s.frameRunning()
		f := frame{&h.Reader, h.last.next}
		for part := s.nextUnsettled(&f, f.reader); part != nil; part = s.nextUnsettled(&f, f.reader) {
			s.pull(part)
		}
	}
	for i := 0; i < len(h.due); i++ { //nolint:intrange // the list may grow
		s.frameRunning()
		s.pull(h.due[i])
	}
	truncate(&h.due, 0)
}

// await follows the going stale of a part.
func (s *scheduler) await(h *Head, part *Reader) {
	if len(h.due) == 0 {
		s.journal.log(entry{op: opAwait, cell: &h.Cell})
	}
	h.due = append(h.due, part)
	if s.hadItsTurn(&h.Reader) && !h.is(onStack) { // in an allowed loop
		s.journal.log(entry{op: opRepeat, cell: &h.Cell})
	}
	s.invalidate(&h.Reader, dirty)
}
