package xlsx_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

// withAnchor has a formula in B2 that has filled B2:C3 with nines.
func withAnchor(anchor string) xlsxtest.Book {
	return xlsxtest.OfRows(`<row><c><f>E1*10+E2</f></c><c><v>1</v></c><c><v>2</v></c></row>` +
		`<row><c><v>3</v></c>` + anchor + `<c><v>9</v></c></row><row><c><v>4</v></c><c><f ca="1"/><v>9</v></c><c><v>9</v></c></row>`)
}

func TestTheCellsThatAFormulaFillsAreComputed(t *testing.T) {
	for anchor, want := range map[string][4]string{
		`<c cm="1"><f t="array" ref="B2:C3">B1:C1*2</f></c>`:             {"2", "4", "", ""},
		`<c><f t="array" ref="B2:C3">B1:C1*2</f></c>`:                    {"2", "4", "2", "4"},
		`<c><f t="array" ref="B2">B1:C1*2</f></c>`:                       {"2", "9", "#VALUE!", "9"},
		`<c><f t="dataTable" ref="B2:C3" dt2D="1" r1="E1" r2="E2"/></c>`: {"13", "23", "14", "24"},
		`<c><f t="dataTable" ref="B2:C3" dtr="1" r1="E1"/></c>`:          {"3", "3", "4", "4"},
		`<c><f t="dataTable" ref="B2:C3" r1="E1"/></c>`:                  {"1", "2", "1", "2"},
	} {
		assertShows(t, open(t, withAnchor(anchor)), map[string]string{"B2": want[0], "C2": want[1], "B3": want[2], "C3": want[3]})
	}
}

func TestNoCellOfAFormulaThatIsNotComputedReadsAsEmpty(t *testing.T) {
	for anchor, names := range map[string]string{
		`<c cm="1"><f t="array" ref="B2:C3">BESSELJ(B1:C1,A2:A3)</f></c>`: "BESSELJ",
		`<c><f t="array" ref="B2:C3">Macro()</f></c>`:                     "MACRO",
		`<c><f t="array" ref="B2:C3">1+*</f></c>`:                         "cannot be read",
		`<c><f t="dataTable" ref="B2:C3" r1="E1" del1="1"/></c>`:          "not in the file",
	} {
		s := open(t, withAnchor(anchor))
		saved, err := json.Marshal(s.Book())
		require.NoError(t, err)
		loaded := sheet.NewBook(cellstest.New(t))
		require.NoError(t, json.Unmarshal(saved, loaded))
		for _, addr := range []string{"B2", "C2", "B3", "C3"} {
			assertUnsupported(t, s, addr, names)
			assertUnsupported(t, loaded.Sheet("S"), addr, names)
		}
	}
}
