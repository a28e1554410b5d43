package formula

import (
	"cmp"
	"fmt"
	"math"
	"unicode/utf8"
)

var lookups = table{
	"VLOOKUP": fn("vrn|b", func(a args) Value { return lookUpInTable(a, false) }),
	"HLOOKUP": fn("vrn|b", func(a args) Value { return lookUpInTable(a, true) }),
	"LOOKUP":  fn("va|a", lookUp),
	"MATCH":   fn("vr|n", matchPlace),
	"XLOOKUP": gridFn("vaa|rnn", xLookUp).within(reachOfXLookUp),
	"XMATCH":  fn("va|nn", xMatch),
}

// maxPattern is the most characters of a criterion, or of a text that may have wildcards.
const maxPattern = 255

var longPattern = ErrorOf(BadValue, "the text to match is longer than 255 characters")

func isLongPattern(v Value) bool { return utf8.RuneCountInString(v.Text) > maxPattern }

// notFound is the error of a search that has failed.
func (e *evaluator) notFound(sought Value) Value {
	if sought.Is(Amount) { // as a number, it might have been found
		return e.note(Unsupported(BadValue, whyNoNumber(sought.Text)))
	}
	return ErrorOf(NotAvailable, fmt.Sprintf("no match was found for %.40q", sought.String()))
}

// find searches as MATCH does with a type of 1, 0 or -1.
func (l line) find(sought Value, matchType int) (place int, failed Value) {
	sought.Kind = cmp.Or(sought.Kind, Number)
	switch {
	case l.value.Kind == Error:
		return nowhere, l.value
	case l.value.Kind == Text:
		return nowhere, ErrorOf(BadValue, "a look-up searches a range or an array, and not a text")
	case matchType == 0 && isLongPattern(sought):
		return nowhere, longPattern
	case matchType == 0:
		place = l.exact(sought, true, false)
	case sought.Is(Amount):
		place = nowhere
	case matchType > 0:
		place = l.atMost(sought)
	default:
		place = l.atLeast(sought)
	}
	if place == nowhere {
		failed = l.e.notFound(sought)
	}
	return place, failed
}

func matchPlace(a args) Value {
	within := a.grid(1)
	rows, cols := within.reach()
	if rows > 1 && cols > 1 {
		return ErrorOf(NotAvailable, "MATCH searches one row or one column")
	}
	place, failed := within.line(0, cols > 1).find(a.value(0), cmp.Compare(a.numberOr(2, 1), 0))
	if place == nowhere {
		return failed
	}
	return NumberOf(float64(place + 1))
}

func lookUpInTable(a args, across bool) Value {
	within, nth := a.grid(1), math.Trunc(a.number(2))
	keys := within.line(0, across)
	place, failed := keys.find(a.value(0), int(a.numberOr(3, 1)))
	switch _, lines := keys.along(within.reach()); {
	case place == nowhere:
		return failed
	case nth < 1:
		return ErrorOf(BadValue, "the rows and columns of a table count from 1")
	case nth > float64(lines):
		return ErrorOf(BadRef, "the row or column to return is outside the table")
	}
	return within.at(keys.along(place, int(nth)-1))
}

// lookUp searches along the longer side of a grid. Its result is from the far side, or from a line of its own.
func lookUp(a args) Value {
	within := a.grid(1)
	s := within.shape()
	keys := within.line(0, s.cols > s.rows)
	place, failed := keys.find(a.value(0), 1)
	if place == nowhere {
		return failed
	}
	if !a.given(2) {
		_, lines := keys.along(s.rows, s.cols)
		return within.at(keys.along(place, lines-1))
	}
	rows, cols := a.grid(2).reach()
	results := line{a.grid(2), rows == 1}
	row, col := results.along(place, 0)
	switch {
	case results.value.Kind == Error:
		return results.value
	case rows > 1 && cols > 1:
		return ErrorOf(NotAvailable, "the results of LOOKUP must be one row or one column")
	case !results.extendsTo(row, col):
		return ErrorOf(NotAvailable, "LOOKUP has too few results")
	}
	return results.at(row, col)
}

// extendsTo reports whether g can be read at a place. A reference can, past its own edges.
func (g grid) extendsTo(row, col int) bool {
	if g.isReference() {
		return row <= MaxRow-g.area.Top && col <= MaxCol-g.area.Left
	}
	rows, cols := g.size()
	return row < rows && col < cols
}

// The modes of XLOOKUP and XMATCH. A match mode of -1 or 1 takes the next smaller or larger value,
// and a negative search mode is for a search from the end or in descending order.
const (
	wildcardMatch, regexMatch  = 2, 3
	linearSearch, binarySearch = 1, 2
)

// xLookUp is XLOOKUP(sought, keys, results, if not found, match mode, search mode).
func xLookUp(a args) operand {
	sought, results := a.value(0), a.grid(2)
	match, search := a.modes(4)
	if failed, ok := firstError(a.value(1), a.value(2)); ok {
		return operand{value: failed}
	}
	from, to := a.grid(1).shape(), results.shape()
	keys := line{a.grid(1), from.cols > 1 || from.rows == 1 && to.rows > 1}
	length, _ := keys.along(to.rows, to.cols)
	if failed := badModes(sought, match, math.Abs(search)); failed.Kind == Error {
		return operand{value: failed}
	} else if from.rows > 1 && from.cols > 1 || length != keys.len() {
		return operand{value: ErrorOf(BadValue, "XLOOKUP searches one row or one column, and needs results of the same length")}
	}
	place := keys.seek(sought, match, search)
	if place != nowhere {
		return a.chosen(results.line(place, !keys.across).operand)
	}
	if failed := a.notFound(sought); !a.given(3) {
		return operand{value: failed}
	}
	return a.chosen(a.operands[3])
}

// xMatch is XMATCH(sought, keys, match mode, search mode).
func xMatch(a args) Value {
	sought, from := a.value(0), a.grid(1).shape()
	match, search := a.modes(2)
	if failed, ok := firstError(a.value(1), badModes(sought, match, math.Abs(search))); ok {
		return failed
	}
	if from.rows > 1 && from.cols > 1 {
		return ErrorOf(BadValue, "XMATCH searches one row or one column")
	}
	place := line{a.grid(1), from.cols > 1}.seek(sought, match, search)
	if place == nowhere {
		return a.notFound(sought)
	}
	return NumberOf(float64(place + 1))
}

// modes reads a match mode, and the search mode that follows it.
func (a args) modes(i int) (match, search float64) {
	match, search = math.Trunc(a.numberOr(i, 0)), linearSearch
	if a.given(i + 1) {
		search = math.Trunc(a.number(i + 1))
	}
	return match, search
}

// seek searches as XLOOKUP and XMATCH do.
func (l line) seek(sought Value, match, search float64) (place int) {
	switch isExact := match == 0 || match == wildcardMatch; {
	case sought.Is(Amount) && !isExact:
		return nowhere
	case math.Abs(search) == binarySearch:
		return l.bisect(sought, int(match), search < 0)
	case isExact:
		return l.exact(sought, match == wildcardMatch, search < 0)
	}
	return l.nearest(sought, int(match), search < 0)
}

func badModes(sought Value, match, search float64) Value {
	switch {
	case match < -1 || match > regexMatch || search != linearSearch && search != binarySearch:
		return ErrorOf(BadValue, "there is no such match mode or search mode")
	case match >= wildcardMatch && search == binarySearch:
		return ErrorOf(BadValue, "a binary search cannot match a pattern")
	case match == regexMatch:
		return Unsupported(BadValue, "regular expressions in XLOOKUP and XMATCH are not supported")
	case match == wildcardMatch && isLongPattern(sought):
		return longPattern
	}
	return Value{}
}
