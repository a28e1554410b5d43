// Orders serves pages of orders from snapshots, so that no read waits for a write.
//
//	GET  /orders            the largest orders, and the address of the next page
//	GET  /customers/{name}  a customer's orders and their total; try customer-7
//	POST /orders            adds or replaces one: {"id": 1, "customer": "ann", "cents": 500}
package main

import (
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"

	"github.com/cells/cells"
)

// sample returns n orders, ten for each customer.
func sample(n int) map[int]order {
	orders := make(map[int]order, n)
	for id := range n {
		orders[id] = order{id, fmt.Sprint("customer-", id/10), 100 + id*7919%9000}
	}
	return orders
}

func main() {
	port := flag.Int("port", 0, "serve on this `port` of 127.0.0.1; 0 picks a free one")
	flag.Parse()
	s, err := newShop(cells.New(), sample(100_000))
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", *port))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s/orders\n", listener.Addr())
	log.Fatal(http.Serve(listener, s.handler()))
}
