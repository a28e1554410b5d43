package track

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/nodetest"
)

// run follows a run of r that makes the reads, as engine.Get would report them.
func (t *Tracker) run(r *node.Reader, reads ...*node.Cell) {
	t.Start()
	t.Begin(r)
	for _, c := range reads {
		if !t.Expects(c) {
			t.Add(c)
		}
	}
	if t.ReadDifferently() {
		t.End(r)
	}
}

func TestTheTrackerNotesNewSourcesAndLeavesTheEdgesAlone(t *testing.T) {
	root := nodetest.NewRoot()
	x, y, z := nodetest.NewNumber(root).Cell, nodetest.NewNumber(root).Cell, nodetest.NewNumber(root).Cell
	r := nodetest.NewReader(root, 0, x, y)
	for name, c := range map[string]struct{ reads, noted []*node.Cell }{
		"the same":      {[]*node.Cell{x, y}, nil},
		"some twice":    {[]*node.Cell{x, x, y, x, y}, nil},
		"itself":        {[]*node.Cell{x, &r.Cell, y}, nil},
		"fewer":         {[]*node.Cell{x}, []*node.Cell{x}},
		"more":          {[]*node.Cell{x, y, z, z}, []*node.Cell{x, y, z}},
		"another order": {[]*node.Cell{y, x}, []*node.Cell{y, x}},
	} {
		var track Tracker
		track.run(r, c.reads...)
		assert.True(t, slices.Equal(c.noted, track.sources), name)
		assert.Len(t, track.rewirings, min(len(c.noted), 1), name)
		assert.Equal(t, []*node.Cell{x, y}, nodetest.Sources(r), name)
	}
}

func TestTheTrackerRewiresAnActionAtOnce(t *testing.T) {
	root := nodetest.NewRoot()
	x, y := nodetest.NewNumber(root).Cell, nodetest.NewNumber(root).Cell
	action := nodetest.NewReader(root, node.Action, x)
	var track Tracker
	track.run(action, y)
	assert.Equal(t, []*node.Cell{y}, nodetest.Sources(action))
	assert.Empty(t, track.rewirings)
}

func TestTheTrackerKeepsItsPlaceRoundUntrackedAndNestedReads(t *testing.T) {
	root := nodetest.NewRoot()
	x, y := nodetest.NewNumber(root).Cell, nodetest.NewNumber(root).Cell
	outer, inner := nodetest.NewReader(root, 0), nodetest.NewReader(root, 0)
	var track Tracker
	track.Start()
	track.Begin(outer)
	track.Untracked(func() { track.Add(y) })
	require.False(t, track.HasRead())
	track.Add(x)
	r, was := track.Suspend()
	track.run(inner, y)
	track.Resume(r, was)
	track.End(outer)
	assert.Equal(t, []*node.Cell{y, x}, track.sources)
	assert.Equal(t, []Rewiring{{inner, 0, 1}, {outer, 1, 2}}, track.rewirings)
}

func TestTheTrackerStaysSmallForALongLoopOverFewCells(t *testing.T) {
	root := nodetest.NewRoot()
	var track Tracker
	track.run(nodetest.NewReader(root, 0), slices.Repeat([]*node.Cell{nodetest.NewNumber(root).Cell, nodetest.NewNumber(root).Cell}, 10_000)...)
	assert.Len(t, track.sources, 2)
	assert.Less(t, cap(track.reads), 1000)
}
