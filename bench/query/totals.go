package main

import (
	"errors"
	"maps"
	"runtime"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

// A ledger keeps the orders, and the total of each customer who has any.
type ledger interface {
	transact(edits stream, size int)
	totals() map[int]int
}

type cellsLedger struct {
	g      *cells.Graph
	orders *collections.Map[int, order]
	sums   *collections.View[int, int]
}

func newCellsLedger(first []order) ledger {
	g := cells.New()
	orders := collections.NewMap(g, byID(first))
	return &cellsLedger{g, orders, collections.SumBy(g, orders, func(_ int, o order) (int, int) { return o.customer, o.cents })}
}

func (l *cellsLedger) transact(edits stream, size int) {
	check(l.g.Update(func() error {
		for range size {
			o := edits.next()
			l.orders.Set(o.id, o)
		}
		return nil
	}))
}

func (l *cellsLedger) totals() map[int]int { return maps.Collect(l.sums.All()) }

// A plainLedger is kept by hand, with no lock and no rollback.
type plainLedger struct {
	orders map[int]order
	sums   map[int]struct{ cents, orders int }
}

func newPlainLedger(first []order) ledger {
	l := &plainLedger{byID(first), map[int]struct{ cents, orders int }{}}
	for _, o := range first {
		l.count(o, 1)
	}
	return l
}

func (l *plainLedger) count(o order, sign int) {
	sum := l.sums[o.customer]
	sum.cents += sign * o.cents
	sum.orders += sign
	if sum.orders == 0 {
		delete(l.sums, o.customer)
		return
	}
	l.sums[o.customer] = sum
}

func (l *plainLedger) transact(edits stream, size int) {
	for range size {
		o := edits.next()
		old, had := l.orders[o.id]
		if had {
			l.count(old, -1)
		}
		l.orders[o.id] = o
		l.count(o, 1)
	}
}

func (l *plainLedger) totals() map[int]int {
	totals := make(map[int]int)
	for customer, sum := range l.sums {
		totals[customer] = sum.cents
	}
	return totals
}

// A cost is what it takes to keep a ledger.
type cost struct {
	alone, inBulk float64 // nanoseconds for an edit: as a transaction, and as one of 1,000 in one
	bytes         float64 // kept for each order
}

// keep builds a ledger, edits it 2n times, and then verifies it.
func keep(build func([]order) ledger, n int) (c cost, err error) {
	first, edits := newStream(n)
	before := liveBytes()
	l := build(first)
	timed := func(size int) float64 {
		start := time.Now()
		for range n / size {
			l.transact(edits, size)
		}
		return float64(time.Since(start)) / float64(n)
	}
	runtime.GC()
	c.alone = timed(1)
	c.inBulk = timed(1000)
	c.bytes = (liveBytes() - before) / float64(n)
	runtime.KeepAlive(first)

	want := make(map[int]int)
	for _, o := range replay(n, 2*n) {
		want[o.customer] += o.cents
	}
	if !maps.Equal(want, l.totals()) {
		return c, errors.New("the totals differ from a recomputation")
	}
	return c, nil
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
