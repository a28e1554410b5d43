package main

import "slices"

// A work is something to keep up to date over a map from the keys 0 to n-1.
type work struct {
	id, title string
	recompute func(values []int) int // gives the result from nothing
}

var works = []work{
	{"sum", "Filter, map and sum", plainSum},
	{"join", "Join", plainJoin},
	{"top", "Top ten", plainTop},
}

func plainSum(values []int) (sum int) {
	for _, v := range values {
		if v%2 == 0 {
			sum += 3 * v
		}
	}
	return sum
}

// In the join, one entry in ten is a customer. The others are orders, whose values say whose they are.
func isCustomer(key int) bool     { return key%10 == 0 }
func customerOf(order, n int) int { return order % (n / 10) * 10 }

func plainJoin(values []int) (total int) {
	for key, v := range values {
		if !isCustomer(key) {
			total += v ^ values[customerOf(v, len(values))]
		}
	}
	return total
}

// plainTop weighs each of the ten greatest values by its rank, from 1.
func plainTop(values []int) (total int) {
	top := make([]int, 10) // rising
	for _, v := range values {
		if v > top[0] {
			top[0] = v
			slices.Sort(top)
		}
	}
	for i, v := range top {
		total += (10 - i) * v
	}
	return total
}

// valueLimit keeps values small integers in JavaScript, and totals exact.
const valueLimit = 1 << 28

// A stream gives the first values, and then a key and a value for each edit.
// It is Lehmer's generator, which is exact in JavaScript too.
type stream int64

func (s *stream) below(limit int) int {
	*s = *s * 48271 % (1<<31 - 1)
	return int(*s) % limit
}

func (s *stream) edit(n int) (key, value int) { return s.below(n), s.below(valueLimit) }

// firstValues returns the values by key, and the stream of the edits that follow.
func firstValues(n int) ([]int, stream) {
	values, s := make([]int, n), stream(1)
	for key := range values {
		values[key] = s.below(valueLimit)
	}
	return values, s
}
