package sheet_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

func ExampleSheet_Set_spill() {
	s := sheet.New(cells.New())
	err := errors.Join(s.Set("A1", "3"), s.Set("B1", "=SEQUENCE(A1)^2"), s.Set("C1", "=SUM(B1#)"))
	for addr, v := range s.Block("B1#").All() {
		fmt.Println(addr, v)
	}
	fmt.Println(s.Get("C1"), err)

	err = s.Set("B3", "in the way")
	fmt.Println(s.Get("B1").Err(), err)
	// Output:
	// B1 1
	// B2 4
	// B3 9
	// 14 <nil>
	// #SPILL! in B1: the result needs B1:B3, and B3 is not empty <nil>
}

func TestASpillChangesInOneTransaction(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	var seen []string
	cells.NewAction(g, func() { seen = append(seen, shows(s, "B3", "C1", "C2")) })
	enterInBatch(t, g, s, "A1", "2", "C1", "=SUM(B:B)", "C2", "=ROWS(B1#)", "B1", "=SEQUENCE(A1)")
	enter(t, s, "A1", "4", "B2", "10", "B2", "", "B1", "7")
	assert.Equal(t, []string{"  ", " 3 2", "3 10 4", " #SPILL! #SPILL!", "3 10 4", " 7 #REF!"}, seen)
}

func TestASpillRollsBackUndoesAndSaves(t *testing.T) {
	w, s, h := newWorkbook(t)
	cells.NewConstraint(w, func() error {
		if s.Get("B5").Kind() != sheet.KindEmpty {
			return errNo
		}
		return nil
	})
	enter(t, s, "A1", "2", "B1", "=SEQUENCE(A1)", "A1", "4")
	require.ErrorIs(t, s.Set("A1", "5"), errNo)
	assert.Equal(t, "4 ", shows(s, "B4", "B5"))
	assert.Empty(t, s.Input("B4"))

	assert.JSONEq(t, `{"A1":"4","B1":"=SEQUENCE(A1)"}`, saved(t, s))
	loaded := sheet.New(w.Graph())
	require.NoError(t, json.Unmarshal([]byte(saved(t, s)), loaded))
	assert.Equal(t, "4", shows(loaded, "B4"))

	require.NoError(t, h.Undo())
	assert.Equal(t, "2 ", shows(s, "B2", "B3"))
	require.NoError(t, h.Undo())
	assert.Empty(t, maps.Collect(s.Block("B:B").All()))
}

func TestAListenerHearsOfEachCellOfASpill(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "B1", "=SEQUENCE(2)")
	calls := listen(g, s)
	enter(t, s, "B1", "=SEQUENCE(1,2)")
	assert.Equal(t, []string{"[{B1 1 1} {C1  2} {B2 2 }]"}, *calls)
}

func TestOfTwoSpillsThatCrossTheHigherHasTheRoom(t *testing.T) {
	for _, edits := range [][]string{{"A2", "={1,2,3}", "B1", "={4;5;6}"}, {"B1", "={4;5;6}", "A2", "={1,2,3}"}} {
		s := sheet.New(cellstest.New(t))
		enter(t, s, edits[:2]...)
		shows(s, "B2")
		enter(t, s, edits[2:]...)
		assert.Equal(t, "#SPILL! 5 ", shows(s, "A2", "B2", "C2"))
	}
}

func TestAFormulaMayReadAnEmptyCellThatItDoesNotReach(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	enter(t, s, "A1", "=SEQUENCE(C1)", "C1", "=A9+2")
	assert.Equal(t, "2 2 ", shows(s, "C1", "A2", "A3"))
	assert.Nil(t, s.Loop("C1"))

	enter(t, s, "C1", "=A9+9")
	assert.Equal(t, "#CYCLE! #CYCLE! ", shows(s, "C1", "A1", "A10"))
	assert.ElementsMatch(t, []string{"A1", "C1"}, s.Loop("C1"))
}

func TestAFormulaThatDoesNotSpillWakesNobodyBesideIt(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "A1", "=INDEX({5;6;7},C1)", "C1", "1")
	runs := 0
	cells.NewAction(g, func() { s.Get("A2"); runs++ })
	enter(t, s, "C1", "2", "C1", "3")
	assert.Equal(t, 1, runs)
	enter(t, s, "C1", "0")
	assert.Equal(t, 2, runs)
}

func TestAFormulaSpillsOnceANameStandsForMore(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	require.NoError(t, errors.Join(s.DefineName("Inner", "=$D$1"), s.Book().DefineName("Twice", "=LAMBDA(x,2*x)")))
	enter(t, s, "A1", "=Twice(Inner)", "B1", "=A2", "D2", "4")
	assert.Equal(t, "0", shows(s, "B1"))
	require.NoError(t, s.DefineName("Inner", "=$D$1:$D$2"))
	assert.Equal(t, "8", shows(s, "B1"))
}

func TestAWholeColumnSpillsOnlyFromTheFirstRow(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	enter(t, s, "A2", "4", "B1", "=A:A*2", "C2", "=A:A*2")
	assert.Equal(t, "8 0 #SPILL!", shows(s, "B2", "B1048576", "C2"))
}

func TestFillingDownBesideASpillIsNearlyLinear(t *testing.T) {
	cost := func(rows int) float64 {
		g := cells.New()
		s := sheet.New(g)
		enter(t, s, "A1", fmt.Sprintf("=SEQUENCE(%d)", rows))
		for row := 1; row <= rows; row++ {
			enter(t, s, sheet.Addr(row, 2), fmt.Sprintf("=SUM($A$1:A%d)", row), sheet.Addr(row, 3), fmt.Sprintf("=INDEX(B:B,MATCH(%d,A:A,0)+0)", row))
		}
		require.Equal(t, sheet.Number(float64(rows*(rows+1)/2)), s.Block("C:C").Max())
		return steps(g)
	}
	assert.Less(t, cost(5000)/cost(500), 15.0)
}

func TestFormulasShareALongRange(t *testing.T) {
	const rows = 4000
	g := cells.New()
	s := fills[0].build(t, g, rows, false)
	enter(t, s, "D1", "=SUMPRODUCT(--(A1:A4000>1))")
	require.Equal(t, "3999", shows(s, "D1"))
	before := steps(g)
	enter(t, s, "D2", "=SUMPRODUCT(--(A:A>10))")
	require.Equal(t, "3990", shows(s, "D2"))
	assert.Less(t, steps(g)-before, rows/4.0)

	enter(t, s, "A200", "", "A4100", "11", "A4101", "={12;13}")
	assert.Equal(t, "3998 3992", shows(s, "D1", "D2"))
}

func TestASpillIsAReferenceLikeAnyOther(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	enter(t, s, "A1", "=SEQUENCE(3)", "B1", "10", "D1", `=SUM(INDIRECT("A1#"))`, "D2", "=SUM(A1#:B1)", "D3", "=SUM(INDEX(A1:B1,1)#)")
	assert.Equal(t, "6 16 6", shows(s, "D1", "D2", "D3"))
}
