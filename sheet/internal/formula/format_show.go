package formula

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"
)

// This file applies a format to a cell. Unlike TEXT, that follows the locale, leaves text as text, and never fails.

// noDate is what a cell shows for a number that is outside the calendar.
const noDate = "####"

// Show returns what a cell shows. For a format that it cannot apply, that is what General gives.
func (s Settings) Show(v Value, code string) string {
	if v.Kind == Empty || v.Kind == Error {
		return v.String()
	}
	l := cmp.Or(s.Locale, english)
	format := formatFor(l.ownCode(code))
	if format.failed.Kind == Error {
		format = formatFor(general)
	}
	if v.Kind != Number {
		return format.text.with(v.String())
	}
	section, signed := sectionFor(format.numbers, v.Number)
	size, minus := math.Abs(v.Number), signed && v.Number < 0
	if section.codes.has(dateCode) {
		if !s.hasDay(size, minus) {
			return noDate
		}
		section, l = section.inLanguage(l)
	}
	text := section.write(s, l, size, minus)
	if text.Kind == Error {
		return s.Show(v, general)
	}
	return text.Text
}

const general = "General"

// ownCode returns the code that a locale has for one of the two that Excel leaves to it, or else the code itself.
func (l *Locale) ownCode(code string) string {
	switch code {
	case "":
		return general
	case "m/d/yyyy":
		return l.dates.short
	case "m/d/yyyy h:mm":
		return l.dates.short + " " + l.dates.shortTime
	}
	return code
}

// inLanguage follows the tag of a section for dates. It returns the section to write, and the locale for its names and marks.
func (s formatSection) inLanguage(l *Locale) (formatSection, *Locale) {
	switch s.language {
	case "f800", "x-sysdate":
		return formatFor(l.dates.long).numbers[0], l
	case "f400", "x-systime":
		return formatFor(l.dates.longTime).numbers[0], l
	}
	if otherCalendar.MatchString(s.language) {
		return formatFor(general).numbers[0], l
	}
	if names := namesIn(s.language); names != nil {
		other := *l
		other.dates.names = names
		l = &other
	}
	return s, l
}

var (
	// otherCalendar matches a tag whose byte before the language, or whose suffix, names a calendar that is not Gregorian.
	otherCalendar = regexp.MustCompile(`^[0-9a-f]*[3-8][0-9a-f]{4}$|,[0-9a-f]*[3-8]$`)
	// otherScripts matches what Excel takes, for other calendars and numerals, and this package cannot apply.
	otherScripts = regexp.MustCompile(`(?i)\[(dbnum\d|natnum\d+[^]]*|eng)]|(^|[^a-z])(g+e+|b[12]|aaa)|bb`)
)

// CheckFormat returns why a cell cannot have a format, or nil.
func CheckFormat(code string) error {
	if !utf8.ValidString(code) {
		return errors.New("the format is not UTF-8")
	}
	switch format := formatFor(code); {
	case format.failed.Is(Hard) && otherScripts.MatchString(code):
	case format.failed.Kind == Error:
		return errors.New(format.failed.Text)
	case format.mixed:
		return errors.New("the format has codes that do not go together; put any words in it between double quotes")
	}
	return nil
}

// IsTextFormat reports whether a format is for text alone, as "@" is.
func IsTextFormat(code string) bool {
	if !strings.Contains(code, "@") {
		return false
	}
	format := formatFor(code)
	return format.failed.Kind != Error && len(format.numbers) == 0
}
