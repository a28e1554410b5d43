package xlsx_test

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/inspect"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx"
	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

// open returns the first sheet of a workbook.
func open(t *testing.T, b xlsxtest.Book) *sheet.Sheet {
	t.Helper()
	book, err := xlsx.Open(cellstest.New(t), bytes.NewReader(b.Bytes()))
	require.NoError(t, err)
	return book.Sheets()[0]
}

func assertShows(t *testing.T, s *sheet.Sheet, want map[string]string) {
	t.Helper()
	for addr, shows := range want {
		assert.Equal(t, shows, s.Get(addr).String(), "%s: %s: %v", addr, s.Input(addr), s.Get(addr).Err())
	}
}

func TestAStoredValueIsNeverUsed(t *testing.T) {
	s := open(t, xlsxtest.OfRows(`<row><c><v>2</v></c><c><f>A1*3</f><v>999</v></c><c><f>B1+1</f><v>junk</v></c></row>`))
	assertShows(t, s, map[string]string{"B1": "6", "C1": "7"})
	require.NoError(t, s.Set("A1", "$1,000"))
	assertShows(t, s, map[string]string{"C1": "3001"})
}

func TestConstantsKeepTheirKind(t *testing.T) {
	b := xlsxtest.OfRows(`<row r="2">
		<c><v>1.5E-3</v></c> <c t="b"><v>1</v></c> <c t="b"><v>0</v></c> <c s="3"/>
		<c t="s"><v>0</v></c> <c t="s"><v>1</v></c> <c t="s"><v>2</v></c> <c t="s"><v>3</v></c>
		<c r="J2" t="inlineStr"><is><t>1,500</t></is></c> <c t="str"><v>TRUE</v></c> <c t="e"><v>#N/A</v></c>
		</row><row><c><f>IFERROR(L2,SUM(J2:K2))</f></c></row>`)
	b.Strings = `<si><t>=1+1</t></si> <si><r><t xml:space="preserve">00 </t></r><r><t>7</t></r><rPh><t>guide</t></rPh></si>
		<si><t>a_x000D__x000A_b_x005F_x0041__xD83D__xDE00_</t></si> <si><t/></si>`
	s := open(t, b)
	for addr, want := range map[string]sheet.Value{
		"A2": sheet.Number(0.0015), "B2": sheet.Bool(true), "C2": sheet.Bool(false), "D2": {},
		"E2": sheet.Text("=1+1"), "F2": sheet.Text("00 7"), "G2": sheet.Text("a\r\nb_x0041_😀"), "H2": sheet.Text(""),
		"J2": sheet.Text("1,500"), "K2": sheet.Text("TRUE"), "A3": sheet.Number(0),
	} {
		assert.Equal(t, want, s.Get(addr), addr)
	}
	assertShows(t, s, map[string]string{"L2": "#N/A"})

	require.NoError(t, s.Book().SetOptions(sheet.Options{Locale: "de-DE"}))
	assert.Equal(t, sheet.Number(0.0015), s.Get("A2"))
}

func TestDatesCountFromTheFilesFirstDay(t *testing.T) {
	b := xlsxtest.OfRows(`<row><c t="d"><v>2024-03-01T18:00:00Z</v></c><c t="d"><v>06:00:00</v></c><c t="d"><v>1900-02-28</v></c></row>`)
	assertShows(t, open(t, b), map[string]string{"A1": "45352.75", "B1": "0.25", "C1": "59"})

	b.Settings = `<workbookPr date1904="1"/>`
	s := open(t, b)
	assertShows(t, s, map[string]string{"A1": "43890.75", "B1": "0.25"})
	assert.Equal(t, sheet.Options{Locale: "en-US", Dates1904: true}, s.Book().Options())
}

func TestIterationIsAsTheFileSays(t *testing.T) {
	for settings, want := range map[string]sheet.Options{
		`<calcPr iterateCount="7"/>`:                                {Locale: "en-US"},
		`<calcPr iterate="1"/>`:                                     {Locale: "en-US", Iterations: 100, MaxChange: 0.001},
		`<calcPr iterate="1" iterateCount="7" iterateDelta="0.5"/>`: {Locale: "en-US", Iterations: 7, MaxChange: 0.5},
	} {
		b := xlsxtest.OfRows("")
		b.Settings = settings
		assert.Equal(t, want, open(t, b).Book().Options(), settings)
	}
}

func TestASharedFormulaMovesToEachOfItsCells(t *testing.T) {
	s := open(t, xlsxtest.OfRows(`
		<row><c><v>1</v></c><c><f t="shared" si="4" ref="B1:C3">SUM($A$1:A1)&amp;"A1"</f></c><c><f t="shared" si="4"/></c></row>
		<row><c><v>2</v></c><c><f t="shared" si="4"/></c></row>
		<row><c><v>3</v></c><c><f t="shared" si="4">A3*10</f></c><c><f t="shared" si="4"/></c></row>`))
	assert.Equal(t, `=SUM($A$1:B3)&"A1"`, s.Input("C3"))
	assertShows(t, s, map[string]string{"B1": "1A1", "C1": "1A1", "B2": "3A1", "B3": "30", "C3": "36A1"})
}

func TestOnlyAnArrayFormulaComputesArrays(t *testing.T) {
	s := open(t, xlsxtest.OfRows(`<row><c><v>1</v></c></row><row><c><v>2</v></c>
		<c><f>SUM(A1:A2*10)</f></c> <c><f t="array" ref="C2">SUM(A1:A2*10)</f></c> <c cm="1"><f t="array" ref="D2">SUM(A1:A2*10)</f></c></row>`))
	assertShows(t, s, map[string]string{"B2": "20", "C2": "30", "D2": "30"})
}

func TestNamesKeepTheirScope(t *testing.T) {
	s := open(t, xlsxtest.Book{
		Sheets: []xlsxtest.Sheet{
			{Name: "In", Rows: `<row><c><v>5</v></c><c><f>Rate*2</f></c></row><row><c><v>7</v></c><c><f>Beside</f></c></row>`},
			{Name: "Chart", IsChart: true},
			{Name: "Workbook", Rows: `<row><c><f>Rate*2</f></c></row>`},
		},
		Settings: `<definedNames><definedName name="Rate">In!$A$1</definedName><definedName name="Rate" localSheetId="2">100</definedName>
			<definedName name="Beside">In!$A1</definedName><definedName name="odd\name">1</definedName></definedNames>`,
	})
	assert.Len(t, s.Book().Sheets(), 2)

	require.NoError(t, s.Set("rate", "6"))
	assertShows(t, s, map[string]string{"B1": "12", "B2": "7", "Workbook!A1": "200"})
}

func TestASheetsNameLosesTheSpacesAtItsEnds(t *testing.T) {
	s := open(t, xlsxtest.Book{Sheets: []xlsxtest.Sheet{
		{Name: "Out", Rows: `<row><c><f>'Bob''s '!A1&amp;"'Bob''s '!A1"</f></c><c><f>IFERROR(INDIRECT("A1"),0)</f></c></row>`},
		{Name: "Bob's ", Rows: `<row><c><v>4</v></c></row>`},
	}})
	assertShows(t, s, map[string]string{"A1": "4'Bob''s '!A1", "'Bob''s'!A1": "4"})
	assertUnsupported(t, s, "B1", "INDIRECT")
}

func TestABookSavesAsJSON(t *testing.T) {
	b := xlsxtest.OfRows(`<row><c><f>IFERROR(Macro(),0)</f></c><c><f>IFERROR(Broken,0)</f></c><c><f t="dataTable" ref="C1:C2"/></c></row>`)
	b.Settings = `<definedNames><definedName name="Broken">1+</definedName></definedNames>`
	saved, err := json.Marshal(open(t, b).Book())
	require.NoError(t, err)
	book := sheet.NewBook(cellstest.New(t))
	require.NoError(t, json.Unmarshal(saved, book))
	for _, addr := range []string{"A1", "B1", "C2"} {
		assert.ErrorIs(t, book.Sheet("S").Get(addr).Err(), sheet.ErrUnsupported, addr)
	}
}

func TestAnActionMayOpenAWorkbook(t *testing.T) {
	g := cellstest.New(t)
	var book *sheet.Book
	cells.NewAction(g, func() {
		var err error
		book, err = xlsx.Open(g, bytes.NewReader(xlsxtest.OfRows(`<row><c><f>SUM(1,2)</f></c></row>`).Bytes()))
		assert.NoError(t, err)
	})
	assertShows(t, book.Sheet("S"), map[string]string{"A1": "3"})
}

func TestAFailureLeavesNothingBehind(t *testing.T) {
	g := cellstest.New(t)
	drawing := func() string {
		var dot strings.Builder
		require.NoError(t, inspect.DOT(&dot, g))
		return dot.String()
	}
	before := drawing()
	twins := xlsxtest.Book{Sheets: []xlsxtest.Sheet{{Name: "Twin", Rows: `<row><c><v>1</v></c></row>`}, {Name: "TWIN"}}}
	book, err := xlsx.Open(g, bytes.NewReader(twins.Bytes()))
	require.ErrorContains(t, err, "TWIN")
	assert.Nil(t, book)
	assert.Equal(t, before, drawing())
}

func TestInAFileACellBeforeABracketIsNoCall(t *testing.T) {
	s := open(t, xlsxtest.OfRows(`<row><c><v>4</v></c><c><f>A1 (A:A)</f></c><c><f>S!A1 (1:1)</f></c><c><f>SUM(S!A1:B1 (B:B))</f></c><c><f>$A1 (A:A)</f></c></row>`))
	assertShows(t, s, map[string]string{"B1": "4", "C1": "4", "D1": "4", "E1": "4"})
}
