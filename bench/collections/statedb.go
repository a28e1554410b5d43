package main

import (
	"github.com/cilium/statedb"
	"github.com/cilium/statedb/index"
)

// statedb has tables and indexes, but no views. The quickest way to a total is for the
// writer to adjust it, from the old object that Insert returns, so that is done here.
// Nothing is deleted, so the database's collector of deleted objects is not started.
var statedbLibrary = library{"sum": statedbSum, "join": statedbJoin, "top": statedbTop}

type object struct{ key, value int }

func (object) TableHeader() []string { return nil }
func (object) TableRow() []string    { return nil }

func indexBy(name string, unique bool, of func(object) int) statedb.Index[object, int] {
	toKey := func(i int) index.Key { return index.Uint32(uint32(i)) }
	return statedb.Index[object, int]{
		Name:       name,
		Unique:     unique,
		FromKey:    toKey,
		FromObject: func(o object) index.KeySet { return index.NewKeySet(toKey(of(o))) },
	}
}

var byKey = indexBy("key", true, func(o object) int { return o.key })

func insert(txn statedb.WriteTxn, table statedb.RWTable[object], o object) (old object, had bool) {
	old, had, err := table.Insert(txn, o)
	check(err)
	return old, had
}

func statedbSum(entries map[int]int) instance {
	db, sum := statedb.New(), new(int)
	table := statedb.MustNewTable(db, "entries", byKey)
	share := func(o object) int { return 3 * o.value * (1 - o.value%2) }
	return statedbInstance(db, entries, sum, func(txn statedb.WriteTxn, o object) {
		old, _ := insert(txn, table, o)
		*sum += share(o) - share(old)
	}, func(statedb.ReadTxn) {}, table)
}

func statedbJoin(entries map[int]int) instance {
	db, total, n := statedb.New(), new(int), len(entries)
	byCustomer := indexBy("customer", false, func(o object) int { return customerOf(o.value, n) })
	orders, customers := statedb.MustNewTable(db, "orders", byKey, byCustomer), statedb.MustNewTable(db, "customers", byKey)
	share := func(txn statedb.ReadTxn, order object) int {
		if customer, _, ok := customers.Get(txn, byKey.Query(customerOf(order.value, n))); ok {
			return order.value ^ customer.value
		}
		return 0
	}
	return statedbInstance(db, entries, total, func(txn statedb.WriteTxn, o object) {
		if !isCustomer(o.key) {
			if old, had := insert(txn, orders, o); had {
				*total -= share(txn, old)
			}
			*total += share(txn, o)
			return
		}
		old, had := insert(txn, customers, o)
		for order := range orders.List(txn, byCustomer.Query(o.key)) {
			if *total += order.value ^ o.value; had {
				*total -= order.value ^ old.value
			}
		}
	}, func(statedb.ReadTxn) {}, orders, customers)
}

func statedbTop(entries map[int]int) instance {
	db, total := statedb.New(), new(int)
	falling := indexBy("falling", false, func(o object) int { return valueLimit - o.value })
	table := statedb.MustNewTable(db, "entries", byKey, falling)
	least, stale := 0, true // the top ten are read again only if an edit reaches them
	return statedbInstance(db, entries, total, func(txn statedb.WriteTxn, o object) {
		old, _ := insert(txn, table, o)
		stale = stale || max(old.value, o.value) >= least
	}, func(txn statedb.ReadTxn) {
		if !stale {
			return
		}
		rank := 0
		*total, stale = 0, false
		for o := range table.LowerBound(txn, falling.Query(0)) {
			rank++
			if *total, least = *total+rank*o.value, o.value; rank == 10 {
				break
			}
		}
	}, table)
}

func statedbInstance(
	db *statedb.DB, entries map[int]int, result *int,
	set func(statedb.WriteTxn, object), committed func(statedb.ReadTxn), tables ...statedb.TableMeta,
) instance {
	n, txn := len(entries), db.WriteTxn(tables...)
	for key := range n {
		set(txn, object{key, entries[key]})
	}
	committed(txn.Commit())
	return instance{result: result, transact: func(s *stream, edits int) {
		txn := db.WriteTxn(tables...)
		for range edits {
			key, value := s.edit(n)
			set(txn, object{key, value})
		}
		committed(txn.Commit())
	}}
}
