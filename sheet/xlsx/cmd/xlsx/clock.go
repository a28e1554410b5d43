package main

import (
	"cmp"
	"math"
	"time"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// clockOf returns the time at which a workbook was last computed. The date of saving is in UTC, and
// Excel reads the clock on the wall, so a cell that holds a bare NOW or TODAY is the better record.
func clockOf(w *file.Workbook) time.Time {
	return cmp.Or(storedTime(w, "=NOW()"), storedTime(w, "=TODAY()"), w.Saved, time.Now())
}

func storedTime(w *file.Workbook, formula string) time.Time {
	for _, s := range w.Sheets {
		for _, c := range s.Cells {
			if c.Formula == formula && c.Value.Kind == sheet.KindNumber && c.Value.Number >= 0 {
				return timeOf(c.Value.Number, w.Dates1904)
			}
		}
	}
	return time.Time{}
}

// timeOf returns the time, to a millisecond, for a serial that is later than February 1900.
func timeOf(serial float64, dates1904 bool) time.Time {
	const millisecondsInDay = 24 * 60 * 60 * 1000
	start := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if dates1904 {
		start = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	days, part := math.Modf(serial)
	return start.AddDate(0, 0, int(days)).Add(time.Duration(math.Round(part*millisecondsInDay)) * time.Millisecond)
}
