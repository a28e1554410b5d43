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
