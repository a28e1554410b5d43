package contract

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

// A carrier is a component with one field of any type, and a way to have a load refused.
type carrier[T any] struct {
	cells.Component `json:"-"`
	F               T
	Refuse          *cells.Value[bool]
}

func carry[T any](t *testing.T, field func(s cells.Scope) T) *carrier[T] {
	t.Helper()
	c, err := cells.Build(newGraph(t), func(c *carrier[T]) {
		c.F, c.Refuse = field(c), cells.NewValue(c, false)
		forbid(c, c.Refuse, true)
	})
	require.NoError(t, err)
	return c
}

func (c *carrier[T]) load(field string) error {
	return json.Unmarshal([]byte(`{"F":`+field+`}`), c)
}

// assertLoads checks that a refused load changes nothing in the field, and that another gives it what is wanted.
func assertLoads[T any](t *testing.T, text, want string, field func(s cells.Scope) T) T {
	t.Helper()
	c := carry(t, field)
	before := marshal(t, c)
	require.ErrorIs(t, json.Unmarshal([]byte(`{"F":`+text+`,"Refuse":true}`), c), errRejected)
	assert.Equal(t, before, marshal(t, c), "after a refusal")
	require.NoError(t, c.load(text))
	assert.Equal(t, want, marshal(t, &c.F))
	return c.F
}

// hidden saves a cell and a plain field that it does not export.
type hidden[T any] struct {
	cells.Component `json:"-"`
	cell            *cells.Value[T]
	loads           int
}

func (h *hidden[T]) MarshalJSON() ([]byte, error) { return json.Marshal([]any{h.cell, h.loads}) }

func (h *hidden[T]) UnmarshalJSON(data []byte) error {
	return json.Unmarshal(data, &[]any{h.cell, &h.loads})
}

func newHidden(s cells.Scope) *hidden[int] {
	h, _ := cells.Build(s, func(h *hidden[int]) { h.cell = cells.NewValue(h, 0) })
	return h
}

// shout holds a cell, and is saved as text.
type shout struct{ Text *cells.Value[string] }

func (s shout) MarshalText() ([]byte, error) { return []byte(strings.ToUpper(s.Text.Get())), nil }
func (s shout) UnmarshalText(b []byte) error { return s.Text.TrySet(strings.ToLower(string(b))) }

// gauge is a cell that saves itself and has no way to load.
type gauge struct{ cells.AnyCell }

func (gauge) MarshalJSON() ([]byte, error) { return []byte("7"), nil }

func TestAFieldLoadsByItsOwnMethod(t *testing.T) {
	assertLoads(t, `[4,2]`, `[4,2]`, newHidden)
	loud := assertLoads(t, `"HI"`, `"HI"`, func(s cells.Scope) shout { return shout{cells.NewValue(s, "")} })
	assert.Equal(t, "hi", loud.Text.Get())
	assertLoads(t, `8`, `7`, func(s cells.Scope) gauge { return gauge{cells.NewValue(s, 0)} })
	assertLoads(t, `{"a":[4,2]}`, `{"a":[4,2]}`, func(s cells.Scope) *collections.View[string, *hidden[int]] {
		return collections.Components(s, collections.NewSet(s, "a"), func(s cells.Scope, _ string, _ cells.Cell[struct{}]) *hidden[int] {
			return newHidden(s)
		})
	})
	assert.ErrorContains(t, carry(t, newHidden).load(`7`), "cannot load carrier.F")
}

func TestWhatIsEmbeddedLoads(t *testing.T) {
	type number struct {
		cells.Component `json:"-"`
		*cells.Value[int]
	}
	newNumber := func(s cells.Scope) *number {
		n, _ := cells.Build(s, func(n *number) { n.Value = cells.NewValue(n, 0) })
		return n
	}
	assertLoads(t, `5`, `5`, newNumber)
	alone := newNumber(newGraph(t))
	require.NoError(t, json.Unmarshal([]byte(`6`), alone))
	assert.Equal(t, 6, alone.Get())

	type outer struct {
		cells.Component `json:"-"`
		*doubler
		Own *cells.Value[int]
	}
	assertLoads(t, `{"In":2,"Own":3}`, `{"Out":4,"In":2,"Own":3}`, func(s cells.Scope) *outer {
		o, _ := cells.Build(s, func(o *outer) {
			o.doubler, _ = buildDoubler(o, new(log[int]))
			o.Own = cells.NewValue(o, 0)
		})
		return o
	})

	type bill struct {
		City *cells.Value[string] `json:"bill"`
	}
	type ship struct {
		City *cells.Value[string] `json:"ship"`
	}
	type order struct {
		bill
		ship
	}
	assertLoads(t, `{"bill":"a","ship":"b"}`, `{"bill":"a","ship":"b"}`, func(s cells.Scope) order {
		return order{bill{cells.NewValue(s, "")}, ship{cells.NewValue(s, "")}}
	})

	type lacking struct{ *bill }
	assert.ErrorContains(t, carry(t, func(cells.Scope) lacking { return lacking{} }).load(`{"bill":"a"}`), "carrier.F.City: it is in an embedded")
}

func TestACellInTwoFieldsTakesTheLastThatTheJSONHas(t *testing.T) {
	type twice struct{ A, B *cells.Value[[]int] }
	assertLoads(t, `{"B":[1],"A":[2]}`, `{"A":[2],"B":[2]}`, func(s cells.Scope) twice {
		v := cells.NewValue[[]int](s, nil)
		return twice{v, v}
	})
}

func TestPlainFieldsMergeAndAreRolledBack(t *testing.T) {
	type point struct{ X, Y int }
	type line struct {
		From point
		N    int
	}
	assertLoads(t, `{"Y":5}`, `{"X":1,"Y":5}`, func(cells.Scope) *point { return &point{1, 2} })
	assertLoads(t, `{"b":2}`, `{"a":1,"b":2}`, func(cells.Scope) map[string]int { return map[string]int{"a": 1} })
	assertLoads(t, `[7,8]`, `[7,8]`, func(cells.Scope) []int { return []int{1, 2, 3} })
	assertLoads(t, `{"X":3}`, `{"X":3,"Y":2}`, func(cells.Scope) any { return &point{1, 2} })
	assertLoads(t, `99`, `99`, func(cells.Scope) *big.Int { return big.NewInt(1 << 40) })
	assertLoads(t, `"WARN"`, `"WARN"`, func(cells.Scope) *slog.LevelVar { return new(slog.LevelVar) })
	assertLoads(t, `[{},{"N":1}]`, `[{"X":0,"Y":0},{"From":{"X":0,"Y":0},"N":1}]`, func(cells.Scope) []any {
		l := new(line)
		return []any{&l.From, l} // both have one address
	})
	logger := assertLoads(t, `{}`, `{}`, func(cells.Scope) *slog.Logger { return slog.Default() })
	assert.Same(t, slog.Default(), logger)

	type mixed struct {
		Cell  *cells.Value[int]
		Plain int
	}
	const text = `{"Cell":1,"Plain":2}`
	assertLoads(t, text, text, func(s cells.Scope) any { return mixed{Cell: cells.NewValue(s, 0)} })
	assertLoads(t, `{"a":`+text+`}`, `{"a":`+text+`}`, func(s cells.Scope) map[string]mixed {
		return map[string]mixed{"a": {Cell: cells.NewValue(s, 0)}}
	})
}

func TestAPointerToAParentIsAnError(t *testing.T) {
	type child struct{ Parent any }
	for name, holding := range map[string]func(cells.Scope, child) any{
		"list":  func(s cells.Scope, c child) any { return collections.NewList(s, c) },
		"map":   func(s cells.Scope, c child) any { return collections.NewMap(s, map[int]child{1: c}) },
		"set":   func(s cells.Scope, c child) any { return collections.NewSet(s, c) },
		"value": func(s cells.Scope, c child) any { return cells.NewValue(s, c) },
	} {
		_, err := json.Marshal(carry(t, func(s cells.Scope) any { return holding(s, child{s}) }))
		assert.ErrorContains(t, err, `leads back to it, such as a pointer to a parent; tag that field json:"-"`, name)
	}
}

func TestCellsInsideACellDoNotLoad(t *testing.T) {
	type link struct {
		Name string
		Rule *cells.Rule[int]
	}
	for _, err := range []error{
		carry(t, func(s cells.Scope) *collections.List[*doubler] { return collections.NewList[*doubler](s) }).load(`[{"In":1}]`),
		carry(t, func(s cells.Scope) *collections.Map[int, *doubler] { return collections.NewMap[int, *doubler](s, nil) }).load(`{"1":{}}`),
		carry(t, func(s cells.Scope) *cells.Value[*doubler] { return cells.NewValue[*doubler](s, nil) }).load(`{"In":1}`),
		carry(t, func(s cells.Scope) *cells.Value[[]cells.Cell[int]] { return cells.NewValue[[]cells.Cell[int]](s, nil) }).load(`[1]`),
		carry(t, func(s cells.Scope) *cells.Value[link] { return cells.NewValue(s, link{}) }).load(`{"Rule":1}`),
	} {
		require.ErrorContains(t, err, "cannot load carrier.F")
		assert.ErrorContains(t, err, "collections.Components")
	}

	// With no cell to create, there is nothing to lose.
	assertLoads(t, `{}`, `{}`, func(s cells.Scope) *cells.Value[map[int]*doubler] { return cells.NewValue[map[int]*doubler](s, nil) })
	const text = `{"Name":"a","Rule":null}`
	assertLoads(t, text, text, func(s cells.Scope) *cells.Value[link] { return cells.NewValue(s, link{}) })
}

func TestSavingUsesMarshalersOnPointers(t *testing.T) {
	g, n := newGraph(t), *big.NewInt(42)
	assert.Equal(t, `[42,42,[42],{"a":42}]`, marshal(t, []any{
		cells.NewValue(g, n), cells.Constant(n), collections.NewList(g, n), collections.NewMap(g, map[string]big.Int{"a": n}),
	}))
}

func TestTextThatIsNotUTF8IsRefused(t *testing.T) {
	g := newGraph(t)
	component := carry(t, func(cells.Scope) string { return "" })
	for _, bad := range []string{"caf\xe9", `\ud83d`, `\ude00\ud83d`, "a\x00"} {
		for format, into := range map[string]json.Unmarshaler{
			`"%s"`:       cells.NewValue(g, ""),
			`["%s"]`:     collections.NewList[string](g),
			`["a","%s"]`: collections.NewSet[string](g),
			`{"%s":1}`:   collections.NewMap[string, int](g, nil),
			`{"F":"%s"}`: component,
		} {
			assert.ErrorContains(t, into.UnmarshalJSON(fmt.Appendf(nil, format, bad)), "not UTF-8", format)
		}
	}
	require.NoError(t, component.load(`"\ud83d\ude00 \\ud83d \ufffd"`))
	assert.Equal(t, "😀 \\ud83d \ufffd", component.F)

	for _, from := range []any{
		cells.NewValue(g, []string{"\xe9"}), cells.NewValue(g, json.RawMessage("\"\xe9\"")),
		collections.NewSet(g, "\xe9"), collections.NewMap(g, map[string]int{"\xe9": 1}),
	} {
		_, err := json.Marshal(from)
		assert.ErrorContains(t, err, "UTF-8")
	}
	assert.Equal(t, "\"\ufffd\"", marshal(t, cells.NewValue(g, "\ufffd")))
}
