package file

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/cells/cells/sheet"
)

// value reads the text of a cell's value, by the cell's type.
func (r *sheetReader) value(kind, text string) (Value, error) {
	if kind == "str" || kind == "inlineStr" {
		return Value{Kind: sheet.KindText, Text: unescape(text)}, nil
	}
	if text = strings.TrimSpace(text); text == "" {
		return Value{}, nil
	}
	switch kind {
	case "", "n":
		if n, err := strconv.ParseFloat(text, 64); err == nil && !math.IsNaN(n) && !math.IsInf(n, 0) {
			return Value{Kind: sheet.KindNumber, Number: n}, nil
		}
	case "s":
		if i, err := strconv.Atoi(text); err == nil && 0 <= i && i < len(r.texts) {
			return Value{Kind: sheet.KindText, Text: r.texts[i]}, nil
		}
	case "b":
		if b, err := strconv.ParseBool(text); err == nil && b {
			return Value{Kind: sheet.KindBool, Number: 1}, nil
		} else if err == nil {
			return Value{Kind: sheet.KindBool}, nil
		}
	case "e":
		return Value{Kind: sheet.KindError, Text: text}, nil
	case "d":
		if n, ok := serial(text, r.dates1904); ok {
			return Value{Kind: sheet.KindNumber, Number: n}, nil
		}
	}
	return Value{}, fmt.Errorf("%.40q is no value of the type %.20q", text, kind)
}

// isoLayouts are the forms of a date or a time, each with no zone and with one.
var isoLayouts = []string{
	"2006-01-02T15:04:05", "2006-01-02T15:04:05Z07:00",
	"2006-01-02T15:04", "2006-01-02T15:04Z07:00",
	"2006-01-02", "2006-01-02Z07:00",
	"15:04:05", "15:04:05Z07:00",
	"15:04", "15:04Z07:00",
}

// serial returns Excel's number for a date, a time or both in ISO 8601. Excel knows no time zones.
func serial(text string, dates1904 bool) (float64, bool) {
	const secondsInDay = 24 * 60 * 60
	for _, layout := range isoLayouts {
		t, err := time.Parse(layout, strings.TrimPrefix(text, "T"))
		if err != nil {
			continue
		}
		seconds := float64(t.Hour()*3600+t.Minute()*60+t.Second()) + float64(t.Nanosecond())/1e9
		days := time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC).Unix() / secondsInDay
		switch {
		case t.Year() == 0: // a time alone
			days = 0
		case dates1904:
			days += 24107
		case t.Year() == 1900 && t.Month() < time.March || t.Year() == 1899 && t.YearDay() == 365:
			days += 25568 // before the 29th of February 1900, which only Excel has
		default:
			days += 25569
		}
		return float64(days) + seconds/secondsInDay, true
	}
	return 0, false
}
