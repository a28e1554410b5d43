package async_test

import (
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

func ExamplePublish() {
	g := cells.New()
	host, port := cells.NewValue(g, "localhost"), cells.NewValue(g, 80)
	address := async.Publish(g, func() string { return fmt.Sprint(host.Get(), ":", port.Get()) })

	fmt.Println(address.Load()) // from any goroutine, without waiting
	port.Set(8080)
	fmt.Println(address.Load())
	// Output:
	// localhost:80
	// localhost:8080
}
