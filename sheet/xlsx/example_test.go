package xlsx_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"

	"github.com/xuri/excelize/v2"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx"
)

func ExampleOpen() {
	// A workbook, such as os.Open would give.
	f := excelize.NewFile()
	err := errors.Join(
		f.SetSheetRow("Sheet1", "A1", &[]any{20, 3}),
		f.SetDefinedName(&excelize.DefinedName{Name: "Price", RefersTo: "Sheet1!$A$1"}),
		f.SetCellFormula("Sheet1", "C1", "Price*B1"),
	)
	file, writeErr := f.WriteToBuffer()
	if err := errors.Join(err, writeErr); err != nil {
		log.Fatal(err)
	}

	g := cells.New()
	book, err := xlsx.Open(g, file)
	if err != nil {
		log.Fatal(err)
	}
	s := book.Sheet("Sheet1")
	cells.NewAction(g, func() { fmt.Println("total:", s.Get("C1")) })
	if err := s.Set("Price", "$1,200"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// total: 60
	// total: 3600
}

func ExampleSave() {
	// With no original, Save makes a new workbook.
	s := sheet.New(cells.New())
	var template bytes.Buffer
	err := errors.Join(s.Set("A1", "20"), s.Set("B1", "=A1*3"), xlsx.Save(&template, nil, s.Book()))
	if err != nil {
		log.Fatal(err)
	}

	// Open a file, change an input, and hand it back. The original is read twice.
	book, err := xlsx.Open(cells.New(), bytes.NewReader(template.Bytes()))
	if err != nil {
		log.Fatal(err)
	}
	var reply bytes.Buffer
	err = errors.Join(book.Sheet("Sheet1").Set("A1", "25"), xlsx.Save(&reply, bytes.NewReader(template.Bytes()), book))
	if err != nil {
		log.Fatal(err)
	}

	// Another program finds the new result.
	f, err := excelize.OpenReader(&reply)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.GetCellValue("Sheet1", "B1"))
	// Output: 75 <nil>
}
