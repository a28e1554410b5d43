package async_test

import (
	"context"
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

// The key of the second load is the result of the first.
func ExampleLoad_chained() {
	g := cells.New()
	defer g.Dispose()
	name := cells.NewValue(g, "ada")
	user := async.Load(g, name.Get, func(_ context.Context, name string) (int, error) {
		return len(name), nil // looks up the user's number
	})
	orders := async.Load(g, user.Get, func(ctx context.Context, id async.Result[int]) (string, error) {
		if id.Pending {
			<-ctx.Done() // stay pending until the key changes
			return "", ctx.Err()
		}
		if id.Err != nil {
			return "", id.Err
		}
		return fmt.Sprint("the orders of user ", id.Value), nil
	})

	for _, next := range []string{"ada", "grace"} {
		name.Set(next)
		_ = async.Wait(context.Background(), g, func() bool { return !orders.Get().Pending })
		fmt.Println(orders.Get().Value)
	}
	// Output:
	// the orders of user 3
	// the orders of user 5
}

func ExampleLoad_lazy() {
	g := cells.New()
	defer g.Dispose()
	page := cells.NewValue(g, 1)
	text := async.Load(g, page.Get, func(_ context.Context, page int) (string, error) {
		fmt.Println("fetching page", page)
		return "", nil
	}, cells.Lazy())

	page.Set(2)
	page.Set(3)
	_ = async.Wait(context.Background(), g, func() bool { return !text.Get().Pending })
	// Output: fetching page 3
}

func ExampleLoader_Set() {
	g := cells.New()
	defer g.Dispose()
	title := async.Load(g, func() int { return 7 }, func(ctx context.Context, _ int) (string, error) {
		<-ctx.Done() // a server that is slow to answer
		return "", ctx.Err()
	})

	title.Set("Typed by hand")
	fmt.Printf("%+v\n", title)
	// Output: {Value:Typed by hand Err:<nil> Pending:false}
}
