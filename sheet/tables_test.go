package sheet_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
)

func salesTo(row int) string { return fmt.Sprintf(`=TABLE(Sheet1!$A$1:$B$%d,{"Qty","Twice"})`, row) }

func TestATableIsEditedUndoneAndSavedAsANameIs(t *testing.T) {
	w, s, h := newWorkbook(t)
	enter(t, s, "A2", "2", "B2", "=[@Qty]*2", "A3", "3", "B3", "=[@Qty]*2", "D1", `=SUM(INDIRECT("Sales[Twice]"))`)
	qty := cells.NewRule(w, func() sheet.Value { return s.Block("Sales[Qty]").Sum() })
	all := func() string { return shows(s, "B2", "B3", "D1") + " " + qty.Get().String() }
	require.Equal(t, "#REF! #REF! #REF! #REF!", all())

	require.NoError(t, w.Book.DefineName("Sales", salesTo(2)))
	assert.Equal(t, "4 #REF! 4 2", all())
	require.NoError(t, w.Book.DefineName("Sales", salesTo(3)))
	assert.Equal(t, "4 6 10 5", all())
	assert.Equal(t, "15", s.Block("Sales").Sum().String())
	grown := saved(t, w)

	require.NoError(t, h.Undo())
	assert.Equal(t, "4 #REF! 4 2", all())
	require.NoError(t, h.Undo())
	assert.Equal(t, "#REF! #REF! #REF! #REF!", all())
	require.NoError(t, json.Unmarshal([]byte(grown), w))
	assert.Equal(t, "4 6 10 5", all())
}

func TestATableIsRolledBack(t *testing.T) {
	g := cells.New()
	s := sheet.New(g)
	require.NoError(t, s.Book().DefineName("Sales", salesTo(2)))
	enter(t, s, "A2", "2", "B2", "=[@Qty]*2")
	require.ErrorIs(t, g.Batch(func() error {
		err := s.Book().DefineName("Sales", "")
		assert.Equal(t, "#REF!", shows(s, "B2"))
		return errors.Join(err, errNo)
	}), errNo)
	enter(t, s, "A2", "3")
	assert.Equal(t, "6", shows(s, "B2"))
}

func TestAColumnOfATableCostsTheSameForEachRow(t *testing.T) {
	cost := func(rows int) (build float64, edit uint64) {
		g := cells.New()
		s := sheet.New(g)
		require.NoError(t, s.Book().DefineName("Sales", salesTo(rows+1)))
		for row := 2; row <= rows+1; row++ {
			enter(t, s, sheet.Addr(row, 1), "1", sheet.Addr(row, 2), "=[@Qty]+@Sales[Qty]")
		}
		require.Equal(t, sheet.Number(float64(2*rows)), s.Block("Sales[Twice]").Sum())
		build, before := steps(g), g.Stats().Runs
		enter(t, s, "A2", "4")
		require.Equal(t, "8", shows(s, "B2"))
		return build, g.Stats().Runs - before
	}
	few, editOfFew := cost(100)
	many, editOfMany := cost(1000)
	assert.Less(t, many/few, 11.0)
	assert.Equal(t, editOfFew, editOfMany)
}
