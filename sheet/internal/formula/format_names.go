package formula

import (
	"strconv"
	"strings"
)

// dateStyle is how a locale shows dates and times. The codes are those of Windows.
type dateStyle struct {
	names               *dateNames
	slash               string // what stands for that in a code
	short, long         string
	shortTime, longTime string
}

var (
	usDates = dateStyle{englishNames, "/", "m/d/yyyy", "dddd, mmmm d, yyyy", "h:mm", "h:mm:ss AM/PM"}
	gbDates = dateStyle{englishNames, "/", "dd/mm/yyyy", "dd mmmm yyyy", "hh:mm", "hh:mm:ss"}
	auDates = dateStyle{englishNames, "/", "d/mm/yyyy", "dddd, d mmmm yyyy", "h:mm", "h:mm:ss AM/PM"}
	deDates = dateStyle{germanNames, ".", "dd/mm/yyyy", "dddd, d. mmmm yyyy", "hh:mm", "hh:mm:ss"}
	esDates = dateStyle{spanishNames, "/", "dd/mm/yyyy", `dddd, d "de" mmmm "de" yyyy`, "h:mm", "h:mm:ss"}
	frDates = dateStyle{frenchNames, "/", "dd/mm/yyyy", "dddd d mmmm yyyy", "hh:mm", "hh:mm:ss"}
	itDates = dateStyle{italianNames, "/", "dd/mm/yyyy", "dddd d mmmm yyyy", "hh:mm", "hh:mm:ss"}
	nlDates = dateStyle{dutchNames, "-", "d/m/yyyy", "dddd d mmmm yyyy", "hh:mm", "hh:mm:ss"}
)

// dateNames are the months, and the days from Sunday, in one language.
type dateNames struct {
	tag                 string
	number              uint64 // by which Windows knows the language
	months, shortMonths []string
	days, shortDays     []string
}

func newDateNames(tag string, number uint64, months, shortMonths, days, shortDays string) *dateNames {
	return &dateNames{tag, number, strings.Fields(months), strings.Fields(shortMonths), strings.Fields(days), strings.Fields(shortDays)}
}

var (
	englishNames = newDateNames("en", 0x09,
		"January February March April May June July August September October November December",
		"Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
		"Sunday Monday Tuesday Wednesday Thursday Friday Saturday", "Sun Mon Tue Wed Thu Fri Sat")
	germanNames = newDateNames("de", 0x07,
		"Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
		"Jan Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
		"Sonntag Montag Dienstag Mittwoch Donnerstag Freitag Samstag", "So Mo Di Mi Do Fr Sa")
	spanishNames = newDateNames("es", 0x0a,
		"enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
		"ene feb mar abr may jun jul ago sep oct nov dic",
		"domingo lunes martes miércoles jueves viernes sábado", "dom lun mar mié jue vie sáb")
	frenchNames = newDateNames("fr", 0x0c,
		"janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
		"janv févr mars avr mai juin juil août sept oct nov déc",
		"dimanche lundi mardi mercredi jeudi vendredi samedi", "dim lun mar mer jeu ven sam")
	italianNames = newDateNames("it", 0x10,
		"gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
		"gen feb mar apr mag giu lug ago set ott nov dic",
		"domenica lunedì martedì mercoledì giovedì venerdì sabato", "dom lun mar mer gio ven sab")
	dutchNames = newDateNames("nl", 0x13,
		"januari februari maart april mei juni juli augustus september oktober november december",
		"jan feb mrt apr mei jun jul aug sep okt nov dec",
		"zondag maandag dinsdag woensdag donderdag vrijdag zaterdag", "zo ma di wo do vr za")
)

// namesIn returns those for a tag such as 407 or de-at, or nil.
func namesIn(tag string) *dateNames {
	const languageBits = 0x3ff // the others are for the country
	language, _, _ := strings.Cut(tag, "-")
	number, _ := strconv.ParseUint(tag, 16, 32) // 0 is no language
	for _, l := range locales {
		if names := l.dates.names; names.tag == language || names.number == number&languageBits {
			return names
		}
	}
	return nil
}
