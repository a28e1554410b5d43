package formula

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The last row, and the last column, which is ZZZZZZ.
const (
	MaxRow = math.MaxInt32
	MaxCol = 321_272_406
)

// The size of a sheet in Excel.
const excelRows, excelCols = 1 << 20, 1 << 14

// An Area is a rectangle of cells, edges included. Rows and columns count from 1.
type Area struct {
	Sheet                    string // "" for the formula's own
	Top, Left, Bottom, Right int
}

func (a Area) isCell() bool { return a.Top == a.Bottom && a.Left == a.Right }

// through returns the smallest area that holds a and b.
func (a Area) through(b Area) Area {
	return Area{a.Sheet, min(a.Top, b.Top), min(a.Left, b.Left), max(a.Bottom, b.Bottom), max(a.Right, b.Right)}
}

// Addr returns an address such as "B2".
func Addr(row, col int) string {
	addr := make([]byte, 0, 16)
	for ; col > 0; col = (col - 1) / 26 {
		addr = append(addr, byte('A'+(col-1)%26))
	}
	slices.Reverse(addr)
	return string(strconv.AppendInt(addr, int64(row), 10))
}

// ParseArea reads a text that is one reference, such as "b2", "A:A" or "Other!$A$1:C3".
func ParseArea(text string) (Area, error) {
	s := scanner{input: text}
	s.skipSpace()
	sheet := s.sheetPrefix()
	first, last, ok := s.ends()
	if s.skipSpace(); !ok || s.rest() != "" {
		s.fail(s.at, "expected a cell or a range")
		return Area{}, s.failure()
	}
	return spanOf(sheet, first, last), s.failure()
}

func spanOf(sheet string, first, last corner) Area {
	a := first.area().through(last.area())
	a.Sheet = sheet
	return a
}

// ends reads a range, or a cell, which is then both. If there is none it reads nothing.
func (s *scanner) ends() (first, last corner, ok bool) {
	start := s.at
	first = s.corner()
	if s.isCalled(first) {
		first = corner{}
	}
	afterFirst := s.at
	if first.row+first.col > 0 && s.take(":") {
		s.skipSpace()
		last = s.corner()
		isAlike := (last.row > 0) == (first.row > 0) && (last.col > 0) == (first.col > 0)
		if isAlike && (!s.isCalled(last) || s.bracketsReference()) {
			return first, last, true
		}
	}
	if s.at = afterFirst; !first.isCell() && s.err == nil {
		s.at = start
	}
	return first, first, first.isCell()
}

// sheetPrefix reads Name! or 'Any name'!, if that comes next.
func (s *scanner) sheetPrefix() (name string) {
	start := s.at
	if strings.HasPrefix(s.rest(), "'") {
		name = s.quoted("'")
	} else {
		name = s.word()
	}
	if name == "" || !s.take("!") {
		s.at = start
		return ""
	}
	s.skipSpace()
	return name
}

// A corner is one end of a range: $B$2, B or 2. What it lacks is 0.
type corner struct {
	row, col           int
	fixedRow, fixedCol bool // it has a $
	from, to           int  // where it is in the input
}

func (c corner) isCell() bool { return c.row > 0 && c.col > 0 }

// mayBeName reports whether Excel, whose sheets are smaller, would take c for a defined name.
func (c corner) mayBeName() bool {
	return c.isCell() && !c.fixedRow && !c.fixedCol && (c.row > excelRows || c.col > excelCols)
}

// area returns all that c covers.
func (c corner) area() Area {
	return Area{"", max(c.row, 1), max(c.col, 1), cmp.Or(c.row, MaxRow), cmp.Or(c.col, MaxCol)}
}

// moved shifts the parts that have no $. As in Excel, what goes off one edge comes back at the other.
func (c corner) moved(rows, cols int) corner {
	if c.row > 0 && c.row <= excelRows && !c.fixedRow {
		c.row = ((c.row-1+rows)%excelRows+excelRows)%excelRows + 1
	}
	if c.col > 0 && c.col <= excelCols && !c.fixedCol {
		c.col = ((c.col-1+cols)%excelCols+excelCols)%excelCols + 1
	}
	return c
}

func (c corner) String() string {
	dollar := map[bool]string{true: "$"}
	text := dollar[c.fixedCol] + strings.TrimSuffix(Addr(0, c.col), "0")
	if c.row > 0 {
		text += dollar[c.fixedRow] + strconv.Itoa(c.row)
	}
	return text
}

// corner returns the zero corner if none comes next.
func (s *scanner) corner() (c corner) {
	c.from = s.at
	letters, fixedCol := s.anchored(isLetter)
	digits, fixedRow := s.anchored(isDigit)
	c.to, c.fixedCol, c.fixedRow = s.at, fixedCol, fixedRow
	if s.word() != "" || strings.HasPrefix(s.rest(), "(") || s.peek("!") || len(letters) > len("ZZZZZZ") {
		return corner{}
	}
	for _, letter := range strings.ToUpper(letters) {
		c.col = c.col*26 + int(letter-'A') + 1
	}
	if digits != "" {
		row, err := strconv.ParseInt(digits, 10, 32)
		if err != nil || row == 0 {
			return corner{}
		}
		c.row = int(row)
	}
	return c
}

// isCalled reports whether the corner that has just been read is rather the name of a function, as in "FN1 (3)".
func (s *scanner) isCalled(c corner) bool {
	return c.col > 0 && !c.fixedCol && !c.fixedRow && s.peek("(")
}

// bracketsReference reports whether a range or a name in brackets comes next. So "A1:C2 (B:B)" is an intersection.
func (s *scanner) bracketsReference() bool {
	ahead := *s
	if !ahead.take("(") {
		return false
	}
	ahead.skipSpace()
	ahead.sheetPrefix()
	_, _, isRange := ahead.ends()
	return (isRange || IsName(ahead.word())) && ahead.take(")")
}

// anchored reads a run of matching characters, and reports whether a $ comes before it.
func (s *scanner) anchored(matches func(rune) bool) (run string, fixed bool) {
	from := len(s.input) - len(strings.TrimPrefix(s.rest(), "$"))
	end := span(s.input, from, matches)
	if end > from {
		fixed, s.at = from > s.at, end
	}
	return s.input[from:end], fixed
}

func isLetter(r rune) bool { return 'A' <= r && r <= 'Z' || 'a' <= r && r <= 'z' }
