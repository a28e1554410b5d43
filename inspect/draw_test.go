package inspect_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/inspect"
	"github.com/cells/cells/internal/cellstest"
)

// labels returns the name and value of each cell in a drawing.
func labels(t *testing.T, s cells.Scope, opts ...inspect.DrawOption) (found []string) {
	t.Helper()
	var dot strings.Builder
	require.NoError(t, inspect.DOT(&dot, s, opts...))
	for _, match := range regexp.MustCompile(`\[label="(.*)" shape`).FindAllStringSubmatch(dot.String(), -1) {
		found = append(found, strings.NewReplacer(`\\`, `\`, `\n`, "=", `\"`, `"`, "&amp;", "&").Replace(match[1]))
	}
	return found
}

func TestAGraphAComponentOrTheSurroundingsOfACell(t *testing.T) {
	g := cellstest.New(t)
	order, unread, inner := newOrder(g), cells.NewValue(g, "x", cells.Named("unread")), cells.NewComponent(g)
	double := cells.NewRule(inner, func() int { return 2 * order.Total.Get() }, cells.Named("double"))
	cells.NewAction(inner, func() { double.Get() }, cells.Named("show"))
	cells.NewRule(g, order.Count.Get, cells.Named("sibling"))

	assert.ElementsMatch(t, []string{"Order.Count=3", "Order.Total=60", `unread="x"`, "double=120", "show", "sibling=3"}, labels(t, g))
	assert.ElementsMatch(t, []string{"Order.Total=60", "double=120", "show"}, labels(t, inner))
	assert.ElementsMatch(t, []string{"Order.Count=3", "Order.Total=60", "double=120"}, labels(t, g, inspect.Around(order.Total, 1)))
	assert.Equal(t, []string{`unread="x"`}, labels(t, g, inspect.Around(unread, 9)))
	inner.Dispose()
	assert.Empty(t, labels(t, inner))
}

func TestTheGraphDoesNotKeepANamedValueAlive(t *testing.T) {
	g := cells.New()
	cells.NewValue(g, 0, cells.Named("dropped"))
	runtime.GC()
	assert.Empty(t, labels(t, g))
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestDrawingReportsMisuseAndWritesWithTheGraphReleased(t *testing.T) {
	g := cells.New()
	for _, draw := range []func(io.Writer, cells.Scope, ...inspect.DrawOption) error{inspect.DOT, inspect.Mermaid} {
		require.ErrorContains(t, draw(io.Discard, (*cells.Graph)(nil)), "the scope is nil")
		for _, c := range []cells.AnyCell{nil, (*cells.Value[int])(nil), cells.Constant(1), cells.NewValue(cells.New(), 1)} {
			require.ErrorContains(t, draw(io.Discard, g, inspect.Around(c, 1)), "Around needs a cell of the graph")
		}
		require.ErrorIs(t, draw(writerFunc(func([]byte) (int, error) {
			assert.False(t, g.InTransaction())
			return 0, io.ErrClosedPipe
		}), g), io.ErrClosedPipe)
	}
}

func TestLookingRunsNothingAndAddsNoSource(t *testing.T) {
	g, runs := cellstest.New(t), 0
	x := cells.NewValue(g, 1, cells.Named("x"))
	count := func() int { runs++; return x.Get() }
	lazy := cells.NewRule(g, count, cells.Lazy(), cells.Named("lazy"))
	cells.NewRule(g, count, cells.Optional(), cells.Named("optional"))
	holder := cells.NewValue(g, []cells.Cell[int]{x, lazy}, cells.Named("holder")) // printing a cell is a Get
	lazy.Get()
	x.Set(2)

	var seen [][]string
	cells.NewAction(g, func() { seen = append(seen, labels(t, g)) }, cells.Named("look"))
	x.Set(3)
	assert.Equal(t, [][]string{{"x=2", "holder=[2 1]", "lazy=1 (out of date)", "optional=(has not run)", "look"}}, seen)
	assert.Equal(t, 1, runs)
	runtime.KeepAlive(holder)
}

type secret string

func (secret) LogValue() slog.Value { return slog.StringValue("hidden") }

type broken struct{}

func (broken) String() string { panic("boom") }

func TestAnyValueIsShownBrieflyAndSafely(t *testing.T) {
	type point struct{ x, y int }
	ownSlice, ownMap := make([]any, 1), map[string]any{}
	ownSlice[0], ownMap["m"] = ownSlice, ownMap
	for want, value := range map[string]any{
		`nil`: (*point)(nil), `&{1 2}`: &point{1, 2}, `1s`: time.Second, `no\nway`: errors.New("no\nway"), `[hidden]`: []secret{"key"},
		`map["a":1 "b":2]`: map[string]int{"b": 2, "a": 1}, `func()`: func() {}, `%!v(PANIC=String method: boom)`: broken{},
		`*cells.Component`: cells.NewComponent(cells.New()), `idle`: cells.NewAction(cells.New(), func() {}, cells.Named("idle")),
		strings.Repeat("[", 80) + "…":                       ownSlice,
		strings.Repeat(`map["m":`, 10) + "…":                ownMap,
		`"` + strings.Repeat("é", 63) + `…éééééééééééé km"`: strings.Repeat("é", 1e6) + " km",
		strings.Repeat("9", 64) + "…99999999999 kB/s":       errors.New(strings.Repeat("9", 76) + " kB/s"),
		"[" + strings.Repeat("0 ", 39) + "0…":               make([]int, 1e6),
	} {
		g := cells.New()
		assert.Equal(t, []string{"v=" + want}, labels(t, g, inspect.Around(cells.NewValue(g, value, cells.Named("v")), 0)))
	}
}

type shop struct {
	cells.Component
	Limit *cells.Value[int]
	Stock *collections.Map[string, int]
	Low   *collections.View[string, int]
	Short cells.Cell[int]
}

func newShop(g *cells.Graph) *shop {
	s, err := cells.Build(g, func(s *shop) {
		s.Limit, s.Stock = cells.NewValue(s, 5), collections.NewMap(s, map[string]int{"nut": 1, "bolt": 9})
		s.Low = collections.Filter(s, s.Stock, func(_ string, n int) bool { return n < s.Limit.Get() })
		s.Short = collections.Count(s, s.Low)
	})
	g.Fail(err)
	return s
}

func TestACollectionIsDrawnAsOneCellWithItsLength(t *testing.T) {
	g := cellstest.New(t)
	s := newShop(g)
	var out strings.Builder
	require.NoError(t, inspect.Mermaid(&out, g))
	assert.ElementsMatch(t, []string{
		"flowchart LR", `subgraph g0 ["shop"]`,
		`n0["shop.Limit<br>5"]`, `n1["shop.Stock<br>length 2"]`, `n2("shop.Low<br>length 1")`, `n3("shop.Short<br>1")`,
		"end", "n0 --> n2", "n1 --> n2", "n2 --> n3",
	}, regexp.MustCompile(`\n\t*`).Split(strings.TrimSpace(out.String()), -1))
	assert.Equal(t, []string{"shop.Low=length 1", "shop.Short=1"}, labels(t, g, inspect.Around(s.Short, 1)))
}

const hostile = `"] x -> y; <b>&lt; \N \ #35; ` + "`*a*`" + ` %%{init}%% $$x$$ direction TB fa:fa-car`

func TestGraphvizDrawsNamesAndValuesAsText(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	g := cells.New()
	v := cells.NewValue(g, errors.New(hostile+"\n\\"), cells.Named(hostile+`\`))
	cells.NewAction(g, func() { cells.NewRule(g.RunScope(), v.Get, cells.Named("\x00\xff")) }, cells.Named(hostile))
	var dot bytes.Buffer
	require.NoError(t, inspect.DOT(&dot, g))

	cmd := exec.CommandContext(t.Context(), "dot", "-Tjson")
	cmd.Stdin = &dot
	out, err := cmd.Output()
	require.NoError(t, err)
	var drawn struct {
		Edges   []struct{}
		Objects []struct {
			Label []struct{ Text string } `json:"_ldraw_"`
		}
	}
	require.NoError(t, json.Unmarshal(out, &drawn))
	var lines []string
	for _, object := range drawn.Objects {
		for _, op := range object.Label {
			if op.Text != "" {
				lines = append(lines, op.Text)
			}
		}
	}
	assert.ElementsMatch(t, []string{"a run of " + hostile, hostile, hostile + `\`, hostile + `\n\`, hostile + `\n\`, `\x00�`}, lines)
	assert.Len(t, drawn.Edges, 1)
}

func TestMermaidIsGivenNoSyntaxInALabel(t *testing.T) {
	g := cells.New()
	var out strings.Builder
	require.NoError(t, inspect.Mermaid(&out, g, inspect.Around(cells.NewValue(g, hostile, cells.Named(hostile+"\n")), 0)))
	assert.Regexp(t, `^flowchart LR\n\tn0\["([A-Za-z0-9 -]|#\d+;)+<br>([A-Za-z0-9 -]|#\d+;)+"\]\n$`, out.String())
	assert.NotContains(t, out.String(), "direction TB")
	assert.NotContains(t, out.String(), "#36;#36;")
	assert.NotContains(t, out.String(), "fa#58;fa-")
}

func TestMermaidIsGivenNoMoreThanItAccepts(t *testing.T) {
	draw := func(readers int, name string) string {
		g := cells.New()
		x := cells.NewValue(g, 0)
		hub := cells.NewRule(g, x.Get, cells.Named("hub"))
		for i := range readers {
			cells.NewRule(cells.NewComponent(g), hub.Get, cells.Named(fmt.Sprint(name, i)))
		}
		var out strings.Builder
		require.NoError(t, inspect.Mermaid(&out, g, inspect.Around(hub, 1)))
		assert.Contains(t, out.String(), `("hub<br>0")`)
		assert.Equal(t, strings.Count(out.String(), "-->")-1, strings.Count(out.String(), "subgraph"), "no box is empty")
		return out.String()
	}
	assert.NotContains(t, draw(499, "r"), "left out")
	many := draw(600, "r")
	assert.Equal(t, 500, strings.Count(many, "-->"))
	assert.Contains(t, many, "101 of 602 cells are left out")
	long := draw(400, strings.Repeat("r", 150))
	assert.InDelta(t, 49_800, len(long), 200)
	assert.Contains(t, long, "left out")
}
