package async_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

func ExampleReconcile() {
	g := cells.New()
	defer g.Dispose()
	hosts := collections.NewMap(g, map[string]string{"www": "10.0.0.1"})

	calls := 0
	status := async.Reconcile(g, hosts, func(_ context.Context, c collections.Change[string, string]) error {
		if calls++; calls == 1 {
			return errors.New("the name server is busy")
		}
		fmt.Println(c.Kind, c.Key)
		return nil
	}, async.Workers(1), async.Backoff(time.Millisecond, time.Second))

	pending := collections.Filter(g, status, func(_ string, s async.Status) bool { return s.Pending })
	ready := func() bool { return pending.Len() == 0 }

	fmt.Println(async.Wait(context.Background(), g, ready), status)
	hosts.Delete("www")
	fmt.Println(async.Wait(context.Background(), g, ready), status)
	// Output:
	// added www
	// <nil> map[www:{false <nil>}]
	// deleted www
	// <nil> map[]
}

func ExamplePermanent() {
	g := cells.New()
	defer g.Dispose()
	mails := collections.NewSet(g, "nobody")

	status := async.Reconcile(g, mails, func(context.Context, collections.Change[string, struct{}]) error {
		return async.Permanent(errors.New("no such address"))
	})

	failed := collections.Filter(g, status, func(_ string, s async.Status) bool { return s.Err != nil })
	fmt.Println(async.Wait(context.Background(), g, func() bool { return failed.Len() > 0 }), failed)
	// Output: <nil> map[nobody:{true no such address}]
}

func ExampleRunning() {
	g := cells.New()
	defer g.Dispose()
	mails := collections.NewSet(g, "ann", "bob")
	open, running := cells.NewValue(g, true), cells.NewValue(g, 0)

	begun, finish := make(chan struct{}), make(chan struct{})
	async.Reconcile(g, mails, func(_ context.Context, c collections.Change[string, struct{}]) error {
		close(begun)
		<-finish
		fmt.Println("sent to", c.Key)
		return nil
	}, async.Workers(1), async.While(open), async.Running(running))

	<-begun
	open.Set(false) // the call for ann goes on, and that for bob does not start
	close(finish)
	fmt.Println(async.Wait(context.Background(), g, func() bool { return running.Get() == 0 }))
	// Output:
	// sent to ann
	// <nil>
}

func ExamplePrune() {
	g := cells.New()
	defer g.Dispose()
	hosts := collections.NewSet[string](g)
	loaded := cells.NewValue(g, false)

	removed := make(chan string, 1)
	list := func(context.Context) ([]string, error) { return []string{"www", "old"}, nil }
	async.Reconcile(g, hosts, func(_ context.Context, c collections.Change[string, struct{}]) error {
		if c.Kind == collections.Deleted {
			removed <- c.Key
		}
		return nil
	}, async.While(loaded), async.Prune(list), async.Resync(time.Hour))

	hosts.Add("www")
	loaded.Set(true)
	fmt.Println("removed", <-removed)
	// Output: removed old
}
