package undo_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/undo"
)

type form struct {
	cells.Component
	N     *cells.Value[int]
	Items *collections.Map[string, int]
}

func TestUndoAndRedoGoThroughEachState(t *testing.T) {
	g := cells.New()
	f, err := cells.Build(g, func(f *form) { f.N, f.Items = cells.NewValue(f, 0), collections.NewMap[string, int](f, nil) })
	require.NoError(t, err)
	h := undo.New(f)
	var states []string
	for _, edit := range []func(){func() { f.N.Set(1) }, func() { f.Items.Set("a", 1) }, func() { f.Items.Set("b", 1) }, func() { f.Items.Delete("a") }} {
		b, _ := json.Marshal(f)
		states = append(states, string(b))
		edit()
	}
	for i := range states {
		require.NoError(t, h.Undo())
		b, _ := json.Marshal(f)
		require.Equal(t, states[len(states)-1-i], string(b))
	}
	for range states {
		require.NoError(t, h.Redo())
	}
}
