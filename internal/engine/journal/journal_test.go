package journal

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/nodetest"
)

// set changes a number as a pulse that is held would.
func set(j *Journal, n *nodetest.Number, value int) {
	if !n.Cell.Saved() {
		n.Old = n.Value
	}
	n.Value = value
	j.SaveValue(n.Cell)
	j.Compact()
}

func TestTheJournalSavesACellOnceHoweverOftenItChanges(t *testing.T) {
	root := nodetest.NewRoot()
	j, n := new(Journal), nodetest.NewNumber(root)
	for i := range 100 {
		set(j, n, i+1)
	}
	assert.Len(t, j.values, 1)
	j.restoreCells()
	assert.Equal(t, 0, n.Value)
	assert.NoError(t, nodetest.Check(root))
}

func TestTheJournalGoesBackToAnySavepoint(t *testing.T) {
	root := nodetest.NewRoot()
	j, n := new(Journal), nodetest.NewNumber(root)
	var savepoints, undone []int
	for i := range 4 {
		savepoints = append(savepoints, j.Savepoint())
		set(j, n, i+1)
		j.OnUndo(func() { undone = append(undone, i) })
	}
	for _, to := range []int{3, 1, 0} {
		j.RollBack(savepoints[to], nil)
		assert.Equal(t, to, n.Value)
	}
	assert.Equal(t, []int{3, 2, 1, 0}, undone)
	assert.NoError(t, nodetest.Check(root))
}

func TestTheJournalUndoesNothingThatIsFinal(t *testing.T) {
	root := nodetest.NewRoot()
	j, n := new(Journal), nodetest.NewNumber(root)
	set(j, n, 1)
	j.OnUndo(func() { t.Error("undone after the commit") })
	j.ForgetCells()
	j.Filter(0, func(int, *Entry) bool { return false })
	set(j, n, 2)
	j.RollBack(0, nil)
	assert.Equal(t, 1, n.Value)
}

func TestTheJournalPutsBackFlagsLevelsAndTheOrderOfEdges(t *testing.T) {
	root := nodetest.NewRoot()
	j, x, y := new(Journal), nodetest.NewNumber(root).Cell, nodetest.NewNumber(root).Cell
	a, b, c := nodetest.NewReader(root, 0, x), nodetest.NewReader(root, node.Lazy, x, y), nodetest.NewReader(root, 0, x)

	j.SaveFlags(&b.Cell)
	b.Set(node.Dirty)
	j.SaveEdges(b)
	b.SetLevel(b.Rewire([]*node.Cell{&c.Cell}) + 1)
	j.SaveEdges(a)
	a.Rewire([]*node.Cell{y, x})
	require.Equal(t, nodetest.IDs(c, a), nodetest.Readers(x))
	j.RollBack(0, nil)

	assert.Equal(t, nodetest.IDs(a, b, c), nodetest.Readers(x))
	assert.Equal(t, []*node.Cell{x, y}, nodetest.Sources(b))
	assert.False(t, b.Is(node.Dirty))
	assert.Equal(t, int32(1), b.Level())
	assert.NoError(t, nodetest.Check(root))
}
