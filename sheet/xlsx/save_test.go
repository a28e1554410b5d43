package xlsx_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx"
	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

const firstSheet, workbookPart = "xl/worksheets/sheet0.xml", "xl/workbook.xml"

// A session is the first sheet of an opened workbook, with the parts of its file, which are nil for a new one.
type session struct {
	*sheet.Sheet
	t     *testing.T
	parts map[string]string
}

func edit(t *testing.T, parts map[string]string) session {
	t.Helper()
	if parts == nil {
		return session{sheet.New(cellstest.New(t)), t, nil}
	}
	book, err := xlsx.Open(cellstest.New(t), bytes.NewReader(xlsxtest.Zip(parts)))
	require.NoError(t, err)
	return session{book.Sheets()[0], t, parts}
}

func editRows(t *testing.T, rows string) session {
	t.Helper()
	return edit(t, xlsxtest.OfRows(rows).Parts())
}

// enter takes addresses and inputs in turn.
func (s session) enter(edits ...string) session {
	s.t.Helper()
	for i := 0; i < len(edits); i += 2 {
		require.NoError(s.t, s.Set(edits[i], edits[i+1]))
	}
	return s
}

func (s session) saveTo(w io.Writer) error {
	if s.parts == nil {
		return xlsx.Save(w, nil, s.Book())
	}
	return xlsx.Save(w, bytes.NewReader(xlsxtest.Zip(s.parts)), s.Book())
}

func (s session) save() map[string]string {
	s.t.Helper()
	var out bytes.Buffer
	require.NoError(s.t, s.saveTo(&out))
	return xlsxtest.Unzip(out.Bytes())
}

func (s session) savedRows() string {
	s.t.Helper()
	return between(s.save()[firstSheet], "<sheetData>", "</sheetData>")
}

func (s session) assertRefused(why string) {
	s.t.Helper()
	var out bytes.Buffer
	assert.ErrorContains(s.t, s.saveTo(&out), why)
	assert.Zero(s.t, out.Len())
}

func between(text, start, end string) string {
	_, text, _ = strings.Cut(text, start)
	text, _, _ = strings.Cut(text, end)
	return text
}

func TestSavingChangesOnlyInputsAndValues(t *testing.T) {
	const page = `<?xml version="1.0"?><!-- <row> --><x:worksheet xmlns:x="main"> <x:sheetData>
		<x:row ht='2>1' spans="1:4"><x:c s='3' ><x:v>2</x:v></x:c> <x:c><x:f ca="1"><![CDATA[a1 *(1<2)]]></x:f><x:v>2</x:v><x:extLst/></x:c>
		<x:c t="s"><x:v>0</x:v></x:c><x:c><x:f>1/2</x:f><x:v>0.50</x:v></x:c></x:row></x:sheetData><x:odd/></x:worksheet>`
	parts := xlsxtest.Book{Sheets: []xlsxtest.Sheet{{Name: "S"}, {Name: "Chart", IsChart: true}}, Strings: "<si><t>a</t></si>"}.Parts()
	parts["xl/vbaProject.bin"], parts[firstSheet] = "\x00\xffmacros", page
	s := edit(t, parts)
	assert.Equal(t, parts, s.save())

	want := maps.Clone(parts)
	want[firstSheet] = strings.ReplaceAll(page, "<x:v>2<", "<x:v>7.5<")
	assert.Equal(t, want, s.enter("A1", "7.5").save())
}

func TestNewCellsGoInTheirPlacesWithTheStyleThatWasThere(t *testing.T) {
	parts := xlsxtest.OfRows("").Parts()
	parts[firstSheet] = `<worksheet><dimension ref="B2:C5"/><cols><col min="4" max="9" style="6"/></cols><sheetData>` +
		`<row r="2" spans="2:3"><c r="B2"><v>1</v></c><c s="2"><v>2</v></c></row><row s="4" customFormat="1"/><row r="5"/></sheetData></worksheet>`
	s := edit(t, parts).enter("A1", "TRUE", "A2", "#N/A", "C2", "", "D2", "4", "D3", "5", "A4", `="a"`, "A9", "1e300")
	assert.Equal(t, `<worksheet><dimension ref="A1:D9"/><cols><col min="4" max="9" style="6"/></cols><sheetData>`+
		`<row r="1"><c r="A1" t="b"><v>1</v></c></row>`+
		`<row r="2"><c r="A2" t="e"><v>#N/A</v></c><c r="B2"><v>1</v></c><c s="2"></c><c r="D2" s="6"><v>4</v></c></row>`+
		`<row s="4" customFormat="1"><c r="D3" s="4"><v>5</v></c></row>`+
		`<row r="4"><c r="A4" t="str"><f>"a"</f><v>a</v></c></row><row r="5"/>`+
		`<row r="9"><c r="A9"><v>1E+300</v></c></row></sheetData></worksheet>`, s.save()[firstSheet])
}

func TestAPartInUTF16StaysSo(t *testing.T) {
	for _, bom := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
		encode := func(n string) string {
			text, err := unicode.UTF16(unicode.BigEndian, bom).NewEncoder().String(
				`<?xml version="1.0" encoding="UTF-16"?><worksheet é="😀"><sheetData><row><c><v>` + n + `</v></c></row></sheetData></worksheet>`)
			require.NoError(t, err)
			return text
		}
		parts := xlsxtest.OfRows("").Parts()
		parts[firstSheet] = encode("1")
		assert.Equal(t, encode("2"), edit(t, parts).enter("A1", "2").save()[firstSheet])
	}
}

func TestASharedFormulaOutlivesItsFirstCell(t *testing.T) {
	const rows = `<row><c><f t="shared" si="0" ref="A1:B1">COLUMN(A2)</f><v>1</v></c><c><f t="shared" si="0"/><v>2</v></c></row>`
	assert.Equal(t, `<row><c><v>5</v></c><c><f>COLUMN(B2)</f><v>2</v></c></row>`, editRows(t, rows).enter("A1", "5").savedRows())
	assert.Equal(t, strings.Replace(rows, `<f t="shared" si="0"/>`, "", 1), editRows(t, rows).enter("B1", "2").savedRows())

	foreign := strings.Replace(rows, "COLUMN(A2)", "SUM(S:T!A2,[1]S!A2:A3)", 1)
	assert.Contains(t, editRows(t, foreign).enter("A1", "").savedRows(), "<f>SUM(S:T!B2,[1]S!B2:B3)</f>")
	editRows(t, strings.Replace(rows, "COLUMN(A2)", "A2+", 1)).enter("A1", "").assertRefused("B1 shares the formula")
}

func TestTheChainOfCalculationGoesWhenAFormulaChanges(t *testing.T) {
	const links, types = "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
	parts := xlsxtest.OfRows(`<row><c><v>1</v></c><c><f>A1</f></c></row>`).Parts()
	without := parts[links]
	parts[links] = strings.Replace(without, "</", `<Relationship Id="c" Type="x/calcChain" Target="calcChain.xml"/></`, 1)
	parts["xl/calcChain.xml"], parts[types] = "<calcChain/>", `<Types><Override PartName="/xl/calcChain.xml"/></Types>`
	s := edit(t, parts)
	assert.Contains(t, s.enter("A1", "2").save(), "xl/calcChain.xml")

	saved := s.enter("B1", "").save()
	assert.NotContains(t, saved, "xl/calcChain.xml")
	assert.Equal(t, without, saved[links])
	assert.Equal(t, "<Types></Types>", saved[types])
}

func TestWhatWasNotComputedHasNoValue(t *testing.T) {
	const picture = `<c t="e" vm="1"><v>#VALUE!</v></c>`
	s := editRows(t, `<row><c><f>Macro()</f><v>1</v></c><c t="str"><f>IFERROR(A1,"")</f><v>a</v></c><c><f>C1</f><v>0</v></c><c><f>1+</f><v>1</v></c>`+picture+`</row>`)
	assert.Equal(t, `<row><c><f>Macro()</f></c><c><f>IFERROR(A1,"")</f></c><c><f>C1</f></c><c><f>1+</f></c>`+picture+`</row>`, s.savedRows())
	assert.Contains(t, s.save()[workbookPart], `</sheets><calcPr fullCalcOnLoad="1"/>`)
	assert.NotContains(t, editRows(t, "").enter("A1", "=1/0").save()[workbookPart], "fullCalcOnLoad")

	data, err := json.Marshal(s.Book())
	require.NoError(t, err)
	loaded := sheet.NewBook(cellstest.New(t))
	require.NoError(t, json.Unmarshal(data, loaded))
	assert.Equal(t, s.save(), session{loaded.Sheets()[0], t, s.parts}.save(), "a book from JSON is as unedited")
}

func TestTextStaysText(t *testing.T) {
	s := edit(t, nil)
	texts := []string{"=1+1", "007", "TRUE", "#N/A", "'a", "", "  a\t", "a\r\nb", "\x00\x1b\uffff", "_x000D_", "_x0041_x0042\x01", "<&]]>\"😀"}
	for i, text := range texts {
		require.NoError(t, s.SetValue(sheet.Addr(i+1, 1), sheet.Text(text)))
		s.enter(sheet.Addr(i+1, 2), "="+sheet.Addr(i+1, 1))
	}
	saved := s.save()
	again := edit(t, saved)
	for i, text := range texts {
		assert.Equal(t, sheet.Text(text), again.At(i+1, 1))
	}
	assert.Equal(t, saved, again.save(), "the stored results read back as they are computed")
}

func TestAGoFunctionIsSavedAsItsValue(t *testing.T) {
	s := editRows(t, `<row><c><f>1</f><v>1</v></c></row>`)
	require.NoError(t, s.SetFunc("A1", func() sheet.Value { return sheet.Number(4) }))
	assert.Equal(t, `<row><c><v>4</v></c></row>`, s.savedRows())
}

func TestNewSheetsNamesAndOptionsAreSaved(t *testing.T) {
	s := edit(t, xlsxtest.Book{
		Sheets:   []xlsxtest.Sheet{{Name: "Chart", IsChart: true}, {Name: " S "}},
		Settings: `<definedNames><definedName name="Rate" comment="c">1</definedName><definedName name="Gone">2</definedName></definedNames>`,
	}.Parts())
	book := s.Book()
	added, err := book.AddSheet("R&D")
	require.NoError(t, errors.Join(err,
		book.DefineName("rate", "=S!$A$1"), book.DefineName("Gone", ""), book.DefineName("Left", "=$A1"), added.DefineName("Own", "$B$2"),
		book.SetOptions(sheet.Options{Locale: "en-US", Dates1904: true, Iterations: 7, MaxChange: 0.5}),
		s.Set("A1", "3"), added.Set("A1", "4"), added.Set("B2", "=Rate*Left"), added.Set("B3", "=Own"),
	))
	saved := s.save()
	assert.Equal(t, `<definedName name="Rate" comment="c">' S '!$A$1</definedName><definedName name="LEFT">!$A1</definedName>`+
		`<definedName name="OWN" localSheetId="2">'R&amp;D'!$B$2</definedName>`, between(saved[workbookPart], "<definedNames>", "</definedNames>"))
	again := edit(t, saved).enter("'R&D'!A2", "5")
	assert.Equal(t, book.Options(), again.Book().Options())
	assertShows(t, again.Sheet, map[string]string{"'R&D'!B3": "15"})
}

func TestWhatExcelCannotHoldIsRefused(t *testing.T) {
	for input, why := range map[string]string{
		strings.Repeat("😀", 16384):            "S!B2: its text has 32768 characters",
		"\xff":                                "S!B2: its text is not valid UTF-8",
		`="` + strings.Repeat("a", 256) + `"`: "S!B2: a text in its formula has 256 characters",
		"=SUM(A1:A1048577)":                   "S!B2: its formula refers to A1048577",
		"=XFE1:INDEX(A:A,1)":                  "S!B2: its formula refers to XFE1",
		"=$XFE$1":                             "S!B2: its formula refers to $XFE$1",
		"=Other!A1":                           `S!B2: its formula refers to the sheet "Other"`,
		"=[@Qty]":                             "S!B2: its formula has [@Qty], which is of no table",
	} {
		editRows(t, "").enter("B2", input).assertRefused(why)
	}
	edit(t, nil).enter("XFE1", "1").assertRefused("Sheet1!XFE1: a sheet in Excel ends at XFD1048576")
	for why, harm := range map[string]func(*sheet.Sheet) error{
		"at most 31 characters": func(s *sheet.Sheet) error { _, err := s.Book().AddSheet(strings.Repeat("a", 32)); return err },
		`the sheet "a/b"`:       func(s *sheet.Sheet) error { _, err := s.Book().AddSheet("a/b"); return err },
		"has a default":         func(s *sheet.Sheet) error { return s.SetDefault(sheet.Number(1)) },
		"the name R1C1":         func(s *sheet.Sheet) error { return s.DefineName("R1C1", "=1") },
		"A1: it has no formula": func(s *sheet.Sheet) error { return s.SetValue("A1", sheet.Unsupported("why")) },
	} {
		s := edit(t, nil)
		require.NoError(t, harm(s.Sheet))
		s.assertRefused(why)
	}
}

func TestTheOriginalMustBeTheBooks(t *testing.T) {
	s := edit(t, nil)
	assert.ErrorContains(t, xlsx.Save(io.Discard, strings.NewReader(""), s.Book()), "the original: not an .xlsx workbook: the file is empty")
	s.parts = xlsxtest.OfRows("").Parts()
	s.assertRefused(`the original has the sheet "S"`)
}

func TestAWritersErrorIsReturned(t *testing.T) {
	r, w := io.Pipe()
	require.NoError(t, r.Close())
	assert.ErrorIs(t, edit(t, nil).saveTo(w), io.ErrClosedPipe)
}

func TestASavedFileIsOfOneState(t *testing.T) {
	s := session{sheet.New(cells.New()), t, nil}.enter("A1", "0", "B1", "=A1", "C1", "=B1")
	var writer sync.WaitGroup
	writer.Go(func() {
		for i := range 2000 {
			assert.NoError(t, s.SetValue("A1", sheet.Number(float64(i))))
		}
	})
	for range 10 {
		saved := s.save()
		assert.Equal(t, saved, edit(t, saved).save())
	}
	writer.Wait()
}
