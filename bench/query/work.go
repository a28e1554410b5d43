package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

const (
	perCustomer = 10 // orders, on average
	pageSize    = 50
	maxCents    = 1 << 28
)

type order struct{ id, customer, cents int }

// A stream gives the first n orders, and then the edits. Every contestant gets the same.
type stream struct {
	*rand.Rand
	n int
}

func newStream(n int) (first []order, edits stream) {
	edits = stream{rand.New(rand.NewPCG(1, 1)), n}
	for id := range n {
		o := edits.next()
		o.id = id
		first = append(first, o)
	}
	return first, edits
}

// next gives an order a new customer and a new amount, so that it moves in both indexes.
func (s stream) next() order { return order{s.IntN(s.n), s.IntN(s.n / perCustomer), s.IntN(maxCents)} }

// replay returns the orders as that many edits leave them.
func replay(n, edits int) []order {
	orders, s := newStream(n)
	for range edits {
		o := s.next()
		orders[o.id] = o
	}
	return orders
}

// A service is a table of orders. Each read takes the latest state, and returns the total of what it found.
type service interface {
	set(order) // as one transaction
	byKey(id int) int
	byGroup(customer int) int
	page(fromCents int) int
}

// A query is one kind of read, of a random argument below limit.
type query struct {
	title string
	read  func(service, int) int
	limit func(n int) int
}

var queries = []query{
	{"By key", service.byKey, func(n int) int { return n }},
	{"By group", service.byGroup, func(n int) int { return n / perCustomer }},
	{"A page of 50", service.page, func(int) int { return maxCents }},
}

// scan is the service that the others are held to. It has no index.
type scan []order

func (s scan) set(o order)      { s[o.id] = o }
func (s scan) byKey(id int) int { return s[id].cents }

func (s scan) byGroup(customer int) (total int) {
	for _, o := range s {
		if o.customer == customer {
			total += o.cents
		}
	}
	return total
}

func (s scan) page(fromCents int) (total int) {
	var amounts []int
	for _, o := range s {
		if o.cents >= fromCents {
			amounts = append(amounts, o.cents)
		}
	}
	slices.Sort(amounts)
	for _, cents := range amounts[:min(pageSize, len(amounts))] {
		total += cents
	}
	return total
}

// verify puts some queries of each kind to a service that has had that many edits.
func verify(s service, n, edits int) error {
	plain, random := scan(replay(n, edits)), rand.New(rand.NewPCG(2, 2))
	for _, q := range queries {
		for range 5 {
			arg := random.IntN(q.limit(n))
			got, want := q.read(s, arg), q.read(plain, arg)
			if got != want {
				return fmt.Errorf("%T, %s, for %d: got %d and not %d", s, q.title, arg, got, want)
			}
		}
	}
	return nil
}
