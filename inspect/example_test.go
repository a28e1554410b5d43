package inspect_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"

	"github.com/cells/cells"
	"github.com/cells/cells/inspect"
)

type Order struct {
	cells.Component `json:"-"`
	Count           *cells.Value[int]
	Total           *cells.Rule[int]
}

func newOrder(s cells.Scope) *Order {
	o, err := cells.Build(s, func(o *Order) {
		o.Count = cells.NewValue(o, 3)
		o.Total = cells.NewRule(o, func() int { return 20 * o.Count.Get() })
	})
	check(err)
	return o
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func ExampleRecorder_Why() {
	g := cells.New()
	order, recorder := newOrder(g), inspect.Record(g)
	order.Count.Set(4)
	fmt.Println(recorder.Why(order.Total))
	// Output:
	// Order.Count (example_test.go:37) set: 3 -> 4
	// Order.Total (example_test.go:22) ran: 60 -> 80
}

func ExampleRecorder_Transactions() {
	g := cells.New()
	order, recorder := newOrder(g), inspect.Record(g, inspect.Keep(2))
	for count := range 5 {
		order.Count.Set(count)
	}
	for _, t := range recorder.Transactions() {
		fmt.Println(t.Number, t.Writes, t.Rules[0].Cell, t.Rules[0].Runs)
	}
	// Output:
	// 4 [Order.Count] Order.Total 1
	// 5 [Order.Count] Order.Total 1
}

func ExampleMermaid() {
	check(inspect.Mermaid(os.Stdout, newOrder(cells.New())))
	// Output:
	// flowchart LR
	// 	subgraph g0 ["Order"]
	// 		n0["Order.Count<br>3"]
	// 		n1("Order.Total<br>60")
	// 	end
	// 	n0 --> n1
}

func ExampleDOT() {
	g := cells.New()
	check(inspect.DOT(os.Stdout, g, inspect.Around(newOrder(g).Total, 1)))
	// Output:
	// digraph cells {
	// 	rankdir=LR
	// 	graph [fontname=Helvetica color=gray]
	// 	node [fontname=Helvetica]
	// 	subgraph cluster_0 {
	// 		label="Order"
	// 		n0 [label="Order.Count\n3" shape=box]
	// 		n1 [label="Order.Total\n60" shape=box style=rounded]
	// 	}
	// 	n0 -> n1
	// }
}

func ExampleHandler() {
	mux := http.NewServeMux()
	mux.Handle("/debug/cells", inspect.Handler(cells.New()))

	page := httptest.NewRecorder()
	mux.ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/debug/cells", nil))
	fmt.Println(page.Code, page.Header().Get("Content-Type"))
	// Output: 200 text/html; charset=utf-8
}
