package formula

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const anyLeapYear = 2000

// readMoment reads a date, a time, or both, from text that is tidied.
func (s Settings) readMoment(text string, year func() (int, bool)) reading {
	if !strings.ContainsAny(text, ":ap") {
		return s.readDate(text, year)
	}
	m := timeInText.FindStringSubmatch(tightColons.Replace(text))
	if m == nil {
		return s.readDate(text, year)
	}
	seconds, ok := s.Locale.readTime(m[2], m[3], m[4])
	r := reading{form: asTime, vague: !strings.Contains(strings.TrimSuffix(m[2], ":"), ":")}
	switch before, after := m[1], m[5]; {
	case !ok, before != "" && after != "":
		return reading{}
	case before != "" || after != "":
		r = s.readDate(strings.TrimSuffix(before, ",")+after, year)
	}
	r.number += seconds / secondsPerDay
	return r
}

var tightColons = strings.NewReplacer(" : ", ":", " :", ":", ": ", ":")

// timeInText matches what comes before, the digits and colons, their decimals, AM or PM, and what comes after.
var timeInText = regexp.MustCompile(`^(?:([^:]+) )?(\d{1,4}:(?:\d{1,4}(?::\d{1,4})?)?|\d\d? [ap]m?)([.,]\d+)?( [ap]m?)?(?: ([^:]+))?$`)

func (l *Locale) readTime(clock, decimals, half string) (seconds float64, ok bool) {
	if hour, rest, found := strings.Cut(clock, " "); found {
		if decimals+half != "" {
			return 0, false
		}
		clock, half = hour, rest
	}
	parts := strings.Split(clock, ":")
	if decimals != "" {
		if seconds = digitsValue("." + decimals[1:]); decimals[:1] != l.point {
			return 0, false
		}
		if len(parts) == 2 { // 1:30.5 is minutes and seconds
			parts = slices.Insert(parts, 0, "0")
		}
	}
	parts = append(parts, "", "")
	hour, minute, second := digitsValue(parts[0]), digitsValue(parts[1]), digitsValue(parts[2])
	if half != "" {
		if hour > 12 || minute > 59 || second > 59 {
			return 0, false
		}
		if hour = float64(int(hour) % 12); strings.Contains(half, "p") {
			hour += 12
		}
	}
	tooMany := hour > 23 && max(minute, second) > 59 || min(minute, second) > 59 // one part may run over, as in 36:00
	return hour*3600 + minute*60 + second + seconds, !tooMany
}

// readDate reads two or three fields, of which one may be the name of a month.
func (s Settings) readDate(text string, year func() (int, bool)) reading {
	fields, named := s.Locale.dateFields(text)
	for _, layout := range s.Locale.dateLayouts(len(fields), named) {
		d, ok := s.Locale.dateIn(layout, fields)
		if !ok || !s.hasDate(d) {
			continue
		}
		if !strings.ContainsAny(layout, "yY") {
			if d.year, ok = year(); !ok {
				break
			} else if !s.hasDate(d) {
				continue
			}
		}
		vague := len(fields) < 3
		if !vague && layout != "Ymd" && len(fields[2]) < 4 { // 1.2.10 is more likely a version
			vague = len(fields[2]) < 2 || named < 0 && !strings.Contains(text, "/") && len(fields[0]+fields[1]) < 4
		}
		return reading{number: float64(s.serialOf(d)), form: asDate, vague: vague}
	}
	return reading{}
}

// dateFields returns the numbers and words of a date, and which of them is a word, or -1.
func (l *Locale) dateFields(text string) (fields []string, named int) {
	named = -1
	for text != "" {
		end := span(text, 0, isDigit)
		if end == 0 && named < 0 {
			end, named = span(text, 0, unicode.IsLetter), len(fields)
		}
		if end == 0 || len(fields) == 3 {
			return nil, -1
		}
		next := span(text, end, func(r rune) bool { return strings.ContainsRune(" ,./-", r) })
		gap := text[end:next]
		fields, text = append(fields, text[:end]), text[next:]
		switch mark := strings.Trim(gap, " "); {
		case len(mark) > 1 && mark != ".," && mark != ".-":
			return nil, -1
		case text == "": // as in 24.12. or 24 Dec.
			if mark != "" && (mark != "." || named < 0 && !strings.Contains(l.dateMarks, mark)) {
				return nil, -1
			}
		case named < 0 && isDigit(rune(text[0])) && (len(mark) != 1 || !strings.Contains(l.dateMarks, mark)):
			return nil, -1
		}
	}
	return fields, named
}

// dateLayouts returns what so many fields may be, the likeliest first. A Y is a year of four digits.
func (l *Locale) dateLayouts(fields, named int) []string {
	monthFirst, hasOrder := l.order == "mdy", l.order != ""
	switch {
	case fields < 2 || named > 1:
		return nil
	case fields == 3 && named == 0:
		return []string{"mdy"}
	case fields == 3 && named == 1:
		return []string{"Ymd", "dmy"}
	case fields == 3 && hasOrder:
		return []string{"Ymd", l.order}
	case fields == 3:
		return []string{"Ymd"}
	case named == 1:
		return []string{"dm", "ym"}
	case !hasOrder:
		return []string{"Ym", "mY"}
	case monthFirst:
		return []string{"Ym", "md", "my", "dm"}
	case named == 0:
		return []string{"my"}
	}
	return []string{"Ym", "dm", "my", "md"}
}

// dateIn reads fields by a layout. With no year, the date is in a leap year.
func (l *Locale) dateIn(layout string, fields []string) (d civilDate, ok bool) {
	d = civilDate{anyLeapYear, 1, 1}
	for i, field := range fields {
		if !isDigit(rune(field[0])) {
			if d.month = cmp.Or(l.months[field], englishMonths[field]); layout[i] != 'm' {
				return d, false
			}
			continue
		}
		switch n, part := int(digitsValue(field)), layout[i]; {
		case len(field) == 4 && (part == 'Y' || part == 'y'):
			d.year = n
		case len(field) > 2 || part == 'Y':
			return d, false
		case part == 'y': // from 1930 to 2029
			d.year = 1930 + (n+70)%100
		case part == 'm':
			d.month = n
		default:
			d.day = n
		}
	}
	return d, true
}
