package engine

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheJournalSavesACellOnceHoweverOftenItChanges(t *testing.T) {
	g := newGraph()
	j, n := &g.journal, newNumber(g.Root())
	for i := range 100 {
		n.set(j, i+1)
	}
	assert.Len(t, j.values, 1)
	j.restoreCells()
	assert.Equal(t, 0, n.value)
	assert.NoError(t, g.check())
}

func TestTheJournalGoesBackToAnySavepoint(t *testing.T) {
	g := newGraph()
	j, n := &g.journal, newNumber(g.Root())
	var savepoints, undone []int
	for i := range 4 {
		savepoints = append(savepoints, j.savepoint())
		n.set(j, i+1)
		j.onUndo(func() { undone = append(undone, i) })
	}
	for _, to := range []int{3, 1, 0} {
		g.rollBack(savepoints[to])
		assert.Equal(t, to, n.value)
	}
	assert.Equal(t, []int{3, 2, 1, 0}, undone)
	assert.NoError(t, g.check())
}

func TestTheJournalUndoesNothingThatIsFinal(t *testing.T) {
	g := newGraph()
	j, n := &g.journal, newNumber(g.Root())
	n.set(j, 1)
	j.onUndo(func() { t.Error("undone after the commit") })
	j.forgetCells()
	g.finalize(0, 0)
	n.set(j, 2)
	g.rollBack(0)
	assert.Equal(t, 1, n.value)
}

func TestTheJournalPutsBackFlagsLevelsAndTheOrderOfEdges(t *testing.T) {
	g := newGraph()
	j, x, y := &g.journal, newNumber(g.Root()).cell, newNumber(g.Root()).cell
	a, b, c := newReader(g.Root(), 0, x), newReader(g.Root(), Lazy, x, y), newReader(g.Root(), 0, x)

	j.holding = true
	j.saveFlags(&b.Cell)
	b.flags |= dirty
	g.levels.read(b, &c.Cell)
	g.levels.read(a, y, x)
	require.Equal(t, ids([]*Reader{c, a}), readersOf(x))
	j.holding = false
	g.rollBack(0)

	assert.Equal(t, ids([]*Reader{a, b, c}), readersOf(x))
	assert.Equal(t, []*Cell{x, y}, sourcesOf(b))
	assert.False(t, b.is(dirty))
	assert.Equal(t, int32(1), b.level)
	assert.NoError(t, g.check())
}
