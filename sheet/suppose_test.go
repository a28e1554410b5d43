package sheet_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

func ExampleSheet_Set_dataTable() {
	s := sheet.New(cells.New())
	err := errors.Join(
		s.Set("A1", "5%"), s.Set("A2", "=ROUND(PMT(A1/12,360,-200000),0)"),
		s.Set("D1", "=A2"), s.Set("C2", "4%"), s.Set("C3", "6%"),
		s.Set("D2", "=DATA.TABLE(C1:D3,,A1)"),
	)
	fmt.Println(s.Get("D2"), s.Get("A2"), s.Get("D3"), err)
	// Output: 955 1074 1199 <nil>
}

func TestADataTableFollowsItsModelAndLeavesItAlone(t *testing.T) {
	w, s, h := newWorkbook(t)
	factor := cells.NewValue(w, 1.0)
	require.NoError(t, s.SetFunc("A4", func() sheet.Value { return sheet.Number(s.Get("A3").Float() * factor.Get()) }))
	enter(t, s, "A1", "1", "A3", "=SUM(A1:A2)+SUM(H1#)", "H1", "=SEQUENCE(A1)*100",
		"C1", "=A4", "D1", "2", "E1", "3", "C2", "10", "C3", "20", "D2", "=DATA.TABLE(C1:E3,A1,A2)")
	assert.Equal(t, "101 312 613 322 623", shows(s, "A4", "D2", "E2", "D3", "E3"))
	factor.Set(2)
	assert.Equal(t, "202 1246", shows(s, "A4", "E3"))
	enter(t, s, "H1", "=0")
	assert.Equal(t, "46", shows(s, "E3"))
	require.NoError(t, h.Undo())
	assert.Equal(t, "1246", shows(s, "E3"))
}

func TestADataTableSolvesLoops(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	enter(t, s, "A1", "1", "A2", "=ROUND(A1+A2/2,3)", "D1", "4", "E1", "8", "C2", "=ROUND(A2,1)", "D2", "=DATA.TABLE(C1:E2,A1)")
	assert.Equal(t, "#CYCLE!", shows(s, "D2"))
	require.NoError(t, s.Book().SetOptions(sheet.Options{Iterations: 100}))
	assert.Equal(t, "2 8 16", shows(s, "C2", "D2", "E2"))
}

func TestEachRowOfADataTableDrawsAnew(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	require.NoError(t, s.Book().SetSeed(cells.NewValue(g, uint64(1))))
	enter(t, s, "B1", "=RAND()", "A2", "=SEQUENCE(50)", "B2", "=DATA.TABLE(A1:B51,,Z1)", "C1", "=ROWS(UNIQUE(B2#))")
	assert.Equal(t, "50", shows(s, "C1"))
}

func TestADataTableThatReadsOneIsUnsupportedInEachCell(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	enter(t, s, "B1", "=Z1", "A2", "1", "A3", "2", "B2", "=DATA.TABLE(A1:B3,,Z1)", "E1", "=B3", "E2", "=DATA.TABLE(D1:E3,,Z2)")
	assert.Equal(t, "2", shows(s, "E1"))
	assert.ErrorIs(t, s.Get("E3").Err(), sheet.ErrUnsupported)
}

func TestADataTableCostsWhatItsModelDoes(t *testing.T) {
	allocations := func(rows int) float64 {
		s := sheet.New(cells.New())
		for row := 1; row <= rows; row++ {
			enter(t, s, sheet.Addr(row, 7), fmt.Sprint(row), sheet.Addr(row, 8), fmt.Sprintf("=$A$1*MATCH(G%d,G:G,0)+SUM($G$1:G%[1]d)*0", row))
		}
		return testing.AllocsPerRun(1, func() {
			enter(t, s, "C2", "=SUM(H:H)", "D1", "2", "D2", "", "D2", "=DATA.TABLE(C1:D2,A1)")
			require.Equal(t, sheet.Number(float64(rows*(rows+1))), s.Get("D2"))
		})
	}
	assert.Less(t, allocations(2000)/allocations(200), 20.0)
}
