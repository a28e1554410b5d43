package formula

import (
	"slices"
	"strings"
)

// A Locale says how people write amounts, dates and times in one place.
type Locale struct {
	name         string
	point, group string
	currency     string // Excel takes € everywhere, besides this
	order        string // of day, month and year
	dateMarks    string // what may come between those
	months       monthNames
	dates        dateStyle
}

var locales = []*Locale{
	{"en-US", ".", ",", "$", "mdy", "/-", englishMonths, usDates},
	{"en-GB", ".", ",", "£", "dmy", "/-", englishMonths, gbDates},
	{"en-AU", ".", ",", "$", "dmy", "/-", englishMonths, auDates},
	{"de-DE", ",", ".", "€", "dmy", "/-.", monthsNamed("januar februar märz/mrz april mai juni juli august september oktober november dezember"), deDates},
	{"es-ES", ",", ".", "€", "dmy", "/-", monthsNamed("enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"), esDates},
	{"fr-FR", ",", " ", "€", "dmy", "/-", monthsNamed("janvier février mars avril mai juin juillet août septembre octobre novembre décembre"), frDates},
	{"it-IT", ",", ".", "€", "dmy", "/-", monthsNamed("gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre"), itDates},
	{"nl-NL", ",", ".", "€", "dmy", "/-", monthsNamed("januari februari maart/mrt april mei juni juli augustus september oktober november december"), nlDates},
}

// english is how TEXT writes, and a book with no locale shows its cells.
var english = locales[0]

// noLocale has what dates and times have in common everywhere.
var noLocale = &Locale{point: ".", dateMarks: "/-", months: englishMonths}

var englishMonths = monthsNamed("january february march april may june july august september october november december")

// monthNames has the number of a month by its name, or by three or more letters of that. It is 0 if those fit two.
type monthNames map[string]int

func monthsNamed(list string) monthNames {
	months := make(monthNames)
	for i, names := range strings.Fields(list) {
		for name := range strings.SplitSeq(names, "/") {
			for letters := []rune(name); len(letters) >= 3; letters = letters[:len(letters)-1] {
				if _, taken := months[string(letters)]; taken {
					months[string(letters)] = 0
				} else {
					months[string(letters)] = i + 1
				}
			}
		}
	}
	return months
}

// LocaleNamed returns the locale with a tag such as "de-DE", or nil.
func LocaleNamed(tag string) *Locale {
	tag = strings.ReplaceAll(tag, "_", "-")
	if i := slices.IndexFunc(locales, func(l *Locale) bool { return strings.EqualFold(l.name, tag) }); i >= 0 {
		return locales[i]
	}
	return nil
}

// LocaleNames returns the tags of all the locales.
func LocaleNames() (tags []string) {
	for _, l := range locales {
		tags = append(tags, l.name)
	}
	return tags
}
