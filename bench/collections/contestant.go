package main

import (
	"fmt"
	"slices"
	"time"
)

// A contestant is a library at one work and size. Each of its answers is held to a plain recomputation.
type contestant struct {
	name   string
	answer func(request) (measured int64, result int)
	work   work
	n      int

	values []int // what its entries should now be
	next   stream
}

// ask returns what a request measured, or an error if the result is wrong.
func (c *contestant) ask(r request) (measured int64, err error) {
	measured, got := c.answer(r)
	edits := r.count * r.size
	if r.verb != "edit" {
		c.values, c.next = firstValues(c.n)
		edits = r.size
	}
	for range edits {
		key, value := c.next.edit(c.n)
		c.values[key] = value
	}
	if want := c.work.recompute(c.values); got != want {
		return 0, fmt.Errorf("%s of %d entries: after %v, %s has %d and not %d", c.work.id, c.n, r, c.name, got, want)
	}
	return measured, nil
}

// verify builds the work, and checks it through transactions of several sizes.
func (c *contestant) verify() error {
	_, err := c.ask(request{"build", 1, 0})
	for i := 0; i < 20 && err == nil; i++ {
		_, err = c.ask(request{"edit", 1, max(1, (i-15)*50)})
	}
	return err
}

// each returns what a request measured, for each of its count.
func (c *contestant) each(r request) float64 {
	measured, err := c.ask(r)
	check(err)
	return float64(measured) / float64(r.count)
}

// A trial is a request that is timed again and again.
type trial struct {
	request
	times []float64
	spent time.Duration
}

// patience is how long a trial may take before it has no more turns.
const patience = 3 * time.Second

// run times a contestant once more. A go that is too short only warms it up, and makes the next longer.
func (t *trial) run(c *contestant, least time.Duration) {
	for ; t.spent < patience; t.count *= 2 {
		ns := c.each(t.request)
		if took := time.Duration(ns * float64(t.count)); took >= least {
			t.times, t.spent = append(t.times, ns), t.spent+took
			return
		}
	}
}

func (t *trial) median() float64 { return slices.Sorted(slices.Values(t.times))[len(t.times)/2] }
