package engine

// A member of an allowed loop may be given a value that changes later in the pulse, and
// does not run again for that. But the graph finds a loop partly by following the sources of
// last runs, and some of those may then be dropped, or disposed. That leaves a former member
// which is behind one of its sources, with no loop to excuse it. It runs again in the next pulse.

// noteTurn is told of each rule whose turn ends inside an allowed loop, and how many values had changed by then.
func (l *loops) noteTurn(r *Reader, changes int) {
	if l.turns == nil {
		l.turns = make(map[*Reader]int)
	}
	l.turns[r] = changes
}

// repeatFormerMembers follows the mending of levels, at the end of a pulse that met an allowed loop.
func (g *Graph) repeatFormerMembers() {
	j, turns, search := &g.journal, g.sched.loops.turns, &g.levels.search
	for i := j.squashed; i < len(j.values); i++ {
		source := j.values[i]
		for r := range source.Readers() {
			if changes, ok := turns[r]; !ok || i < changes || r.is(disposed) {
				continue
			}
			search.explore([]*Reader{r}, r.level, disposed)
			if !search.together(source, r) {
				j.log(entry{op: opRepeat, cell: &r.Cell})
			}
		}
	}
	for range search.components { // which clears its marks
	}
}
