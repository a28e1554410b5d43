// Spreadsheet serves a live sheet to the browsers of this machine.
//
// It shows edits as transactions (server.go), undo (model.go), and a listener that
// keeps each open tab in step without ever waiting for one (stream.go).
//
//	go run ./examples/spreadsheet
package main

import (
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/cells/cells"
)

func main() {
	port := flag.Int("port", 8080, "the port to listen on, at 127.0.0.1; 0 picks a free one")
	flag.Parse()
	if err := serve(*port); err != nil {
		fmt.Fprintln(os.Stderr, "spreadsheet:", err)
		os.Exit(1)
	}
}

func serve(port int) error {
	m, err := newModel(cells.New())
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return fmt.Errorf("%w; choose another with -port", err)
	}
	fmt.Printf("Open http://%s/\n", listener.Addr())
	server := &http.Server{Handler: newHandler(m), ReadTimeout: 10 * time.Second, MaxHeaderBytes: 64 << 10}
	return server.Serve(listener)
}
