package engine

import "github.com/cells/cells/internal/engine/journal"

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
	j, turns := &g.journal, g.sched.loops.turns
	g.levels.Loops(func(inLoop func(*Cell, *Reader) bool) {
		for i := len(j.Values()) - len(j.NewValues()); i < len(j.Values()); i++ {
			source := j.Values()[i]
			for r := range source.Readers() {
				changes, hadTurn := turns[r]
				if hadTurn && i >= changes && !r.Is(disposed) && !inLoop(source, r) {
					j.Log(journal.Entry{Op: journal.Repeat, Cell: &r.Cell})
				}
			}
		}
	})
}
