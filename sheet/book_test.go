package sheet_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/undo"
)

func withOptions(t *testing.T, o sheet.Options, edits ...string) *sheet.Sheet {
	t.Helper()
	s := sheet.New(cellstest.New(t))
	require.NoError(t, s.Book().SetOptions(o))
	enter(t, s, edits...)
	return s
}

func TestDefinedNames(t *testing.T) {
	s := withOptions(t, sheet.Options{}, "A1", "100", "A2", "200", "B1", "=SUM(prices)*(1+vat)", "B2", "=Left*2")
	book := s.Book()
	other, err := book.AddSheet("Other")
	require.NoError(t, err)
	require.Equal(t, "#NAME?", shows(s, "B1"))
	require.NoError(t, errors.Join(
		book.DefineName("Prices", "=Sheet1!$A$1:$A$2"), book.DefineName("VAT", "0.1"), book.DefineName("left", "=$A1"),
		book.DefineName("First", "Sheet1!$A$1"), other.DefineName("vat", "=0.5"), other.Set("A1", "=vat&Sheet1!vat"),
	))
	assert.Equal(t, "330 400 0.50.1 100", shows(s, "B1", "B2", "Other!A1", "first"))
	require.NoError(t, other.Set("First", "300"))
	assert.Equal(t, "550 500", shows(s, "B1")+" "+other.Block("prices").Sum().String())
	assert.Equal(t, []*sheet.Sheet{s, other}, book.Sheets())

	require.ErrorIs(t, s.Set("Prices", "1"), sheet.ErrAddress)
	require.ErrorContains(t, s.Set("VAT", "1"), "the name VAT is not that of a cell")
	require.ErrorContains(t, book.DefineName("B2", "1"), "cannot define the name")
	require.ErrorAs(t, book.DefineName("x", "=1+"), new(*sheet.SyntaxError))
	require.NoError(t, book.DefineName("vat", ""))
	assert.Equal(t, "#NAME?", shows(s, "B1"))
}

func TestNamesAndOptionsAreState(t *testing.T) {
	type model struct {
		cells.Component `json:"-"`
		Book            *sheet.Book
	}
	g := cellstest.New(t)
	build := func() *model {
		m, err := cells.Build(g, func(m *model) { m.Book = sheet.New(m).Book() })
		require.NoError(t, err)
		return m
	}
	m := build()
	book, s, history, empty := m.Book, m.Book.Sheet("Sheet1"), undo.New(m), saved(t, m)
	edit := func() error {
		return errors.Join(
			book.SetOptions(sheet.Options{Locale: "de-DE"}), book.DefineName("rate", "=2"), s.DefineName("own", "=$A$1"),
			s.Set("A1", "1.500,5"), s.Set("A2", "=own*rate"), s.Set("A3", "1,234.50"), s.SetValue("A4", sheet.Unsupported("a chart")),
		)
	}
	require.NoError(t, g.WhatIf(edit, func() { assert.Equal(t, "3001", shows(s, "A2")) }))
	require.Equal(t, empty, saved(t, m))
	require.NoError(t, g.Update(edit))
	const want = `{"Book": {
		"": {"name:RATE": "=2", "options": {"locale": "de-DE"}},
		"Sheet1": {"A1": {"typed": "1.500,5", "number": 1500.5}, "A2": "=own*rate", "A3": {"typed": "1,234.50"},
			"A4": {"error": "#VALUE!", "reason": "a chart", "unsupported": true}, "name:OWN": "=$A$1"}}}`
	require.JSONEq(t, want, saved(t, m))

	again := build()
	require.NoError(t, json.Unmarshal([]byte(want), again))
	assert.JSONEq(t, want, saved(t, again))
	assert.Equal(t, "3001 1,234.50", shows(again.Book.Sheet("Sheet1"), "A2", "A3"))
	require.ErrorIs(t, again.Book.Sheet("Sheet1").Get("A4").Err(), sheet.ErrUnsupported)

	require.NoError(t, history.Undo())
	assert.Equal(t, empty, saved(t, m))
	assert.Zero(t, book.Options())
	require.NoError(t, history.Redo())
	assert.Equal(t, "3001", shows(s, "A2"))

	for _, bad := range []string{`{"": {"options": {"locale": "xx"}}}`, `{"": {"A1": "1"}}`, `{"": {"name:A1": "1"}}`, `{"S": {"options": {}}}`} {
		require.Error(t, json.Unmarshal([]byte(bad), book), bad)
	}
	require.ErrorContains(t, book.SetOptions(sheet.Options{Iterations: -1}), "from 0 to")
	assert.JSONEq(t, want, saved(t, m))
}

func TestALocaleReadsWhatIsTyped(t *testing.T) {
	for locale, want := range map[string]string{"en-US": "1500 40 45293 0.5", "en-GB": "1500 40 45323 0.5", "de-DE": "1.5 40 45323 0.5"} {
		s := withOptions(t, sheet.Options{Locale: locale}, "A1", "1,500", "A2", "€40", "A3", "1/2/2024", "A4", "12:00")
		assert.Equal(t, want, shows(s, "A1", "A2", "A3", "A4"), locale)
		assert.Equal(t, "1,500", s.Input("A1"))

		require.NoError(t, s.SetValue("B1", sheet.Number(1.5)))
		enter(t, s, "B2", s.Input("B1"))
		require.NoError(t, s.Book().SetOptions(sheet.Options{}))
		assert.Equal(t, want+" 1.5", shows(s, "A1", "A2", "A3", "A4", "B2"), "what was typed keeps its value")
	}
}

func TestTextThatWasSavedStaysText(t *testing.T) {
	s := withOptions(t, sheet.Options{Locale: "de-DE"})
	require.NoError(t, json.Unmarshal([]byte(`{"A1": "1,500", "A2": "1.5"}`), s))
	assert.Equal(t, []sheet.Value{sheet.Text("1,500"), sheet.Number(1.5)}, []sheet.Value{s.Get("A1"), s.Get("A2")})
}

func TestAnAggregateDoesNotSkipATypedAmount(t *testing.T) {
	for _, rows := range []int{3, 300} {
		for input, cause := range map[string]string{"1,500": "comma", "€40": "€"} {
			s := withOptions(t, sheet.Options{})
			for row := range rows {
				enter(t, s, sheet.Addr(row+1, 1), "1")
			}
			enter(t, s, "A2", input, "C1", "=COUNTA(A:A)")
			for _, formula := range []string{"=SUM(A:A)", "=IFERROR(AVERAGE(A:A),0)", "=COUNT(A:A)", "=MEDIAN(A:A)", `=SUMIF(A:A,">0")`} {
				enter(t, s, "B1", formula)
				err := s.Get("B1").Err()
				require.ErrorIs(t, err, sheet.ErrUnsupported, formula)
				assert.ErrorContains(t, err, "A2")
				assert.ErrorContains(t, err, cause)
			}
			require.ErrorIs(t, s.Block("A:A").Sum().Err(), sheet.ErrUnsupported)
			assert.Equal(t, []sheet.Value{sheet.Text(input), sheet.Number(float64(rows))}, []sheet.Value{s.Get("A2"), s.Get("C1")})

			require.NoError(t, s.SetValue("A2", sheet.Text(input)))
			assert.Equal(t, fmt.Sprint(rows-1), shows(s, "B1"), "text that is meant as text is skipped")
		}
	}
}

func TestAProgramKeepsItsOwnFunctionOfANewName(t *testing.T) {
	s := withOptions(t, sheet.Options{}, "A1", `=UPPER("a")`, "A2", "=IFERROR(VLOOKUP(1),0)")
	require.Equal(t, "A #VALUE!", shows(s, "A1", "A2"))
	mine := func(...sheet.Value) sheet.Value { return sheet.Text("mine") }
	require.NoError(t, errors.Join(s.Book().Define("upper", mine), s.Book().Define("VLOOKUP", mine)))
	assert.Equal(t, "mine mine", shows(s, "A1", "A2"))
}

func TestAFunctionCanTakeRangesWithTheirShape(t *testing.T) {
	s := withOptions(t, sheet.Options{}, "A1", "1", "B2", "2", "C1", "=SHAPE(A1:B3,{5,6},7,A:A)")
	require.NoError(t, s.Book().DefineOnGrids("SHAPE", func(args ...sheet.Grid) sheet.Value {
		text := ""
		for _, g := range args {
			rows, cols := g.Size()
			text += fmt.Sprintf("%dx%d", rows, cols)
			for row, col := range g.Filled() {
				text += fmt.Sprintf(" %s=%v", sheet.Addr(row, col), g.At(row, col))
			}
			text += "; "
		}
		return sheet.Text(text + fmt.Sprint(args[0].At(1, 2).Kind(), args[0].At(4, 1)))
	}))
	assert.Equal(t, "3x2 A1=1 B2=2; 1x2 A1=5 B1=6; 1x1 A1=7; 1048576x1 A1=1; empty #REF!", shows(s, "C1"))
}

func TestTodayFollowsTheClock(t *testing.T) {
	g := cellstest.New(t)
	s, clock := sheet.New(g), cells.NewValue(g, time.Date(2024, 2, 1, 18, 0, 0, 0, time.UTC))
	enter(t, s, "A1", "=IFERROR(TODAY(),0)", "A2", "=NOW()")
	require.ErrorContains(t, s.Get("A1").Err(), "SetClock")
	require.NoError(t, s.Book().SetClock(clock))
	assert.Equal(t, "45323 45323.75", shows(s, "A1", "A2"))
	clock.Set(clock.Get().Add(12 * time.Hour))
	assert.Equal(t, "45324 45324.25", shows(s, "A1", "A2"))
}

func TestIterativeCalculation(t *testing.T) {
	// A bonus is a tenth of the profit that is left after it.
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "A1", "=A2", "A2", "=ROUND(B3,2)", "B1", "1100", "B2", "=B1-B3", "B3", "=B2/10", "C1", "=C1+1")
	book, heard := s.Book(), map[string]string{}
	require.NoError(t, s.SetFunc("D1", func() sheet.Value { return s.Get("A1") }))
	s.OnChange(g, func(changes []sheet.Change) {
		for _, c := range changes {
			heard[c.Addr] = c.New.String()
		}
	})
	require.Equal(t, "#CYCLE! #CYCLE!", shows(s, "A1", "C1"))

	require.NoError(t, book.SetOptions(sheet.Options{Iterations: 100, MaxChange: 1e-9}))
	assert.Equal(t, "100 100 100", shows(s, "A1", "C1", "D1"))
	assert.Equal(t, "200", s.Block("A1:A2").Sum().String())
	require.NoError(t, g.WhatIf(func() error { return s.Set("B1", "11") }, func() { assert.Equal(t, "1", shows(s, "A1")) }))
	enter(t, s, "B1", "2200")
	assert.Equal(t, "200 200 100", heard["A1"]+" "+shows(s, "D1", "C1"))
	assert.Equal(t, []string{"B2", "B3"}, s.Loop("B2"))

	enter(t, s, "B3", "5")
	assert.Equal(t, "5 2195", shows(s, "A1", "B2"))
	require.NoError(t, book.SetOptions(sheet.Options{}))
	assert.Equal(t, "#CYCLE! #CYCLE!", heard["C1"]+" "+shows(s, "C1"))
}

func TestALookUpFollowsTheLocale(t *testing.T) {
	s := withOptions(t, sheet.Options{Locale: "en-US"}, "A20", "'1.500,0", "B1", "=COUNTIF(A:A,1500)")
	require.Equal(t, "0", shows(s, "B1"))
	require.NoError(t, s.Book().SetOptions(sheet.Options{Locale: "de-DE"}))
	assert.Equal(t, "1", shows(s, "B1"))
}

func TestAFormulaThatWasNeverReadSaysThatItsBookIsDisposed(t *testing.T) {
	scope := cells.NewComponent(cellstest.New(t))
	s := sheet.New(scope)
	enter(t, s, "A1", "5", "B1", "=A1*2", "C1", "=SEQUENCE(A1)", "D1", "=A1*3")
	require.Equal(t, "10 2", shows(s, "B1", "C2"))
	scope.Dispose()
	assert.Equal(t, "5 10 3", shows(s, "A1", "B1", "C3"))
	assert.ErrorContains(t, s.Get("D1").Err(), "in D1: the book was disposed")
}

func TestAFunctionOfTheUsersComesBeforeANewBuiltInOne(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	for _, name := range []string{"TABLE", "LET", "FILTER", "RAND", "DATA.TABLE"} {
		require.NoError(t, s.Book().Define(name, func(args ...sheet.Value) sheet.Value { return sheet.Number(float64(len(args))) }))
		require.NoError(t, s.DefineName("Call", "="+name+"($A$1,2)"))
		enter(t, s, "B1", "="+name+"(A1,2,3)", "B2", "=Call")
		assert.Equal(t, "3 2", shows(s, "B1", "B2"), name)
	}
}
