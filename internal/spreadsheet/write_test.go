package spreadsheet

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/sheet"
)

// urlOf returns that of an area of the first sheet.
func urlOf(first, last string) string {
	a, b := placeOf(first), placeOf(last)
	return fmt.Sprintf("%s/area?top=%d&left=%d&bottom=%d&right=%d", here, a.Row, a.Col, b.Row, b.Col)
}

func TestABadPasteEntersNothing(t *testing.T) {
	m, do := twoSheets(t)
	for body, want := range map[string]string{
		`{"rows": [[{"input": "1"}], [{"input": "=1+"}]]}`:                   `"cell":"A2"`,
		`{"rows": [[{"input": "1"}], []]}`:                                   "equally long",
		`{"rows": []}`:                                                       "not empty",
		`{"rows": `:                                                          "JSON",
		`{"rows": [[{"input": "1", "format": "\"0"}]]}`:                      "format",
		`{"rows": [[{"input": "=B1"}]], "from": {"row": 2, "col": 2}}`:       "A1: a reference of =B1 would move off the sheet",
		`{"rows": [[{"input": "=B1"}]], "from": {"row": 0, "col": 2}}`:       "outside",
		`{"rows": [[{"input": "` + strings.Repeat("x", maxInput+1) + `"}]]}`: "A1: a cell holds at most",
	} {
		assert.Contains(t, do(http.MethodPut, urlOf("A1", "A2"), here, body).Body.String(), want)
	}
	const one = `{"rows": [[{"input": "1"}]]}`
	assert.Contains(t, do(http.MethodPut, urlOf("A1", "A100001"), here, one).Body.String(), "at most 100000 cells")
	assert.Equal(t, http.StatusNotFound, do(http.MethodPut, urlOf("A2", "A1"), here, one).Code)
	assert.Equal(t, http.StatusForbidden, do(http.MethodPut, urlOf("A1", "A1"), "http://other.example", one).Code)
	assert.Equal(t, http.StatusForbidden, do(http.MethodDelete, urlOf("B2", "B2"), "http://other.example", "").Code)
	assert.False(t, m.history.CanUndo())
}

func TestUndoAndRedoSayWhereTheirStepWas(t *testing.T) {
	_, do := twoSheets(t)
	do(http.MethodPut, here+"/cells/C3?sheet=1", here, "1")
	do(http.MethodDelete, urlOf("A1", "B9"), here, "")
	do(http.MethodDelete, urlOf("A1", "Z99"), here, "") // it changes nothing, and so is no step
	var got []string
	for _, way := range []string{"undo", "undo", "undo", "redo", "redo", "redo"} {
		w := do(http.MethodPost, here+"/"+way, here, "")
		require.Equal(t, http.StatusNoContent, w.Code)
		got = append(got, w.Header().Get("Edited"))
	}
	const typed, deleted = `{"sheet":1,"top":3,"left":3,"bottom":3,"right":3}`, `{"sheet":0,"top":1,"left":1,"bottom":9,"right":2}`
	assert.Equal(t, []string{deleted, typed, "", typed, deleted, ""}, got)
}

func TestACopyKeepsTextFormatsAndSpills(t *testing.T) {
	m, do := twoSheets(t)
	s := m.Book.Sheets()[0]
	require.NoError(t, errors.Join(s.SetValue("A1", sheet.Text("=1+1")), s.SetFormat("A2", "@"), s.Set("A2", "007"), s.Set("A3", `={1;"=2"}`)))
	paste := func(first, last, toFirst, toLast string) {
		copied := do(http.MethodGet, urlOf(first, last), here, "").Body.String()
		require.Equal(t, http.StatusNoContent, do(http.MethodPut, urlOf(toFirst, toLast), here, copied).Code)
	}
	paste("A1", "A1048576", "D1", "D4")
	for addr, want := range map[string]sheet.Value{"D1": sheet.Text("=1+1"), "D2": sheet.Text("007"), "D3": sheet.Number(1), "D4": sheet.Text("=2")} {
		assert.Equal(t, want, s.Get(addr), addr)
	}
	assert.Equal(t, "@", s.Format("D2"))

	paste("A4", "A4", "E1", "E1")
	assert.Equal(t, sheet.Text("=2"), s.Get("E1"), "a spilled cell without its formula is its value")
}

func TestRandomNumbersHaveASeed(t *testing.T) {
	m, do := twoSheets(t)
	do(http.MethodPut, here+"/cells/A1", here, "=RAND()<1")
	assert.Equal(t, sheet.Bool(true), m.Book.Sheets()[0].Get("A1"))
}

func TestANumberTypedOverAPercentageIsOne(t *testing.T) {
	typed := entry{Input: "5", TypedOver: true}
	for format, want := range map[string]string{"0.0%": "5%", `0%" a year"`: "5%", `0.0"%"`: "5", `0\%`: "5", "0_%": "5", "": "5"} {
		assert.Equal(t, want, typed.inputUnder(format), format)
	}
	assert.Equal(t, "5", entry{Input: "5"}.inputUnder("0%"))
	assert.Equal(t, "=5", entry{Input: "=5", TypedOver: true}.inputUnder("0%"))
}
