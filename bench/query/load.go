package main

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	readers    = 4
	timedOneIn = 64 // reading the clock costs as much as a look-up, so most reads go without
)

// A result is what one spell of load measured.
type result struct {
	reads, writes float64 // in a second
	p99           float64 // of a read, in nanoseconds
}

// load builds a service, has the readers and a writer go flat out for a time, and then verifies it.
func load(build func([]order) service, q query, n int, spell time.Duration) (result, error) {
	first, edits := newStream(n)
	s := build(first)
	runtime.GC()

	var (
		stop   atomic.Bool
		all    sync.WaitGroup
		times  [readers][]time.Duration
		writes int
	)
	start := time.Now()
	for i := range times {
		all.Go(func() { times[i] = read(s, q, n, uint64(i), &stop) })
	}
	all.Go(func() {
		count := 0
		for ; count == 0 || !stop.Load(); count++ {
			s.set(edits.next())
		}
		writes = count
	})
	time.Sleep(spell)
	stop.Store(true)
	all.Wait()
	seconds := time.Since(start).Seconds()

	sample := slices.Concat(times[:]...)
	slices.Sort(sample)
	return result{
		reads:  float64(len(sample)*timedOneIn) / seconds,
		writes: float64(writes) / seconds,
		p99:    float64(sample[len(sample)*99/100]),
	}, verify(s, n, writes)
}

// read makes queries until it is stopped, and returns the times of a sample of them.
func read(s service, q query, n int, seed uint64, stop *atomic.Bool) (times []time.Duration) {
	random, limit := rand.New(rand.NewPCG(seed, 3)), q.limit(n)
	for len(times) == 0 || !stop.Load() {
		for range timedOneIn - 1 {
			q.read(s, random.IntN(limit))
		}
		arg, start := random.IntN(limit), time.Now()
		q.read(s, arg)
		times = append(times, time.Since(start))
	}
	return times
}
