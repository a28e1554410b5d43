package formula

import (
	"fmt"
	"math"
	"strings"
)

// This file measures the time between two dates.

func dateDifference(a args, start, end int) Value {
	if start > end {
		return ErrorOf(BadNum, "the start is after the end")
	}
	s := a.env.Settings()
	from, to := s.dateOf(start), s.dateOf(end)
	months, days := (to.year-from.year)*12+to.month-from.month, to.day-from.day
	if days < 0 {
		months, days = months-1, end-s.serialOf(civilDate{to.year, to.month - 1, from.day}) // which may be negative, as in Excel
	}
	switch strings.ToUpper(a.text(2)) {
	case "Y":
		return NumberOf(float64(months / 12))
	case "M":
		return NumberOf(float64(months))
	case "D":
		return NumberOf(float64(end - start))
	case "YM":
		return NumberOf(float64(months % 12))
	case "MD":
		return NumberOf(float64(days))
	case "YD": // Excel moves both dates back until the start is the first of a month
		to = s.dateOf(end - from.day + 1)
		if to.year = from.year; to.month < from.month {
			to.year++
		}
		return NumberOf(float64(s.serialOf(to) - (start - from.day + 1)))
	}
	return ErrorOf(BadNum, fmt.Sprintf("the unit %.40q is none of Y, M, D, YM, MD and YD", a.text(2)))
}

func days360(a args, _, _ int) Value {
	s := a.env.Settings()
	return NumberOf(inMonthsOf30(s.dateOf(a.shownDay(0)), s.dateOf(a.shownDay(1)), a.numberOr(2, 0) != 0))
}

// inMonthsOf30 counts days as if every month had 30.
func inMonthsOf30(from, to civilDate, european bool) float64 {
	if from.day == 31 || !european && from.endsFebruary() {
		from.day = 30
	}
	if to.day == 31 && (european || from.day == 30) {
		to.day = 30
	}
	return float64((to.year-from.year)*360 + (to.month-from.month)*30 + to.day - from.day)
}

func yearFraction(a args, start, end int) Value {
	s := a.env.Settings()
	start, end = min(start, end), max(start, end)
	from, to, days := s.dateOf(start), s.dateOf(end), float64(end-start)
	switch math.Floor(a.numberOr(2, 0)) {
	case 0: // it differs from DAYS360 after the end of a February
		if from.endsFebruary() && to.endsFebruary() {
			to.day = 30
		} else if from.endsFebruary() && to.day == 31 {
			to.month, to.day = to.month+1, 1
		}
		return NumberOf(inMonthsOf30(from, to, false) / 360)
	case 1:
		return NumberOf(days / s.yearLength(start, end))
	case 2:
		return NumberOf(days / 360)
	case 3:
		return NumberOf(days / 365)
	case 4:
		return NumberOf(inMonthsOf30(from, to, true) / 360)
	}
	return ErrorOf(BadNum, "the basis must be from 0 to 4")
}

// yearLength returns the mean length of the years that a period touches.
// But one that runs into the next year, and lasts a year at most, has 366 days only if it has a leap day.
func (s Settings) yearLength(start, end int) float64 {
	from, to := s.dateOf(start), s.dateOf(end)
	if to.year != from.year+1 || to.month*100+to.day > from.month*100+from.day {
		return float64(s.serialOf(civilDate{to.year + 1, 1, 1})-s.serialOf(civilDate{from.year, 1, 1})) / float64(to.year-from.year+1)
	}
	for _, leapDay := range []civilDate{{from.year, 2, 29}, {to.year, 2, 29}} {
		if serial := s.serialOf(leapDay); s.hasDate(leapDay) && start <= serial && serial <= end {
			return 366
		}
	}
	return 365
}
