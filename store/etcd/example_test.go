package etcd_test

import (
	"context"
	"log"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/cells/cells"
	"github.com/cells/cells/store"
	"github.com/cells/cells/store/etcd"
)

// This needs an etcd on this machine.
func Example() {
	type Counter struct {
		cells.Component `json:"-"`
		Runs            *cells.Value[int]
	}
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	ctx := context.Background()
	counter, err := cells.Build(cells.New(), func(c *Counter) { c.Runs = cells.NewValue(c, 0) })
	check(err)
	client, err := clientv3.New(clientv3.Config{
		Endpoints:            []string{"127.0.0.1:2379"},
		DialKeepAliveTime:    10 * time.Second,
		DialKeepAliveTimeout: 3 * time.Second,
	})
	check(err)
	backend, err := etcd.New(client, "counter")
	check(err)
	db, err := store.Open(ctx, backend, counter)
	check(err)

	check(db.Update(ctx, func() error { return counter.Runs.TrySet(counter.Runs.Get() + 1) }))
	check(db.Close())
	check(client.Close())
}
