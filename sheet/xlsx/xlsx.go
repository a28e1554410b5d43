// Package xlsx opens an Excel workbook as a [sheet.Book], and saves a book as one.
//
// Every formula is computed, and the values that the file stores for formulas are never
// used. What cannot be computed as Excel would, such as a link to another file, is an
// error value that names the cause and matches [sheet.ErrUnsupported].
package xlsx

import (
	"errors"
	"fmt"
	"io"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// Open reads an .xlsx or .xlsm file to its end, and returns a new book in s with the
// file's worksheets, number formats, defined names, date system and settings for iteration. The
// book's locale is en-US, and it has no clock until [sheet.Book.SetClock] gives it one.
//
// The book is filled in one transaction, once the file has been read. On failure Open returns
// nil and leaves nothing behind, unless the error matches [cells.ErrAfterCommit].
//
// It refuses a file of more than 64 MiB, or 256 MiB when unzipped, and a workbook with more than
// 2,000,000 cells, 128 MiB of formulas and text, 2,000 sheets or 20,000 defined names.
func Open(s cells.Scope, r io.Reader) (*sheet.Book, error) {
	w, err := file.Read(r)
	if err != nil {
		return nil, fmt.Errorf("xlsx: %w", err)
	}
	book, err := open(s, w)
	if err != nil && !errors.Is(err, cells.ErrAfterCommit) {
		return nil, fmt.Errorf("xlsx: %w", err)
	}
	return book, err
}

func open(s cells.Scope, w *file.Workbook) (book *sheet.Book, err error) {
	err = s.Graph().Update(func() error {
		book = sheet.NewBook(s)
		return load(book, w, newTranslator(w))
	})
	return book, err
}
