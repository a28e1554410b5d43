package browsertest

import (
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
)

func TestAClickAnywhereEntersWhatWasTyped(t *testing.T) {
	page := open(newBrowser(t), t, serve(t, "spreadsheet", "-port", "0"), 1900, 560)
	page.expectText("#B2", "20,000.00")
	page.press("50000")
	page.do(chromedp.MouseClickXY(1850, 300)) // past the ten columns with which the grid starts
	page.expectText("#B8", "50,000.00")

	page.click("#B2")
	page.press("60000")
	page.click("#message")
	page.expectText("#B8", "60,000.00")
}

func TestAnUntouchedEditorWritesNothing(t *testing.T) {
	url, browser := serve(t, "spreadsheet", "-port", "0"), newBrowser(t)
	other, page := open(browser, t, url, 900, 560), open(browser, t, url, 900, 560)
	other.expectText("#B2", "20,000.00")
	page.expectText("#B2", "20,000.00")
	page.press(kb.F2)
	page.expectText("#message", "Editing B2.*")
	other.press("7" + kb.Enter)
	page.expectText("#B8", "7.00")
	page.click("#D2")
	page.press("done" + kb.Enter)
	other.expectCells("#B2, #D2", "7.00|done")
}

func TestANumberIsRoundedAndNeverCut(t *testing.T) {
	page := openLoan(t)
	page.click("#D1")
	page.press("=1/3/10^12\r=2/3\r=10^17/7\r12.5%\r")
	page.expectText("#D1", `3\.3+E-13`)
	page.expectText("#D2", `0\.6+7`)
	page.expectText("#D3", `1\.428\d+E\+16`)
	page.expectText("#D4", `12\.5%`)
	page.click("#B2")
	page.press("1e15" + kb.Enter)
	page.expectText("#B8", "####")
	page.expect(`$$("td.number span").every((span) => span.offsetWidth <= span.parentElement.clientWidth)`, "true")
}

func TestASlowSaveShowsWhatWasTyped(t *testing.T) {
	page := openLoan(t)
	release := page.delay("area")
	page.click("#D2")
	page.press("=6*7\r=1+\r" + kb.ArrowDown)
	page.expectCells("td.unsaved", "=6*7|=1+")
	page.expect(`$("#busy").hidden`, "false")
	release()
	page.expectText("#D2", "42")
	page.expectSaved()

	t.Log("a refusal that comes late is told, and the text waits in its cell")
	page.expectText("#message", "Not entered in D3.*")
	page.expectSelected("D5")
	page.click("#D3")
	page.press(kb.F2 + "1" + kb.Enter)
	page.expectText("#D3", "2")
}

func TestEachEntryGoesWhereItIsExpected(t *testing.T) {
	page := openLoan(t)

	t.Log("an arrow ends an entry, but moves the caret after F2")
	page.click("#C2")
	page.press("1" + kb.ArrowRight + "2" + kb.ArrowRight + "3" + kb.Enter)
	page.expectCells("#C2, #D2, #E2", "1|2|3")
	page.press(kb.ArrowUp + kb.F2 + kb.ArrowLeft + "4" + kb.Enter)
	page.expectText("#E2", "43")

	t.Log("Enter after Tabs goes back to the first column")
	page.click("#C3")
	page.press("a\tb\t=" + kb.ArrowLeft + "\rd\r")
	page.expectCells("#C3, #D3, #E3, #C4", "a|b|b|d")

	t.Log("a number that is typed over a percentage is one")
	page.click("#B3")
	page.press("5" + kb.Enter)
	page.expectText("#B3", `5\.00%`)

	t.Log("PageDown takes the selection along")
	page.press(kb.Home + kb.PageDown + kb.PageDown)
	page.expectSelected("A[34].")
	page.expectInView(page.eval(`$("#address").value`))

	t.Log("the grid grows past its last row and column")
	page.chord(kb.ArrowDown+kb.ArrowRight, ctrl)
	page.expectSelected("J40")
	page.press("1\r2\r" + strings.Repeat(kb.ArrowRight, 20) + "3\r")
	page.expectText("#AD42", "3")
	page.expectInView("AD43")
	page.press(kb.Home)
	page.expectCells("#J40, #J41", "1|2")
	page.chord(kb.End, ctrl)
	page.expectSelected("AD42")
	page.chord(kb.Home, ctrl)
	page.expectSelected("A1")

	t.Log("what is typed straight after a jump waits for it")
	release := page.delay("jump")
	page.chord(kb.ArrowDown, ctrl)
	page.press(kb.ArrowDown + "herr" + kb.Backspace + "e\r")
	release()
	page.expectCells("#A1, #A6", "A loan, paid back in equal yearly payments|here")
}

func TestAFormulaPointsAtCells(t *testing.T) {
	page := openLoan(t)
	page.click("#D4")
	page.press("=")
	page.click("#B2")
	page.click("#B4")
	page.expectBar("=B4")
	page.press("+SUM(")
	page.drag("#A8", "#A10")
	page.press(")*" + kb.ArrowLeft + kb.ArrowLeft)
	page.expectBar("=B4+SUM(A8:A10)*B4")
	page.press(kb.Enter)
	page.expectText("#D4", "35")
	page.expectSelected("D5")
}

func TestARangeIsDeletedInOneStep(t *testing.T) {
	page := openLoan(t)
	page.drag("#B8", "#A7")
	page.chord(kb.ArrowUp+kb.ArrowDown, shift)
	page.expectSelected("A7:B8")
	page.press(kb.Delete)
	page.expectCells("#A7, #B7, #A8, #B8", "|||")
	page.click(`th[data-col="3"]`)
	page.expectSelected("C:C")
	page.chord("z", ctrl)
	page.expectCells("#A7, #B7, #A8, #B8", "Year|Owed|1|20,000.00")
	page.expectSelected("A7:B8")
}

func TestCopyAndPaste(t *testing.T) {
	page := openLoan(t)
	// A text box of its own stands for the other program.
	page.eval(`const box = document.body.appendChild(document.createElement("textarea")); box.id = "other"
		for (const kind of ["keydown", "copy", "paste"]) box.addEventListener(kind, (event) => event.stopPropagation())`)
	copyElsewhere := func(text string) {
		page.expectSaved() // or a click would wait its turn, and leave the focus in the box
		page.eval(`$("#other").value = ` + text + `; $("#other").focus()`)
		page.chord("ac", ctrl)
	}

	t.Log("from another spreadsheet, as one step")
	copyElsewhere(`'1,200.50\t"two\nlines, ""quoted"""\r\n5" nail\t=C2*2\r\n'`)
	page.click("#C2")
	page.chord("v", ctrl)
	page.expectCells("#C2, #D2, #C3, #D3", `1,200.50|two lines, "quoted"|5" nail|2401`)
	page.expectSelected("C2:D3")

	t.Log("to another spreadsheet")
	page.chord("c", ctrl)
	page.expectText("#message", "Copied C2:D3.")
	page.click("#other")
	page.chord("av", ctrl)
	page.expect(`$("#other").value`, "1,200.50\t\"two\nlines, \"\"quoted\"\"\"\n\"5\"\" nail\"\t2401")
	page.click("#A1")
	page.chord("z", ctrl)
	page.expectCells("#C2, #D2, #C3, #D3", "|||")

	t.Log("a bad formula refuses the whole")
	copyElsewhere(`'1\t=1+'`)
	page.click("#C2")
	page.chord("v", ctrl)
	page.expectText("#message", "Nothing was pasted. D2: At character 4.*")
	page.expectText("#C2", "")

	t.Log("within the page, a formula moves its references, keeps its format, and fills the selection")
	page.click("#C8")
	page.chord("c", ctrl)
	page.drag("#F9", "#F8")
	page.chord("v", ctrl)
	page.expectBar("=ROUND(E8*$B$3, 2)")
	page.expectCells("#F8, #F9", "1,071.68|828.51")

	t.Log("a cut keeps its references")
	page.click("#F8")
	page.chord("x", ctrl)
	page.press(kb.ArrowUp)
	page.chord("v", ctrl)
	page.expectCells("#F7, #F8", "1,071.68|")
}

func TestTheLoanIsDownloadedAsJSON(t *testing.T) {
	page := openLoan(t)
	page.press("123" + kb.Enter)
	file, err := os.ReadFile(page.download("loan.json"))
	require.NoError(t, err)
	require.Contains(t, string(file), `"B2": "123"`)
}
