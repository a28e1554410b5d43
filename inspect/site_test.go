package inspect_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"path"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	co "github.com/cells/cells/collections"
	"github.com/cells/cells/inspect"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/undo"
)

// A made is what a call returned, and the line of that call.
type made struct {
	cell  cells.AnyCell
	place string
}

func here(c cells.AnyCell) made {
	_, file, line, _ := runtime.Caller(1)
	return made{c, fmt.Sprintf("%s:%d", path.Base(file), line)}
}

func placeOf(s inspect.Step) string { return fmt.Sprintf("%s:%d", path.Base(s.File), s.Line) }

// allIsPlaced checks that the page gives each rule and action a line of this file, and names no other file.
func allIsPlaced(t *testing.T, g *cells.Graph) {
	t.Helper()
	h := inspect.Handler(g)
	var view struct {
		Nodes []struct {
			Name, Place string
			Input       bool
		}
	}
	require.NoError(t, json.Unmarshal([]byte(get(t, g, h, "cell=")), &view))
	require.NotEmpty(t, view.Nodes)
	for _, n := range view.Nodes {
		assert.True(t, n.Input || strings.HasPrefix(n.Place, "site_test.go:"), "%s is at %q", n.Name, n.Place)
	}
	for _, file := range regexp.MustCompile(`\w+\.go`).FindAllString(get(t, g, h, "cell=&internals=true&paused=true"), -1) {
		require.Equal(t, "site_test.go", file)
	}
}

type judge struct{}

func (judge) keep(int, int) bool { return true }

func TestEveryViewAndFoldIsAtTheUsersLine(t *testing.T) {
	g := cells.New()
	r, m := inspect.Record(g), co.NewMap[int, int](g, nil)
	index, sorted := co.Index(g, m, func(k, _ int) []int { return []int{k} }), co.Sorted(g, m, func(a, b int) int { return a - b })
	sum := co.Sum[int, int]
	all := []made{
		here(co.Count(g, m)),
		here(co.Sum(g, m)),
		here(sum(g, m)),
		here(co.Reduce(g, m, 0, func(a, b int) int { return a + b })),
		here(co.Reduce(g, m, 0, cmp.Compare[int])),
		here(co.SumBy(g, m, func(k, v int) (int, int) { return k, v })),
		here(co.ReduceBy(g, m, func(k, v int) (int, int) { return k, v }, cmp.Compare[int])),
		here(co.Require(g, m, func(int, int) error { return nil })),
		here(co.MapValues(g, m, func(_, v int) int { return v })),
		here(co.Filter(g, m, judge{}.keep)),
		here(co.FlatMap(g, m, func(int, int) iter.Seq2[int, int] { return nil })),
		here(co.Merge(g, m)),
		here(co.GroupBy(g, m, func(k, _ int) int { return k })),
		here(co.Index(g, m, func(int, int) []int { return nil })),
		here(index.Group(g, 1)),
		here(co.Join(g, index, index, func(a, _ int) (int, bool) { return a, true })),
		here(co.Sorted(g, m, cmp.Compare[int])),
		here(co.Window(g, sorted, func() (int, int) { return 0, 1 })),
		here(co.Components(g, m, func(cells.Scope, int, cells.Cell[int]) int { return 0 })),
	}
	m.Set(1, 1)
	for _, c := range all {
		chain := r.Why(c.cell)
		assert.Equal(t, c.place, placeOf(chain[len(chain)-1]), chain)
		assert.Contains(t, c.cell.Name(), "("+c.place+")")
	}
	allIsPlaced(t, g)
}

func TestAllOfAsyncIsAtTheUsersLineAndBeginsInPlainWords(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, ctx := cells.New(), t.Context()
		defer g.Dispose()
		r, on, soon := inspect.Record(g), cells.NewValue(g, false), time.Now().Add(time.Second)
		m, fed, running, ch := co.NewMap(g, map[int]int{7: 1}), cells.NewValue(g, 0), cells.NewValue(g, 0), make(chan int, 1)
		apply := func(context.Context, co.Change[int, int]) error { time.Sleep(time.Second); return nil }
		type want struct {
			made
			begins string
		}
		const timer = `the timer of async.\w+ #\d+@ went off`
		all := []want{
			{here(async.Held(g, on, time.Second)), timer},
			{here(async.Debounce(g, on, time.Second)), timer},
			{here(async.Throttle(g, on, time.Second)), timer},
			{here(async.Deadline(g, cells.Constant(soon))), timer},
			{here(async.Due(g, m, func(int, int) time.Time { return soon })), timer},
			{here(async.Ticker(g, time.Second)), `async.Ticker #\d+@ set: .*`},
			{here(async.Load(g, on.Get, func(context.Context, bool) (int, error) { return 5, nil })), `the fetch of async.Load #\d+@ set: .* -> 5`},
			{here(async.Sensor(g, 0, func(_ context.Context, set func(int)) { time.AfterFunc(0, func() { set(1) }) })), `async.Sensor #\d+@ set: 0 -> 1`},
			{here(async.Reconcile(g, m, func(c context.Context, x co.Change[int, int]) error { return apply(c, x) }, async.While(on))), `the progress of async.Reconcile@ set: at rest -> put 7`},
		}
		async.Reconcile(g, m, apply, async.Running(running))
		sensor := all[7].cell.(cells.Cell[int])
		async.Publish(g, sensor.Get)
		async.Watch(ctx, g, on)
		async.Events(ctx, g, on, 9)
		go func() { _ = async.Wait(ctx, g, cells.Constant(false).Get) }()
		go async.Stream(ctx, g, m)(func([]co.Change[int, int]) bool { return true })
		async.Feed(ctx, g, fed, ch)
		on.Set(true)
		on.Set(false) // so that Throttle holds one back
		on.Set(true)
		ch <- 1
		time.Sleep(time.Minute)
		synctest.Wait()

		for _, c := range all {
			chain := r.Why(c.cell)
			first, _, _ := strings.Cut(why(r, c.cell), "; ")
			assert.Regexp(t, "^"+c.begins+"$", first)
			for _, step := range chain {
				assert.Equal(t, c.place, placeOf(step), chain)
			}
		}
		assert.Regexp(t, `^value #\d+@ set: 0 -> 1$`, why(r, fed))
		assert.Regexp(t, `^value #\d+@ set: 1 -> 0$`, why(r, running))
		allIsPlaced(t, g)
	})
}

func TestThePageBeginsATimersChainWithTheUsersNameForIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		type door struct {
			cells.Component
			Ajar cells.Cell[bool]
		}
		g := cells.New()
		inspect.Record(g)
		_, err := cells.Build(g, func(d *door) { d.Ajar = async.Held(d, cells.Constant(true), time.Second) })
		require.NoError(t, err)
		time.Sleep(time.Minute)
		assert.Regexp(t, `"Why":\[{"ID":"r\d+","Name":"the timer of door.Ajar","Note":"\(site_test.go:\d+\) went off"}`, get(t, g, inspect.Handler(g), "cell="))
	})
}

// A nest is loaded through more frames than are looked at first.
type nest struct {
	cells.Component `json:"-"`
	N               *cells.Value[int]
	Map             *co.Map[string, int]
	Set             *co.Set[int]
	List            *co.List[int]
	Sheet           *sheet.Sheet
	Inner           *nest
}

func newNest(s cells.Scope, depth int) *nest {
	n, _ := cells.Build(s, func(n *nest) {
		n.N, n.Map, n.Set, n.List = cells.NewValue(n, 0), co.NewMap[string, int](n, nil), co.NewSet[int](n), co.NewList[int](n)
		n.Sheet = sheet.New(n)
		if depth > 0 {
			n.Inner = newNest(n, depth-1)
		}
	})
	return n
}

func TestLoadsUndoAndSheetsWriteAtTheUsersLine(t *testing.T) {
	const depth = 20
	g := cells.New()
	top := newNest(g, depth)
	n := top
	for n.Inner != nil {
		n = n.Inner
	}
	history, r := undo.New(top), inspect.Record(g)
	canUndo := cells.NewRule(g, func() bool { return history.CanUndo() })
	shown := cells.NewRule(g, func() float64 { return n.Sheet.Get("A1").Float() })
	n.Sheet.OnChange(g, func([]sheet.Change) {})
	wrote := func(err error, written ...cells.AnyCell) {
		t.Helper()
		_, _, line, _ := runtime.Caller(1)
		require.NoError(t, err)
		for _, c := range written {
			chain := r.Why(c)
			require.NotEmpty(t, chain)
			assert.Equal(t, fmt.Sprint("site_test.go:", line), placeOf(chain[0]), chain)
		}
	}
	deep := []byte(strings.Repeat(`{"Inner":`, depth) + `{"N":1,"Map":{"a":1},"Set":[1],"List":[1]}` + strings.Repeat("}", depth))
	wrote(json.Unmarshal(deep, top), n.N, n.Map, n.Set, n.List, canUndo)
	wrote(history.Undo(), n.N, n.Map, n.Set, n.List)
	wrote(history.Redo(), n.N, n.Map, n.Set, n.List)
	wrote(json.NewDecoder(strings.NewReader("2")).Decode(n.N), n.N)
	wrote(json.Unmarshal([]byte(`{"b":2}`), n.Map), n.Map)
	wrote(n.Sheet.Set("A1", "=1+1"), shown)
	saved, err := json.Marshal(n.Sheet)
	require.NoError(t, err)
	wrote(n.Sheet.SetValue("A1", sheet.Number(3)), shown)
	wrote(json.Unmarshal(saved, n.Sheet), shown)
	wrote(history.Undo(), shown)
	for _, step := range r.Why(shown) {
		assert.Equal(t, "site_test.go", path.Base(step.File), step)
	}
	allIsPlaced(t, g)
}
