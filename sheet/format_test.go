package sheet_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

// format takes an address, a code, and so on.
func format(t *testing.T, s *sheet.Sheet, edits ...string) {
	t.Helper()
	for i := 0; i < len(edits); i += 2 {
		require.NoError(t, s.SetFormat(edits[i], edits[i+1]))
	}
}

// record returns what an action has read, at each of its runs.
func record(g *cells.Graph, read func() string) *[]string {
	seen := new([]string)
	cells.NewAction(g, func() { *seen = append(*seen, read()) })
	return seen
}

func TestAFormatChangesOnlyWhatIsShown(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	format(t, s, "A1", "0%")
	assert.Empty(t, s.Shown("A1"))
	enter(t, s, "A1", "25", "A2", "=1/3")
	assert.Equal(t, "25", shows(s, "A1"))
	assert.Equal(t, "2500%", s.Shown("A1"))
	assert.Equal(t, "0.333333333", s.Shown("A2"))
	assert.Equal(t, "#REF!", s.Shown("A0"))

	enter(t, s, "A1", "")
	assert.Equal(t, "0%", s.Format("A1"), "it belongs to the place")
	format(t, s, "A1", "", "A2", "0.0")
	assert.Empty(t, s.Format("A1"))
	assert.Equal(t, "1", s.Block("A:A").Count().String(), "a format fills no cell")
}

func TestACellsFormatComesBeforeItsRowsAndThatBeforeItsColumns(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	format(t, s, "B2:B3", "0", "2:2", "0.0", "B:C", "0.00")
	for addr, code := range map[string]string{"B2": "0", "B3": "0", "C2": "0.0", "ZZ2": "0.0", "C2147483647": "0.00", "A1": ""} {
		assert.Equal(t, code, s.Format(addr), addr)
	}
	assert.JSONEq(t, `{"format:B2":"0","format:B3":"0","format:2:2":"0.0","format:B:B":"0.00","format:C:C":"0.00"}`, saved(t, s))
}

func TestABadFormatIsRefusedAndTheOldOneStays(t *testing.T) {
	s := sheet.New(cellstest.New(t))
	format(t, s, "B2", "0.0")
	for _, code := range []string{`0"`, "[Red", "[Purple]0", "0;0;0;0;0", "mm##", "0.0 kg", "\xff"} {
		assert.ErrorContains(t, s.SetFormat("B2", code), "cannot give B2 the format", code)
	}
	require.ErrorIs(t, s.SetFormat("B0", "0"), sheet.ErrAddress)
	require.ErrorContains(t, s.SetFormat("A2:ZZ99999", "0"), "too large")
	for data, says := range map[string]string{
		`{"format:B2":"[Red"}`:              "B2 cannot have",
		`{"format:B2":5}`:                   "needs a string",
		`{"format:A1:B2":"0"}`:              "one cell, row or column",
		`{"format:Other!A1":"0"}`:           "its own sheet",
		`{"format:B2":"0","format:b2":"0"}`: "twice",
	} {
		assert.ErrorContains(t, json.Unmarshal([]byte(data), s), says)
	}
	assert.Equal(t, "0.0", s.Format("B2"))
}

func TestASpilledCellHasItsOwnFormat(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	format(t, s, "A2", "0.0")
	enter(t, s, "A1", "=SEQUENCE(3)")
	calls := listen(g, s)
	format(t, s, "3:3", "0%")
	assert.Equal(t, []string{"1", "2.0", "300%"}, []string{s.Shown("A1"), s.Shown("A2"), s.Shown("A3")})
	assert.Equal(t, []string{"[{A3 3 3}]"}, *calls)
}

func TestAFormatIsAnEditLikeAnyOther(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	enter(t, s, "A1", "0.5")
	seen, calls := record(g, func() string { return s.Shown("A1") }), listen(g, s)

	require.ErrorIs(t, g.Batch(func() error {
		format(t, s, "A1", "0%")
		assert.Equal(t, "50%", s.Shown("A1"))
		return errNo
	}), errNo)
	require.NoError(t, g.Batch(func() error {
		format(t, s, "A:A", "0%", "A:A", "")
		return nil
	}))
	var tried string
	require.NoError(t, g.WhatIf(func() error { return s.SetFormat("A1", "# ?/?") }, func() { tried = s.Shown("A1") }))
	assert.Equal(t, " 1/2", tried)
	require.NoError(t, g.Update(func() error {
		format(t, s, "A1", "0", "A1", "0.00")
		assert.Empty(t, s.Format("A1"), "it is staged")
		return nil
	}))
	cells.NewConstraint(g, func() error { return map[string]error{"@": errNo}[s.Format("A1")] })
	require.ErrorIs(t, s.SetFormat("A1", "@"), errNo)
	require.NoError(t, s.Book().SetOptions(sheet.Options{Locale: "de-DE"}))

	assert.Equal(t, []string{"0.5", "0.50", "0,50"}, *seen)
	assert.Equal(t, []string{"[{A1 0.5 0.5}]"}, *calls)
}

func TestAFormatWakesItsReadersAndNoFormula(t *testing.T) {
	g := cellstest.New(t)
	s, runs := sheet.New(g), 0
	require.NoError(t, s.Book().Define("COUNTED", func(args ...sheet.Value) sheet.Value { runs++; return args[0] }))
	require.NoError(t, s.Book().SetOptions(sheet.Options{Iterations: 3}))
	enter(t, s, "A1", "=COUNTED(SUM(B:B)+B1)", "A2", "=COUNTED(A2+1)")
	values := record(g, func() string { return shows(s, "A1", "A2") + s.Input("B1") })
	formats := record(g, func() string { return s.Format("B1") })
	saves := record(g, func() string { return saved(t, s) })
	before := runs

	format(t, s, "A1", "0", "A2", "0", "B:B", "0%", "B2", "0", "B1", "0%", "1:1", "0.0", "B1", "")
	assert.Equal(t, before, runs)
	assert.Len(t, *values, 1)
	assert.Equal(t, []string{"", "0%", "0.0"}, *formats)
	assert.Len(t, *saves, 8)
}

// The listener and the actions each keep a copy, which must be what a fresh read gives.
func TestThoseWhoFollowFormatsMissNoChange(t *testing.T) {
	w, s, h := newWorkbook(t)
	g, random := w.Graph(), rand.New(rand.NewPCG(1, 2))
	addrs, codes := []string{"A1", "A2", "B1", "B2", "A:A", "B:B", "1:1", "A1:B2"}, []string{"", "0.0", "0%", "@"}
	told, followed := map[string]string{}, map[string]string{}
	for _, addr := range addrs[:4] {
		cells.NewAction(g, func() { followed[addr] = s.Shown(addr) })
		told[addr] = ""
	}
	s.OnChange(g, func(changes []sheet.Change) {
		for _, c := range changes {
			told[c.Addr] = s.Shown(c.Addr)
		}
	})
	edit := func() error {
		for range 1 + random.IntN(3) {
			format(t, s, addrs[random.IntN(len(addrs))], codes[random.IntN(len(codes))])
			if random.IntN(3) == 0 {
				enter(t, s, addrs[random.IntN(4)], []string{"", "1", "=C1+2", "={3;4}"}[random.IntN(4)])
			}
		}
		return []error{nil, nil, errNo}[random.IntN(3)]
	}
	whatIf := func(change func() error) error { return g.WhatIf(change, nil) }
	undo := func(func() error) error { return h.Undo() }
	for step := range 500 {
		before := saved(t, s)
		if err := []func(func() error) error{g.Update, g.Batch, whatIf, undo}[random.IntN(4)](edit); err != nil {
			require.Equal(t, before, saved(t, s), step)
		}
		for _, addr := range addrs[:4] {
			require.Equal(t, s.Shown(addr), told[addr], "%s, step %d", addr, step)
			require.Equal(t, s.Shown(addr), followed[addr], "%s, step %d", addr, step)
		}
	}
}

func TestFormatsAreUndoneAndSavedAndGoWithTheirSheet(t *testing.T) {
	w, s, h := newWorkbook(t)
	enter(t, s, "A1", "1")
	format(t, s, "A1", "0.0", "A1", "0%")
	require.NoError(t, h.Undo())
	assert.Equal(t, "1.0", s.Shown("A1"))

	other := sheet.New(cellstest.New(t))
	format(t, other, "C:C", "0")
	require.NoError(t, json.Unmarshal([]byte(saved(t, s)), other))
	assert.JSONEq(t, `{"A1":"1","format:A1":"0.0"}`, saved(t, other))
	require.NoError(t, h.Undo())
	assert.JSONEq(t, `{"A1":"1"}`, saved(t, s))

	var added *sheet.Sheet
	require.NoError(t, w.Graph().Update(func() (err error) {
		added, err = w.Book.AddSheet("New")
		return errors.Join(err, added.SetFormat("2:2", "0%"))
	}))
	require.NoError(t, h.Undo())
	assert.Empty(t, added.Format("A2"))
	require.Error(t, added.SetFormat("A1", "0"))
	require.NoError(t, h.Redo())
	assert.Equal(t, "0%", added.Format("A2"))
}

func TestACellFormattedAsTextKeepsWhatIsTyped(t *testing.T) {
	for _, typed := range []string{"02134", "=1+1", "=1+", "TRUE", "#N/A", "1.500", "1/2/2024", " 5 ", "word"} {
		w, s, h := newWorkbook(t)
		want := sheet.Text(typed)
		require.NoError(t, w.Book.SetOptions(sheet.Options{Locale: "de-DE"}))
		format(t, s, "A:A", "@")
		enter(t, s, "A1", typed)
		assert.Equal(t, want, s.Get("A1"))
		assert.Equal(t, typed, s.Shown("A1"))

		enter(t, s, "A2", s.Input("A1"), "B1", s.Input("A1"), "A1", "")
		require.NoError(t, h.Undo())
		format(t, s, "A:A", "0.00")
		other := sheet.New(cellstest.New(t))
		require.NoError(t, json.Unmarshal([]byte(saved(t, s)), other))
		for _, addr := range []string{"A1", "A2", "B1"} {
			assert.Equal(t, want, s.Get(addr), addr)
			assert.Equal(t, want, other.Get(addr), addr)
		}
	}
}

func TestTheTextFormatHoldsFromWhenItIsSet(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	require.NoError(t, g.Update(func() error {
		return errors.Join(s.Set("A1", "=1+1"), s.SetFormat("A1:A3", "@"), s.Set("A2", "=1+1"), s.SetValue("A3", sheet.Number(7)))
	}))
	assert.Equal(t, "2 =1+1", shows(s, "A1", "A2"))
	assert.Equal(t, sheet.Number(7), s.Get("A3"))
}

func TestAStrangersAmountIsANumberOrAnError(t *testing.T) {
	book := sheet.NewBook(cellstest.New(t))
	for locale, amounts := range map[string]map[string]float64{
		"":      {"1234.5": 1234.5, "-7%": -0.07},
		"en-US": {"$1,234.50": 1234.5, "(40)": -40, "−1e3": -1000, "１２": 12},
		"de-DE": {"1.234,50\u00a0€": 1234.5, "1.500": 1500, "1\u00a0234,5": 1234.5, "7,5 %": 0.075},
		"fr-FR": {"1\u202f234,5": 1234.5},
	} {
		require.NoError(t, book.SetOptions(sheet.Options{Locale: locale}))
		for text, n := range amounts {
			v, err := book.ParseNumber(text)
			require.NoError(t, err)
			assert.Equal(t, sheet.Number(n), v, text)
		}
		for _, text := range []string{"", "=1+1", "+A1", "-1+1", "'5", "TRUE", "#N/A", "NaN", "1e999", "0x10", "1/2", "1-2", "12:30", "2024-01-31", "1,23,4", "1.2.3", "12 34"} {
			v, err := book.ParseNumber(text)
			require.ErrorContains(t, err, fmt.Sprintf("%q is not", text), locale)
			assert.Zero(t, v)
		}
	}
	require.NoError(t, book.SetOptions(sheet.Options{Locale: "de-DE"}))
	for _, text := range []string{"1.5", "1.2345", "1234.567"} {
		_, err := book.ParseNumber(text)
		assert.ErrorContains(t, err, "write it as 1.234,5")
	}
}

func TestNamesAreListedWithTheirSheets(t *testing.T) {
	g := cellstest.New(t)
	s := sheet.New(g)
	book := s.Book()
	seen := record(g, func() string { return fmt.Sprint(book.Names()) })
	require.NoError(t, g.Update(func() error {
		return errors.Join(s.DefineName("Rate", "=$B$1"), book.DefineName("vat", "0.19"), book.DefineName("Fee", "=2"), book.SetOptions(sheet.Options{Iterations: 1}))
	}))
	assert.Equal(t, []string{"[]", "[{FEE  =2} {VAT  0.19} {RATE Sheet1 =$B$1}]"}, *seen)
}

func ExampleSheet_Shown() {
	s := sheet.New(cells.New())
	book := s.Book()
	_ = book.SetOptions(sheet.Options{Locale: "de-DE"})
	amount, err := book.ParseNumber("1.234,5") // from a stranger, so never a formula
	err = errors.Join(err,
		s.SetValue("A1", amount), s.SetFormat("A1", `#,##0.00 "€"`),
		s.Set("A2", "=DATE(2026,3,1)"), s.SetFormat("A2", "d. mmmm yyyy"),
	)
	fmt.Println(s.Shown("A1"), "am", s.Shown("A2"), err)
	// Output: 1.234,50 € am 1. März 2026 <nil>
}
