package sheet

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet/internal/formula"
)

// A Change says that a cell has a new value, or else new input that gives the same one, or a new format.
type Change struct {
	Addr     string
	Old, New Value
}

// An audience is the listeners of a sheet, and what they have been told.
type audience struct {
	listeners []*listener
	told      map[place]report // of each place that is filled, or spilled over
	touched   map[place]bool   // the cells that have run or been edited since; true if given a Go function
}

// A report is what the listeners know of a place.
type report struct {
	value  Value
	input  string
	filled bool
	spill  area // what its formula fills, if that is more than itself
}

func (s *Sheet) reportOn(at place) report {
	e := s.reader()
	if c := s.filled.get(at); c != nil {
		r := report{value: public(e.value(c)), input: c.input, filled: true}
		if _, isSpiller := s.spillers.reach[c]; isSpiller {
			r.spill = e.wholeClaim(c).area
		}
		return r
	}
	if v := e.spilledAt(s, at); v.Kind != formula.Empty {
		return report{value: public(v), filled: true}
	}
	return report{value: Value{s.empty.Peek()}}
}

// reportsOn returns the reports on some places, and on those that they spill over, or did when the listeners were last told.
func (s *Sheet) reportsOn(places iter.Seq[place]) map[place]report {
	reports := make(map[place]report)
	for at := range places {
		reports[at] = s.reportOn(at)
		for _, spill := range []area{s.told[at].spill, reports[at].spill} {
			if spill == (area{}) {
				continue
			}
			for at := range spill.places() {
				reports[at] = s.reportOn(at)
			}
		}
	}
	return reports
}

type listener struct {
	scope cells.Scope
	fn    func([]Change)
}

// OnChange calls fn after each pulse that changes cells of s, with those cells row
// by row, until the scope is disposed. After a Batch it is called once, with the net
// change. It runs as an action does, and what it reads does not become a source.
// While a sheet has a listener, all its cells are kept up to date.
func (s *Sheet) OnChange(scope cells.Scope, fn func([]Change)) {
	g, l := s.book.graph, &listener{scope, fn}
	if fn == nil || scope.Graph() != g {
		scope.Graph().Fail(fmt.Errorf("sheet: cannot listen to %s: it needs a function, and a scope in the sheet's graph", s.name))
		return
	}
	start := cells.NewAction(scope, func() {
		if len(s.listeners) == 0 {
			g.Untracked(func() {
				var filled []place
				for _, c := range s.filled.within(everywhere) {
					filled = append(filled, c.at)
				}
				s.told = s.reportsOn(slices.Values(filled))
			})
		}
		s.listeners = append(s.listeners, l)
		g.RunScope().OnDispose(func() {
			if s.listeners = slices.DeleteFunc(s.listeners, func(other *listener) bool { return other == l }); len(s.listeners) == 0 {
				s.told = nil
			}
		})
	})
	s.book.adopt(start)
}

// touch is for rules. A rule cannot write, but it can make an action, which runs
// after the commit or else is undone with the pulse. So no rule has to read every cell.
func (s *Sheet) touch(at place, newFunc bool) {
	if len(s.listeners) == 0 {
		return
	}
	if s.touched == nil {
		assign(s.book.graph, &s.touched, make(map[place]bool))
		once(s.book.graph, listenerName, s.book.placed, s.tell)
	}
	was := s.touched[at]
	if s.touched[at] = was || newFunc; newFunc && !was {
		s.book.graph.OnUndo(func() { s.touched[at] = false })
	}
}

func (s *Sheet) tell() {
	touched, reformatted := s.touched, s.takeReformatted()
	if s.touched = nil; len(s.listeners) == 0 {
		return
	}
	var changes []Change
	reports := s.reportsOn(maps.Keys(touched))
	for at := range reformatted {
		reports[at] = s.reportOn(at)
	}
	for _, at := range slices.SortedFunc(maps.Keys(reports), func(a, b place) int { return cmp.Compare(a.byRows(), b.byRows()) }) {
		old, now := s.told[at], reports[at]
		if !old.filled {
			old.value = Value{s.empty.Peek()}
		}
		if s.told[at] = now; !now.filled {
			delete(s.told, at)
		}
		old.spill = now.spill // each place of a spill has its own report
		// Functions cannot be compared, so each new one is a change.
		if old != now || reformatted[at] || touched[at] && now.filled && now.input == "" {
			changes = append(changes, Change{at.String(), old.value, now.value})
		}
	}
	// Each listener gets an action of its own, so that one cannot stop another.
	for _, l := range s.listeners {
		if changes != nil {
			once(l.scope, listenerName, cells.StandsFor("action", l.fn), func() { l.fn(slices.Clone(changes)) })
		}
	}
}

const listenerName = "a sheet's listener"

// once makes an action that reads nothing and is gone after its first run.
func once(s cells.Scope, name string, placed cells.Option, fn func()) {
	var action *cells.Action
	action = cells.NewAction(s, func() {
		action.Dispose()
		s.Graph().Untracked(fn)
	}, cells.Named(name), placed)
}
