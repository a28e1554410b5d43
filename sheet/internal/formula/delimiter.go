package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// A stretch is a part of a text, counted in runes.
type stretch struct{ from, to int }

// textBeside makes TEXTBEFORE or TEXTAFTER.
func textBeside(side func(text []rune, delimiter stretch) []rune) *function {
	return fn("ta|nnne", func(a args) Value {
		delimiters, failed := a.delimiters(1)
		if failed.Kind == Error {
			return failed
		}
		text, nth := []rune(a.text(0)), count(math.Floor(a.numberOrOne(2)))
		tooLong := func(delimiter string) bool { return textLength(delimiter) > textLength(a.text(0)) }
		anyCase, endCounts := count(a.numberOr(3, 0)), count(a.numberOr(4, 0))
		switch {
		case min(anyCase, endCounts) < 0 || max(anyCase, endCounts) > 1:
			return ErrorOf(BadValue, "whether to ignore case, and whether to match the end, are each 0 or 1")
		case nth == 0 || a.given(2) && max(nth, -nth) > textLength(a.text(0)):
			return ErrorOf(BadValue, "the occurrence must be from 1 to the length of the text, or its negative")
		case a.given(2) && len(delimiters) == 1 && tooLong(delimiters[0]):
			return ErrorOf(BadValue, "the delimiter is longer than the text")
		}
		found, end := occurrences(a.text(0), delimiters, anyCase == 1), stretch{len(text), len(text)}
		if nth < 0 {
			slices.Reverse(found)
			nth, end = -nth, stretch{}
		}
		if endCounts == 1 {
			found = append(found, end)
		}
		switch {
		case overlaps(found[:min(nth, len(found)-1)+1], nth):
			return Unsupported(BadValue, "delimiters that overlap in the text are not supported")
		case nth <= len(found):
			return TextOf(string(side(text, found[nth-1])))
		case a.given(5) && a.value(5).Kind == Empty:
			return TextOf("")
		case a.given(5):
			return a.value(5)
		}
		return ErrorOf(NotAvailable, "the delimiter is not in the text, or not so often")
	})
}

// delimiters reads an argument as texts.
func (a args) delimiters(i int) (all []string, failed Value) {
	of := a.arrayOf(a.operands[i])
	if of.rows > maxDelimiters/of.cols {
		return nil, Unsupported(BadValue, fmt.Sprintf("more than %d delimiters are not supported", maxDelimiters))
	}
	for _, v := range of.values {
		failed, _ = firstError(failed, v)
		all = append(all, v.String())
	}
	return all, failed
}

// occurrences returns each place where a delimiter stands, in order. An empty one stands everywhere.
func occurrences(text string, delimiters []string, anyCase bool) (found []stretch) {
	if anyCase {
		text = strings.ToLower(text)
		for i, delimiter := range delimiters {
			delimiters[i] = strings.ToLower(delimiter)
		}
	}
	delimiters = slices.Compact(slices.Sorted(slices.Values(delimiters)))
	from := 0
	for at := range text + " " { // the end is a place too
		for _, delimiter := range delimiters {
			if strings.HasPrefix(text[at:], delimiter) {
				found = append(found, stretch{from, from + utf8.RuneCountInString(delimiter)})
			}
		}
		from++
	}
	return found
}

// overlaps reports whether it is in doubt which of some stretches is the nth. So is the second "aa" in "aaaa", but not the first.
func overlaps(found []stretch, nth int) bool {
	for i := 1; i < len(found); i++ {
		x, y := found[i-1], found[i]
		sameLength := x.to-x.from == y.to-y.from
		if x.from < y.to && y.from < x.to && (i < nth || !sameLength) {
			return true
		}
	}
	return false
}
