package sheet

import (
	"fmt"
	"strconv"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/sheet/internal/formula"
)

// A Sheet is a grid of cells.
//
// An address is a column and a row, as "B2", in any letter case; see [Addr]. With a
// sheet's name before it, as "Other!B2", it is a place in another sheet of the book. A name
// from [Book.DefineName] is an address too.
//
// A cell is first computed when it is first read, and is kept up to date from then on.
type Sheet struct {
	isLeaf
	anchor
	book    *Book
	name    string
	empty   *cells.Value[formula.Value]
	tenure  *cells.Value[bool] // for those who found it by name: whether it is in the book
	inBook  bool               // the same, as the head knows it
	filled  index
	ranges  rangeWatchers
	vacated map[place]*cell           // cleared in a batch, which may yet fill them again
	defined map[string]content        // its names, by key
	tables  map[string]*formula.Table // those of them that are tables
	rank    int                       // among the sheets of its book
	formats formats
	audience

	spillers     spillers
	spills       summaries[*formula.Spill]
	stretches    summaries[*[]formula.Entry]
	tallies      summaries[formula.Tally]
	keyColumns   map[int]*keyColumn
	computedKeys summaries[*keyColumn]
	spilledKeys  summaries[*keyColumn]
}

// New returns the only sheet of a new [Book]. Its name is "Sheet1".
func New(s cells.Scope) *Sheet {
	// As part of a starting value it needs no write, so a rule may call New.
	sheets := make(map[string]*Sheet)
	sheet := newSheet(newBook(s, sheets), "Sheet1")
	sheets["SHEET1"], sheet.book.made[sheet.name], sheet.inBook = sheet, sheet, true
	return sheet
}

func newSheet(b *Book, name string) *Sheet {
	s := &Sheet{
		book: b, name: name, rank: len(b.made), defined: make(map[string]content),
		tallies: make(summaries[formula.Tally]), keyColumns: make(map[int]*keyColumn), computedKeys: make(summaries[*keyColumn]),
		spillers: newSpillers(), spilledKeys: make(summaries[*keyColumn]), spills: make(summaries[*formula.Spill]), stretches: make(summaries[*[]formula.Entry]),
		empty:  cells.NewValue(b.scope, formula.Value{}, cells.Named(name+"'s default")),
		tenure: cells.NewValue(b.scope, true, cells.Named("whether "+name+" is in its book")),
	}
	s.anchor = access.Handle(&b.edits.Cell, leaf{b, s}).(anchor)
	b.adopt(s.empty, s.tenure)
	return s
}

// Book returns the book that s is in.
func (s *Sheet) Book() *Book { return s.book }

// Name returns the name by which formulas know s.
func (s *Sheet) Name() string { return s.name }

// A SyntaxError reports input that starts as a formula and is none.
type SyntaxError struct {
	Cell     string // the address, or the name that was being defined
	Position int    // in characters, from 1
	Reason   string
}

// Error says where the input went wrong, and how.
func (e *SyntaxError) Error() string {
	return fmt.Sprintf("sheet: syntax: %s, at character %d: %s", e.Cell, e.Position, e.Reason)
}

// Set enters input as if it were typed: a number, TRUE or FALSE, a formula that
// starts with "=", or else text. A leading apostrophe forces text, and "" clears the cell.
// If the book has a locale, amounts, dates and times are read as they are written there.
// In a cell whose format is "@", all input is text.
//
// For a [*SyntaxError] or [ErrAddress], the cell stays as it was. Any other error
// is that of the transaction. In an Update or an action the edit is staged, and the
// last edit of a cell wins. In a Batch it can be read at once.
func (s *Sheet) Set(addr, input string) error {
	target, at, err := s.find(addr)
	if err != nil {
		return err
	}
	c, err := typed(at, input)
	if err != nil {
		s.book.read(func() {
			if target.keepsText(at) {
				c, err = asText(input), nil
			}
		})
	}
	if err != nil {
		return err
	}
	return s.book.stage(edit{sheet: target, spot: spot{at: at}, content: c, typed: true})
}

// typed returns the content for input. The place is for errors.
func typed(at place, input string) (content, error) {
	_, f, err := formula.Parse(input)
	if err != nil {
		return content{}, syntaxError(at.String(), err)
	}
	return content{input: input, formula: f}, nil
}

// SetValue is Set for a value that needs no parsing. The zero Value clears the cell.
func (s *Sheet) SetValue(addr string, v Value) error { return s.setContent(addr, constant(v.v)) }

// constant returns the content for v. That is what one would type, unless v is an error with a reason of its own.
func constant(v formula.Value) content {
	c := content{input: v.String()}
	if v.Kind == formula.Number {
		c.input = strconv.FormatFloat(v.Number, 'g', -1, 64)
	}
	switch parsed, f, err := formula.Parse(c.input); {
	case err == nil && f.IsZero() && parsed == v:
	case v.Kind == formula.Text:
		c.input = "'" + c.input
	default:
		c.formula = formula.OfFunc(func() formula.Value { return v })
	}
	return c
}

// SetFunc is Set for a Go function. That is a rule: it may read this sheet, other
// sheets and ordinary cells, and must not write. If it panics, the cell shows #VALUE!.
func (s *Sheet) SetFunc(addr string, fn func() Value) error {
	if fn == nil {
		return fmt.Errorf("sheet: cannot set %s: the function is nil", addr)
	}
	return s.setContent(addr, content{formula: formula.OfFunc(func() formula.Value { return fn().v })})
}

// SetDefault sets what an empty cell reads as. Blocks and ranges still pass over empty cells.
func (s *Sheet) SetDefault(v Value) error {
	return s.book.write(func() { s.empty.Modify(func(formula.Value) formula.Value { return v.v }) })
}

// Get returns the value at addr, and makes it a source of the running rule or
// action. For a bad address it returns #REF!.
func (s *Sheet) Get(addr string) Value {
	target, at, err := s.find(addr)
	if err != nil {
		return badRef(err)
	}
	return target.At(at.row(), at.col())
}

// At is Get by row and column, which count from 1.
func (s *Sheet) At(row, col int) (v Value) {
	if !inRange(row, col) {
		return badRef(fmt.Errorf("%w: %s", ErrAddress, Addr(row, col)))
	}
	s.book.read(func() { v = public(s.reader().Cell("", row, col)) })
	return v
}

// Input returns what was entered at addr, for a formula bar. It returns "" for
// an empty cell, a Go function or a bad address. The reader wakes when that cell is edited.
func (s *Sheet) Input(addr string) (input string) {
	if target, at, err := s.find(addr); err == nil {
		s.book.read(func() {
			target.watch(at.area())
			if c := target.filled.get(at); c != nil {
				input = s.book.retyped(c.content)
			}
		})
	}
	return input
}

func (s *Sheet) setContent(addr string, c content) error {
	target, at, err := s.find(addr)
	if err != nil {
		return err
	}
	return s.book.stage(edit{sheet: target, spot: spot{at: at}, content: c})
}

func (s *Sheet) find(addr string) (*Sheet, place, error) {
	target, a, err := s.resolve(addr)
	if err == nil && (a.Top != a.Bottom || a.Left != a.Right) {
		err = notOneCell(addr)
	}
	return target, placeOf(a.Top, a.Left), err
}

// named returns the sheet that a reference in s names.
func (s *Sheet) named(name string) (*Sheet, error) {
	if name == "" {
		return s, nil
	}
	if other := s.book.Sheet(name); other != nil {
		return other, nil
	}
	return nil, fmt.Errorf("%w: there is no sheet named %q", ErrAddress, name)
}

func badRef(err error) Value { return Value{formula.ErrorOf(formula.BadRef, err.Error())} }
