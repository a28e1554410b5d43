package sheet_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

func TestASheetInAComponentSavesAndLoadsInPlace(t *testing.T) {
	type quote struct {
		cells.Component
		Prices *sheet.Sheet
		Total  *cells.Rule[sheet.Value]
	}
	q, err := cells.Build(cellstest.New(t), func(q *quote) {
		q.Prices = sheet.New(q)
		q.Total = cells.NewRule(q, q.Prices.Block("A:A").Sum)
	})
	require.NoError(t, errors.Join(err, q.Prices.SetFunc("A9", func() sheet.Value { return sheet.Number(100) })))
	enter(t, q.Prices, "A1", "50%", "A2", "=A1*2", "B1", "'007")
	const saved = `{"Prices": {"A1": "50%", "A2": "=A1*2", "B1": "'007"}, "Total": 101.5}`
	data, err := json.Marshal(q)
	require.NoError(t, err)
	assert.JSONEq(t, saved, string(data))

	enter(t, q.Prices, "A1", "7", "A3", "1")
	for _, bad := range []string{`{"A1": "1", "A2": "=("}`, `{"A1": "1", "nowhere": "2"}`, `{"A1": 1}`} {
		require.ErrorContains(t, json.Unmarshal([]byte(`{"Prices": `+bad+`}`), q), "cannot load Sheet1")
		assert.Equal(t, "122", q.Total.String())
	}
	require.ErrorContains(t, json.Unmarshal([]byte(`{"A1": "1", "B7": 40}`), q.Prices), `"B7" needs a string`)
	require.NoError(t, json.Unmarshal([]byte(saved), q))
	assert.Equal(t, sheet.Number(101.5), q.Total.Get())
	require.ErrorContains(t, json.Unmarshal([]byte(saved), new(sheet.Sheet)), "a constructor has made")
}

func TestABookLoadsTheSheetsThatItLacks(t *testing.T) {
	book := sheet.New(cellstest.New(t)).Book()
	const saved = `{"Sheet1": {"A1": "='My rates'!B2+1"}, "My rates": {"B2": "4"}}`
	require.Error(t, json.Unmarshal([]byte(`{"A": {"A1": "1"}, "B": {"A1": "=+"}}`), book))
	require.NoError(t, json.Unmarshal([]byte(saved), book))
	assert.Equal(t, "5", shows(book.Sheet("Sheet1"), "A1"))
	data, err := json.Marshal(book)
	require.NoError(t, err)
	assert.JSONEq(t, saved, string(data))
}

func TestEveryValueLoadsAsItWasSet(t *testing.T) {
	g := cellstest.New(t)
	from, to, source := sheet.New(g), sheet.New(g), sheet.New(g)
	enter(t, source, "A1", "=1/0", "A2", "=A2", "A3", "#N/A")
	values := []sheet.Value{
		{}, sheet.Bool(true), sheet.Error("no price"), sheet.Error(""), sheet.Number(math.NaN()), source.Get("A1"), source.Get("A2"), source.Get("A3"),
		sheet.Number(math.MaxFloat64), sheet.Number(math.SmallestNonzeroFloat64), sheet.Number(-1.0 / 3),
	}
	for _, text := range []string{"", " ", "007", " 5% ", "true", "=1", " =(", "'a", "#REF!", "#CYCLE!", "\ufffd", `\ud800`} {
		values = append(values, sheet.Text(text))
	}
	for r := rand.New(rand.NewPCG(1, 2)); len(values) < 200; {
		values = append(values, sheet.Number(math.Float64frombits(r.Uint64())))
	}
	for i, v := range values {
		require.NoError(t, from.SetValue(sheet.Addr(i+1, 1), v))
	}
	require.NoError(t, json.Unmarshal([]byte(saved(t, from)), to))
	assert.JSONEq(t, saved(t, from), saved(t, to))
	for i := range values {
		assert.Equal(t, from.At(i+1, 1), to.At(i+1, 1))
	}
}

func TestLoadingWhatIsThereIsNoChange(t *testing.T) {
	w, s, h := newWorkbook(t)
	enter(t, s, "A1", "1", "A2", "=A1")
	require.NoError(t, errors.Join(s.SetValue("B1", sheet.Text("007")), s.SetValue("B2", sheet.Error("why")), h.Clear()))
	runs, data := 0, ""
	cells.NewAction(w, func() { runs, data = runs+1, saved(t, w); s.Input("A1"); s.Block("A:B").Sum() })
	s.OnChange(w, func([]sheet.Change) { runs++ })
	load := func(data string) func() error { return func() error { return json.Unmarshal([]byte(data), w) } }
	other, g := load(`{"Book": {"Sheet1": {"A1": "2"}, "New": {}}}`), w.Graph()

	require.NoError(t, g.WhatIf(other, func() { assert.Equal(t, "2 ", shows(s, "A1", "A2")) }))
	require.ErrorIs(t, g.Batch(func() error { return errors.Join(other(), errNo) }), errNo)
	require.NoError(t, errors.Join(load(data)(), g.Batch(load(data))))
	assert.Equal(t, 1, runs)
	assert.False(t, h.CanUndo())

	_, err := w.Book.AddSheet("Empty")
	require.NoError(t, err)
	assert.Contains(t, data, "Empty")
	w.Dispose()
	require.ErrorIs(t, other(), cells.ErrDisposed)
	assert.JSONEq(t, data, saved(t, w))
}

func TestWhatWouldLoseDataIsRefused(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	enter(t, s, "A1", "1")
	for data, want := range map[string]string{
		`{"Sheet1": {"B1": "1", "$b$1": "2"}}`:    "B1 comes twice",
		`{"Sheet1": {"B1": "1", "B1": "2"}}`:      "B1 comes twice",
		`{"X": {}, "x": {}}`:                      `"x" comes twice`,
		`{"X": {"Sheet1!A1": "2"}, "Sheet1": {}}`: "another sheet",
		`{" X": {}}`:                         "a name must not",
		`{"X": []}`:                          "needs a JSON object",
		`{"X": {"A1": {"error": "#WHAT!"}}}`: "needs a string",
		`{"X": {"A1": {"error": "#REF!", "input": "=B1+1"}}}`: "needs a string",
		"{\"X\": {\"A1\": \"caf\xe9\"}}":                      "not UTF-8",
		`{"\ud800": {}}`:                                      "not UTF-8",
	} {
		require.ErrorContains(t, json.Unmarshal([]byte(data), s.Book()), want, data)
		assert.JSONEq(t, `{"Sheet1": {"A1": "1"}}`, saved(t, s.Book()))
	}

	enter(t, s, "B2", "caf\xe9")
	for _, v := range []any{s, s.Book()} {
		_, err := json.Marshal(v)
		require.ErrorContains(t, err, `Sheet1!B2: the text "caf\xe9" is not UTF-8`)
	}
	book := sheet.NewBook(cellstest.New(t))
	_, err := book.AddSheet("caf\xe9")
	require.NoError(t, err)
	_, err = json.Marshal(book)
	require.ErrorContains(t, err, "not UTF-8")
}

func TestErrorsThatWereSavedWithNoReasonLoad(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	require.NoError(t, json.Unmarshal([]byte(`{"A1": "#VALUE!", "A2": "#CYCLE!", "sheet1!A3": "'007"}`), s))
	assert.Equal(t, "#VALUE! #CYCLE! 007", shows(s, "A1", "A2", "A3"))
}
