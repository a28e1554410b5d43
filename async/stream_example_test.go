package async_test

import (
	"context"
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

func ExampleStream() {
	g := cells.New()
	stock := collections.NewMap(g, map[string]int{"jam": 3})

	for changes := range async.Stream(context.Background(), g, stock) {
		fmt.Println(changes)
		if changes[0].Kind != collections.Added {
			break
		}
		// These come while the loop is busy, so they are merged.
		stock.Set("jam", 2)
		stock.Set("tea", 5)
		stock.Set("jam", 1)
		stock.Delete("tea")
	}
	// Output:
	// [{added jam 0 3}]
	// [{changed jam 3 1}]
}
