package kernel_test

import (
	"fmt"

	"github.com/cells/cells/docs/internal/kernel"
)

func Example() {
	g := kernel.New()
	people := kernel.NewValue(g, 4)
	share, _ := kernel.NewRule(g, func() int { return 100 / people.Get() })
	_ = kernel.NewAction(g, func() { fmt.Println(people.Get(), "pay", share.Get()) })

	_ = people.Set(5)
	fmt.Println(people.Set(0)) // rolled back, so the action does not run
	fmt.Println(people.Get(), "still pay", share.Get())
	// Output:
	// 4 pay 25
	// 5 pay 20
	// failed: runtime error: integer divide by zero
	// 5 still pay 20
}
