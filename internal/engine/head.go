package engine

import (
	"unsafe"

	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/track"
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
	last      *node.Edge // the last of its fixed edges; those of the parts follow
	due       []*Reader  // the parts that have gone stale in this pulse
	room      int        // how many more parts it may take before it drops the edges of disposed ones
}

// untracked is the body of a head, round that of the structure.
type untracked struct {
	Body
	track *track.Tracker
}

func (u *untracked) Run() bool {
	u.track.Pause()
	u.Body.Run()
	u.track.Unpause()
	return false
}

func asHead(r *Reader) *Head { return (*Head)(unsafe.Pointer(r)) }

// Init makes h a head that has never run. [Head.Start] must follow.
func (h *Head) Init(s *Scope, body Body) {
	h.untracked = untracked{body, &GraphAt(s).track}
	h.Reader.Init(s, &h.untracked, headRule)
}

// Start is [Start] for a head, which needs a source at least. The caller holds the graph.
func (h *Head) Start(sources ...*Cell) {
	g := GraphOf(&h.Cell)
	for _, c := range sources {
		if GraphOf(c) != g {
			g.Failed(start(&h.Reader, g.config.Errors.Foreign(c.Name(), "it"), false))
			return
		}
	}
	if err := start(&h.Reader, nil, false); err != nil {
		g.Failed(err)
		return
	}
	sources = track.Distinct(sources, 0)
	h.SetLevel(h.Rewire(sources) + 1)
	h.last = h.FirstSource()
	for range len(sources) - 1 {
		h.last = h.last.Next()
	}
}

// fixed yields the sources that h was started with.
func (h *Head) fixed(yield func(*Cell) bool) {
	for e := h.FirstSource(); e.Used() && yield(e.Source()) && e != h.last; {
		e = e.Next()
	}
}

// OpenParts returns the scope for the parts of a head that has been started. It lasts as long as the head.
func (h *Head) OpenParts() *Scope {
	g := GraphOf(&h.Cell)
	s := g.openScope(h.Scope(), h.Number())
	if !s.Disposed() && h.Is(disposed) { // it was refused
		g.sched.disposeScope(s)
	} else if !s.Disposed() {
		h.SetRunScope(s)
	}
	return s
}

// NewSignal makes x a signal of h that lasts while it is read. The caller holds the graph.
func (h *Head) NewSignal(x *Signal, body SignalBody) {
	x.Init(GraphOf(&h.Cell).Root(), &h.Cell, body)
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
	g, me := GraphOf(&h.Cell), goroutine.Current()
	if !g.lock.HeldBy(me) {
		Get(&h.Cell, me)
		return Reading{locked: g}
	}
	if g.track.Away() {
		refuseForeign(&h.Cell, innermost(), g)
	}
	Settle(&h.Cell)
	return Reading{Tracking: g.track.Active() && !h.Spent()}
}

// Leave ends the reading.
func (r Reading) Leave() {
	if r.locked != nil {
		r.locked.lock.Unlock()
	}
}

// Busy reports whether h is running or being pulled. After Settle, that means that it is in an allowed loop.
func (h *Head) Busy() bool { return h.Is(onStack) }

// Count adds to [Graph.Steps] some work of the structure's own.
func (h *Head) Count(steps int) { GraphOf(&h.Cell).sched.count(steps) }

// Running returns the running reader, or nil. The caller holds the graph.
func (g *Graph) Running() *Reader { return g.track.Running() }

// Read is for a running part. It makes another part of h one of its sources, and brings that up to date.
func (h *Head) Read(part *Reader) {
	if g := GraphOf(&h.Cell); part == g.Running() { // which for any other rule would give its previous value
		g.job.abort(g.config.Errors.Cycle([]string{part.Blame()}))
	}
	Get(&part.Cell, goroutine.Current())
}

// Reads is for a head that is running. It calls fn, and reports whether that read any cell. It follows none.
func (h *Head) Reads(fn func()) bool { return GraphOf(&h.Cell).track.Probe(fn) }

// Try is for a head that is running. It runs a new part, which is a lazy rule that
// has been made with Init in the scope from OpenParts. A part that has read nothing, and
// has no run scope, is not kept: it is as if it had never been, and can be tried again.
func (h *Head) Try(part *Reader) (kept bool) {
	g := GraphOf(&h.Cell)
	s, t, j := &g.sched, &g.track, &g.journal
	entries, rewirings := j.Len(), len(t.Rewirings())
	s.frameRunning()
	part.Clear(staleness)
	part.SetNumber(g.tree.LastID() + 1)
	s.push(part)
	s.runNested(part)
	s.popFrame()

	var sources []*Cell
	if n := len(t.Rewirings()); n > rewirings && t.Rewirings()[n-1].Reader == part {
		sources = t.Sources(t.Rewirings()[n-1])
	} else if !part.Is(scoped) && !j.Has(entries, journal.Repeat|journal.Poll) {
		return false
	}
	h.adopt(part, sources)
	return true
}

func (h *Head) adopt(part *Reader, sources []*Cell) {
	g := GraphOf(&h.Cell)
	part.SetNumber(g.tree.NextID())
	g.tree.Attach(part)
	g.journal.Created(part)
	// Most parts fit under the head as it is, and then there are no levels to mend.
	for _, c := range sources {
		part.SetLevel(max(part.Level(), c.Level()+1))
	}
	part.SetLevel(min(part.Level(), h.Level()-1))

	h.room--
	if h.room < 0 {
		h.DropSpent()
	}
	h.last.Insert(&part.Cell)
	if h.Is(disposed) {
		g.sched.disposeReader(part)
	}
}

// DropSpent lets go of the parts that have been disposed for good.
func (h *Head) DropSpent() { h.room = 16 + h.last.DropSpent() }

// Await is for a head that is running. It brings all its parts up to date.
func (h *Head) Await() {
	s := &GraphOf(&h.Cell).sched
	if h.last.Next() != nil && (h.Level() > s.horizon || h.Is(looped)) { // it was pulled before their sources' turn
		s.frameRunning()
		f := frame{&h.Reader, h.last.Next()}
		for part := s.nextUnsettled(&f, f.reader); part != nil; part = s.nextUnsettled(&f, f.reader) {
			s.pull(part)
		}
	}
	for i := 0; i < len(h.due); i++ { //nolint:intrange // the list may grow
		s.frameRunning()
		s.pull(h.due[i])
	}
	list.Truncate(&h.due, 0)
}

// await follows the going stale of a part.
func (s *scheduler) await(h *Head, part *Reader) {
	if len(h.due) == 0 {
		s.journal.Log(journal.Entry{Op: journal.Await, Cell: &h.Cell})
	}
	h.due = append(h.due, part)
	if s.hadItsTurn(&h.Reader) && !h.Is(onStack) { // in an allowed loop
		s.journal.Log(journal.Entry{Op: journal.Repeat, Cell: &h.Cell})
	}
	s.invalidate(&h.Reader, dirty)
}
