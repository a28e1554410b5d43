package formula

import (
	"fmt"
	"math"
	"strings"
)

// address is ADDRESS(row, column, which parts are fixed, in A1 style, sheet).
func address(a args) Value {
	row, col, fixed := math.Trunc(a.number(0)), math.Trunc(a.number(1)), 1.0
	if a.given(2) {
		fixed = math.Trunc(a.number(2))
	}
	if fixed < 1 || fixed > 4 {
		return ErrorOf(BadValue, "the third argument of ADDRESS is from 1 to 4")
	}
	fixedRow, fixedCol := fixed <= 2, fixed == 1 || fixed == 3
	inA1 := !a.given(3) || a.bool(3)
	if !isCoordinate(row, excelRows, !inA1 && !fixedRow) || !isCoordinate(col, excelCols, !inA1 && !fixedCol) {
		return ErrorOf(BadValue, "ADDRESS takes a row from 1 to 1,048,576 and a column from 1 to 16,384")
	}
	c := corner{row: int(row), col: int(col), fixedRow: fixedRow, fixedCol: fixedCol}
	text := halfOfR1C1("R", c.row, fixedRow) + halfOfR1C1("C", c.col, fixedCol)
	if inA1 {
		text = c.String()
	}
	if a.given(4) {
		text = sheetInAddress(a.text(4)) + "!" + text
	}
	return boundedText(text)
}

// isCoordinate reports whether n is a row or column, or else the distance to one, as in R[-2].
func isCoordinate(n, limit float64, isDistance bool) bool {
	if isDistance {
		return math.Abs(n) < limit
	}
	return n >= 1 && n <= limit
}

func halfOfR1C1(letter string, n int, fixed bool) string {
	switch {
	case fixed:
		return fmt.Sprintf("%s%d", letter, n)
	case n == 0:
		return letter
	}
	return fmt.Sprintf("%s[%d]", letter, n)
}

// sheetInAddress quotes a name that is no word, or could be taken for a number or a cell.
// The brackets of a file, as in [Book1]Sheet1, need no quotes.
func sheetInAddress(name string) string {
	s := scanner{input: name}
	c := s.corner()
	isCell := c.isCell() && !c.mayBeName() && s.rest() == "" || r1c1.MatchString(name)
	isWord := !strings.ContainsFunc(name, func(r rune) bool { return !inWord(r) && r != '[' && r != ']' })
	if name == "" || isWord && !isCell && !isDigit(rune(name[0])) {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'"
}

// hyperlink gives what its cell shows: the label, or else the link. Nothing is ever opened.
func hyperlink(a args) Value {
	label := a.value(a.len() - 1)
	if label.Kind == Empty {
		return NumberOf(0)
	}
	return label
}

// QuoteSheet returns the name of a sheet as Excel writes it before a "!".
func QuoteSheet(name string) string { return sheetInAddress(name) }
