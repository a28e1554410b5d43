// Spreadsheet serves a live sheet to the browsers of this machine.
//
// The server is in internal/spreadsheet. It shows edits as transactions and undo
// (model.go), and a listener that keeps the browsers in step without ever waiting for one (stream.go).
//
//	go run ./examples/spreadsheet
//
// Reading a workbook needs another library, so the command that serves one is in that module:
//
//	go -C sheet/xlsx run ./cmd/spreadsheet /path/to/book.xlsx
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"github.com/cells/cells/internal/spreadsheet"
)

func main() {
	port := flag.Int("port", 8080, spreadsheet.PortUsage)
	flag.Parse()
	if flag.NArg() > 0 {
		path, _ := filepath.Abs(flag.Arg(0))
		fmt.Fprintf(os.Stderr, "spreadsheet: to serve a workbook, run this example from the module that reads them:\n\n"+
			"\tgo -C sheet/xlsx run ./cmd/spreadsheet %q\n", path)
		os.Exit(2)
	}
	err := spreadsheet.Serve(*port, spreadsheet.Document{Name: "loan.json", Open: openLoan, Save: saveJSON})
	if err != nil {
		fmt.Fprintln(os.Stderr, "spreadsheet:", err)
		os.Exit(1)
	}
}
