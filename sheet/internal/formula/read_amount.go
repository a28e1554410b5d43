package formula

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// ParseAmount reads text that must be an amount. It takes no date or time, and
// no groups of uneven length, as in 1,2345, which are more likely decimals.
func (s Settings) ParseAmount(text string) (float64, error) {
	if s.Locale == nil {
		if n, ok := parseNumber(text); ok {
			return n, nil
		}
		return 0, fmt.Errorf("%.40q is not a plain number; write it as 1234.5, or give the book a locale", text)
	}
	if couldBeNumber(text) {
		spaced := *s.Locale
		spaced.group = " " // which means nothing else anywhere
		for _, l := range []*Locale{s.Locale, &spaced} {
			r := l.readAmount(tidied(text))
			if r.form != asNothing && !r.uneven {
				return r.number, nil
			}
		}
	}
	return 0, fmt.Errorf("%.40q is not an amount in %s; write it as 1%s234%s5", text, s.Locale.name, s.Locale.group, s.Locale.point)
}

// readAmount takes brackets, a sign, and a currency or percent sign off the ends, in any order.
func (l *Locale) readAmount(text string) reading {
	var sign, unit string
	for before := ""; text != before; text = strings.Trim(text, " ") {
		if before = text; sign == "" && len(text) > 1 {
			if first, last := text[0], text[len(text)-1]; first == '(' && last == ')' {
				sign, text = "-", text[1:len(text)-1]
			} else if first == '-' || first == '+' {
				sign, text = text[:1], text[1:]
			}
		}
		for _, mark := range [...]string{l.currency, "€", "%"} {
			if unit == "" && strings.HasPrefix(text, mark) {
				unit, text = mark, text[len(mark):]
			} else if unit == "" && strings.HasSuffix(text, mark) {
				unit, text = mark, text[:len(text)-len(mark)]
			}
		}
	}
	r := l.readDigits(text)
	if unit == "%" {
		r.number = hundredth(r.number)
	}
	if sign == "-" {
		r.number = -r.number
	}
	r.vague = r.vague && unit == ""
	return r
}

var (
	mixedFraction = regexp.MustCompile(`^(\d{1,15}) (\d{1,5})/(\d{1,5})$`)
	ipAddress     = regexp.MustCompile(`^([01]?\d?\d|2[0-4]\d|25[0-5])(\.(1\d\d|2[0-4]\d|25[0-5])){3}$`)
)

func (l *Locale) readDigits(text string) reading {
	if strings.Contains(text, "/") {
		m := mixedFraction.FindStringSubmatch(text)
		if m == nil || digitsValue(m[3]) == 0 {
			return reading{}
		}
		return reading{number: digitsValue(m[1]) + digitsValue(m[2])/digitsValue(m[3]), form: asFraction}
	}
	end := span(text, 0, func(r rune) bool { return isDigit(r) || string(r) == l.group })
	groups, rest := strings.Split(text[:end], l.group), text[end:]
	uneven := len(groups) > 1 && len(groups[0]) > 3
	for _, group := range groups[1:] {
		if len(group) < 3 || digitsValue(groups[0]) == 0 {
			return reading{}
		}
		uneven = uneven || len(group) > 3 // which Excel lets pass
	}
	if decimals, found := strings.CutPrefix(rest, l.point); found {
		rest = "." + decimals
	} else if strings.HasPrefix(rest, ".") {
		return reading{}
	}
	plain := strings.Join(groups, "") + rest
	n, err := strconv.ParseFloat(plain, 64)
	if err != nil || numberLength(plain) != len(plain) {
		return reading{}
	}
	return reading{n, asAmount, uneven || len(groups) == 4 && ipAddress.MatchString(text), uneven}
}

// digitsValue returns the number that some digits spell, or 0 if there are none.
func digitsValue(digits string) float64 {
	if digits == "" {
		return 0
	}
	n, _ := strconv.ParseFloat(digits, 64)
	return n
}
