package browsertest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
)

func TestAWorkbookInTheSpreadsheet(t *testing.T) {
	url, browser := serveFrom(t, workbookCommand, "-port", "0", saveWorkbook(t)), newBrowser(t)
	other, page := open(browser, t, url, 900, 560), open(browser, t, url, 900, 560)
	page.expect(`$$("nav button").map((b) => b.textContent)`, "Inputs,<b>Results")
	page.expectText("#B2", "5")

	t.Log("each tab has its own sheet, and an edit of one reaches the other")
	other.click("nav button:last-child")
	other.expectText("#A1", "10")
	page.press("7" + kb.Enter)
	other.expectText("#A1", "14")

	t.Log("the grid reaches the last cell in use, and takes edits there")
	other.eval(`$("main").scrollTo(1e9, 1e9)`)
	other.expectText("#BA50000", "15")
	other.expect(`$$("td").length < 5000`, "true")
	other.expect(`$("#bar").value`, `=Inputs!B2\*2`)
	other.click("#BA50000")
	other.expect(`$("#address").value + $("#bar").value`, `BA50000=A1\+1`)
	other.press("=A1+2" + kb.Enter)
	other.expectText("#BA50000", "16")
	page.chord("z", ctrl)
	other.expectText("#BA50000", "15")

	t.Log("an undo goes to the cell that it changed, on a sheet that was out of view")
	page.expectText("#message", "Undid the edit of BA50000.")
	page.expectText(currentSheet, "<b>Results")
	page.expectSelected("BA50000")
	page.expectInView("BA50000")
}

const currentSheet = `nav [aria-current="true"]`

func TestAWorkbookCanBeRead(t *testing.T) {
	page := openWorkbook(t)

	t.Log("dates and amounts have their formats, and columns their widths")
	page.expectText("#A4", "2025-01-31")
	page.expectText("#B4", `1,234,567\.89`)
	page.expect(`$("#B4").offsetWidth > 200 && $("#C4").offsetWidth < 60`, "true")
	page.expectText("#C4", "####")

	t.Log("text runs into empty neighbours, and stops at a filled one")
	const reach = `$("#A6 span").getBoundingClientRect().right > $("#B6").getBoundingClientRect().left`
	page.expect(reach, "true")
	page.click("#B6")
	page.press(`=""` + kb.Enter + kb.ArrowUp)
	page.expect(`$("#B6:not(.unsaved) span") && `+reach, "true")
	page.press("x" + kb.Enter)
	page.expect(reach, "false")

	t.Log("a hidden column is neither shown nor stopped at")
	page.expect(`$("#D1")`, "null")
	page.press(kb.ArrowRight + kb.ArrowRight)
	page.expectSelected("E7")
}

func TestAFormulaOutlivesASwitchOfSheets(t *testing.T) {
	page := openWorkbook(t)

	t.Log("it stays open, to point at a cell of the other sheet")
	page.click("#B1")
	page.press("=10+")
	page.click("nav button:last-child")
	page.expectText("#message", "Editing Inputs!B1. Click a cell.*")
	page.click("#A1")
	page.expectBar("=10+'<b>Results'!A1")
	page.press(kb.Enter)
	page.expectText("#B1", "20")

	t.Log("if it is refused, the page goes back to it and says why")
	page.press("=10)")
	page.click("nav button:last-child")
	page.expectText("#message", "Not entered in B2. At character 4: .*")
	page.expectText(currentSheet, "Inputs")
	page.expectBar("=10)")
	page.press(kb.Escape)
}

func TestADownloadedWorkbookHasTheEdits(t *testing.T) {
	page := openWorkbook(t)
	page.press("21") // it is still in the editor
	path := page.download("book.xlsx")
	page.expectSaved()
	page.do(chromedp.Navigate(serveFrom(t, workbookCommand, "-port", "0", path)))
	page.eval("window.thrown = []")
	page.expectText("#B2", "21")
	page.expectText("#A4", "2025-01-31")
	page.expect(`$$("nav button").length`, "2")
}

func TestAMissingWorkbookIsOneError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing.xlsx")
	out, err := exec.CommandContext(t.Context(), built(t, workbookCommand), "-port", "0", path).CombinedOutput()
	require.Error(t, err)
	require.Equal(t, "spreadsheet: open "+path+": no such file or directory\n", string(out))
}

const workbookCommand = "sheet/xlsx/cmd/spreadsheet"

func openWorkbook(t *testing.T) tab {
	t.Helper()
	page := open(newBrowser(t), t, serveFrom(t, workbookCommand, "-port", "0", saveWorkbook(t)), 900, 560)
	page.expectText("#B2", "5")
	return page
}

func saveWorkbook(t *testing.T) string {
	t.Helper()
	const kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	link := func(id, kind, target string) string {
		return fmt.Sprintf(`<Relationship Id=%q Type="%s/%s" Target=%q/>`, id, kinds, kind, target)
	}
	links := func(all string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + all + `</Relationships>`
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"_rels/.rels":                links(link("a", "officeDocument", "xl/workbook.xml")),
		"xl/_rels/workbook.xml.rels": links(link("a", "worksheet", "a.xml") + link("b", "worksheet", "b.xml") + link("h", "worksheet", "h.xml") + link("s", "styles", "styles.xml")),
		"[Content_Types].xml":        `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/></numFmts>
			<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="4"/></cellXfs></styleSheet>`,
		"xl/h.xml": `<worksheet><sheetData/></worksheet>`,
		"xl/workbook.xml": `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="` + kinds + `">
			<sheets><sheet name="Hidden" state="hidden" r:id="h"/><sheet name="Inputs" r:id="a"/><sheet name="&lt;b>Results" r:id="b"/></sheets></workbook>`,
		"xl/a.xml": `<worksheet>
			<cols><col min="1" max="1" width="12"/><col min="2" max="2" width="30"/><col min="3" max="3" width="6"/><col min="4" max="4" hidden="1"/></cols>
			<sheetData>
			<row r="2"><c r="B2"><v>5</v></c></row>
			<row r="4"><c r="A4" s="1"><v>45688</v></c><c r="B4" s="2"><v>1234567.891</v></c><c r="C4" s="2"><f>B4</f></c></row>
			<row r="6"><c r="A6" t="inlineStr"><is><t>A label that is wider than its column</t></is></c></row>
			</sheetData></worksheet>`,
		"xl/b.xml": `<worksheet><sheetData><row><c><f>Inputs!B2*2</f></c></row><row><c r="BA50000"><f>A1+1</f></c></row></sheetData></worksheet>`,
	} {
		part, err := archive.Create(name)
		require.NoError(t, err)
		fmt.Fprint(part, content)
	}
	require.NoError(t, archive.Close())
	path := filepath.Join(t.TempDir(), "book.xlsx")
	require.NoError(t, os.WriteFile(path, data.Bytes(), 0o600))
	return path
}
