package async_test

import (
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

// BenchmarkPublishUnderSlowWriter times single reads of a Published and of an
// atomic.Pointer by turns, while a writer keeps a 20 ms rule running.
// The times include one reading of the clock.
func BenchmarkPublishUnderSlowWriter(b *testing.B) {
	g := cells.New()
	n := cells.NewValue(g, 1)
	slow := cells.NewRule(g, func() int {
		for start := time.Now(); time.Since(start) < 20*time.Millisecond; {
			_ = n.Peek()
		}
		return n.Get()
	})
	published := async.Publish(g, slow.Get)
	var pointer atomic.Pointer[int]
	cells.Observe(g, slow, func(c cells.Change[int]) { pointer.Store(&c.New) })

	var stop atomic.Bool
	var writer sync.WaitGroup
	defer writer.Wait()
	defer stop.Store(true)
	writer.Go(func() {
		for i := 2; !stop.Load(); i++ {
			n.Set(i)
		}
	})

	reads := [2]func() int{published.Load, func() int { return *pointer.Load() }}
	var times [2][]time.Duration
	epoch := time.Now()
	for round := 0; b.Loop(); round++ {
		for turn := range 2 {
			i := (round + turn) % 2
			start := time.Since(epoch)
			got := reads[i]()
			took := time.Since(epoch) - start
			if times[i] = append(times[i], took); got < 1 {
				b.Fatalf("read %d", got)
			}
		}
	}
	p99 := func(times []time.Duration) float64 {
		slices.Sort(times)
		return float64(times[len(times)*99/100])
	}
	load, plain := p99(times[0]), p99(times[1])
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(load, "Load-p99-ns")
	b.ReportMetric(plain, "atomic-p99-ns")
	b.ReportMetric(load/max(plain, 1), "ratio")
	b.ReportMetric(float64(published.Load()-1), "writes")
}
