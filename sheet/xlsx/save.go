package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/internal/opened"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// Save writes book as a workbook, with the present value of every formula. The original reads the
// file that the book was opened from, from its start. Of that file only the cells, number formats,
// names, tables and options that differ in the book are changed, and the book's new sheets are added.
// Styles, charts, macros and all else stay as they are. With a nil original it writes a plain new workbook.
//
// A formula whose value is #CYCLE! or matches [sheet.ErrUnsupported] is saved with no value,
// and the file then asks Excel to recalculate. A Go function is saved as its value.
// What Excel cannot hold, such as a cell past XFD1048576, is an error that names the cell.
//
// Save reads the book in one state, and holds its graph meanwhile. It writes
// to w only once the whole file is ready, and after it has read the original.
func Save(w io.Writer, original io.Reader, book *sheet.Book) error {
	data, err := saved(original, book)
	if err == nil {
		_, err = w.Write(data)
	}
	if err != nil {
		return fmt.Errorf("xlsx: cannot save: %w", err)
	}
	return nil
}

// A saver brings a draft of the original up to date with a book.
type saver struct {
	draft    *file.Draft
	was, now *snapshot              // the original as Open gives it, and the book
	sheets   map[string]*file.Sheet // those of the draft, by sheetKey
	names    *translator            // it knows those of the book
}

func saved(original io.Reader, book *sheet.Book) (data []byte, err error) {
	if book == nil {
		return nil, errors.New("the book is nil")
	}
	s := &saver{draft: file.Blank(), sheets: make(map[string]*file.Sheet)}
	if original != nil {
		if s.draft, err = file.Edit(original); err != nil {
			return nil, fmt.Errorf("the original: %w", err)
		}
	}
	unedited, err := open(cells.New(), s.draft.Original)
	if err != nil {
		return nil, fmt.Errorf("the original: %w", err)
	}
	s.was = inputsOf(unedited)
	opened.View(book, func() {
		s.now = inputsOf(book)
		s.now.compute(book)
	})
	for _, step := range []func() error{s.saveSheets, s.saveOptions, s.saveNames, s.saveCells, s.saveTables} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s.draft.Bytes()
}

func (s *saver) saveSheets() error {
	for _, from := range s.draft.Original.Sheets {
		if s.now.sheet(from.Name) == nil {
			return fmt.Errorf("the original has the sheet %.40q and the book has none of that name, so it was not opened from this file", from.Name)
		}
		s.sheets[sheetKey(from.Name)] = from
	}
	for _, now := range s.now.sheets {
		if now.HasDefault {
			return fmt.Errorf("the sheet %.40q has a default for its empty cells, which Excel cannot hold", now.name)
		}
		if s.sheets[sheetKey(now.name)] != nil {
			continue
		}
		added, err := s.draft.AddSheet(now.name)
		if err != nil {
			return fmt.Errorf("the sheet %.40q: %w", now.name, err)
		}
		s.sheets[sheetKey(now.name)] = added
	}
	if len(s.sheets) == 0 {
		return errors.New("the book has no sheets")
	}
	return nil
}

func (s *saver) saveOptions() error {
	was, now := s.was.options, s.now.options
	if now.Dates1904 != was.Dates1904 {
		s.draft.SetDates1904(now.Dates1904)
	}
	if now.Iterations != was.Iterations || now.MaxChange != was.MaxChange {
		s.draft.SetIteration(now.Iterations, cmp.Or(now.MaxChange, 0.001))
	}
	return nil
}

// cellError says of which cell an error is.
func cellError(sheetName string, at opened.Place, err error) error {
	return fmt.Errorf("%s!%s: %w", formula.QuoteSheet(sheetName), sheet.Addr(max(at.Row, 1), max(at.Col, 1)), err)
}
