package sheet_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

func TestADrawDependsOnlyOnTheSeedAndThePlace(t *testing.T) {
	g := cellstest.New(t)
	s, seed := sheet.New(g), cells.NewValue(g, uint64(1))
	enter(t, s, "A1", "=0*IF(B1,RAND(),0)+RAND()", "A2", "=0*IF(B1,RAND(),0)+RAND()")
	shown := cells.NewRule(g, func() sheet.Value { return s.Get("A1") })
	require.ErrorIs(t, shown.Get().Err(), sheet.ErrUnsupported)
	require.ErrorContains(t, shown.Get().Err(), "SetSeed")

	require.NoError(t, s.Book().SetSeed(seed))
	first := shown.Get()
	require.NoError(t, first.Err())
	assert.NotEqual(t, first, s.Get("A2"))

	enter(t, s, "B1", "TRUE")
	assert.Equal(t, first, shown.Get())
	seed.Set(2)
	assert.NotEqual(t, first, shown.Get())
	seed.Set(1)
	assert.Equal(t, first, shown.Get())
}

func TestACallFollowsTheDefinitionOfItsName(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "A1", "=gross(100)", "B1", "2")
	shown := cells.NewRule(g, func() string { return s.Get("A1").String() })
	assert.Equal(t, "#NAME?", shown.Get())
	require.NoError(t, s.Book().DefineName("gross", "=LAMBDA(net,net*$B$1)"))
	assert.Equal(t, "200", shown.Get())
	enter(t, s, "B1", "3")
	assert.Equal(t, "300", shown.Get())
	require.NoError(t, s.Book().Define("gross", func(...sheet.Value) sheet.Value { return sheet.Text("mine") }))
	assert.Equal(t, "mine", shown.Get())
}
