package formula

import (
	"fmt"
	"math"
	"time"
)

var dates = table{
	"DATE":        fn("nnn", dateFromParts),
	"TIME":        fn("nnn", timeFromParts),
	"YEAR":        partOfDate(func(d civilDate) int { return d.year }),
	"MONTH":       partOfDate(func(d civilDate) int { return d.month }),
	"DAY":         partOfDate(func(d civilDate) int { return d.day }),
	"HOUR":        partOfTime(3600, 24),
	"MINUTE":      partOfTime(60, 60),
	"SECOND":      partOfTime(1, 60),
	"WEEKDAY":     ofDate("n|n", dayOfWeek),
	"WEEKNUM":     ofDate("s|s", weekOfYear),
	"ISOWEEKNUM":  ofDate("n", isoWeek),
	"EDATE":       monthsLater(func(day, last int) int { return min(day, last) }),
	"EOMONTH":     monthsLater(func(_, last int) int { return last }),
	"WORKDAY":     workday("a"),
	"NETWORKDAYS": networkDays("a"),
	"DAYS":        ofPeriod("nn", func(_ args, end, start int) Value { return NumberOf(float64(end - start)) }),
	"DAYS360":     ofPeriod("nn|b", days360),
	"DATEDIF":     ofPeriod("nnt", dateDifference),
	"YEARFRAC":    ofPeriod("ss|s", yearFraction),
	"TODAY":       ofClock(math.Floor),
	"NOW":         ofClock(func(n float64) float64 { return n }),
	"DATEVALUE":   ofMomentText(math.Floor),
	"TIMEVALUE":   ofMomentText(func(n float64) float64 { return n - math.Floor(n) }),
	"VALUE":       fn("v", valueOfText),
	"TEXT":        fn("vt", formatted),

	"WORKDAY.INTL":     workday("va"),
	"NETWORKDAYS.INTL": networkDays("va"),
}

// ofDate makes a function whose first argument is a date. It drops the time.
func ofDate(signature string, of func(a args, day int) Value) *function {
	return fn(signature, func(a args) Value {
		if s := a.env.Settings(); !s.hasSerial(a.number(0)) {
			return s.noSuchDate()
		}
		return of(a, int(a.number(0)))
	})
}

// ofPeriod makes a function whose first two arguments are dates.
func ofPeriod(signature string, of func(a args, start, end int) Value) *function {
	return ofDate(signature, func(a args, start int) Value {
		if s := a.env.Settings(); !s.hasSerial(a.number(1)) {
			return s.noSuchDate()
		}
		return of(a, start, int(a.number(1)))
	})
}

// shownDay is for the functions that round the time to a second before they drop it.
func (a args) shownDay(i int) int {
	day, _ := splitSerial(a.number(i), 1)
	return day
}

const (
	maxDatePart = math.MaxInt16 // the most that DATE and TIME take for a part
	nearlyWhole = 0x1p-22       // a part that falls short of a whole number by less is taken for it
)

func dateFromParts(a args) Value {
	s := a.env.Settings()
	year, month, day := math.Floor(a.number(0)+nearlyWhole), math.Floor(a.number(1)+nearlyWhole), math.Floor(a.number(2)+nearlyWhole)
	if year < 0 || year > lastYear || math.Abs(month) >= maxDatePart {
		return s.noSuchDate()
	}
	if year < 1900 {
		year += 1900
	}
	if day > maxDatePart || day < -maxDatePart-1 {
		day = maxDatePart
	}
	first := s.serialOf(civilDate{int(year), int(month), 1})
	if !s.hasSerial(float64(first)) {
		return s.noSuchDate()
	}
	return s.dateValue(first + int(day) - 1)
}

func timeFromParts(a args) Value {
	seconds := 0.0
	for i := range 3 {
		part := math.Trunc(a.number(i) + math.Copysign(nearlyWhole, a.number(i)))
		if part > maxDatePart {
			return ErrorOf(BadNum, "a part of a time cannot be more than 32,767")
		}
		seconds = seconds*60 + part
	}
	if seconds < 0 {
		return ErrorOf(BadNum, "a time cannot be negative")
	}
	return NumberOf(math.Mod(seconds, secondsPerDay) / secondsPerDay)
}

func partOfDate(part func(civilDate) int) *function {
	return ofDate("n", func(a args, _ int) Value { return NumberOf(float64(part(a.env.Settings().dateOf(a.shownDay(0))))) })
}

func partOfTime(seconds, count int) *function {
	return ofDate("n", func(a args, _ int) Value {
		_, second := splitSerial(a.number(0), 1)
		return NumberOf(float64(second / seconds % count))
	})
}

// daysIntoWeek counts from the day on which a type of WEEKDAY or WEEKNUM starts the week.
func (s Settings) daysIntoWeek(day int, kind float64) (days int, ok bool) {
	start := time.Sunday
	switch {
	case kind == 2:
		start = time.Monday
	case kind >= 11 && kind <= 17:
		start = time.Weekday(kind - 10)
	case kind != 1:
		return 0, false
	}
	return int(s.weekdayOf(day)+7-start) % 7, true
}

var noSuchWeek = ErrorOf(BadNum, "there is no such way to count the days of a week")

func dayOfWeek(a args, _ int) Value {
	kind, first := math.Trunc(a.numberOr(1, 1)), 1
	if kind == 3 {
		kind, first = 2, 0
	}
	days, ok := a.env.Settings().daysIntoWeek(a.shownDay(0), kind)
	if !ok {
		return noSuchWeek
	}
	return NumberOf(float64(first + days))
}

func weekOfYear(a args, day int) Value {
	s, kind := a.env.Settings(), 1.0
	if a.given(1) {
		kind = math.Trunc(a.number(1))
	}
	if kind == 21 {
		return isoWeek(a, day)
	}
	newYear := s.serialOf(civilDate{s.dateOf(day).year, 1, 1})
	before, ok := s.daysIntoWeek(newYear, kind)
	if !ok {
		return noSuchWeek
	}
	return NumberOf(float64((day - newYear + before + 7) / 7))
}

func isoWeek(a args, day int) Value {
	_, week := time.Date(1970, 1, 1+day+a.env.Settings().epoch()-serialOf1970, 0, 0, 0, 0, time.UTC).ISOWeek()
	return NumberOf(float64(week))
}

func monthsLater(pick func(day, last int) int) *function {
	return ofDate("ss", func(a args, day int) Value {
		s := a.env.Settings()
		if math.Abs(a.number(1)) > 12*lastYear {
			return s.noSuchDate()
		}
		start := s.dateOf(day)
		end := start.monthEnd(int(a.number(1)))
		if end.day = pick(start.day, end.day); end.year < 1900 {
			return s.noSuchDate()
		}
		return s.dateValue(s.serialOf(end))
	})
}

func ofClock(part func(float64) float64) *function {
	return fn("", func(a args) Value {
		now, ok := a.env.Now()
		if !ok {
			return Unsupported(NotAvailable, "the book has no clock to tell the date and time; call Book.SetClock")
		}
		year, month, day := now.Date()
		hour, minute, second := now.Clock()
		today := a.env.Settings().dateValue(a.env.Settings().serialOf(civilDate{year, int(month), day}))
		if today.Kind == Error {
			return today
		}
		seconds := float64(hour*3600+minute*60+second) + float64(now.Nanosecond()/1e7)/100 // Excel's counts hundredths
		return NumberOf(part(today.Number + seconds/secondsPerDay))
	})
}

func valueOfText(a args) Value {
	switch v := a.value(0); v.Kind {
	case Bool:
		return ErrorOf(BadValue, "VALUE takes text or a number, and not TRUE or FALSE")
	case Text:
		n, _ := a.readText(v.Text)
		return n
	}
	return NumberOf(a.number(0))
}

func ofMomentText(part func(float64) float64) *function {
	return fn("v", func(a args) Value {
		if a.value(0).Kind != Text {
			return ErrorOf(BadValue, "this function takes a date or a time as text")
		}
		switch v, form := a.readText(a.text(0)); {
		case form < asTime:
			return ErrorOf(BadValue, fmt.Sprintf("%.40q is not a date or a time", a.text(0)))
		case v.Kind == Error:
			return v
		default:
			return NumberOf(part(v.Number))
		}
	})
}
