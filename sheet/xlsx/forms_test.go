package xlsx_test

import (
	"bytes"
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx"
	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

// assertOpensChanged opens a workbook after a change to each of its parts.
func assertOpensChanged(t *testing.T, change func(name, text string) (string, string)) {
	t.Helper()
	b := xlsxtest.OfRows(`<row><c t="s"><v>0</v></c><c><f>A1&amp;Größe</f></c></row>`)
	b.Strings = `<si><t>é😀</t></si>`
	b.Settings = `<definedNames><definedName name="Größe">7</definedName></definedNames>`
	parts := make(map[string]string)
	for name, text := range b.Parts() {
		name, text = change(name, text)
		parts[name] = text
	}
	book, err := xlsx.Open(cellstest.New(t), bytes.NewReader(xlsxtest.Zip(parts)))
	require.NoError(t, err)
	assertShows(t, book.Sheet("S"), map[string]string{"B1": "é😀7"})
}

func TestAPartMayBeInUTF16(t *testing.T) {
	const declaration = `<?xml version="1.0" encoding="UTF-16"?>`
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, start := range []string{"\uFEFF", "\uFEFF" + declaration, declaration} {
			assertOpensChanged(t, func(name, text string) (string, string) {
				var data []byte
				for _, unit := range utf16.Encode([]rune(start + text)) {
					data = order.AppendUint16(data, unit)
				}
				return name, string(data)
			})
		}
	}
}

func TestAPartsNameHasManySpellings(t *testing.T) {
	assertOpensChanged(t, func(name, text string) (string, string) { return strings.ToUpper(name), text })
	assertOpensChanged(t, func(name, text string) (string, string) { return "./" + name, text })
	targets := strings.NewReplacer(`"xl/workbook`, `"./XL/Workbook`, `"/xl/shared`, `"/xl/./shared`, `"worksheets/`, `"./Worksheets/`)
	assertOpensChanged(t, func(name, text string) (string, string) { return name, targets.Replace(text) })
}

func TestATimeNeedsNoSeconds(t *testing.T) {
	for text, want := range map[string]string{"2024-03-01T18:00": "45352.75", "2024-03-01T18:00Z": "45352.75", "06:00": "0.25", "T06:00+01:00": "0.25"} {
		assertShows(t, open(t, xlsxtest.OfRows(`<row><c t="d"><v>`+text+`</v></c></row>`)), map[string]string{"A1": want})
	}
}

func TestAnAttributeAtItsDefaultChangesNothing(t *testing.T) {
	b := xlsxtest.OfRows(`<row hidden="false"><c t="n" s="0" cm="0" vm="0"><v>2</v></c><c vm="0"><f t="normal" ca="0">SUBTOTAL(109,A1)*3</f></c></row>`)
	b.Settings = `<workbookPr date1904="false"/><calcPr fullPrecision="true" iterate="false"/>`
	assertShows(t, open(t, b), map[string]string{"A1": "2", "B1": "6"})
}

func TestAMacroModuleIsLeftOutButCountsInTheScopeOfAName(t *testing.T) {
	b := xlsxtest.OfRows(`<row><c><f>Own</f></c></row>`)
	b.Settings = `<definedNames><definedName name="Own" localSheetId="1">7</definedName></definedNames>`
	parts := b.Parts()
	parts["xl/workbook.xml"] = strings.Replace(parts["xl/workbook.xml"], "<sheets>", `<sheets><sheet name="Macros" r:id=""/>`, 1)
	book, err := xlsx.Open(cellstest.New(t), bytes.NewReader(xlsxtest.Zip(parts)))
	require.NoError(t, err)
	require.Len(t, book.Sheets(), 1)
	assertShows(t, book.Sheet("S"), map[string]string{"A1": "7"})
}

func TestANameThatEndsInADigitIsNoCell(t *testing.T) {
	b := xlsxtest.OfRows(`<row><c><f>1+Rate1</f></c><c><f>Rate2</f></c><c><f>Through</f></c></row>`)
	b.Settings = `<definedNames><definedName name="Rate2">7</definedName><definedName name="Through">Rate3</definedName></definedNames>`
	s := open(t, b)
	assertShows(t, s, map[string]string{"A1": "#NAME?", "B1": "7", "C1": "#NAME?"})
	require.ErrorIs(t, s.Set("Price2", "5"), sheet.ErrAddress)
	require.NoError(t, s.Set("XFD1048576", "5"))

	require.NoError(t, s.Book().DefineName("Rate1", "=2"))
	assertShows(t, s, map[string]string{"A1": "3"})
}

func TestASpaceBeforeABracketIsAnIntersection(t *testing.T) {
	for formula, want := range map[string]string{
		"SUM(A1:C1 (B1:B5))": "2", "SUM((A1:C1) (B:C))": "5", "SUM((A1:C1) C:C)": "3", "SUM(A:B (1:1))": "3",
		"SUM(B1 (A1:C1))": "2", "SUM(S!$B$1 (A1:C1))": "2", "SUM(Top (B:B))": "2", "SUM(S!Top  (B:B))": "2",
		"SUM (A1:C1)": "6", "LOG10 (100)": "2",
	} {
		b := xlsxtest.OfRows(`<row><c><v>1</v></c><c><v>2</v></c><c><v>3</v></c></row><row r="9"><c r="E9"><f>` + formula + `</f></c></row>`)
		b.Settings = `<definedNames><definedName name="Top">S!$A$1:$C$1</definedName></definedNames>`
		assertShows(t, open(t, b), map[string]string{"E9": want})
	}
}

func TestTextRefusesTheCodesOfAnotherLanguage(t *testing.T) {
	s := open(t, xlsxtest.OfRows(""))
	require.NoError(t, s.Book().SetOptions(sheet.Options{Locale: "de-DE"}))
	for _, format := range []string{"0,00", "0,000", "0,0%", "#.##0", "#.##0,00", "TT.MM.JJJJ", "T.M.", "jj/mm/aa", "uu:mm"} {
		require.NoError(t, s.Set("A1", `=TEXT(45000,"`+format+`")`))
		assertUnsupported(t, s, "A1", "codes of de-DE")
	}
	for format, want := range map[string]string{"#,##0.00": "45,000.00", "dd.mm.yyyy": "15.03.2023", `0,"" netto""`: "45 netto"} {
		require.NoError(t, s.Set("A1", `=TEXT(45000,"`+format+`")`))
		assertShows(t, s, map[string]string{"A1": want})
	}
	require.NoError(t, s.Book().SetOptions(sheet.Options{Locale: "en-US"}))
	require.NoError(t, s.Set("A1", `=TEXT(5,"0,000")`))
	assert.Equal(t, "0,005", s.Get("A1").String())
}
