package xlsx_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

// assertUnsupported also checks that IFERROR cannot swallow the error.
func assertUnsupported(t *testing.T, s *sheet.Sheet, addr, names string) {
	t.Helper()
	require.NoError(t, s.Set("Z99", "=IFERROR("+addr+", 0)"))
	assert.ErrorIs(t, s.Get("Z99").Err(), sheet.ErrUnsupported, "%s: %s", addr, s.Input(addr))
	assert.ErrorContains(t, s.Get("Z99").Err(), names, addr)
}

func TestWhatCannotBeComputedSaysWhy(t *testing.T) {
	for cell, names := range map[string]string{
		`<c><f>1+*2</f><v>3</v></c>`:               `"=1+*2" cannot be read`,
		`<c><f t="shared" si="1"/><v>3</v></c>`:    "not in the file",
		`<c><f>IFERROR(MyMacro(1),0)</f></c>`:      "MYMACRO",
		`<c><f>IFERROR(_xll.Quote("X"),0)</f></c>`: "QUOTE",
		`<c><f>IFERROR([1]!Macro(1),0)</f></c>`:    "Macro",
		`<c><f>IFERROR([1]Other!A1,0)</f></c>`:     "links",
		`<c><f>IFERROR(Broken,0)</f></c>`:          "the name Broken",
		`<c><f>IFERROR(Coded,0)</f></c>`:           "MYMACRO",
		`<c><f>IFERROR(SUM(Sales),0)</f></c>`:      "table",
		`<c t="e"><v>#GETTING_DATA</v></c>`:        "#GETTING_DATA",
		`<c t="e" vm="1"><v>#VALUE!</v></c>`:       "rich values",
	} {
		b := xlsxtest.OfRows("<row>" + cell + "</row>")
		b.Sheets[0].Table = `<table displayName="Sales"/>`
		b.Settings = `<definedNames><definedName name="Broken">"1"+</definedName><definedName name="Coded">MyMacro()</definedName></definedNames>`
		assertUnsupported(t, open(t, b), "A1", names)
	}
}

func TestAProgramMaySupplyAMacro(t *testing.T) {
	s := open(t, xlsxtest.OfRows(`<row><c><f>Twice(4)&amp;"Twice("</f></c></row>`))
	require.NoError(t, s.Book().Define("TWICE", func(args ...sheet.Value) sheet.Value { return sheet.Number(2 * args[0].Float()) }))
	assertShows(t, s, map[string]string{"A1": "8Twice("})
}

func TestPrecisionAsDisplayedIsRefused(t *testing.T) {
	b := xlsxtest.OfRows(`<row><c><v>1</v></c><c><f>A1/3</f></c></row>`)
	b.Settings = `<calcPr fullPrecision="0"/>`
	s := open(t, b)
	assertShows(t, s, map[string]string{"A1": "1"})
	assertUnsupported(t, s, "B1", "precision as displayed")
}

func TestSubtotalIsRefusedWhereExcelWouldSkipARow(t *testing.T) {
	const filter = `<autoFilter ref="A1:A3"><filterColumn colId="0"/></autoFilter>`
	const table = `<table displayName="T" ref="A1:B2"><tableColumns><tableColumn name="N"/><tableColumn name="M"/></tableColumns></table>`
	for _, c := range []struct {
		formula, after, table string
		refused               bool
	}{
		{formula: "SUBTOTAL(9,A1:A3)"},
		{formula: "SUBTOTAL(9,A1:A3)", after: `<autoFilter ref="A1:A3"/>`},
		{formula: "SUBTOTAL(109,A1,A3:A3)", after: filter},
		{formula: "SUBTOTAL(109,First)"},
		{formula: "SUBTOTAL(9,A1:A3)", after: filter, refused: true},
		{formula: "SUBTOTAL(9,S!A:A)", table: `<table displayName="T">` + filter + `</table>`, refused: true},
		{formula: "1+subtotal(109, A1, A2:A3)", refused: true},
		{formula: "SUBTOTAL(100+9,All)", refused: true},
		{formula: "SUBTOTAL(109,OFFSET(A1,1,0))", refused: true},
		{formula: "Total", refused: true},
		{formula: "SUBTOTAL(109,T[[#Headers],[N]],[[#Headers],[N]])", table: table},
		{formula: "SUBTOTAL(109,T[N])", table: table, refused: true},
		{formula: "SUBTOTAL(109,[N])", table: table, refused: true},
	} {
		b := xlsxtest.OfRows(fmt.Sprintf(`<row><c><v>1</v></c><c><f>%s</f></c></row><row hidden="1"><c><v>2</v></c></row>`, c.formula))
		b.Sheets[0].After, b.Sheets[0].Table = c.after, c.table
		b.Settings = `<definedNames><definedName name="First">S!$A$1</definedName><definedName name="All">S!$A$1:$A$3</definedName>
			<definedName name="Total">SUBTOTAL(109,S!$A$1:$A$3)</definedName></definedNames>`
		if s := open(t, b); c.refused {
			assertUnsupported(t, s, "B1", "hidden or filtered rows")
		} else {
			assert.Equal(t, "="+c.formula, s.Input("B1"))
		}
	}
}
