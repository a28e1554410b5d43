package async_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

func ExampleWatch() {
	g := cells.New()
	defer g.Dispose()
	progress := cells.NewValue(g, 0)
	latest := async.Watch(context.Background(), g, progress)

	progress.Set(50)
	progress.Set(100)
	fmt.Println(<-latest)
	// Output: 100
}

func ExampleEvents() {
	g := cells.New()
	key := cells.NewReceiver(g, "", cells.Named("key"))
	keys := async.Events(context.Background(), g, key, 2)

	key.Set("a")
	key.Set("a")
	key.Set("b")
	for k, err := range keys {
		if err != nil {
			fmt.Println(err)
			break
		}
		fmt.Println(k)
	}
	// Output:
	// a
	// a
	// async: overflow: more than 2 events of key were waiting; receive faster, raise the bound, or use Watch
}

func ExampleWait() {
	g := cells.New()
	workers := cells.NewValue(g, 3)
	for range 3 {
		go workers.Modify(func(n int) int { return n - 1 })
	}
	err := async.Wait(context.Background(), g, func() bool { return workers.Get() == 0 })
	fmt.Println(workers, err)
	// Output: 0 <nil>
}

func ExampleFeed() {
	ctx, g := context.Background(), cells.New()
	defer g.Dispose()
	price, quotes := cells.NewValue(g, 0), make(chan int)
	async.Feed(ctx, g, price, quotes)

	quotes <- 99
	quotes <- 101
	err := async.Wait(ctx, g, func() bool { return price.Get() > 100 })
	fmt.Println(price, err)
	// Output: 101 <nil>
}

func ExampleSensor() {
	g := cells.New()
	hungUp := make(chan string)
	celsius := async.Sensor(g, 0, func(ctx context.Context, set func(int)) {
		fmt.Println("connected")
		set(21)
		<-ctx.Done()
		hungUp <- "disconnected"
	})

	// Wait is the only reader, so the sensor is connected for just that long.
	err := async.Wait(context.Background(), g, func() bool { return celsius.Get() > 0 })
	fmt.Println(celsius, err)
	fmt.Println(<-hungUp)
	// Output:
	// connected
	// 21 <nil>
	// disconnected
}

func ExampleLoad() {
	g := cells.New()
	defer g.Dispose()
	query := cells.NewValue(g, "go")
	answer := async.Load(g, query.Get, func(_ context.Context, q string) (string, error) {
		return strings.ToUpper(q), nil // the slow call
	})
	loaded := func() bool { return !answer.Get().Pending }
	_ = async.Wait(context.Background(), g, loaded)

	cells.NewAction(g, func() { fmt.Printf("%s: %+v\n", query, answer) })
	query.Set("cells")
	_ = async.Wait(context.Background(), g, loaded)
	// Output:
	// go: {Value:GO Err:<nil> Pending:false}
	// cells: {Value:GO Err:<nil> Pending:true}
	// cells: {Value:CELLS Err:<nil> Pending:false}
}

func ExampleDeadline() {
	g := cells.New()
	defer g.Dispose()
	expiry := cells.NewValue(g, time.Now().Add(time.Millisecond))
	expired := async.Deadline(g, expiry)

	_ = async.Wait(context.Background(), g, expired.Get)
	fmt.Println(expired)
	expiry.Set(time.Now().Add(time.Hour))
	fmt.Println(expired)
	// Output:
	// true
	// false
}

func ExampleDue() {
	g := cells.New()
	defer g.Dispose()
	leases := collections.NewMap(g, map[string]time.Time{
		"ann": time.Now().Add(time.Millisecond),
		"bob": time.Now().Add(time.Hour),
		"cy":  {}, // never
	})
	expired := async.Due(g, leases, func(_ string, end time.Time) time.Time { return end })

	_ = async.Wait(context.Background(), g, func() bool { return expired.Len() > 0 })
	fmt.Println(slices.Collect(expired.Keys()))
	leases.Set("ann", time.Now().Add(time.Hour))
	fmt.Println(expired.Len())
	// Output:
	// [ann]
	// 0
}

func ExampleTicker() {
	g := cells.New()
	defer g.Dispose()
	start, now := time.Now(), async.Ticker(g, time.Millisecond)
	warm := cells.NewRule(g, func() bool { return now.Get().Sub(start) > 3*time.Millisecond })

	_ = async.Wait(context.Background(), g, warm.Get)
	fmt.Println(warm)
	// Output: true
}

func ExampleDebounce() {
	g := cells.New()
	defer g.Dispose()
	typed := cells.NewValue(g, "")
	query := async.Debounce(g, typed, 100*time.Millisecond)

	typed.Set("g")
	typed.Set("go")
	_ = async.Wait(context.Background(), g, func() bool { return query.Get() != "" })
	fmt.Println(query)
	// Output: go
}

func ExampleThrottle() {
	g := cells.New()
	defer g.Dispose()
	percent := cells.NewValue(g, 0)
	shown := async.Throttle(g, percent, 100*time.Millisecond)
	cells.NewAction(g, func() { fmt.Println(shown) })

	percent.Set(10)
	percent.Set(50)
	percent.Set(100)
	_ = async.Wait(context.Background(), g, func() bool { return shown.Get() == 100 })
	// Output:
	// 0
	// 10
	// 100
}

func ExampleHeld() {
	g := cells.New()
	defer g.Dispose()
	load := cells.NewValue(g, 95)
	busy := cells.NewRule(g, func() bool { return load.Get() > 90 })
	alert := async.Held(g, busy, time.Millisecond)

	_ = async.Wait(context.Background(), g, alert.Get)
	fmt.Println(alert)
	load.Set(40)
	fmt.Println(alert)
	// Output:
	// true
	// false
}
