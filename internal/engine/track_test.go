package engine

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// run follows a run of r that makes the reads, as Cell.Get would report them.
func (t *tracker) run(r *Reader, reads ...*Cell) {
	t.mode = tracking
	t.begin(r)
	for _, c := range reads {
		if t.cursor != nil && t.cursor.source == c {
			t.cursor = t.cursor.next
		} else {
			t.add(c)
		}
	}
	if t.readDifferently() {
		t.end(r)
	}
}

func TestTheTrackerNotesNewSourcesAndLeavesTheEdgesAlone(t *testing.T) {
	root := newGraph().Root()
	x, y, z := newNumber(root).cell, newNumber(root).cell, newNumber(root).cell
	r := newReader(root, 0, x, y)
	for name, c := range map[string]struct{ reads, noted []*Cell }{
		"the same":      {[]*Cell{x, y}, nil},
		"some twice":    {[]*Cell{x, x, y, x, y}, nil},
		"itself":        {[]*Cell{x, &r.Cell, y}, nil},
		"fewer":         {[]*Cell{x}, []*Cell{x}},
		"more":          {[]*Cell{x, y, z, z}, []*Cell{x, y, z}},
		"another order": {[]*Cell{y, x}, []*Cell{y, x}},
	} {
		var track tracker
		track.run(r, c.reads...)
		assert.True(t, slices.Equal(c.noted, track.sources), name)
		assert.Len(t, track.rewirings, min(len(c.noted), 1), name)
		assert.Equal(t, []*Cell{x, y}, sourcesOf(r), name)
	}
}

func TestTheTrackerRewiresAnActionAtOnce(t *testing.T) {
	root := newGraph().Root()
	x, y := newNumber(root).cell, newNumber(root).cell
	action := newReader(root, Action, x)
	var track tracker
	track.run(action, y)
	assert.Equal(t, []*Cell{y}, sourcesOf(action))
	assert.Empty(t, track.rewirings)
}

func TestTheTrackerKeepsItsPlaceRoundUntrackedAndNestedReads(t *testing.T) {
	root := newGraph().Root()
	x, y := newNumber(root).cell, newNumber(root).cell
	outer, inner := newReader(root, 0), newReader(root, 0)
	var track tracker
	track.mode = tracking
	track.begin(outer)
	track.untracked(func() { track.add(y) })
	require.False(t, track.hasRead())
	track.add(x)
	r, was := track.suspend()
	track.run(inner, y)
	track.resume(r, was)
	track.end(outer)
	assert.Equal(t, []*Cell{y, x}, track.sources)
	assert.Equal(t, []rewiring{{inner, 0, 1}, {outer, 1, 2}}, track.rewirings)
}

func TestTheTrackerStaysSmallForALongLoopOverFewCells(t *testing.T) {
	root := newGraph().Root()
	var track tracker
	track.run(newReader(root, 0), slices.Repeat([]*Cell{newNumber(root).cell, newNumber(root).cell}, 10_000)...)
	assert.Len(t, track.sources, 2)
	assert.Less(t, cap(track.reads), 1000)
}
