package main

import (
	"cmp"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

type tables struct {
	orders     collections.Snapshot[int, order]
	byCustomer collections.IndexSnapshot[int, int, order]
	byAmount   collections.SortedSnapshot[int, order]
}

type cellsService struct {
	orders *collections.Map[int, order]
	reads  *async.Published[tables]
}

func byID(first []order) map[int]order {
	orders := make(map[int]order, len(first))
	for _, o := range first {
		orders[o.id] = o
	}
	return orders
}

func newCellsService(first []order) service {
	g := cells.New()
	orders := collections.NewMap(g, byID(first))
	byCustomer := collections.Index(g, orders, func(_ int, o order) []int { return []int{o.customer} })
	byAmount := collections.Sorted(g, orders, func(a, b order) int { return cmp.Compare(a.cents, b.cents) })
	reads := async.Publish(g, func() tables { return tables{orders.Snapshot(), byCustomer.Snapshot(), byAmount.Snapshot()} })
	return &cellsService{orders, reads}
}

func (s *cellsService) set(o order) { s.orders.Set(o.id, o) }

func (s *cellsService) byKey(id int) int {
	o, _ := s.reads.Load().orders.Get(id)
	return o.cents
}

func (s *cellsService) byGroup(customer int) (total int) {
	for _, o := range s.reads.Load().byCustomer.Lookup(customer) {
		total += o.cents
	}
	return total
}

func (s *cellsService) page(fromCents int) (total int) {
	sorted, rows := s.reads.Load().byAmount, 0
	for _, o := range sorted.From(sorted.Search(func(o order) bool { return o.cents >= fromCents })) {
		total += o.cents
		rows++
		if rows == pageSize {
			break
		}
	}
	return total
}
