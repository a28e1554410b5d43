package formula

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"
)

// numerals has the functions that write and read a number with no format code.
var numerals = table{
	"FIXED":       fn("n|nb", fixed),
	"DOLLAR":      fn("n|n", dollar),
	"NUMBERVALUE": fn("t|tt", numberValue),
}

func fixed(a args) Value {
	if l := a.env.Settings().Locale; l != nil && l.point != "." {
		return Unsupported(BadValue, fmt.Sprintf("FIXED is not supported in %s", l.name))
	}
	if a.numberOr(2, 0) != 0 {
		return a.withDecimals("0%s")
	}
	return a.withDecimals("#,##0%s")
}

func dollar(a args) Value {
	if l := a.env.Settings().Locale; l != nil && l.name != "en-US" {
		return Unsupported(BadValue, fmt.Sprintf("DOLLAR is not supported in %s", l.name))
	}
	return a.withDecimals("$#,##0%[1]s;($#,##0%[1]s)")
}

// withDecimals rounds the first argument to as many places as the second says, and puts their codes into a format.
func (a args) withDecimals(format string) Value {
	const mostPlaces = 127
	places, decimals := count(a.numberOr(1, 2)), ""
	switch {
	case places > mostPlaces:
		return ErrorOf(BadValue, "there can be at most 127 decimals")
	case a.len() > 1 && !a.given(1):
		return Unsupported(BadValue, "a number of decimals that is left out between commas is not supported")
	case places > 0:
		decimals = "." + strings.Repeat("0", places)
	}
	return a.inFormat(round(a.number(0), float64(places)), formatFor(fmt.Sprintf(format, decimals)))
}

func numberValue(a args) Value {
	l := cmp.Or(a.env.Settings().Locale, english)
	point, group := a.separator(1, l.point), a.separator(2, l.group)
	switch {
	case point != group:
	case !a.given(2): // NUMBERVALUE("1,5",",")
		group = " "
	case !a.given(1):
		return Unsupported(BadValue, "NUMBERVALUE needs a decimal separator, if the usual one is between groups")
	}
	if point == group || point == "" || group == "" {
		return ErrorOf(BadValue, "NUMBERVALUE needs two different separators")
	}
	text := strings.Join(strings.Fields(a.text(0)), "")
	digits := strings.TrimRight(text, "%")
	whole, fraction, hasPoint := strings.Cut(digits, point)
	plain := strings.ReplaceAll(whole, group, "")
	hasStrayMark := strings.ContainsAny(plain+fraction, ".,")
	if hasPoint {
		plain += "." + fraction
	}
	n, ok := parseNumber(plain)
	switch {
	case text == "":
		return NumberOf(0)
	case strings.Contains(fraction, point) || strings.Contains(fraction, group):
		return ErrorOf(BadValue, fmt.Sprintf("%.40q has a separator among its decimals", a.text(0)))
	case !strings.ContainsFunc(text, isDigit):
		return ErrorOf(BadValue, whyNoNumber(a.text(0)))
	case !ok || hasStrayMark:
		return notPlain(a.text(0), hasStrayMark)
	}
	for range len(text) - len(digits) {
		n = hundredth(n)
	}
	return NumberOf(n)
}

// notPlain is the error for a text that NUMBERVALUE cannot read. Excel's reads dates and amounts too.
func notPlain(text string, hasStrayMark bool) Value {
	if hasStrayMark || readAnywhere(text, true).form != asNothing {
		return Unsupported(BadValue, fmt.Sprintf("NUMBERVALUE of %.40q is not supported; try VALUE", text))
	}
	return ErrorOf(BadValue, whyNoNumber(text))
}

// separator returns the first character of an optional argument.
func (a args) separator(i int, absent string) string {
	if !a.given(i) {
		return absent
	}
	_, size := utf8.DecodeRuneInString(a.text(i))
	return a.text(i)[:size]
}
