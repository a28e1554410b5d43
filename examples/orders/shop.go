package main

import (
	"cmp"
	"errors"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

type order struct {
	ID       int    `json:"id"`
	Customer string `json:"customer"`
	Cents    int    `json:"cents"`
}

// largestFirst leaves no ties, so that an amount and an ID mark a place in the order, even once that order has gone.
func largestFirst(a, b order) int {
	return cmp.Or(cmp.Compare(b.Cents, a.Cents), cmp.Compare(a.ID, b.ID))
}

func validate(_ int, o order) error {
	if o.Customer == "" || o.Cents <= 0 {
		return errors.New("an order needs a customer and an amount above zero")
	}
	return nil
}

// tables is what a request reads. All of it is of one state.
type tables struct {
	byCustomer collections.IndexSnapshot[string, int, order]
	byAmount   collections.SortedSnapshot[int, order]
	spent      collections.Snapshot[string, int]
}

type shop struct {
	cells.Component
	Orders *collections.Map[int, order]
	reads  *async.Published[tables]
}

func newShop(scope cells.Scope, orders map[int]order) (*shop, error) {
	return cells.Build(scope, func(s *shop) {
		s.Orders = collections.NewMap(s, orders)
		collections.Require(s, s.Orders, validate)
		byCustomer := collections.Index(s, s.Orders, func(_ int, o order) []string { return []string{o.Customer} })
		byAmount := collections.Sorted(s, s.Orders, largestFirst)
		spent := collections.SumBy(s, s.Orders, func(_ int, o order) (string, int) { return o.Customer, o.Cents })
		s.reads = async.Publish(s, func() tables { return tables{byCustomer.Snapshot(), byAmount.Snapshot(), spent.Snapshot()} })
	})
}
