package formula

import (
	"math"
	"slices"
	"sort"
	"strings"
)

// A workCalendar knows the days that are worked: all but the weekend and holidays.
type workCalendar struct {
	epoch    int
	weekend  weekend
	holidays []int // in order, each once, and none at a weekend
}

// A weekend has a character for each day from Monday on: 1 if it is off, and 0 if it is worked.
type weekend string

const usualWeekend weekend = "0000011"

// weekendOf reads a weekend as it is, or from its code.
func weekendOf(v Value) (w weekend, failed Value) {
	days, code := []byte("0000000"), count(v.Number)
	switch {
	case v.Kind == Text && len(v.Text) == 7 && strings.Trim(v.Text, "01") == "":
		return weekend(v.Text), failed
	case v.Kind == Text:
		return w, ErrorOf(BadValue, "a weekend has a 0 or a 1 for each of seven days")
	case v.Kind != Number:
		return w, Unsupported(BadValue, "a weekend that is empty, TRUE or FALSE is not supported")
	case 1 <= code && code <= 7: // 1 is Saturday and Sunday
		days[(code+4)%7], days[(code+5)%7] = '1', '1'
	case 11 <= code && code <= 17: // 11 is Sunday
		days[(code-5)%7] = '1'
	default:
		return w, ErrorOf(BadNum, "the code of a weekend is from 1 to 7, or from 11 to 17")
	}
	return weekend(days), failed
}

// worked counts the working days among the first of a week.
func (w weekend) worked(days int) int { return strings.Count(string(w[:days]), "0") }

// workCalendar reads the holidays, which are the argument at an index. The .INTL functions have a weekend before it.
func (a args) workCalendar(holidays int) (c workCalendar, failed Value) {
	s := a.env.Settings()
	c.epoch, c.weekend = s.epoch(), usualWeekend
	if holidays == 3 && a.given(2) {
		c.weekend, failed = weekendOf(a.value(2))
	}
	if failed.Kind == Error || !a.given(holidays) {
		return c, failed
	}
	for entry := range a.grid(holidays).filled() {
		v := a.convert(entry.Value, aStrict)
		if v.Kind != Error && !s.hasSerial(v.Number) {
			v = s.noSuchDate()
		}
		if v.Kind == Error {
			if failed.Kind != Error {
				failed = v
			}
		} else if c.weekend[c.sinceMonday(int(v.Number))%7] == '0' {
			c.holidays = append(c.holidays, int(v.Number))
		}
	}
	slices.Sort(c.holidays)
	c.holidays = slices.Compact(c.holidays)
	return c, failed
}

// sinceMonday counts the days since a Monday that is before all dates.
func (c workCalendar) sinceMonday(day int) int { return day + c.epoch + 5 }

// before counts the working days that come before a day.
func (c workCalendar) before(day int) int {
	holidays, _ := slices.BinarySearch(c.holidays, day)
	days := c.sinceMonday(day)
	return days/7*c.weekend.worked(7) + c.weekend.worked(days%7) - holidays
}

// networkDays makes NETWORKDAYS or NETWORKDAYS.INTL, whose last param is the holidays.
func networkDays(optional string) *function {
	return ofPeriod("ss|"+optional, func(a args, start, end int) Value {
		c, failed := a.workCalendar(1 + len(optional))
		switch {
		case failed.Kind == Error:
			return failed
		case start > end:
			return NumberOf(float64(c.before(end) - c.before(start+1)))
		}
		return NumberOf(float64(c.before(end+1) - c.before(start)))
	})
}

// workday makes WORKDAY or WORKDAY.INTL in the same way.
func workday(optional string) *function {
	return ofDate("ss|"+optional, func(a args, start int) Value {
		c, failed := a.workCalendar(1 + len(optional))
		if failed.Kind == Error {
			return failed
		}
		days := int(max(-lastSerial, min(math.Floor(a.number(1)), lastSerial)))
		wanted := c.before(start+1) + days // how many there are up to the result, and with it
		switch {
		case c.weekend.worked(7) == 0:
			return ErrorOf(BadValue, "the weekend leaves no day to work")
		case days == 0:
			return NumberOf(float64(start))
		case days < 0:
			wanted = c.before(start) + days + 1
		}
		return a.env.Settings().dateValue(sort.Search(lastSerial+2, func(day int) bool { return c.before(day) >= wanted }) - 1)
	})
}
