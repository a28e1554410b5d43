package formula

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A spelling is a way to write a number.
type spelling uint8

const (
	asNothing spelling = iota
	asAmount
	asFraction
	asTime
	asDate // with a time or without
)

// A reading is the number that a text spells.
type reading struct {
	number float64
	form   spelling
	vague  bool // the text may well be a code or a label, such as 1.2.3 or May 5
	uneven bool // its digits are not in groups of three
}

// ReadNumber returns the number that the text of a cell spells, as an amount, a date or a time: in the
// locale, or else as a formula would. With no locale it takes only what means the same everywhere.
func (s Settings) ReadNumber(text string) (float64, bool) {
	if n, ok := s.ReadTyped(text, NoYear); ok || s.Locale == nil {
		return n, ok
	}
	return parseNumber(text)
}

// NoYear is for a reader that takes no date without a year.
func NoYear() (int, bool) { return 0, false }

// ReadTyped is ReadNumber for what is typed into a cell of a book that has a locale.
// A date with no year is in the one that year returns.
func (s Settings) ReadTyped(text string, year func() (int, bool)) (float64, bool) {
	r := s.read(text, year)
	if s.Locale == nil {
		r = s.readInFormula(text, year)
	}
	return r.number, r.form != asNothing
}

// readInFormula takes a plain number first. Formulas write those with a point in every locale, and must get them back.
func (s Settings) readInFormula(text string, year func() (int, bool)) reading {
	if n, ok := parseNumber(text); ok {
		return reading{number: n, form: asAmount}
	}
	return s.read(text, year)
}

// isAmbiguous reports whether a text is a plain number that the locale would read as another, as 1.500 is in Germany.
func (s Settings) isAmbiguous(text string) bool {
	if s.Locale == nil || s.Locale.point == "." {
		return false
	}
	plain, ok := parseNumber(text)
	local := s.read(text, NoYear)
	return ok && local.form == asAmount && local.number != plain
}

func (s Settings) read(text string, year func() (int, bool)) reading {
	if !couldBeNumber(text) {
		return reading{}
	}
	return s.readTidy(tidied(text), year)
}

func (s Settings) readTidy(text string, year func() (int, bool)) reading {
	if s.Locale == nil {
		s.Locale = noLocale
		return s.readMoment(text, year)
	}
	if r := s.readMoment(text, year); r.form != asNothing { // first, as 1.2024 is a month in Germany
		return r
	}
	return s.Locale.readAmount(text)
}

// readText returns the number that a text spells in a formula, where a date with no year is in that of the clock.
// The error is hard if Excel might have had a number, and the form is then that of the number.
func (e *evaluator) readText(text string) (Value, spelling) {
	s, lacksClock := e.env.Settings(), false
	r := s.readInFormula(text, func() (int, bool) {
		now, ok := e.env.Now()
		lacksClock = !ok
		return now.Year(), ok
	})
	switch {
	case s.isAmbiguous(text):
		reason := "%.40q is one number in a formula and another in this book's locale; enter it as a number"
		return e.note(Unsupported(BadValue, fmt.Sprintf(reason, text))), asAmount
	case r.form != asNothing:
		return NumberOf(r.number), r.form
	case lacksClock:
		return e.note(Unsupported(BadValue, fmt.Sprintf("%.40q has no year, and the book has no clock; call Book.SetClock", text))), asDate
	case s.Locale == nil:
		if r = readAnywhere(text, true); r.form != asNothing {
			return e.note(Unsupported(BadValue, whyNoNumber(text))), r.form
		}
	}
	return ErrorOf(BadValue, whyNoNumber(text)), asNothing
}

// isAmount reports whether text that is no plain number would be one in some locale, and can hardly be meant as anything else.
func isAmount(text string) bool { return readAnywhere(text, false).form != asNothing }

// readAnywhere returns the first reading that a locale has. It takes any currency sign.
func readAnywhere(text string, evenVague bool) reading {
	if !couldBeNumber(text) {
		return reading{}
	}
	text = tidied(text)
	if i := strings.IndexFunc(text, isCurrencySign); i >= 0 {
		_, size := utf8.DecodeRuneInString(text[i:])
		text = text[:i] + "€" + text[i+size:]
	}
	for _, l := range locales {
		r := Settings{Locale: l}.readTidy(text, func() (int, bool) { return anyLeapYear, true })
		if r.form != asNothing && (evenVague || !r.vague) {
			return r
		}
	}
	return reading{}
}

func whyNoNumber(text string) string {
	cause, instead := "its separators differ from place to place", "write a point for decimals and nothing for thousands"
	switch form, comma := readAnywhere(text, true).form, strings.ContainsAny(text, ",，"); {
	case form == asNothing:
		return fmt.Sprintf("%.40q is not a number", text)
	case form == asDate:
		cause, instead = "it is written as a date", "use DATE"
	case form == asTime:
		cause, instead = "it is written as a time", "use TIME"
	case form == asFraction:
		cause, instead = "it is written as a fraction", "write decimals"
	case strings.ContainsFunc(text, isCurrencySign) && (!comma || !strings.Contains(text, "$")):
		cause, instead = "it has a currency sign", "leave that out"
	case comma:
		cause, instead = "its comma could mean decimals or thousands", "write a point, or no comma"
	}
	return fmt.Sprintf("%.40q is text, as %s; %s, or give the book a locale that reads it", text, cause, instead)
}

// maxNumberText is the most bytes that are read as a number.
const maxNumberText = 255

// couldBeNumber turns ordinary text away at little cost: it has no digit, or a word that is in no number.
func couldBeNumber(text string) bool {
	if len(text) > maxNumberText || !strings.ContainsFunc(text, func(r rune) bool { return isDigit(halfWidth(r)) }) {
		return false
	}
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) }) {
		switch word = strings.Map(tidyRune, word); word {
		case "e", "a", "p", "am", "pm":
		default:
			if !slices.ContainsFunc(locales, func(l *Locale) bool { return l.months[word] > 0 }) {
				return false
			}
		}
	}
	return true
}

// tidied returns text in lower case, with plain digits and signs, and with single plain spaces inside only.
func tidied(text string) string {
	return strings.Join(strings.Fields(strings.Map(tidyRune, text)), " ")
}

func tidyRune(r rune) rune {
	switch {
	case isSpace(r):
		return ' '
	case r == '−':
		return '-'
	case unicode.Is(unicode.Bidi_Control, r): // Windows puts these in the dates that it shows
		return -1
	}
	return unicode.ToLower(halfWidth(r))
}

func isCurrencySign(r rune) bool { return unicode.Is(unicode.Sc, r) }
