package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/spreadsheet"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// readDocument reads a workbook. It keeps the bytes, from which each download is made.
func readDocument(path string) (spreadsheet.Document, error) {
	f, err := os.Open(path)
	if err != nil {
		return spreadsheet.Document{}, err
	}
	defer func() { _ = f.Close() }() // it was only read
	var kept bytes.Buffer
	workbook, err := file.Read(io.TeeReader(f, &kept))
	if err != nil {
		return spreadsheet.Document{}, fmt.Errorf("%s: %w", path, err)
	}
	original := func() io.Reader { return bytes.NewReader(kept.Bytes()) }
	d := spreadsheet.Document{
		Name: filepath.Base(path),
		Open: func(s cells.Scope) (*sheet.Book, error) { return xlsx.Open(s, original()) },
		Save: func(w io.Writer, book *sheet.Book) error { return xlsx.Save(w, original(), book) },
	}
	for _, s := range workbook.Sheets {
		d.Layouts = append(d.Layouts, layoutOf(s))
	}
	return d, nil
}

func layoutOf(s *file.Sheet) spreadsheet.Layout {
	layout := spreadsheet.Layout{Hidden: s.TabHidden, Width: s.DefaultWidth}
	for _, c := range s.Columns {
		if c.Hidden {
			c.Width = 0
		}
		layout.Columns = append(layout.Columns, spreadsheet.Columns{First: c.First, Last: c.Last, Width: c.Width})
	}
	return layout
}
