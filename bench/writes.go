package main

import (
	"fmt"
	"time"

	"github.com/cells/cells"
)

// A writeCost is the time of one way of writing over that of plain Sets, on
// graphs of the same shape.
type writeCost struct {
	id, title, target string
	writes            int // in one turn
	ours, plain       way
	floor             build // gives the right results
}

// A way makes a graph, and returns a loop that takes the turns after from, up to
// and including to. Each has a loop of its own, so no adapter sits in what is timed.
//
// Turn k writes k, k+1 and so on. So it never ends where the turn before it did,
// even on a switch, and every action has something new to see. The price is that
// an even number of writes to a switch starts with one that changes nothing.
type way func(writes int) (turns func(from, to int), seen []int)

var writeCosts = []writeCost{
	{"tryset", "TrySet, over Set", "1.3", 1, trySet, set, floorSingle},
	{"modify", "Modify, over Set", "1.6", 1, modify, set, floorSingle},
	{"update", "An Update of one Set, over Set", "1.6", 1, update, set, floorSingle},
	{"batch1", "A Batch of one Set, over Set", "1.5", 1, batched(single), set, floorSingle},
	{"batch3", "A Batch of 3 Sets, over 3 Sets", "1.5", 3, batched(single), sets(single), floorSingle},
	{"batch10", "A Batch of 10 Sets, over 10 Sets", "1.5", 10, batched(single), sets(single), floorSingle},
	{"batch1k", "A Batch of 1,000 Sets, over 1,000 Sets", "1.5", 1000, batched(single), sets(single), floorSingle},
	{"batch100k", "A Batch of 100,000 Sets, over 100,000 Sets", "1.5", 100_000, batched(single), sets(single), floorSingle},
	{"batchchain", "A Batch of 1,000 Sets, over 1,000 Sets, on the chain", "1.5", 1000, batched(chain), sets(chain), floorChain},
	{"batchswitch", "A Batch of 1,000 Sets, over 1,000 Sets, on the rules that switch source", "1.5", 1000, batchedFlips, flips, floorSwitch},
	{"batchlazy", "A Batch of 1,000 Sets, over 1,000 Sets, on the lazy chain", "1.5", 1000, batched(chain, cells.Lazy()), sets(chain, cells.Lazy()), floorChain},
}

// start builds the graph of w. run takes its next n turns, and agrees compares
// what its actions last saw with the floor.
func (c writeCost) start(w way) (run func(n int), agrees func() error) {
	turns, seen := w(c.writes)
	write, want := c.floor()
	taken := 0
	run = func(n int) {
		turns(taken, taken+n)
		taken += n
	}
	return run, func() error {
		write(taken + c.writes - 1)
		for i := range want {
			if seen[i] != want[i] {
				return fmt.Errorf("%s: after turn %d, action %d saw %d, and should have seen %d", c.id, taken, i, seen[i], want[i])
			}
		}
		return nil
	}
}

// measure checks some single turns first, and the result of each timing after it.
func (c writeCost) measure() string {
	checked := func(w way) timed {
		run, agrees := c.start(w)
		for range 3 {
			run(1)
			check(agrees())
		}
		return func(n int) time.Duration {
			elapsed := clock(run)(n)
			check(agrees())
			return elapsed
		}
	}
	return ratio(checked(c.ours), checked(c.plain))
}

func set(int) (func(int, int), []int) {
	g, x := start()
	return func(from, to int) {
		for k := from + 1; k <= to; k++ {
			x.Set(k)
		}
	}, single(g, x)
}

func trySet(int) (func(int, int), []int) {
	g, x := start()
	return func(from, to int) {
		for k := from + 1; k <= to; k++ {
			if err := x.TrySet(k); err != nil {
				check(err)
			}
		}
	}, single(g, x)
}

func modify(int) (func(int, int), []int) {
	g, x := start()
	return func(from, to int) {
		for range to - from {
			x.Modify(func(v int) int { return v + 1 })
		}
	}, single(g, x)
}

func update(int) (func(int, int), []int) {
	g, x := start()
	return func(from, to int) {
		for k := from + 1; k <= to; k++ {
			if err := g.Update(func() error {
				x.Set(k)
				return nil
			}); err != nil {
				check(err)
			}
		}
	}, single(g, x)
}

// sets and batched are not inlined, as the compiler inlines nothing into the
// copies that it would make of their loops.
//
//go:noinline
func sets(s shape, opts ...cells.Option) way {
	return func(writes int) (func(int, int), []int) {
		g, x := start()
		return func(from, to int) {
			for k := from + 1; k <= to; k++ {
				for i := range writes {
					x.Set(k + i)
				}
			}
		}, s(g, x, opts...)
	}
}

//go:noinline
func batched(s shape, opts ...cells.Option) way {
	return func(writes int) (func(int, int), []int) {
		g, x := start()
		return func(from, to int) {
			for k := from + 1; k <= to; k++ {
				if err := g.Batch(func() error {
					for i := range writes {
						x.Set(k + i)
					}
					return nil
				}); err != nil {
					check(err)
				}
			}
		}, s(g, x, opts...)
	}
}

func flips(writes int) (func(int, int), []int) {
	flag, seen := switching(cells.New())
	return func(from, to int) {
		for k := from + 1; k <= to; k++ {
			for i := range writes {
				flag.Set((k+i)%2 == 1)
			}
		}
	}, seen
}

func batchedFlips(writes int) (func(int, int), []int) {
	g := cells.New()
	flag, seen := switching(g)
	return func(from, to int) {
		for k := from + 1; k <= to; k++ {
			if err := g.Batch(func() error {
				for i := range writes {
					flag.Set((k+i)%2 == 1)
				}
				return nil
			}); err != nil {
				check(err)
			}
		}
	}, seen
}
