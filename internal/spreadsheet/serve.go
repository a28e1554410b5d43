// Package spreadsheet is the server and page of the browser example. Two commands use
// it: examples/spreadsheet serves a loan, and sheet/xlsx/cmd/spreadsheet a workbook.
package spreadsheet

import (
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/cells/cells"
)

// PortUsage describes the port of [Serve], for a flag named port.
const PortUsage = "the port to listen on, at 127.0.0.1; 0 picks a free one"

// Serve prints the address of the page, and serves it until that fails.
func Serve(port int, d Document) error {
	m, err := newModel(cells.New(), d)
	if err != nil {
		return err
	}
	handler := newHandler(m, d)
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return fmt.Errorf("%w; choose another with -port", err)
	}
	fmt.Printf("Open http://%s/\n", listener.Addr())
	server := &http.Server{Handler: handler, ReadTimeout: 10 * time.Second, MaxHeaderBytes: 64 << 10}
	return server.Serve(listener)
}
