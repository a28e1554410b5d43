package spreadsheet

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

const here = "http://localhost:8080"

// twoSheets returns a model, and a way to make requests of its server.
func twoSheets(t *testing.T) (*model, func(method, url, origin, body string) *httptest.ResponseRecorder) {
	t.Helper()
	d := Document{Name: "two sheets.json", Layouts: []Layout{{Hidden: true, Width: 9}}}
	d.Save = func(w io.Writer, book *sheet.Book) error { return json.NewEncoder(w).Encode(book) }
	d.Open = func(scope cells.Scope) (*sheet.Book, error) {
		first := sheet.New(scope)
		long, err := first.Book().AddSheet("Long")
		return first.Book(), errors.Join(err, first.Set("B2", "3"), long.Set("AZ5000", "=Sheet1!B2*2"))
	}
	m, err := newModel(cellstest.New(t), d)
	require.NoError(t, err)
	t.Cleanup(m.Dispose)
	handler := newHandler(m, d)
	return m, func(method, url, origin, body string) *httptest.ResponseRecorder {
		r, w := httptest.NewRequest(method, url, strings.NewReader(body)), httptest.NewRecorder()
		r.Header.Set("Origin", origin)
		handler.ServeHTTP(w, r)
		return w
	}
}

func TestOnlyAGoodLocalEditIsTaken(t *testing.T) {
	m, do := twoSheets(t)
	long := m.Book.Sheet("Long")
	put := func(url, origin, body string) int { return do(http.MethodPut, url, origin, body).Code }
	assert.Equal(t, http.StatusForbidden, put(here+"/cells/B2", "http://other.example", "1"))
	assert.Equal(t, http.StatusForbidden, put("http://other.example/cells/B2", "http://other.example", "1"))
	assert.Equal(t, http.StatusRequestEntityTooLarge, put(here+"/cells/B2", here, strings.Repeat("1", maxInput+1)))
	assert.Equal(t, http.StatusUnprocessableEntity, put(here+"/cells/B2", here, "=1+"))
	assert.Equal(t, http.StatusNotFound, put(here+"/cells/B41", here, "1"))
	assert.Equal(t, http.StatusNotFound, put(here+"/cells/B2?sheet=2", here, "1"))
	assert.Equal(t, "6", long.Get("AZ5000").String())
	assert.False(t, m.history.CanUndo(), "neither the first contents nor a refused edit is a step")

	assert.Equal(t, http.StatusNoContent, put(here+"/cells/b2", here, "4"))
	assert.Equal(t, http.StatusNoContent, put(here+"/cells/B41?sheet=1", here, "=AZ5000+1"))
	assert.Equal(t, "9", long.Get("B41").String())
}

func TestAPictureIsAWindowOnTheAreaInUse(t *testing.T) {
	_, do := twoSheets(t)
	look := func(query string) (p picture) {
		require.NoError(t, json.NewDecoder(do(http.MethodGet, here+"/cells?"+query, here, "").Body).Decode(&p))
		return p
	}
	assert.Equal(t, picture{
		Sheets: []string{"Sheet1", "Long"}, Sheet: 1, Rows: 5010, Columns: 54, area: area{4891, 15, 5010, 54},
		Cells: map[string]cellView{"AZ5000": {Input: "=Sheet1!B2*2", Shows: "6", Formatted: "6", IsNumber: true}},
	}, look("sheet=1&top=99999&left=99999"))
	assert.Empty(t, look("sheet=1&top=-5").Cells)

	assert.Equal(t, 40, look("").Rows)
	do(http.MethodPut, here+"/cells/A40", here, "1")
	assert.Equal(t, 50, look("").Rows)
}

func TestABookThatCannotBeOpenedIsNotServed(t *testing.T) {
	cause := errors.New("no such file")
	err := Serve(0, Document{Open: func(cells.Scope) (*sheet.Book, error) { return nil, cause }})
	assert.Equal(t, cause, err)
}

func TestTheOutlineHasTheLayoutsThatWereGiven(t *testing.T) {
	_, do := twoSheets(t)
	assert.JSONEq(t, `{"name": "two sheets.json", "sheets": [
		{"name": "Sheet1", "hidden": true, "width": 9}, {"name": "Long", "hidden": false, "width": 0}]}`,
		do(http.MethodGet, here+"/outline", here, "").Body.String())
}

func TestADownloadIsWholeOrElseRefused(t *testing.T) {
	m, do := twoSheets(t)
	w := do(http.MethodGet, here+"/download", here, "")
	assert.Equal(t, `attachment; filename="two sheets.json"`, w.Header().Get("Content-Disposition"))
	assert.Contains(t, w.Body.String(), `"B2":"3"`)

	require.NoError(t, m.Book.Sheets()[0].SetValue("C1", sheet.Text("\xff")))
	w = do(http.MethodGet, here+"/download", here, "")
	assert.Equal(t, http.StatusConflict, w.Code)
	assert.Contains(t, w.Body.String(), "C1")
}

func TestAJumpStopsWhereFilledCellsBeginOrEnd(t *testing.T) {
	m, _ := twoSheets(t)
	s := m.Book.Sheets()[0]
	require.NoError(t, errors.Join(s.Set("B3", "1"), s.Set("B4", "1"), s.Set("B5", "'"), s.Set("B9", "1")))
	g := newGrid(s, 0)
	stops := func(from string, step place) (all []string) {
		for at := placeOf(from); g.jump(at, step) != at; {
			at = g.jump(at, step)
			all = append(all, at.String())
		}
		return all
	}
	assert.Equal(t, []string{"B2", "B4", "B9", "B40"}, stops("B1", place{1, 0}))
	assert.Equal(t, []string{"B9", "B4", "B2", "B1"}, stops("B99", place{-1, 0}))
	assert.Equal(t, []string{"B2", "J2"}, stops("A2", place{0, 1}))
}
