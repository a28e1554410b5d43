package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestWorkloadsAgreeWithTheFloorAndDoNotAllocate(t *testing.T) {
	for _, w := range workloads {
		run := inProcess(w.cells)
		require.NoError(t, verify([]string{"floor", "cells"}, []runner{inProcess(w.floor), run}), w.id)
		run(1000) // until each list has been at its longest
		assert.Zero(t, testing.AllocsPerRun(1, func() { run(100) }), w.id)
	}
}

func TestWaysOfWritingAgreeWithTheFloorAndDoNotAllocate(t *testing.T) {
	for _, c := range writeCosts {
		for name, w := range map[string]way{c.id: c.ours, c.id + "/plain": c.plain} {
			t.Run(name, func(t *testing.T) {
				run, agrees := c.start(w)
				for range max(1000/c.writes, 2) { // until each list has been at its longest
					run(1)
					require.NoError(t, agrees())
				}
				assert.Zero(t, testing.AllocsPerRun(1, func() { run(max(100/c.writes, 1)) }))
				require.NoError(t, agrees())
			})
		}
	}
}

func TestALostWriteIsRefused(t *testing.T) {
	for _, c := range writeCosts {
		run, agrees := c.start(func(writes int) (func(int, int), []int) {
			turns, seen := c.plain(writes)
			return func(from, to int) { turns(from, min(to, 1)) }, seen
		})
		run(2)
		require.ErrorContains(t, agrees(), "after turn 2", c.id)
	}
}

func TestAWrongAnswerIsRefused(t *testing.T) {
	require.ErrorContains(t, verify([]string{"a", "b"}, []runner{inProcess(floorChain), inProcess(cellsSingle)}), "after write 1")
}

func TestAValueARuleAndAnActionKeepAtMost400Bytes(t *testing.T) {
	assert.LessOrEqual(t, bytesKept(), 400.0)
}

func BenchmarkCreate(b *testing.B) {
	for b.Loop() {
		createTriples(cells.New(), size)
	}
}

// BenchmarkCells is for profiles: go test -bench Cells/chain -cpuprofile cpu.prof
func BenchmarkCells(b *testing.B) {
	for _, w := range workloads {
		b.Run(w.id, func(b *testing.B) {
			run := inProcess(w.cells)
			b.ReportAllocs()
			b.ResetTimer()
			run(b.N)
		})
	}
}

// BenchmarkWrites is for profiles: go test -bench 'Writes/^batch1k$/ours' -cpuprofile cpu.prof
// One operation is a turn, so a whole Batch.
func BenchmarkWrites(b *testing.B) {
	for _, c := range writeCosts {
		bench := func(w way) func(*testing.B) {
			return func(b *testing.B) { //nolint:thelper // it is the benchmark itself
				run, agrees := c.start(w)
				run(1)
				b.ReportAllocs()
				b.ResetTimer()
				run(b.N)
				b.StopTimer()
				require.NoError(b, agrees())
			}
		}
		b.Run(c.id, func(b *testing.B) {
			b.Run("ours", bench(c.ours))
			b.Run("plain", bench(c.plain))
		})
	}
}
