package sheet

import (
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/batchmap"
	"github.com/cells/cells/internal/engine"
)

// A watcher wakes its readers when a place in its area is filled or cleared. That
// of a single place does so at any edit of it. It goes with its last reader.
type watcher struct {
	engine.SignalBase
	area
	signal engine.Signal
	sheet  *Sheet
	wakes  uint64                     // what package inspect shows
	woken  uint64                     // the graph's clock at the last of them
	before batchmap.Map[place, entry] // what the places that a batch has edited held at its start
}

// An entry is as much of a place as the readers of a watcher can tell.
type entry struct {
	cell  *cell
	input string // only for the watcher of a single place
}

// watch has the running reader follow an area. The caller holds the graph, and the head has run.
func (s *Sheet) watch(a area) {
	b := s.book
	if !b.engine.IsTracking() {
		return
	}
	w := s.ranges.byArea[a]
	if w == nil {
		w = &watcher{area: a, sheet: s}
		// It is in the outermost scope, as its readers may outlive the book.
		w.signal.Init(b.engine.Root(), access.Cell(b.head), w)
		w.signal.Label("what is filled in "+s.name+"!"+a.String(), b.part)
		w.signal.WhileRead()
		s.ranges.add(w)
	}
	w.signal.Follow()
}

// wake comes before an edit of a place that has the cell c, or nil.
func (w *watcher) wake(at place, c *cell) {
	b := w.sheet.book
	if w.woken != b.engine.Clock() { // once is enough for a pulse
		w.woken = b.engine.Clock()
		w.signal.Update()
	}
	w.before.Keep(b.engine, at, w.entryOf(c))
}

// wakeForSpill says that a formula can now spill into the area.
func (w *watcher) wakeForSpill() {
	w.wake(nowhere, &cell{}) // no cell is there when a batch ends, so this counts as a change
}

const nowhere = place(0)

// Run counts a wake, which is always a change.
func (w *watcher) Run() bool {
	w.wakes++
	return true
}

func (w *watcher) entryOf(c *cell) entry {
	if c != nil && w.top == w.bottom && w.left == w.right {
		return entry{c, c.input}
	}
	return entry{cell: c}
}

// Differs reports whether the batch that is ending has left any place other than it was.
func (w *watcher) Differs() bool {
	for at, was := range w.before.All(w.sheet.book.engine) {
		if was != w.entryOf(w.sheet.filled.get(at)) {
			return true
		}
	}
	return false
}

func (w *watcher) Drop()                 { w.sheet.ranges.remove(w) }
func (w *watcher) Holder() engine.Holder { return w }
func (w *watcher) Any() any              { return w.wakes }
