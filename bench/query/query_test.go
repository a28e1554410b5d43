package main

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestServicesAgreeWithAScanAfterLoad(t *testing.T) {
	for _, build := range []func([]order) service{newCellsService, newStatedbService} {
		for _, q := range queries {
			_, err := load(build, q, 1000, 0)
			require.NoError(t, err)
		}
	}
}

func TestAServiceThatMissesEditsIsCaught(t *testing.T) {
	first, _ := newStream(1000)
	require.Error(t, verify(newCellsService(first), 1000, 1000))
}

func TestLedgersAgreeWithARecomputation(t *testing.T) {
	for _, build := range []func([]order) ledger{newCellsLedger, newPlainLedger} {
		_, err := keep(build, 1000)
		require.NoError(t, err)
	}
}

// BenchmarkCells has each operation of this library alone, to be profiled.
func BenchmarkCells(b *testing.B) {
	first, edits := newStream(entries)
	s, l := newCellsService(first), newCellsLedger(first)
	run := func(name string, fn func()) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				fn()
			}
		})
	}
	run("Write", func() { s.set(edits.next()) })
	for _, q := range queries {
		run(q.title, func() { q.read(s, edits.IntN(q.limit(entries))) })
	}
	run("SumBy", func() { l.transact(edits, 1) })
}
