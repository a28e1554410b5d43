package xlsx_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

// sales has a table in A1:C4, whose last column is computed, and a formula in Out!A2.
func sales(formula string) xlsxtest.Book {
	return xlsxtest.Book{
		Sheets: []xlsxtest.Sheet{{Name: "Out", Rows: `<row r="2"><c><f>` + formula + `</f></c></row>`}, {
			Name: "Bob's",
			Rows: `<row><c t="str"><v>Qty</v></c></row>
				<row><c><v>2</v></c><c><v>10</v></c><c><f t="shared" si="0" ref="C2:C3">[@Qty]*Sales[[#This Row],[Price '[net']]]</f></c></row>
				<row><c><v>3</v></c><c><v>20</v></c><c><f t="shared" si="0"/></c></row>
				<row><c><f>Sales[@Qty]</f></c><c/><c><f>SUBTOTAL(109,[Sum])</f></c></row>`,
			Table: `<table displayName="Sales" ref="A1:C4" totalsRowCount="1"><tableColumns>
				<tableColumn name="Qty"/><tableColumn name="Price [net]"/><tableColumn name="Sum"/></tableColumns></table>`,
		}},
		Settings: `<definedNames><definedName name="Sums">Sales[Sum]</definedName><definedName name="Own">Sales[@Sum]</definedName></definedNames>`,
	}
}

func TestAReferenceToATableIsTheRangeThatItCovers(t *testing.T) {
	for formula, want := range map[string]string{
		"SUM(sales[QTY])": "5", "SUM(Sales)": "115", "SUM(Sales[])": "115", "SUM(Sales[#Data])": "115", "SUM(Sums)": "80",
		"ROWS(Sales[#All])": "4", "COLUMNS(Sales[#Headers])": "3", "Sales[[#Headers],[Qty]]": "Qty", "Sales[[#Totals], [Sum]]": "80",
		"ROWS(Sales[[#Headers],[#Data]])": "3", "SUM(Sales[[#Data],[#Totals],[Sum]])": "160",
		"SUM(Sales[[Qty]:[Price '[net']]])": "35", "SUM(Sales[Qty]:Sales[Sum])": "115", "SUM(Sales[@[Qty]:[Sum]])": "32",
		"Own": "20", `SUM(INDIRECT("Sales[Sum]"))`: "80",
		"SUM(Sales[@])": "32", "Sales[Qty]*2": "4", "Sales[[#Totals],[Qty]]": "#VALUE!", `"Sales[Qty]"`: "Sales[Qty]",
	} {
		assertShows(t, open(t, sales(formula)), map[string]string{"A2": want})
	}
}

func TestATableFollowsItsInputs(t *testing.T) {
	s := open(t, sales("Sales[[#Totals],[Sum]]"))
	require.NoError(t, s.Set("'Bob''s'!A3", "4"))
	assertShows(t, s, map[string]string{"A2": "100"})
	require.Equal(t, "=Sales[[#Totals],[Sum]]", s.Input("A2"))
	require.NoError(t, s.Set("A2", "=SUM(Sales[Qty])"))
	assertShows(t, s, map[string]string{"A2": "6"})
}

func TestATableMayLackHeadersAndTotals(t *testing.T) {
	b := xlsxtest.OfRows(`<row><c><v>4</v></c><c><f>SUM(T[N])</f></c><c><f>T[#Headers]</f></c><c><f>T[#Totals]</f></c></row>`)
	b.Sheets[0].Table = `<table displayName="T" ref="A1:A2" headerRowCount="0" totalsRowCount="0"><tableColumns><tableColumn name="N"/></tableColumns></table>`
	assertShows(t, open(t, b), map[string]string{"B1": "4", "C1": "#REF!", "D1": "#REF!"})
}

func TestAReferenceToATableThatCannotBeFollowedIsUnsupported(t *testing.T) {
	for _, formula := range []string{"Sales[Other]", "Other[Qty]", "[Qty]", "Sales[#Other]", "[1]!Sales[Qty]", "Sales[Qty"} {
		assertUnsupported(t, open(t, sales(formula)), "A2", "")
	}
}
