package main

import (
	"cmp"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

var cellsLibrary = library{"sum": cellsSum, "join": cellsJoin, "top": cellsTop}

func cellsSum(entries map[int]int) instance {
	g := cells.New()
	m := collections.NewMap(g, entries)
	even := collections.Filter(g, m, func(_, v int) bool { return v%2 == 0 })
	tripled := collections.MapValues(g, even, func(_, v int) int { return 3 * v })
	return cellsInstance(g, len(entries), m.Set, collections.Sum(g, tripled).Get)
}

func cellsJoin(entries map[int]int) instance {
	g, n := cells.New(), len(entries)
	firstOrders, firstCustomers := make(map[int]int, n), make(map[int]int, n/10)
	for key, v := range entries {
		if isCustomer(key) {
			firstCustomers[key] = v
		} else {
			firstOrders[key] = v
		}
	}
	orders, customers := collections.NewMap(g, firstOrders), collections.NewMap(g, firstCustomers)
	joined := collections.Join(g,
		collections.Index(g, orders, func(_, v int) []int { return []int{customerOf(v, n)} }),
		collections.Index(g, customers, func(key, _ int) []int { return []int{key} }),
		func(order, customer int) (int, bool) { return order ^ customer, true })
	return cellsInstance(g, n, func(key, v int) {
		if isCustomer(key) {
			customers.Set(key, v)
		} else {
			orders.Set(key, v)
		}
	}, collections.Sum(g, joined).Get)
}

func cellsTop(entries map[int]int) instance {
	g := cells.New()
	m := collections.NewMap(g, entries)
	sorted := collections.Sorted(g, m, func(a, b int) int { return cmp.Compare(b, a) })
	top := collections.Window(g, sorted, func() (from, to int) { return 0, 10 })
	return cellsInstance(g, len(entries), m.Set, func() (total int) {
		rank := 0
		for _, v := range top.All() {
			rank++
			total += rank * v
		}
		return total
	})
}

// cellsInstance has an action keep the result, so that no work is put off.
func cellsInstance(g *cells.Graph, n int, set func(key, value int), read func() int) instance {
	result := new(int)
	cells.NewAction(g, func() { *result = read() })
	return instance{result: result, transact: func(s *stream, edits int) {
		if edits == 1 {
			set(s.edit(n))
			return
		}
		check(g.Update(func() error {
			for range edits {
				set(s.edit(n))
			}
			return nil
		}))
	}}
}
