package formula

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"unicode/utf8"
)

// This file reads the format codes of TEXT and of cells.

// A formatCode is one piece of a format.
type formatCode struct {
	kind codeKind
	text string
}

type codeKind uint8

const (
	literalCode  codeKind = iota
	digitCode             // 0, # or ?
	markCode              // a point, comma, percent sign or slash, whose meaning turns on what is around it
	exponentCode          // E+ or E-
	generalCode
	textCode // @
	dateCode // in lower case, such as yyyy, [h] or am/pm
)

type formatCodes []formatCode

func (codes formatCodes) index(kind codeKind) int {
	return slices.IndexFunc(codes, func(c formatCode) bool { return c.kind == kind })
}

func (codes formatCodes) has(kind codeKind) bool { return codes.index(kind) >= 0 }

func (codes formatCodes) isDigitAt(i int) bool {
	return i >= 0 && i < len(codes) && codes[i].kind == digitCode
}

// with writes the codes as they stand, but for text in the place of @ and General.
func (codes formatCodes) with(text string) string {
	var out strings.Builder
	for _, c := range codes {
		if c.kind == textCode || c.kind == generalCode {
			c.text = text
		}
		out.WriteString(c.text)
	}
	return out.String()
}

// A formatSection is what stands between semicolons.
type formatSection struct {
	codes    formatCodes
	test     string // the operator of its condition, if it has one
	bound    float64
	language string // the tag that it has, such as 407, in lower case
}

const maxFormat = 255

var badFormat = ErrorOf(BadValue, "the format is not valid; put any words in it between double quotes")

// A parsedFormat is a format as its sections.
type parsedFormat struct {
	source  string
	numbers []formatSection
	text    formatCodes
	local   bool  // it seems to be written for an Excel that is not English
	mixed   bool  // a section has codes that do not go together, as in mm##
	failed  Value // an error if it cannot be read
}

// recentFormats, by a hash of their source, spare a sheet from parsing its few formats for each value.
var (
	recentFormats [256]atomic.Pointer[parsedFormat]
	formatSeed    = maphash.MakeSeed()
)

func formatFor(source string) *parsedFormat {
	recent := &recentFormats[maphash.String(formatSeed, source)%uint64(len(recentFormats))]
	if f := recent.Load(); f != nil && f.source == source {
		return f
	}
	f, failed := parseFormat(source)
	if f == nil {
		return &parsedFormat{failed: failed}
	}
	recent.Store(f)
	return f
}

// formatted is TEXT.
func formatted(a args) Value { return a.inFormat(a.value(0), formatFor(a.text(1))) }

func (a args) inFormat(v Value, format *parsedFormat) Value {
	if format.failed.Kind == Error {
		return format.failed
	}
	if format.local && v.Kind != Error {
		if l := a.env.Settings().Locale; l != nil && l.point != "." {
			return Unsupported(BadValue, fmt.Sprintf("the format %q seems to have the codes of %s; write English ones, such as #,##0.00 or dd.mm.yyyy", format.source, l.name))
		}
	}
	if v.Kind == Text && len(format.numbers) > 0 {
		if n, form := a.readText(v.Text); form != asNothing {
			v = n
		}
	}
	switch v.Kind {
	case Error:
		return v
	case Text, Bool:
		return boundedText(format.text.with(v.String()))
	}
	section, signed := sectionFor(format.numbers, v.Number)
	if section.language != "" && section.codes.has(dateCode) && !englishCode.MatchString(section.language) {
		return Unsupported(BadValue, "TEXT writes dates in English only")
	}
	return section.write(a.env.Settings(), english, math.Abs(v.Number), signed && v.Number < 0)
}

// sectionFor also says whether a minus is to be written. It is not by a section that is for negative numbers alone.
func sectionFor(sections []formatSection, n float64) (_ formatSection, signed bool) {
	for i, s := range sections {
		switch {
		case s.test == "":
			return s, i != 1 || sections[0].test[0] != '>' || sections[0].bound > 0
		case strings.Contains(s.test, [...]string{"<", "=", ">"}[1+cmp.Compare(n, s.bound)]):
			return s, strings.Contains(s.test, ">") || s.bound > 0 || s.bound == 0 && s.test != "<"
		}
	}
	return formatSection{codes: formatCodes{{kind: generalCode}}}, true
}

// hasDay reports whether a number can be written as a date or a time.
func (s Settings) hasDay(size float64, minus bool) bool {
	return s.hasSerial(size) && (!minus || s.Dates1904)
}

// write takes its marks and names from l, and only the calendar from the settings.
func (s formatSection) write(settings Settings, l *Locale, size float64, minus bool) Value {
	var text string
	var ok bool
	switch codes := s.codes; {
	case codes.has(dateCode) && !settings.hasDay(size, minus):
		return ErrorOf(BadValue, settings.noSuchDate().Text)
	case codes.has(dateCode):
		text, ok = codes.writeDate(settings, l, size)
	case codes.has(generalCode) || codes.has(textCode):
		text, ok = codes.with(strings.Replace(generalNumber(size), ".", l.point, 1)), !codes.has(digitCode)
	default:
		var zero bool
		text, zero, ok = codes.writeNumber(l, size)
		minus = minus && (!zero || !codes.has(digitCode))
	}
	if !ok {
		return badFormat
	}
	if minus {
		text = "-" + text
	}
	return TextOf(text)
}

var (
	dateCodes     = regexp.MustCompile(`^(?i:am/pm|a/p|y+|m+|d+|h+|s+|\[(h+|m+|s+)\]|(?-i:e+))`)
	conditionCode = regexp.MustCompile(`^(<[=>]?|>=?|=) *(\S+) *$`)
	colourCode    = regexp.MustCompile(`^(?i:black|blue|cyan|green|magenta|red|white|yellow|color ?\d\d?)$`)
	englishCode   = regexp.MustCompile(`^(?i:|0*[0-9a-f]?[048c]?09|en(-\w\w)?)$`)

	// quotedCodes matches the parts of a format in which letters and marks are no codes.
	quotedCodes = regexp.MustCompile(`"[^"]*"|\[[^]]*]|[\\_*].`)
	// localCodes matches what means something else where decimals follow a comma.
	localCodes = regexp.MustCompile(`(?i)` +
		`[0#?],([0#?]{1,2}([^0#?]|$)|[0#?]{4})|0,0` + // a decimal comma: 0,00 or 0,000, but not #,##0
		`|#\.##[0#]` + // a point between thousands: #.##0
		`|tt|jj|aa|uu|\b[tju]\b`) // days, years and hours: TT.MM.JJJJ, jj/mm/aa, u:mm
)

func parseFormat(format string) (f *parsedFormat, failed Value) {
	if textLength(format) > maxFormat {
		return nil, ErrorOf(BadValue, "the format is longer than 255 characters")
	}
	f = &parsedFormat{source: format, text: formatCodes{{kind: textCode}}}
	f.local = localCodes.MatchString(quotedCodes.ReplaceAllString(format, " "))
	sections := make([]formatSection, 1)
	for format != "" {
		if format[0] == ';' {
			sections, format = append(sections, formatSection{}), format[1:]
		} else if format, failed = sections[len(sections)-1].cutCode(format); failed.Kind == Error {
			return nil, failed
		}
	}
	if len(sections) > 4 {
		return nil, ErrorOf(BadValue, "a format has four sections at most")
	}
	if last := len(sections) - 1; last == 3 || sections[last].codes.has(textCode) {
		sections, f.text = sections[:last], sections[last].codes
	}
	if len(sections) == 2 && sections[1].test == "" {
		sections[0].test = cmp.Or(sections[0].test, ">=")
	} else if len(sections) > 1 {
		sections[0].test, sections[1].test = cmp.Or(sections[0].test, ">"), cmp.Or(sections[1].test, "<")
	}
	f.numbers = sections
	f.mixed = slices.ContainsFunc(sections, func(s formatSection) bool { return s.write(Settings{}, english, 1, false).Kind == Error })
	return f, Value{}
}

// cutCode adds the code that a format starts with.
func (s *formatSection) cutCode(format string) (rest string, failed Value) {
	first, size := utf8.DecodeRuneInString(format)
	code, rest := formatCode{literalCode, format[:size]}, format[size:]
	starts := func(prefix string) bool { return strings.EqualFold(format[:min(len(prefix), len(format))], prefix) }
	switch date := dateCodes.FindString(format); {
	case starts("general"):
		code.kind, rest = generalCode, format[len("general"):]
	case starts("e+") || starts("e-"):
		code, rest = formatCode{exponentCode, format[:2]}, format[2:]
	case starts("a/p"): // the one code that keeps its case
		code, rest = formatCode{dateCode, date}, format[len(date):]
	case date != "":
		code, rest = formatCode{dateCode, strings.ToLower(date)}, format[len(date):]
	case strings.ContainsRune("0#?", first):
		code.kind = digitCode
	case strings.ContainsRune(".,%/", first):
		code.kind = markCode
	case first == '@':
		code.kind = textCode
	case first == '"':
		var closed bool
		if code.text, rest, closed = strings.Cut(rest, `"`); !closed {
			return "", badFormat
		}
	case first == '[':
		inside, after, closed := strings.Cut(rest, "]")
		if !closed {
			return "", badFormat
		}
		return after, s.addBracket(inside)
	case strings.ContainsRune(`\_*`, first): // the next character as it is, a space as wide, and one to fill a cell with
		if _, size = utf8.DecodeRuneInString(rest); size == 0 {
			return "", badFormat
		}
		code.text, rest = map[rune]string{'\\': rest[:size], '_': " "}[first], rest[size:]
	case strings.ContainsRune("nNE", first):
		return "", badFormat
	case strings.ContainsRune("bBgG", first) || starts("aaa"):
		return "", Unsupported(BadValue, fmt.Sprintf("the format code %c is for another calendar; put any words between double quotes", first))
	}
	s.codes = append(s.codes, code)
	return rest, Value{}
}

// addBracket takes a condition, a colour, or a currency sign and a language such as $€-407.
func (s *formatSection) addBracket(inside string) (failed Value) {
	if m := conditionCode.FindStringSubmatch(inside); m != nil {
		var err error
		if s.bound, err = strconv.ParseFloat(m[2], 64); err != nil {
			return badFormat
		}
		s.test = m[1]
	} else if rest, found := strings.CutPrefix(inside, "$"); found {
		sign, language, _ := strings.Cut(rest, "-")
		s.codes, s.language = append(s.codes, formatCode{literalCode, sign}), strings.ToLower(language)
	} else if !colourCode.MatchString(inside) {
		return Unsupported(BadValue, fmt.Sprintf("the format code [%.40s] is not supported", inside))
	}
	return Value{}
}
