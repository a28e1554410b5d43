package engine

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/nodetest"
)

func TestNoNestedCallGainsTheRightToWrite(t *testing.T) {
	for p, row := range phases {
		assert.EqualValues(t, refuse, phases[row.viewed].write, "a View in phase %d", p)
		assert.Equal(t, row.write == refuse, phases[row.update].write == refuse, "an Update in phase %d", p)
		assert.False(t, row.batch && row.write == refuse, "a Batch in phase %d", p)
	}
}

func TestAnUpdateIsOneInstantThatCanBeUndoneInEveryPhase(t *testing.T) {
	for p, row := range phases {
		inner := phases[row.update]
		assert.False(t, inner.write == atOnce || inner.batch || inner.final, "phase %d", p)
	}
}

func TestANestedCallReadsAsItsCallerDoes(t *testing.T) {
	for p, row := range phases {
		assert.Equal(t, []uint8{row.read, row.read}, []uint8{phases[row.update].read, phases[row.viewed].read}, "phase %d", p)
	}
}

func TestEachKindOfCodeRunsInItsPhase(t *testing.T) {
	g := newGraph()
	var seen []phase
	note := func() { seen = append(seen, g.job.phase) }
	call := func() error { note(); return g.job.failure }
	begin := func(flags Flags, run func()) {
		r := new(Reader)
		r.Init(g.Root(), &nodetest.Number{Func: run}, flags)
		Start(r, nil, nil)
	}
	require.NoError(t, g.Update(call))
	require.NoError(t, g.WhatIf(call, note))
	require.NoError(t, g.Batch(func() error { note(); return g.Update(call) }))
	g.View(note)
	begin(0, note)
	begin(Action, func() { note(); g.View(note) })
	note()
	assert.Equal(t, []phase{updating, proposing, computing, batching, updating, viewing, computing, acting, reporting, idle}, seen)
}
