package engine

import (
	"slices"

	"github.com/cells/cells/internal/engine/list"
)

// refuseHiddenCycle fails the pulse if its new edges would close a loop that C2
// forbids. A pull misses such a loop when part of it had already been settled: on
// the way round an allowed one, or by the Set of a discrete rule.
func (s *scheduler) refuseHiddenCycle() {
	if !s.loops.suspect || len(s.track.Rewirings()) == 0 {
		return
	}
	search := cycleSearch{rewired: make(map[*Cell][]*Cell), floor: noHorizon, stamp: s.stamp, marks: make(map[*Cell]mark)}
	for _, w := range s.track.Rewirings() {
		search.rewired[&w.Reader.Cell] = s.track.Sources(w)
		if w.Reader.FirstReader() != nil {
			search.floor = min(search.floor, w.Reader.Level())
		}
	}
	for _, w := range s.track.Rewirings() {
		if loop := search.from(&w.Reader.Cell); loop != nil {
			names := make([]string, len(loop))
			for i, c := range loop {
				names[i] = c.Blame()
			}
			s.job.abort(s.config.Errors.Cycle(names))
		}
	}
}

// A cycleSearch walks up the edges that the commit would make, and changes none. It is Tarjan's search, as
// a loop of fallbacks may hide another. Say that a and b are one, and b reads the plain d, which reads a.
// The walk may have left a by the time that it comes to d.
type cycleSearch struct {
	rewired map[*Cell][]*Cell // the new sources of each rule that has some
	floor   int32             // below this level, no old edges lead to a rewired rule
	stamp   uint32            // the pulse's
	path    []visit
	open    []*Cell // those on the path, and those that lead back to it
	marks   map[*Cell]mark
}

type visit struct {
	cell    *Cell
	sources []*Cell // those still to try
	at      int     // its place in open, from 1
}

type mark struct {
	low int   // the lowest place in open that the cell leads to, or 0 once it has left
	by  *Cell // the source that leads there
}

// from returns a forbidden loop that can be reached from root, or nil.
func (s *cycleSearch) from(root *Cell) []*Cell {
	s.enter(root)
	for len(s.path) > 0 {
		v := &s.path[len(s.path)-1]
		if len(v.sources) == 0 {
			s.leave()
			continue
		}
		source := v.sources[0]
		if s.enter(source) {
			continue
		}
		v.sources = v.sources[1:]
		switch low := s.marks[source].low; {
		case low == 0:
		case !v.cell.Is(cyclic):
			return s.loopBy(source)
		case low < s.marks[v.cell].low:
			s.marks[v.cell] = mark{low, source}
		}
	}
	return nil
}

func (s *cycleSearch) leave() {
	v := list.Pop(&s.path)
	for first := s.marks[v.cell].low == v.at; first && len(s.open) >= v.at; {
		s.marks[list.Pop(&s.open)] = mark{}
	}
}

// loopBy returns the loop that the end of the path closes by reading c.
func (s *cycleSearch) loopBy(c *Cell) []*Cell {
	var loop []*Cell
	place := make(map[*Cell]int)
	for _, v := range s.path {
		loop = append(loop, v.cell)
		place[v.cell] = len(loop)
	}
	for ; place[c] == 0; c = s.marks[c].by {
		loop = append(loop, c)
	}
	return loop[place[c]-1:]
}

// enter puts c on the path, and reports true, if it is new to the walk and could be in such a loop.
func (s *cycleSearch) enter(c *Cell) bool {
	_, met := s.marks[c]
	sources, isRewired := s.rewired[c]
	if c.Among(reader|Writable) != reader || met || !isRewired && c.Level() < s.floor {
		return false
	}
	// A disposed rule reads nothing, unless it ran first. One that its owner replaces has a stamp without having run.
	if c.Is(disposed) && !isRewired && (c.AsReader().Stamp() != s.stamp || c.Is(owned)) {
		return false
	}
	if !isRewired {
		sources = slices.Collect(c.Sources())
	}
	s.open = append(s.open, c)
	s.path = append(s.path, visit{c, sources, len(s.open)})
	s.marks[c] = mark{low: len(s.open)}
	return true
}
