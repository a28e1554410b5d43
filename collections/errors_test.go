package collections_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
)

type shares = *collections.Map[string, int]

// dividers make each kind of view, with a function that panics at a value of 0.
var dividers = map[string]func(cells.Scope, shares) cells.AnyCell{
	"MapValues": func(s cells.Scope, m shares) cells.AnyCell {
		return collections.MapValues(s, m, func(_ string, n int) int { return 1 / n })
	},
	"Filter": func(s cells.Scope, m shares) cells.AnyCell {
		return collections.Filter(s, m, func(_ string, n int) bool { return 1/n > 0 })
	},
	"GroupBy": func(s cells.Scope, m shares) cells.AnyCell {
		return collections.GroupBy(s, m, func(_ string, n int) int { return 1 / n })
	},
	"Components": func(s cells.Scope, m shares) cells.AnyCell {
		return collections.Components(s, m, func(_ cells.Scope, _ string, n cells.Cell[int]) int { return 1 / n.Get() })
	},
	"Sorted": func(s cells.Scope, m shares) cells.AnyCell {
		return collections.Sorted(s, m, func(a, b int) int { return 1 / (a * b) })
	},
	"Reduce": func(s cells.Scope, m shares) cells.AnyCell {
		return collections.Reduce(s, m, 0, func(a, b int) int { return 1 / (a * b) })
	},
}

func TestAnErrorInAViewNamesItsFieldOrItsFunctionAndTheKey(t *testing.T) {
	type club struct {
		cells.Component
		Dues cells.AnyCell
	}
	blamed := func(g *cells.Graph, m shares) string {
		var failure *cells.PanicError
		require.ErrorAs(t, g.Update(func() error { m.Set("ann", 0); return nil }), &failure)
		return failure.Cell
	}
	for kind, name := range map[string]string{
		"MapValues": `%s\[ann\]`, "Filter": `%s\[ann\]`, "GroupBy": `part of %s\[ann\]`, "Components": `%s\[ann\]`, "Sorted": "%s", "Reduce": "%s",
	} {
		g := cellstest.New(t)
		m := collections.NewMap(g, map[string]int{"bob": 1})
		c, err := cells.Build(g, func(c *club) { c.Dues = dividers[kind](c, m) })
		require.NoError(t, err)
		assert.Regexp(t, "^"+fmt.Sprintf(name, "club.Dues")+"$", blamed(g, m))

		c.Dispose()
		dividers[kind](g, m)
		assert.Regexp(t, "^"+fmt.Sprintf(name, kind+` #\d+ \(errors_test.go:\d+\)`)+"$", blamed(g, m))
	}
}

func TestANamelessCollectionIsCalledByItsKind(t *testing.T) {
	g := cells.New()
	m := collections.NewMap[string, int](g, nil)
	for kind, c := range map[string]cells.AnyCell{
		"Map": m, "Set": collections.NewSet(g, 1), "List": collections.NewList(g, 1),
	} {
		assert.Regexp(t, "^"+kind+` #\d+$`, c.Name())
	}
	for kind, c := range map[string]cells.AnyCell{"Sum": collections.Sum(g, m), "Count": collections.Count(g, m)} {
		assert.Regexp(t, "^"+kind+` #\d+ \(errors_test.go:\d+\)$`, c.Name())
	}
}

func TestAKeyThatIsAPointerIsNamedByItsAddress(t *testing.T) {
	type login struct{ token string }
	g, key := cells.New(), &login{"hunter2"}
	set := collections.NewSet[*login](g)
	collections.Filter(g, set, func(*login, struct{}) bool { panic("boom") })
	assert.ErrorContains(t, g.Update(func() error { set.Add(key); return nil }), fmt.Sprintf("[%p]: boom", key))
}

func TestASourceThatIsNotYetAssignedIsNamed(t *testing.T) {
	g := cellstest.New(t)
	for kind, view := range dividers {
		assert.PanicsWithValue(t, "collections: the source of "+kind+" is nil; create that first", func() { view(g, nil) })
	}
	assert.PanicsWithValue(t, "collections: the source of Sum is nil; create that first", func() { collections.Sum[int, int](g, nil) })
}

func TestBadJSONIsPlacedByItsKeyOrIndex(t *testing.T) {
	g := cellstest.New(t)
	require.ErrorContains(t, json.Unmarshal([]byte(`{"a": 1, "b": "2", "c": 3}`), collections.NewMap[string, int](g, nil)), `key "b": json:`)
	require.ErrorContains(t, json.Unmarshal([]byte(`[1, "2"]`), collections.NewList[int](g)), "index 1: json:")
	require.ErrorContains(t, json.Unmarshal([]byte(`[1, "2"]`), collections.NewSet[int](g)), "index 1: json:")
}
