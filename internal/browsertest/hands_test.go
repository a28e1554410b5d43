package browsertest

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// What a user of the spreadsheet does and sees.

const ctrl, shift = chromedp.ModifierCtrl, chromedp.ModifierShift

func openLoan(t *testing.T) tab {
	t.Helper()
	page := open(newBrowser(t), t, serve(t, "spreadsheet", "-port", "0"), 900, 560)
	page.expectText("#B2", "20,000.00")
	return page
}

// chord presses keys while others are held.
func (b tab) chord(keys string, held ...chromedp.Modifier) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(held...)))
}

func (b tab) drag(from, to string) {
	b.t.Helper()
	leftIsDown := func(p *input.DispatchMouseEventParams) {
		p.Button, p.Buttons, p.ClickCount = input.MouseButtonLeft, 1, 1
	}
	mouse := func(kind input.DispatchMouseEventType, selector string) {
		var x, y float64
		_, err := fmt.Sscan(b.eval(fmt.Sprintf(`const r = $(%q).getBoundingClientRect(); (r.x + 9) + " " + (r.y + 9)`, selector)), &x, &y)
		require.NoError(b.t, err)
		b.do(chromedp.MouseEvent(kind, x, y, leftIsDown))
	}
	mouse(chromedp.MousePressed, from)
	mouse(chromedp.MouseMoved, to)
	mouse(chromedp.MouseReleased, to)
}

// download presses the button, and returns the path of the file, which must have that name.
func (b tab) download(name string) string {
	b.t.Helper()
	folder := b.t.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder})
	require.NoError(b.t, err)
	b.click("#download")
	path := filepath.Join(folder, name)
	require.Eventually(b.t, func() bool {
		info, err := os.Stat(path)
		return err == nil && info.Size() > 0
	}, 30*time.Second, 10*time.Millisecond)
	return path
}

// delay holds back the page's requests for a path, until the function that it returns is called.
func (b tab) delay(path string) (release func()) {
	b.t.Helper()
	b.eval(fmt.Sprintf(`const real = fetch, gate = new Promise((resolve) => (window.release = resolve))
		window.fetch = async (url, options) => { if (url.startsWith(%q)) await gate; return real(url, options) }`, path))
	return func() { b.eval("release()") }
}

// expectSaved waits until the server has every edit. Until then the page asks before it is left.
func (b tab) expectSaved() {
	b.t.Helper()
	b.expect(`$("#busy").hidden`, "true")
}

func (b tab) expectSelected(addr string) {
	b.t.Helper()
	b.expectText("#address", addr)
}

func (b tab) expectBar(text string) {
	b.t.Helper()
	b.expect(`$("#bar").value`, regexp.QuoteMeta(text))
}

// expectCells waits for the texts of the cells that a selector finds, with | between them.
func (b tab) expectCells(selector, texts string) {
	b.t.Helper()
	b.expect(fmt.Sprintf(`$$(%q).map((cell) => cell.textContent).join("|")`, selector), regexp.QuoteMeta(texts))
}

// expectInView waits until a cell is what a click at its middle would hit.
func (b tab) expectInView(addr string) {
	b.t.Helper()
	b.expect(fmt.Sprintf(`const r = $("#%s")?.getBoundingClientRect(); r && document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2)?.id`, addr), addr)
}
