package browsertest

import (
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestTheSpreadsheet(t *testing.T) {
	url, browser := serve(t, "spreadsheet", "-port", "0"), newBrowser(t)
	other, page := open(browser, t, url, 900, 560), open(browser, t, url, 900, 560)
	other.expectText("#B5", "4,812.69")
	page.expectText("#B5", "4,812.69")

	t.Log("the keys move, and the bar follows")
	page.press(kb.ArrowDown + kb.ArrowLeft + kb.ArrowLeft + kb.Tab)
	page.expect(`$("#address").value + " " + $("#bar").value`, "B3 6.5%")

	t.Log("an edit reaches both tabs, and flashes what it changed")
	other.eval(`window.flashed = []; const animate = Element.prototype.animate
		Element.prototype.animate = function (...args) { flashed.push(this.id); return animate.apply(this, args) }`)
	page.press("4%" + kb.Enter)
	other.expectText("#B5", "4,492.54")
	other.expect(`["B3", "B5", "C13", "B8", "B16"].map((id) => flashed.includes(id))`, "true,true,true,false,false")

	t.Log("a syntax error keeps the text, with the caret at the fault, and the cell as it was")
	page.click("#B4")
	page.press("=1+*2" + kb.Enter)
	page.expectText("#message", `Not entered in B4. At character 4: expected a value.*`)
	page.expect(`[$("#address").value, $("#bar").value, $("#bar").selectionStart]`, `B4,=1\+\*2,3`)
	page.press(kb.Escape)
	page.expectText("#B4", "5")

	t.Log("a loop explains itself, and heals")
	page.click("#B2")
	page.press("=b5" + kb.Enter + kb.ArrowUp)
	page.expectText("#message", "#CYCLE! from the loop B2 → B5 → B2")
	other.expectText("#C13", "#CYCLE!")
	page.press(kb.Delete)
	page.click("#B15")
	page.expectText("#message", "#DIV/0! in B15: division by zero")

	t.Log("text stays text")
	other.click("#D2")
	other.press("<img src=x>" + kb.Enter)
	page.expectText("#D2", "<img src=x>")
	page.expect(`$$("img").length`, "0")
	other.press(kb.ArrowUp + kb.Delete)

	page.click("#B2")
	page.press("25000" + kb.Enter)
	page.expectText("#B5", "5,615.68")
	page.expect("document.getAnimations().length", "0")
	page.press("6.5%" + kb.Enter + kb.ArrowDown)
	page.expectText("#B5", "6,015.86")
	page.expectSaved()
	page.screenshot("spreadsheet.png")
}

func TestUndoInTheSpreadsheet(t *testing.T) {
	url, browser := serve(t, "spreadsheet", "-port", "0"), newBrowser(t)
	other, page := open(browser, t, url, 900, 560), open(browser, t, url, 900, 560)
	page.expectText("#B2", "20,000.00")
	const both = `$("#B2")?.textContent + " " + $("#B3")?.textContent`

	t.Log("the starting contents are no step")
	page.chord("z", chromedp.ModifierCtrl)
	page.expectText("#message", "There is nothing to undo.")
	page.press("100" + kb.Enter + "2" + kb.Enter)
	other.expect(both, "100.00 2.00%")
	other.expectText("#B4", "5")

	for _, command := range []chromedp.Modifier{chromedp.ModifierCtrl, chromedp.ModifierMeta} {
		page.chord("z", command)
		other.expect(both, "100.00 6.50%")
		page.chord("z", command)
		other.expectText("#B5", "4,812.69")
		page.chord("y", command)
		other.expect(both, "100.00 6.50%")
		page.chord("Z", command, chromedp.ModifierShift)
		other.expect(both, "100.00 2.00%")
	}

	t.Log("while a cell is being edited, the keys leave the sheet alone")
	page.click("#B4")
	page.press("7")
	page.chord("z", chromedp.ModifierCtrl)
	page.press(kb.Escape + "8" + kb.Enter)
	other.expectText("#B4", "8")
	other.expect(both, "100.00 2.00%")
}

func TestTenTabsOfTheSpreadsheetTakeEdits(t *testing.T) {
	url, browser := serve(t, "spreadsheet", "-port", "0"), newBrowser(t)
	var tabs []tab
	for range 10 {
		page := open(browser, t, url, 500, 300)
		page.expectText("#B2", "20,000.00")
		tabs = append(tabs, page)
	}
	for i, page := range tabs {
		page.click("#C1")
		page.press(strings.Repeat(kb.ArrowRight, i/5) + strings.Repeat(kb.ArrowDown, i%5) + strconv.Itoa(i) + kb.Enter)
	}
	for _, page := range tabs {
		page.expectCells("#C1, #C2, #C3, #C4, #C5", "0|1|2|3|4")
		page.expectCells("#D1, #D2, #D3, #D4, #D5", "5|6|7|8|9")
	}

	t.Log("when the tab that listens for the others leaves, another takes over")
	tabs[0].expectSaved()
	tabs[0].do(chromedp.Navigate("about:blank"))
	tabs[0].eval("window.thrown = []")
	tabs[5].press("77" + kb.Enter)
	for _, other := range tabs[1:] {
		other.expectText("#D2", "77")
	}
}
