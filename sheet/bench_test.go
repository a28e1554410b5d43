package sheet_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
)

func heap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// fillColumn enters n formulas, one Set each, that each add one to the cell
// above, and reads the last. It returns the time and memory for one.
func fillColumn(tb testing.TB, n int, upward bool) (s *sheet.Sheet, nanoseconds, bytes float64) {
	tb.Helper()
	s = sheet.New(cells.New())
	before, start := heap(), time.Now()
	for i := range n {
		if upward {
			i = n - 1 - i
		}
		enter(tb, s, sheet.Addr(i+2, 1), fmt.Sprintf("=A%d+1", i+1))
	}
	require.Equal(tb, sheet.Number(float64(n)), s.At(n+1, 1))
	elapsed := time.Since(start)
	return s, float64(elapsed) / float64(n), (heap() - before) / float64(n)
}

func BenchmarkAMillionFormulas(b *testing.B) {
	for _, direction := range []string{"down", "up"} {
		b.Run(direction, func(b *testing.B) {
			for b.Loop() {
				_, small, _ := fillColumn(b, 100_000, direction == "up")
				_, large, bytes := fillColumn(b, 1_000_000, direction == "up")
				b.ReportMetric(large, "ns/cell")
				b.ReportMetric(large/small, "large/small")
				b.ReportMetric(bytes, "B/cell")
			}
		})
	}
}

// BenchmarkAnEdit changes a formula that ten others follow.
func BenchmarkAnEdit(b *testing.B) {
	editor := func(n int) func() time.Duration {
		s, _, _ := fillColumn(b, n, false)
		addr := sheet.Addr(n-9, 1)
		return func() time.Duration {
			start := time.Now()
			for i := range 1000 {
				enter(b, s, addr, fmt.Sprintf("=A%d+%d", n-10-i%2, i))
			}
			require.Equal(b, sheet.Number(float64(n-12+999+10)), s.At(n+1, 1))
			return time.Since(start)
		}
	}
	small, large := editor(1000), editor(1_000_000)
	var inSmall, inLarge time.Duration
	for b.Loop() {
		inSmall, inLarge = inSmall+small(), inLarge+large()
	}
	b.ReportMetric(float64(inLarge)/float64(b.N)/1000, "ns/op")
	b.ReportMetric(float64(inLarge)/float64(inSmall), "large/small")
}

func TestASimpleFormulaKeepsAtMost600Bytes(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector, which runs the short tests, pads small objects")
	}
	_, _, bytes := fillColumn(t, 100_000, true)
	assert.LessOrEqual(t, bytes, 600.0)
}
