package store_test

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/store"
)

// docs/migrations.md quotes this file.

type OrderV1 struct {
	Who   string
	Qty   int
	Ready bool
}

type ShopV1 struct {
	cells.Component `json:"-"`

	Price  *cells.Value[float64] // in pounds
	Orders *collections.Map[int, OrderV1]
}

type Order struct {
	Customer string
	Qty      int
	Post     string
}

type Shop struct {
	cells.Component `json:"-"`

	Pence      *cells.Value[int]
	Open, Done *collections.Map[int, Order]
}

func renameWho(s *store.Stored) error {
	return s.RenameMember("Orders", "Who", "Customer")
}

func priceInPence(s *store.Stored) error {
	if err := s.Rename("Price", "Pence"); err != nil {
		return err
	}
	return store.Convert(s, "Pence", func(pounds float64) (int, error) {
		return int(math.Round(100 * pounds)), nil
	})
}

func addPost(s *store.Stored) error {
	return s.AddMember("Orders", "Post", "second class")
}

func splitOrders(s *store.Stored) error {
	orders, err := store.ReadMap[int, map[string]any](s, "Orders")
	if err != nil {
		return err
	}
	var open, done []store.Entry[int, map[string]any]
	for _, o := range orders {
		if o.Value["Ready"] == true {
			done = append(done, o)
		} else {
			open = append(open, o)
		}
		delete(o.Value, "Ready")
	}
	s.Remove("Orders")
	return errors.Join(store.WriteMap(s, "Open", open), store.WriteMap(s, "Done", done))
}

func capQuantities(s *store.Stored) error {
	type order struct { // as it is in this version
		Customer, Post string
		Qty            int
	}
	return store.Convert(s, "Open", func(o order) (order, error) {
		o.Qty = min(o.Qty, 10)
		return o, nil
	})
}

// A store of version 1 is opened by version 6.
func ExampleMigration() {
	ctx, shared := context.Background(), newServer()
	old, _ := cells.Build(cells.New(), func(s *ShopV1) {
		s.Price, s.Orders = cells.NewValue(s, 2.5), collections.NewMap[int, OrderV1](s, nil)
		s.Orders.Set(7, OrderV1{"Ada", 99, false})
		s.Orders.Set(3, OrderV1{"Bob", 1, true})
		s.Orders.Set(5, OrderV1{"Cy", 2, false})
	})
	oldDB, err := store.Open(ctx, &link{server: shared}, old)
	if err != nil {
		panic(err)
	}

	shop, _ := cells.Build(cells.New(), func(s *Shop) {
		s.Pence = cells.NewValue(s, 0)
		s.Open, s.Done = collections.NewMap[int, Order](s, nil), collections.NewMap[int, Order](s, nil)
		cells.NewConstraint(s, func() error {
			for _, o := range s.Open.All() {
				if o.Qty > 10 {
					return errors.New("too many")
				}
			}
			return nil
		})
	})
	backend := &link{server: shared}
	db, err := store.OpenWith(ctx, backend, shop, store.Options{
		Migrations: []store.Migration{renameWho, priceInPence, addPost, splitOrders, capQuantities},
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(shop.Pence.Get(), shop.Open, shop.Done)
	fmt.Println(oldDB.Update(ctx, func() error { return old.Price.TrySet(3) }))
	fmt.Println(db.Close(), oldDB.Close())
	// Output:
	// 250 map[7:{Ada 10 second class} 5:{Cy 2 second class}] map[3:{Bob 1 second class}]
	// store: unknown format: the store of ShopV1 has been migrated to version 6, and this program has version 1; run a later one
	// <nil> <nil>
}

// dollarsToCents is for another shop, whose orders have an amount.
func dollarsToCents(s *store.Stored) error {
	return store.Convert(s, "Orders", func(o map[string]any) (map[string]any, error) {
		dollars, _ := o["Dollars"].(float64)
		o["Cents"] = math.Round(100 * dollars)
		delete(o, "Dollars")
		return o, nil
	})
}
