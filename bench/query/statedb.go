package main

import (
	"github.com/cilium/statedb"
	"github.com/cilium/statedb/index"
)

func (order) TableHeader() []string { return nil }
func (order) TableRow() []string    { return nil }

func indexBy(name string, unique bool, of func(order) int) statedb.Index[order, int] {
	return statedb.Index[order, int]{
		Name:       name,
		Unique:     unique,
		FromKey:    index.Int,
		FromObject: func(o order) index.KeySet { return index.NewKeySet(index.Int(of(o))) },
	}
}

var (
	idIndex       = indexBy("id", true, func(o order) int { return o.id })
	customerIndex = indexBy("customer", false, func(o order) int { return o.customer })
	amountIndex   = indexBy("amount", false, func(o order) int { return o.cents })
)

// A statedbService uses the reads that make no channel to watch. Nothing is
// deleted, so the database's collector of deleted objects is not started.
type statedbService struct {
	db     *statedb.DB
	orders statedb.RWTable[order]
}

func newStatedbService(first []order) service {
	db := statedb.New()
	s := &statedbService{db, statedb.MustNewTable(db, "orders", idIndex, customerIndex, amountIndex)}
	s.insert(first...)
	return s
}

func (s *statedbService) insert(orders ...order) {
	txn := s.db.WriteTxn(s.orders)
	for _, o := range orders {
		_, _, err := s.orders.Insert(txn, o)
		check(err)
	}
	txn.Commit()
}

func (s *statedbService) set(o order) { s.insert(o) }

func (s *statedbService) byKey(id int) int {
	o, _, _ := s.orders.Get(s.db.ReadTxn(), idIndex.Query(id))
	return o.cents
}

func (s *statedbService) byGroup(customer int) (total int) {
	for o := range s.orders.List(s.db.ReadTxn(), customerIndex.Query(customer)) {
		total += o.cents
	}
	return total
}

func (s *statedbService) page(fromCents int) (total int) {
	rows := 0
	for o := range s.orders.LowerBound(s.db.ReadTxn(), amountIndex.Query(fromCents)) {
		total += o.cents
		rows++
		if rows == pageSize {
			break
		}
	}
	return total
}
