package sheet

import (
	"cmp"
	"slices"

	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/batchmap"
	"github.com/cells/cells/internal/engine"
)

// formats are those of a sheet, and who follows them. They are apart from the cells, so no formula wakes for one.
type formats struct {
	codes    map[place]string // of cells, rows and columns
	watchers map[place]*formatWatcher
	told     map[place]string // of the codes that have been edited since the listeners were told, what they were then
}

// at returns the format that holds in a cell.
func (f *formats) at(p place) string {
	if len(f.codes) == 0 {
		return ""
	}
	return cmp.Or(f.codes[p], f.codes[p.wholeRow()], f.codes[p.wholeColumn()])
}

func (f *formats) put(at place, code string) {
	switch {
	case code == "":
		delete(f.codes, at)
	case f.codes == nil:
		f.codes = map[place]string{at: code}
	default:
		f.codes[at] = code
	}
}

// reformat is for the head. It gives a cell, a row or a column its new format.
func (s *Sheet) reformat(at place, code string) {
	f, a := &s.formats, formatArea(at)
	if len(s.listeners) > 0 {
		s.touchFormat(at)
	}
	watchers := f.watchersIn(a)
	before := make([]string, len(watchers))
	for i, w := range watchers {
		before[i] = f.at(w.at)
	}
	was := f.codes[at]
	f.put(at, code)
	s.book.graph.OnUndo(func() { f.put(at, was) })
	for i, w := range watchers {
		if f.at(w.at) != before[i] {
			w.wake(before[i])
		}
	}
}

func (f *formats) watchersIn(a area) (found []*formatWatcher) {
	if a.count() == 1 {
		if w := f.watchers[placeOf(a.top, a.left)]; w != nil {
			found = append(found, w)
		}
		return found
	}
	for _, w := range f.watchers {
		if a.contains(w.at) {
			found = append(found, w)
		}
	}
	slices.SortFunc(found, func(x, y *formatWatcher) int { return cmp.Compare(x.at, y.at) })
	return found
}

// touchFormat comes before an edit of the format of a cell, a row or a column.
func (s *Sheet) touchFormat(at place) {
	f := &s.formats
	s.touch(formatArea(at).first(), false)
	if f.told == nil {
		assign(s.book.graph, &f.told, make(map[place]string))
	}
	if _, kept := f.told[at]; !kept {
		f.told[at] = f.codes[at]
	}
}

// takeReformatted returns the cells whose format is not what the listeners know, as they are
// about to be told. Of a row or a column, those are only the cells that have a value.
func (s *Sheet) takeReformatted() (changed map[place]bool) {
	f, told := &s.formats, s.formats.told
	if told == nil {
		return nil
	}
	f.told, changed = nil, make(map[place]bool)
	was := func(at place) string {
		if code, edited := told[at]; edited {
			return code
		}
		return f.codes[at]
	}
	compare := func(at place) {
		if cmp.Or(was(at), was(at.wholeRow()), was(at.wholeColumn())) != f.at(at) {
			changed[at] = true
		}
	}
	anyLine := false
	for at := range told {
		if formatArea(at).count() == 1 {
			compare(at)
		} else {
			anyLine = true
		}
	}
	if anyLine {
		for at := range s.told {
			compare(at)
		}
	}
	return changed
}

// A formatWatcher wakes its readers when the format that holds in one cell changes. It goes with its last reader.
type formatWatcher struct {
	engine.SignalBase
	signal engine.Signal
	sheet  *Sheet
	at     place
	woken  uint64                      // the graph's clock at the last time
	before batchmap.Map[place, string] // the format at the start of a batch that has changed it
}

// followFormat returns the format of a cell, and has the running reader follow it. The caller holds the graph, and the head has run.
func (s *Sheet) followFormat(at place) string {
	b, f := s.book, &s.formats
	if !b.engine.IsTracking() {
		return f.at(at)
	}
	w := f.watchers[at]
	if w == nil {
		w = &formatWatcher{sheet: s, at: at}
		w.signal.Init(b.engine.Root(), access.Cell(b.head), w)
		w.signal.Label("the format of "+qualify(s.name, at), b.part)
		w.signal.WhileRead()
		if f.watchers == nil {
			f.watchers = make(map[place]*formatWatcher)
		}
		f.watchers[at] = w
	}
	w.signal.Follow()
	return f.at(at)
}

func (w *formatWatcher) wake(was string) {
	g := w.sheet.book.engine
	if w.woken != g.Clock() { // once is enough for a pulse
		w.woken = g.Clock()
		w.signal.Wake()
	}
	w.before.Keep(g, w.at, was)
}

// Differs reports whether the batch that is ending has left the format other than it was.
func (w *formatWatcher) Differs() bool {
	was, changed := w.before.Get(w.sheet.book.engine, w.at)
	return changed && was != w.sheet.formats.at(w.at)
}

func (w *formatWatcher) Drop()                 { delete(w.sheet.formats.watchers, w.at) }
func (w *formatWatcher) Holder() engine.Holder { return w }
func (w *formatWatcher) Any() any              { return w.sheet.formats.at(w.at) }
