package collections_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
)

type change = collections.Change[string, int]

func try(g *cells.Graph, fn func()) error {
	return g.Update(func() error { fn(); return nil })
}

// runs returns how often an action that calls read has run since its first time.
func runs(g *cells.Graph, read func()) *int {
	n := -1
	cells.NewAction(g, func() { read(); n++ })
	return &n
}

func TestAViewerPrintsEachEditOfTheModelItHolds(t *testing.T) {
	g := cellstest.New(t)
	m, set, list := collections.NewMap(g, map[string]int{}), collections.NewSet(g, 1), collections.NewList(g, "a")
	model := cells.NewValue[fmt.Stringer](g, m)
	var printed []string
	cells.NewAction(g, func() { printed = append(printed, model.Get().String()) })
	m.Set("b", 1)
	m.Set("a", 2)
	model.Set(set)
	m.Clear()
	set.Add(0)
	model.Set(list)
	list.Insert(0, "z")
	assert.Equal(t, []string{"map[]", "map[b:1]", "map[b:1 a:2]", "[1]", "[1 0]", "[a]", "[z a]"}, printed)
}

func TestChangesAreTheNetEffectOfOnePulse(t *testing.T) {
	g := cellstest.New(t)
	m := collections.NewMap(g, map[string]int{"old": 1, "gone": 2, "same": 3})
	var seen []change
	cells.NewAction(g, func() { seen = append(seen, m.Changes()...) })
	require.NoError(t, try(g, func() {
		m.Set("brief", 1)
		m.Delete("brief")
		m.Delete("old")
		m.Set("old", 1)
		m.Delete("gone")
		m.Set("same", 3)
		m.Set("new", 4)
		assert.False(t, m.Has("new"), "edits are staged")
	}))
	assert.Equal(t, []change{
		{Kind: collections.Changed, Key: "old", Old: 1, New: 1},
		{Kind: collections.Deleted, Key: "gone", Old: 2},
		{Kind: collections.Added, Key: "new", New: 4},
	}, seen)
	assert.Empty(t, m.Changes())
}

func TestAnActionThatOnlyEditsRunsOnce(t *testing.T) {
	g := cellstest.New(t)
	list, m := collections.NewList[int](g), collections.NewMap[int, int](g, nil)
	n := runs(g, func() { list.Append(1); m.Set(1, 1) })
	list.Append(2)
	m.Delete(1)
	assert.Zero(t, *n)
	assert.Equal(t, "[1 2]", list.String())
}

func TestAnActionMayEditWhatItFollowsAndAPanicDropsItsEdits(t *testing.T) {
	g := cellstest.New(t)
	list := collections.NewList[int](g)
	cells.NewAction(g, func() {
		if n := list.Len(); n > 0 && n < 3 {
			list.Append(n)
		}
	})
	cells.NewAction(g, func() {
		if list.Len() == 1 {
			list.Append(99)
			panic("no")
		}
	})
	require.ErrorIs(t, try(g, func() { list.Append(0) }), cells.ErrAfterCommit)
	assert.Equal(t, "[0 1 2]", list.String())
}

func TestReadersWakeOnlyForWhatTheyRead(t *testing.T) {
	g := cellstest.New(t)
	m, list := collections.NewMap(g, map[string]int{"unread": 1}), collections.NewList(g, 1, 2, 3)
	key, length := runs(g, func() { m.Get("k") }), runs(g, func() { m.Len() })
	keys, second := runs(g, func() { _ = slices.Collect(m.Keys()) }), runs(g, func() { list.At(1) })
	woken := func() []int { return []int{*key, *length, *keys} }

	m.Set("k", 0)
	assert.True(t, m.Has("k"), "the zero value is a value")
	assert.Equal(t, []int{1, 1, 1}, woken())
	m.Delete("unread")
	assert.Equal(t, []int{1, 2, 2}, woken())
	m.Set("k", 5)
	assert.Equal(t, []int{2, 2, 2}, woken())

	list.SetAt(0, 9)
	list.Append(4)
	assert.Zero(t, *second)
	list.Delete(0)
	assert.Equal(t, 1, *second)
}

func TestAKeysBookkeepingGoesWithItsLastReader(t *testing.T) {
	g := cells.New()
	m, key := collections.NewMap[int, int](g, nil), cells.NewValue(g, 0)
	n := runs(g, func() { m.Get(key.Get()) })
	heap := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	before, last := heap(), map[bool]int{true: 20_000, false: cellstest.Size(100_000, 1_000_000)}[testing.Short()]
	for i := range last {
		key.Set(i + 1)
	}
	assert.Less(t, heap()-before, 256<<10)
	m.Set(last, 1)
	assert.Equal(t, last+1, *n)
}

func TestAnActionThatPanicsStillFollowsItsKey(t *testing.T) {
	g := cellstest.New(t, cells.OnError(func(error) {}))
	m := collections.NewMap[string, int](g, nil)
	share := 0
	cells.NewAction(g, func() { n, _ := m.Get("people"); share = 10 / n })
	m.Set("people", 5)
	assert.Equal(t, 2, share)
}

func TestAFunctionRunsAgainForJustTheKeysThatReadTheCell(t *testing.T) {
	g := cells.New()
	initial := map[int]int{}
	for i := range 1000 {
		initial[i] = 1
	}
	m, rates := collections.NewMap(g, initial), collections.NewMap(g, map[int]*int{})
	var ran []int
	sum := collections.Sum(g, collections.MapValues(g, m, func(k, v int) int {
		ran = append(ran, k)
		if rate, ok := rates.Get(k % 500); ok {
			return v * *rate
		}
		return v
	}))
	assert.Len(t, ran, 1000)
	ran = nil
	ten := 10
	rates.Set(7, &ten)
	m.Set(8, 2)
	require.NoError(t, try(g, func() { rates.Set(9, nil); m.Delete(9); m.Delete(509) }), "a key that goes does not run")
	assert.ElementsMatch(t, []int{7, 507, 8}, ran)
	assert.Equal(t, 1000+18+1-2, sum.Get())
}

func TestAFloatSumIsExactAndRecovers(t *testing.T) {
	g := cellstest.New(t)
	m := collections.NewMap(g, map[string]float64{"small": 0.1})
	sum := collections.Sum(g, m)
	for _, v := range []float64{1e300, math.NaN(), math.Inf(1), math.Inf(-1), 5e-324, math.MaxFloat64} {
		m.Set("a", v)
		m.Set("b", v)
		assert.Equal(t, fmt.Sprint(v+v+0.1), sum.String())
	}
	m.Set("a", math.Inf(1))
	m.Set("b", math.Inf(-1))
	assert.Equal(t, "NaN", sum.String())
	m.Delete("a")
	m.Delete("b")
	assert.Equal(t, "0.1", sum.String())
}

func TestAComponentDoesNotRunInThePulseThatRemovesItsKey(t *testing.T) {
	g := cellstest.New(t)
	m := collections.NewMap(g, map[string]*int{"a": new(int)})
	var log []string
	collections.Components(g, collections.Filter(g, m, func(string, *int) bool { return true }),
		func(s cells.Scope, key string, _ cells.Cell[*int]) cells.Cell[int] {
			s.OnDispose(func() { log = append(log, "disposed "+key) })
			return cells.NewRule(s, func() int { p, _ := m.Get(key); return *p })
		})
	require.NoError(t, try(g, func() { m.Delete("a") }))
	assert.Equal(t, []string{"disposed a"}, log)
}

type shop struct {
	cells.Component
	Stock *collections.Map[string, int]
	Tags  *collections.Set[string]
	Log   *collections.List[int]
	Low   *collections.SortedView[string, int]
	Total cells.Cell[int]
}

func newShop(t *testing.T) *shop {
	t.Helper()
	s, err := cells.Build(cellstest.New(t), func(s *shop) {
		s.Stock, s.Tags, s.Log = collections.NewMap[string, int](s, nil), collections.NewSet[string](s), collections.NewList[int](s)
		s.Low, s.Total = collections.Sorted(s, s.Stock, cmp.Compare), collections.Sum(s, s.Stock)
		s.Stock.Set("start", 1)
		cells.NewConstraint(s, func() error { return map[bool]error{true: errRejected}[s.Total.Get() < 0] })
	})
	require.NoError(t, err)
	return s
}

func TestCollectionsRoundTripThroughJSONInOrder(t *testing.T) {
	s := newShop(t)
	text := func() string {
		data, err := json.Marshal(s)
		require.NoError(t, err)
		return string(data)
	}
	const want = `{"Stock":{"z":2,"a\"":1},"Tags":["y","x"],"Log":[2,1],"Low":{"a\"":1,"z":2},"Total":3}`
	require.NoError(t, json.Unmarshal([]byte(want), s))
	assert.Equal(t, want, text())
	for _, bad := range []string{`{"Log":[],"Stock":{"a":-1}}`, `{"Tags":[],"Stock":{"a":"x"}}`, `{"Stock":[1]}`, `{"Stock":{},"Log":7}`} {
		require.Error(t, json.Unmarshal([]byte(bad), s))
		assert.Equal(t, want, text(), bad)
	}
	require.NoError(t, json.Unmarshal([]byte(`{"Stock":null,"Tags":null,"Log":null}`), s))
	assert.Equal(t, `{"Stock":{},"Tags":[],"Log":[],"Low":{},"Total":0}`, text())
}

func TestMisuseIsRefusedByName(t *testing.T) {
	s := newShop(t)
	g := s.Graph()
	err := try(g, func() { s.Log.Append(1); s.Log.Delete(1) })
	require.ErrorIs(t, err, collections.ErrIndex)
	require.ErrorContains(t, err, "1 in shop.Log, whose length is 1")
	assert.Zero(t, s.Log.Len())
	assert.PanicsWithError(t, "collections: index out of range: -1 in shop.Low, whose length is 1", func() { s.Low.At(-1) })

	require.ErrorContains(t, try(g, func() { cells.NewRule(g, func() int { s.Tags.Add("x"); return 0 }) }), "wrote shop.Tags")
	require.ErrorContains(t, try(g, func() { collections.NewSet[float64](g).Add(math.NaN()) }), "not equal to itself")
	other := cells.New()
	require.ErrorIs(t, try(other, func() { cells.NewRule(other, s.Stock.Len) }), cells.ErrForeignCell)

	s.Dispose()
	require.ErrorIs(t, try(g, s.Stock.Clear), cells.ErrDisposed)
	assert.Equal(t, 1, cells.NewRule(g, s.Stock.Len).Get())
}

func TestGoroutinesMayEditAndReadAtOnce(t *testing.T) {
	g := cells.New()
	m := collections.NewMap[int, int](g, nil)
	sorted := collections.Sorted(g, m, cmp.Compare)
	var wg sync.WaitGroup
	for i := range 8 {
		wg.Go(func() {
			for j := range 50 {
				m.Set(i*50+j, j)
				for key := range sorted.All() {
					assert.True(t, m.Has(key))
					break
				}
				assert.NotEmpty(t, slices.Collect(m.Keys()))
			}
		})
	}
	wg.Wait()
	assert.Equal(t, 400, sorted.Len())
}

func TestModifyBuildsOnTheEditsBeforeIt(t *testing.T) {
	g := cellstest.New(t)
	m, inc := collections.NewMap(g, map[string]int{"a": 5, "b": 5}), func(n int) int { return n + 1 }
	require.NoError(t, g.Update(func() error {
		m.Delete("b")
		for _, key := range []string{"a", "a", "b", "c"} {
			m.Modify(key, inc)
		}
		return nil
	}))
	assert.Equal(t, "map[a:7 b:1 c:1]", m.String())

	require.ErrorIs(t, g.Update(func() error {
		m.Modify("a", inc)
		m.Modify("b", func(n int) int { m.Clear(); return n })
		return nil
	}), cells.ErrReadOnly)
	assert.Equal(t, "map[a:7 b:1 c:1]", m.String())
}
