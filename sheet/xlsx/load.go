package xlsx

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/internal/opened"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// A loader enters a workbook in a book. All its edits are of one transaction.
type loader struct {
	book *sheet.Book
	*translator
	hasRefusal bool
}

func load(book *sheet.Book, w *file.Workbook, t *translator) error {
	opened.Mark(book)
	l := &loader{book: book, translator: t}
	err := errors.Join(
		book.SetOptions(sheet.Options{Locale: "en-US", Dates1904: w.Dates1904, Iterations: w.Iterations, MaxChange: w.MaxChange}),
		l.names(book.DefineName, w.Names),
	)
	for _, from := range w.Sheets {
		if err == nil {
			err = l.sheet(from)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(l.missing)) {
		if err == nil {
			err = book.DefineName(name, "=#NAME?")
		}
	}
	return err
}

func (l *loader) sheet(from *file.Sheet) error {
	s, err := l.book.AddSheet(strings.TrimSpace(from.Name))
	if err != nil {
		return err
	}
	if err := l.names(s.DefineName, from.Names); err != nil {
		return err
	}
	if err := l.tables(from); err != nil {
		return err
	}
	filled := from.FilledByFormulas()
	for _, c := range from.Cells {
		if c.Formula == "" && c.Area.Size() == 1 && filled[[2]int{c.Row, c.Col}] { // some have an empty formula
			continue
		}
		if err := l.cell(s, from, c); err != nil {
			return err
		}
	}
	return setFormats(s, from.Formats)
}

func (l *loader) cell(s *sheet.Sheet, from *file.Sheet, c file.Cell) error {
	addr := sheet.Addr(c.Row, c.Col)
	switch {
	case c.IsConstant():
		return setConstant(s, addr, c.Value)
	case c.Formula == "":
		return refuse(s, c.Area, "the text of its formula is not in the file")
	case c.Row != c.Area.Top || c.Col != c.Area.Left:
		return errors.Join(
			refuse(s, c.Area, fmt.Sprintf("the formula for %v is not in its first cell", c.Area)),
			s.SetValue(addr, sheet.Unsupported(fmt.Sprintf("its formula is for %v", c.Area))),
		)
	}
	input, err := l.cellFormula(from, c)
	if err != nil {
		return refuse(s, c.Area, err.Error())
	}
	if c.Role == file.Dynamic && c.Area.Size() > 1 {
		err = opened.SetSpill(s, addr, input, sizeOf(c.Area))
	} else {
		err = s.Set(addr, input)
	}
	if syntax := (*sheet.SyntaxError)(nil); errors.As(err, &syntax) {
		return refuse(s, c.Area, fmt.Sprintf("the formula %.80q cannot be read: %s", c.Formula, syntax.Reason))
	}
	return err
}

func setConstant(s *sheet.Sheet, addr string, v file.Value) error {
	switch {
	case v.Rich:
		return s.SetValue(addr, sheet.Unsupported("pictures in cells, linked data types and other rich values are not supported"))
	case v.Kind == sheet.KindNumber:
		return s.SetValue(addr, sheet.Number(v.Number))
	case v.Kind == sheet.KindBool:
		return s.SetValue(addr, sheet.Bool(v.Number != 0))
	case v.Kind == sheet.KindText:
		return s.SetValue(addr, sheet.Text(v.Text))
	}
	if typed, _, _ := formula.Parse(v.Text); typed.Kind == formula.Error {
		return s.Set(addr, v.Text)
	}
	return s.SetValue(addr, sheet.Unsupported(fmt.Sprintf("the error value %.40q is not supported", v.Text)))
}

// A definer is the DefineName of a book or a sheet.
type definer func(name, input string) error

func (l *loader) names(define definer, names []file.Name) error {
	for _, n := range names {
		input, err := l.definition(n)
		switch {
		case !formula.IsName(n.Name): // so no formula that can be read has it
			continue
		case err != nil:
			err = l.refuseName(define, n.Name, fmt.Sprintf("the name %s: %v", n.Name, err))
		default:
			err = define(n.Name, input)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// refusal is a function that gives the error for a reason, as a name can stand only for a formula.
const refusal = "XLSX.UNSUPPORTED"

func (l *loader) refuseName(define definer, name, why string) error {
	if !formula.IsName(name) {
		return nil
	}
	if !l.hasRefusal {
		l.hasRefusal = true
		err := l.book.Define(refusal, func(args ...sheet.Value) sheet.Value {
			var why strings.Builder
			for _, arg := range args {
				why.WriteString(arg.String())
			}
			return sheet.Unsupported(why.String())
		})
		if err != nil {
			return err
		}
	}
	quoted := strings.ReplaceAll(fmt.Sprintf("%.500s", why), `"`, `""`)
	return define(name, "="+lacking+refusal+`("`+quoted+`")`)
}
