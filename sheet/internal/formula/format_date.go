package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

func (codes formatCodes) writeDate(s Settings, l *Locale, n float64) (text string, ok bool) {
	places := 0 // of a second
	for i := range codes {
		places = max(places, codes.secondPlaces(i))
	}
	if places > 3 {
		return "", false
	}
	perSecond := int(math.Pow10(places))
	day, ticks := splitSerial(n, perSecond)
	date, seconds := s.dateOf(day), ticks/perSecond
	hour, half := seconds/3600, seconds/(12*3600)
	if slices.ContainsFunc(codes, func(c formatCode) bool { return c.kind == dateCode && strings.Contains(c.text, "/") }) {
		hour = (hour+11)%12 + 1
	}
	var out strings.Builder
	for i := 0; i < len(codes); i++ {
		code := codes[i].text
		number := func(n int) { fmt.Fprintf(&out, "%0*d", min(len(code), 2), n) }
		switch kind, shown := codes[i].kind, codes.secondPlaces(i); {
		case shown > 0:
			out.WriteString(l.point + fmt.Sprintf("%0*d", places, ticks%perSecond)[:shown])
			i += shown
		case codes[i] == fractionSlash:
			out.WriteString(l.dates.slash)
		case kind == literalCode || kind == markCode:
			out.WriteString(code)
		case kind != dateCode:
			return "", false
		case code == "am/pm":
			out.WriteString([...]string{"AM", "PM"}[half])
		case strings.Contains(code, "/"):
			out.WriteByte(code[2*half])
		case code[0] == '[':
			unit := map[byte]int64{'h': 3600, 'm': 60, 's': 1}[code[1]]
			fmt.Fprintf(&out, "%0*d", len(code)-2, (int64(day)*secondsPerDay+int64(seconds))/unit)
		case code[0] == 'h':
			number(hour)
		case code[0] == 'm' && codes.isMinute(i):
			number(seconds / 60 % 60)
		case code[0] == 's':
			number(seconds % 60)
		default:
			out.WriteString(date.written(code, s.weekdayOf(day), l.dates.names))
		}
	}
	return out.String(), true
}

// written returns the year, month or day, as a code has it.
func (d civilDate) written(code string, weekday time.Weekday, names *dateNames) string {
	n, name, short := d.day, names.days[weekday], names.shortDays[weekday]
	if code[0] == 'm' {
		n, name, short = d.month, names.months[d.month-1], names.shortMonths[d.month-1]
	}
	switch {
	case code == "y" || code == "yy":
		return fmt.Sprintf("%02d", d.year%100)
	case code[0] == 'y' || code[0] == 'e':
		return fmt.Sprint(d.year)
	case len(code) <= 2:
		return fmt.Sprintf("%0*d", len(code), n)
	case len(code) == 3:
		return short
	case code == "mmmmm":
		return name[:1]
	}
	return name
}

// secondPlaces counts the zeros after a point.
func (codes formatCodes) secondPlaces(i int) (n int) {
	if codes[i] == decimalPoint {
		for codes.isDigitAt(i+1+n) && codes[i+1+n].text == "0" {
			n++
		}
	}
	return n
}

// isMinute reports whether an m is next to hours or seconds, and so is no month.
func (codes formatCodes) isMinute(i int) bool {
	neighbour := func(from, step int) (at int, letter byte) {
		for at = from + step; at >= 0 && at < len(codes); at += step {
			if codes[at].kind == dateCode {
				return at, strings.TrimPrefix(codes[at].text, "[")[0]
			}
		}
		return at, 0
	}
	at, before := neighbour(i, -1)
	_, earlier := neighbour(at, -1)
	_, after := neighbour(i, 1)
	return len(codes[i].text) <= 2 && (before == 'h' || after == 's' || before == 's' && earlier != 'm')
}
