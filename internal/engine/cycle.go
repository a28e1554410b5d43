package engine

import (
	"slices"

	"github.com/cells/cells/internal/engine/list"
)

// refuseHiddenCycle fails the pulse if its new edges would close a loop of plain
// rules. A pull misses such a loop when part of it had already been settled: on
// the way round an allowed one, or by the Set of a discrete rule.
func (s *scheduler) refuseHiddenCycle() {
	if !s.loops.suspect || len(s.track.Rewirings()) == 0 {
		return
	}
	search := cycleSearch{rewired: make(map[*Cell][]*Cell), floor: noHorizon, stamp: s.stamp, at: make(map[*Cell]int)}
	for _, w := range s.track.Rewirings() {
		search.rewired[&w.Reader.Cell] = s.track.Sources(w)
		if w.Reader.FirstReader() != nil {
			search.floor = min(search.floor, w.Reader.Level())
		}
	}
	for _, w := range s.track.Rewirings() {
		if loop := search.from(&w.Reader.Cell); loop != nil {
			names := make([]string, len(loop))
			for i, v := range loop {
				names[i] = v.cell.Blame()
			}
			s.job.abort(s.config.Errors.Cycle(names))
		}
	}
}

// A cycleSearch walks up the edges that the commit would make, and changes none.
type cycleSearch struct {
	rewired map[*Cell][]*Cell // the new sources of each rule that has some
	floor   int32             // below this level, no old edges lead to a rewired rule
	stamp   uint32            // the pulse's
	path    []visit
	at      map[*Cell]int // the place in path, from 1; or -1 once it has left
}

type visit struct {
	cell    *Cell
	sources []*Cell // those still to try
}

// from returns a loop that can be reached from root, or nil.
func (s *cycleSearch) from(root *Cell) []visit {
	s.enter(root)
	for len(s.path) > 0 {
		v := &s.path[len(s.path)-1]
		if len(v.sources) == 0 {
			s.at[list.Pop(&s.path).cell] = -1
			continue
		}
		source := v.sources[0]
		v.sources = v.sources[1:]
		if i := s.at[source]; i > 0 {
			return s.path[i-1:]
		}
		s.enter(source)
	}
	return nil
}

func (s *cycleSearch) enter(c *Cell) {
	sources, isRewired := s.rewired[c]
	if c.Among(reader|Writable|cyclic) != reader || s.at[c] != 0 || !isRewired && c.Level() < s.floor {
		return
	}
	// A disposed rule reads nothing, unless it ran first. One that its owner replaces has a stamp without having run.
	if c.Is(disposed) && !isRewired && (c.AsReader().Stamp() != s.stamp || c.Is(owned)) {
		return
	}
	if !isRewired {
		sources = slices.Collect(c.Sources())
	}
	s.path = append(s.path, visit{c, sources})
	s.at[c] = len(s.path)
}
