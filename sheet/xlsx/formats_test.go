package xlsx_test

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx"
	"github.com/cells/cells/sheet/xlsx/internal/file"
	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

// styled returns a book whose styles are, from 0: General, a date, text, a code of its own, and a bad one.
func styled(columns, rows string) xlsxtest.Book {
	b := xlsxtest.OfRows(rows)
	b.Sheets[0].Before = "<cols>" + columns + "</cols>"
	b.Styles = `<numFmts><numFmt numFmtId="164" formatCode="0.0&quot; m&quot;"/><numFmt numFmtId="165" formatCode="[0"/></numFmts>
		<cellStyleXfs><xf numFmtId="9"/></cellStyleXfs>
		<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="49"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>
		<dxfs><dxf><numFmt numFmtId="164" formatCode="0%"/></dxf></dxfs>`
	return b
}

func TestCellsAreShownByTheirFormats(t *testing.T) {
	s := open(t, styled("", `<row><c s="1"><v>46023</v></c><c s="2"><f>1+1</f></c><c s="3"><v>2</v></c>
		<c s="4"><v>3</v></c><c s="99"><v>4</v></c><c s="2"/></row>`))
	require.NoError(t, s.Set("F1", "007"))
	for addr, want := range map[string]string{"A1": "1/1/2026", "B1": "2", "C1": "2.0 m", "D1": "3", "E1": "4", "F1": "007"} {
		assert.Equal(t, want, s.Shown(addr), addr)
	}
}

func TestRowsAndColumnsGiveTheirFormatsToEmptyCells(t *testing.T) {
	s := open(t, styled(`<col min="2" max="3" style="2"/>`,
		`<row r="1"><c r="B1" s="2"/><c r="C1"><v>1</v></c></row><row r="2" s="1" customFormat="1"><c r="A2" s="1"/></row>
		<row r="3" customFormat="1"/><row r="4" s="1"/>`))
	data, err := json.Marshal(s)
	require.NoError(t, err)
	assert.JSONEq(t, `{"C1":"1", "format:B:B":"@", "format:C:C":"@", "format:C1":"General", "format:2:2":"m/d/yyyy", "format:3:3":"General"}`, string(data))
}

func TestStylesNeverKeepAWorkbookFromOpening(t *testing.T) {
	b := styled(`<col min="x" width="NaN"/>`, `<row><c s="1"><v>1</v></c></row>`)
	b.Styles += "<unclosed>"
	assert.Equal(t, "1", open(t, b).Shown("A1"))

	blanks := strings.Repeat("<row>"+strings.Repeat(`<c s="1"/>`, 1000)+"</row>", 501)
	w, err := file.Read(bytes.NewReader(styled(`<col min="1" max="16384" style="2"/>`, blanks+`<row><c s="3"><v>1</v></c></row>`).Bytes()))
	require.NoError(t, err)
	formats := w.Sheets[0].Formats
	require.Len(t, formats, 1+500+1)
	assert.Equal(t, "A1:IV1048576 A500:ALL500 A502", formats[0].Area.String()+" "+formats[500].Area.String()+" "+formats[501].Area.String())
}

// Excelize is the independent writer.
func TestEachBuiltInFormatAndTheLayoutAreRead(t *testing.T) {
	shown := map[int]string{
		1: "1235", 2: "1234.50", 3: "1,235", 4: "1,234.50", 9: "123450%", 10: "123450.00%", 11: "1.23E+03", 12: "1234 1/2", 13: "1234  1/2 ",
		14: "5/18/1903", 15: "18-May-03", 16: "18-May", 17: "May-03", 18: "12:00 PM", 19: "12:00:00 PM", 20: "12:00", 21: "12:00:00",
		22: "5/18/1903 12:00", 37: "1,235 ", 38: "1,235 ", 39: "1,234.50 ", 40: "1,234.50 ", 41: " 1,235 ", 42: " $1,235 ",
		43: " 1,234.50 ", 44: " $1,234.50 ", 45: "00:00", 46: "29628:00:00", 47: "00:00.0", 48: "1.2E+3", 49: "1234.5",
	}
	f := excelize.NewFile()
	for id := range shown {
		style, err := f.NewStyle(&excelize.Style{NumFmt: id})
		require.NoError(t, err)
		require.NoError(t, f.SetCellValue("Sheet1", sheet.Addr(id, 1), 1234.5))
		require.NoError(t, f.SetCellStyle("Sheet1", sheet.Addr(id, 1), sheet.Addr(id, 1), style))
	}
	_, err := f.NewSheet("Workings")
	require.NoError(t, err)
	require.NoError(t, f.SetSheetVisible("Workings", false))
	require.NoError(t, f.SetSheetProps("Workings", &excelize.SheetPropsOptions{DefaultColWidth: new(12.5)}))
	require.NoError(t, f.SetColWidth("Sheet1", "B", "C", 20))
	require.NoError(t, f.SetColVisible("Sheet1", "C", false))
	data, err := f.WriteToBuffer()
	require.NoError(t, err)

	book, err := xlsx.Open(cellstest.New(t), bytes.NewReader(data.Bytes()))
	require.NoError(t, err)
	for id, want := range shown {
		assert.Equal(t, want, book.Sheet("Sheet1").Shown(sheet.Addr(id, 1)), id)
	}
	w, err := file.Read(data)
	require.NoError(t, err)
	first, second := w.Sheets[0], w.Sheets[1]
	assert.Equal(t, []file.Columns{{First: 2, Last: 2, Width: 20}, {First: 3, Last: 3, Width: 20, Hidden: true}}, first.Columns)
	assert.Equal(t, []any{9.140625, false, 12.5, true}, []any{first.DefaultWidth, first.TabHidden, second.DefaultWidth, second.TabHidden})
}
