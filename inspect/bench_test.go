package inspect_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/inspect"
)

// BenchmarkRecording writes through two chains of 1,000 rules in turn, of which one is recorded.
func BenchmarkRecording(b *testing.B) {
	writer := func(g *cells.Graph) func(int) time.Duration {
		x := cells.NewValue(g, 0)
		var end cells.Cell[int] = x
		for range 1000 {
			before := end
			end = cells.NewRule(g, func() int { return before.Get() + 1 })
		}
		return func(n int) time.Duration {
			start := time.Now()
			x.Set(n)
			took := time.Since(start)
			require.Equal(b, n+1000, end.Get())
			return took
		}
	}
	recorded := cells.New()
	inspect.Record(recorded)
	writeOn, writeOff := writer(recorded), writer(cells.New())
	var on, off time.Duration
	for n := 1; b.Loop(); n++ {
		on, off = on+writeOn(n), off+writeOff(n)
	}
	b.ReportMetric(float64(on-off)/float64(b.N)/1000, "ns/run")
	b.ReportMetric(float64(on)/float64(off), "on/off")
}

// BenchmarkNotingAPlace has the cheapest constructors that note where they were called, with nobody looking.
func BenchmarkNotingAPlace(b *testing.B) {
	g := cells.New()
	m, on := collections.NewMap[int, int](g, nil), cells.NewValue(g, false)
	for name, create := range map[string]func(cells.Scope){
		"Count":  func(s cells.Scope) { collections.Count(s, m) },
		"Filter": func(s cells.Scope) { collections.Filter(s, m, func(int, int) bool { return true }) },
		"Held":   func(s cells.Scope) { async.Held(s, on, time.Hour) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				s := cells.NewComponent(g)
				create(s)
				s.Dispose()
			}
		})
	}
}
