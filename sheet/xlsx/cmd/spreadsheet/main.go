// Spreadsheet is the browser example for a workbook: it serves one, live, to the
// browsers of this machine. The file never changes: the page downloads a copy with the edits.
//
//	go run ./cmd/spreadsheet book.xlsx
package main

import (
	"flag"
	"fmt"
	"os"

	"github.com/cells/cells/internal/spreadsheet"
	"github.com/cells/cells/sheet/xlsx/internal/terminal"
)

func main() {
	port := flag.Int("port", 8080, spreadsheet.PortUsage)
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: spreadsheet [-port n] book.xlsx")
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	err := serve(*port, flag.Arg(0))
	if err != nil {
		fmt.Fprintln(os.Stderr, "spreadsheet:", terminal.Escape(err.Error()))
		os.Exit(1)
	}
}

func serve(port int, path string) error {
	d, err := readDocument(path)
	if err != nil {
		return err
	}
	return spreadsheet.Serve(port, d)
}
