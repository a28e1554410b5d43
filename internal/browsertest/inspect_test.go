package browsertest

import (
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"github.com/cells/cells"
	"github.com/cells/cells/inspect"
)

func inspected(t *testing.T, g *cells.Graph) tab {
	t.Helper()
	server := httptest.NewServer(inspect.Handler(g))
	t.Cleanup(server.Close)
	return open(newBrowser(t), t, server.URL, 1440, 850)
}

func (b tab) find(name string) {
	b.t.Helper()
	b.click("#search")
	b.press(name)
	b.expectText("#found b", name)
	b.press(kb.Enter)
	b.expectText("#name", name)
}

func TestTheInspectorFollowsAndExplains(t *testing.T) {
	const hostile = `</script><img src=x>`
	g := cells.New()
	text := cells.NewValue(g, "a", cells.Named(hostile))
	length := cells.NewRule(g, func() int { return len(text.Get()) }, cells.Named("length"))
	cells.NewRule(g, length.Get, cells.Named("lazy"), cells.Lazy())
	page := inspected(t, g)
	page.expectText("#status", "3 cells")

	text.Set(hostile)
	page.expect(`$$("#nodes .ran").map((n) => n.textContent)`, hostile+`"</script>.*….*src=x>",length20`)
	page.click(`#nodes [title^="length"]`)
	page.expectText("#why", hostile+`\(inspect_test.go:\d+\) set: "a" -> "`+hostile+`"length\(inspect_test.go:\d+\) ran: 1 -> 20`)
	page.expectText("#costliest", "length.* in 1 run")
	page.find("lazy")
	page.expectText("#value", `\(has not run\)`)
	page.expect(`$$("img").length + " " + performance.getEntriesByType("resource").every((r) => r.name.startsWith(location.origin))`, "0 true")
}

func TestTheInspectorShowsANeighbourhoodOfALargeGraph(t *testing.T) {
	g := cells.New()
	input := cells.NewValue(g, 0, cells.Named("input"))
	var last cells.Cell[int] = input
	for i := range 50_000 {
		before := last
		last = cells.NewRule(g, func() int { return before.Get() + 1 }, cells.Named(fmt.Sprint("link ", i)))
		cells.NewRule(g, input.Get)
	}
	page := inspected(t, g)
	page.expectText("#status", `\d+ of 100,001 cells.*`)
	input.Set(7)
	page.find("link 49999")
	page.expectText("#value", "50007")
	page.expectText("#why", `input.*set: 0 -> 7link 0.*49961 more steps.*50000 -> 50007`)
	page.click("#why button")
	page.expectText("#name", "input")
	page.expect(`$$("#nodes button").length <= 80 && $(".selected").classList.contains("partial")`, "true")
}

func TestAClickWhilePausedStaysAtThePausedMoment(t *testing.T) {
	g := cells.New()
	inspect.Record(g, inspect.Keep(2)) // so the record soon loses that moment
	x := cells.NewValue(g, 1, cells.Named("x"))
	cells.NewRule(g, func() int { return 2 * x.Get() }, cells.Named("double"))
	page := inspected(t, g)
	x.Set(2)
	page.click("#paused")
	page.expectText("#status", `Paused\. 2 cells`)
	for i := range 5 {
		x.Set(10 + i)
	}
	cells.NewRule(g, x.Get, cells.Named("newcomer"))

	page.click(`#nodes [title^="double"]`)
	page.expectText("#name", "double")
	page.expectText("#value", "4")
	page.expectText("#why", `x.* set: 1 -> 2double.* ran: 2 -> 4`)
	page.click("#why button")
	page.expectText("#name", "x")
	page.expectText("#value", "2")
	page.find("double")
	page.expect(`$$("#nodes button").map((n) => n.textContent)`, "x2,double4")
	page.expect(`$("#internals").disabled`, "true")

	page.click("#search")
	page.press("newcomer")
	page.expectText("#found b", "newcomer")
	page.press(kb.Enter)
	page.expectText("#status", `Paused\. That cell was not in view.*`)
	page.expectText("#value", "4")

	page.click("#paused")
	page.expectText("#value", "28")
	page.expectText("#status", "3 cells")
}

func TestArrowKeysChooseASearchResult(t *testing.T) {
	g := cells.New()
	for _, name := range []string{"other", "tax", "tax due", "tax return"} {
		cells.NewRule(g, func() int { return 1 }, cells.Named(name))
	}
	page := inspected(t, g)
	page.expectText("#name", "other")
	before := page.eval(places)
	page.click("#search")
	page.press("tax")
	const chosen = `$$('#found [aria-selected="true"] b').map((b) => b.textContent)`
	page.expect(`$$("#found b").map((b) => b.textContent)`, "tax,tax due,tax return")
	page.expect(`performance.getEntriesByType("resource").some((r) => r.name.includes("search=tax&"))`, "true")
	page.expect(chosen, "tax")
	for _, step := range [][2]string{
		{kb.ArrowDown, "tax due"}, {kb.ArrowDown, "tax return"}, {kb.ArrowDown, "tax"}, {kb.ArrowUp, "tax return"}, {kb.ArrowUp, "tax due"},
	} {
		page.press(step[0])
		page.expect(chosen, step[1])
	}
	assert.Equal(t, before, page.eval(places), "the keys do not pan as well")
	page.press(kb.Enter)
	page.expectText("#name", "tax due")
	page.expectText("#found", "")
}

func TestAnEmptyExplanationSaysHowFarBackTheRecordGoes(t *testing.T) {
	g := cells.New()
	inspect.Record(g, inspect.Keep(3))
	idle, busy := cells.NewValue(g, 0, cells.Named("idle")), cells.NewValue(g, 0, cells.Named("busy"))
	cells.NewRule(g, func() int { return idle.Get() + busy.Get() })
	idle.Set(1)
	for i := range 5 {
		busy.Set(i + 1)
	}
	page := inspected(t, g)
	page.find("idle")
	page.expect(`getComputedStyle($("#why"), "::before").content`,
		`"Nothing of this cell is in the record, which goes back \w+s \(3 transactions\)\."`)
}

func TestACutValueKeepsItsUnit(t *testing.T) {
	g := cells.New()
	wait, tiny := cells.NewValue(g, time.Second, cells.Named("wait")), cells.NewValue(g, 1.0, cells.Named("tiny"))
	text := cells.NewValue(g, "", cells.Named("text"))
	cells.NewAction(g, func() { _, _, _ = wait.Get(), tiny.Get(), text.Get() }, cells.Named("show"))
	page := inspected(t, g)
	page.expectText("#status", "4 cells") // their widths are now fixed
	wait.Set(123456789 * time.Nanosecond)
	tiny.Set(1.0 / 3e12)
	text.Set(strings.Repeat("1", 500) + " km")
	page.expect(`$$("#nodes .input").map((n) => n.textContent).sort()`, `text"1+… km",tiny3\.3*…e-13,wait123\.\d*…ms`)
	page.expect(`$$("#nodes span").every((s) => s.scrollWidth <= s.clientWidth)`, "true")
	page.click(`#nodes [title^="wait"]`)
	page.expectText("#value", `123\.456789ms`)
}

const (
	allInView = `$$("#nodes button").map((n) => n.getBoundingClientRect()).every((r) =>
		r.left >= 0 && r.right <= $("aside").offsetLeft && r.top >= $("header").offsetHeight && r.bottom <= innerHeight)`
	places = `$$("#nodes button").map((n) => n.value + JSON.stringify(n.getBoundingClientRect())).sort()`
)

func TestTheViewMovesOnlyWhenTheUserMovesIt(t *testing.T) {
	g := cells.New()
	on, x := cells.NewValue(g, true, cells.Named("on")), cells.NewValue(g, 1, cells.Named("x"))
	cells.NewRule(g, func() bool { return on.Get() && x.Get() > 0 }, cells.Named("both"))
	page := inspected(t, g)
	page.find("both")
	page.eval(`$("#search").blur()`)
	fitted := page.eval(places)

	moved := fitted
	for _, move := range []func(){
		func() { page.press("+") },
		func() { page.press(kb.ArrowLeft) },
		func() { page.click(`[data-key="-"]`) },
		func() {
			page.eval(`$("main").dispatchEvent(new WheelEvent("wheel", {deltaY: -200, clientX: 500, clientY: 400}))`)
		},
		func() {
			page.do(chromedp.MouseEvent("mousePressed", 20, 100, chromedp.ButtonLeft),
				chromedp.MouseEvent("mouseMoved", 90, 130, chromedp.ButtonLeft), chromedp.MouseEvent("mouseReleased", 90, 130, chromedp.ButtonLeft))
		},
	} {
		move()
		page.expect(fmt.Sprintf("String(%s) !== %q", places, moved), "true")
		moved = page.eval(places)
	}
	for _, value := range []bool{false, true} { // the edge from x goes and comes
		on.Set(value)
		page.expectText("#value", fmt.Sprint(value))
		assert.Equal(t, moved, page.eval(places))
	}
	page.press("0")
	assert.Equal(t, fitted, page.eval(places))
}

func TestTheMonitorMountsTheInspector(t *testing.T) {
	page := open(newBrowser(t), t, serve(t, "monitor", "-for", "0", "-inspect", "0"), 1440, 850)
	page.expect(`$$("#boxes button").map((b) => b.title.trim()).sort().join(" ")`, `Config Monitor Service\[api] Service\[cache] Service\[db]`)
	page.click(`#nodes [title^="Service[api].Mean"]`)
	page.expectText("#why", `.*\(monitor.go:\d+\) set.*Service\[api].Mean\(service.go:\d+\) ran.*`)
	page.expect(allInView+` && camera.scale > 0.75`, "true")
	page.expect(`/part of|async.Held/.test(document.body.innerText)`, "false")
	page.screenshot("inspect.png")

	page.click(`#boxes [title^="Service[db]"]`)
	page.expect(`$$('#nodes [title^="Service[db]"]').map((n) => n.textContent)`, `▸ Service\[db]8 cells`)
	page.click(`#nodes .folds`)
	page.expect(`$$('#nodes [title^="Service[db]"]').length`, "7")
	page.click("#internals")
	page.expect(`$$(".plumbing").length > 0 && `+allInView, "true")
}

func TestTheControlPlaneMountsTheInspector(t *testing.T) {
	page := open(newBrowser(t), t, serve(t, "controlplane", "-inspect", "0"), 1440, 850)
	page.expectText("#status", "11 cells")
	page.expectText("#costliest", ".*async.Reconcile.*")
	page.expect(allInView, "true")
}

// measureLayouts lays out seeded random graphs, with boxes in boxes and a few loops. It gives how many edges
// pass over a cell or a box that they have no end in, or miss their ends; how many cells overlap; and how many edges cross.
const measureLayouts = `(sweeps) => {
	let [seed, astray, overlaps, crossings] = [1, 0, 0, 0];
	const random = (n) => (seed = (seed * 48271) % 2147483647) % n;
	const meet = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
	const holds = (item, id) => item.id === id || item.children?.some((inner) => holds(inner, id));
	for (let round = 0; round < 40; round++) {
		const boxes = [{id: "", width: 0, children: []}];
		for (let i = 1; i <= round % 5; i++) boxes[random(i)].children.push(boxes[i] = {id: "box" + i, width: 80, children: []});
		const cells = Array.from({length: 30}, (_, id) => ({id, width: 80 + random(90), height: 38}));
		cells.forEach((cell) => boxes[Math.floor(cell.id * boxes.length / 30)].children.push(cell));
		const edges = cells.slice(6).map(({id}) => ({from: random(id), to: id}));
		for (let i = 0; i < 4; i++) edges.push({from: random(30), to: random(30)});

		const {places, routes} = layOut(boxes[0], edges, sweeps);
		for (const a of cells) overlaps += cells.filter((b) => a !== b && meet(places.get(a.id), places.get(b.id))).length;
		const steps = new Map();
		routes.forEach((points, i) => {
			const [from, to] = [places.get(edges[i].from), places.get(edges[i].to)];
			const isOn = (p, r, y) => p.y === y && r.x < p.x && p.x < r.x + r.width;
			astray += !isOn(points[0], from, from.y + from.height) + !isOn(points.at(-1), to, to.y);
			const others = [...cells, ...boxes.filter((box) => !holds(box, edges[i].from) && !holds(box, edges[i].to))];
			points.slice(1).forEach((q, j) => {
				const p = points[j];
				const span = {x: Math.min(p.x, q.x), y: Math.min(p.y, q.y), width: Math.abs(p.x - q.x), height: Math.abs(p.y - q.y)};
				astray += others.filter(({id}) => meet(span, places.get(id))).length;
				steps.set([p.x, p.y, q.x, q.y].join(), [p, q]);
			});
		});
		for (const [p, q] of steps.values()) {
			for (const [r, s] of steps.values()) crossings += p.y === r.y && q.y === s.y && p.x < r.x && q.x > s.x;
		}
	}
	return [astray, overlaps, crossings].join(" ");
}`

func TestTheLayoutKeepsEdgesClearOfBoxesAndCrossesFew(t *testing.T) {
	page := inspected(t, cells.New())
	page.expectText("#status", "0 cells")
	crossings := func(sweeps string) (count int) {
		got := page.eval("(" + measureLayouts + ")(" + sweeps + ")")
		_, err := fmt.Sscanf(got, "0 0 %d", &count)
		assert.NoError(t, err, "edges astray, overlaps and crossings: %s", got)
		return count
	}
	naive, ordered := crossings("0"), crossings("undefined")
	t.Logf("%d crossings, from %d in the naive order", ordered, naive)
	assert.Less(t, ordered, naive/2)
}
