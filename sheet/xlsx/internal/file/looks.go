package file

import (
	"cmp"
	"strconv"
)

// This file reads how a sheet looks: its number formats, and the widths of its columns.

const (
	usualWidth = 9.140625 // what Excel shows as 8.43, with its margins
	usualBase  = 8        // the digits in that
	maxWidth   = 256
)

// inherited are the formats that a cell has unless it says otherwise.
type inherited struct {
	columns   [maxFormattedColumns + 1]string
	anyColumn bool
	row       string // that of the row being read, if it has one
}

func (r *sheetReader) readDefaultWidth(e element) {
	if base, ok := widthOf(e.attr("baseColWidth")); ok {
		r.DefaultWidth = base + usualWidth - usualBase
	}
	if width, ok := widthOf(e.attr("defaultColWidth")); ok {
		r.DefaultWidth = width
	}
}

func widthOf(text string) (float64, bool) {
	width, err := strconv.ParseFloat(text, 64)
	return width, err == nil && 0 <= width && width <= maxWidth
}

// readColumns passes over those that make no sense, as no value turns on them.
func (r *sheetReader) readColumns(s *stream) {
	for e := range s.children() {
		first, _ := strconv.Atoi(e.attr("min"))
		last, _ := strconv.Atoi(e.attr("max"))
		last = min(last, MaxCol)
		if first < 1 || first > last || len(r.Columns) == MaxCol {
			continue
		}
		width, ok := widthOf(e.attr("width"))
		if !ok {
			width = r.DefaultWidth
		}
		r.Columns = append(r.Columns, Columns{first, last, width, isTrue(e.attr("hidden")) || width == 0})
		if code := r.styles.format(e.attr("style")); code != "" {
			r.formatColumns(first, min(last, maxFormattedColumns), code)
		}
	}
}

func (r *sheetReader) formatColumns(first, last int, code string) {
	for col := first; col <= last; col++ {
		if r.inherited.columns[col] == "" {
			r.inherited.columns[col], r.inherited.anyColumn = code, true
			r.addFormat(Area{1, col, MaxRow, col}, code)
		}
	}
}

func (r *sheetReader) formatRow(row element) {
	r.inherited.row = ""
	code := r.styles.format(row.attr("s"))
	if !isTrue(row.attr("customFormat")) || code == "" && !r.inherited.anyColumn {
		return
	}
	if r.archive.blanks.take(1) == nil {
		r.inherited.row = cmp.Or(code, general)
		r.addFormat(Area{r.row, 1, r.row, MaxCol}, r.inherited.row)
	}
}

// formatCell notes the format of a cell, unless its row or column gives it the same.
func (r *sheetReader) formatCell(c Cell, style string) {
	code, otherwise := cmp.Or(r.styles.format(style), general), r.inherited.row
	if c.Col <= maxFormattedColumns {
		otherwise = cmp.Or(otherwise, r.inherited.columns[c.Col])
	}
	if code == cmp.Or(otherwise, general) {
		return
	}
	if !c.isEmpty() || r.archive.blanks.take(1) == nil {
		r.addFormat(Area{c.Row, c.Col, c.Row, c.Col}, code)
	}
}

// addFormat joins an area to the last one, if that is just to its left and has the same code.
func (r *sheetReader) addFormat(a Area, code string) {
	if n := len(r.Formats); n > 0 {
		last := &r.Formats[n-1]
		if last.Code == code && last.Area.Top == a.Top && last.Area.Bottom == a.Bottom && last.Area.Right+1 == a.Left {
			last.Area.Right = a.Right
			return
		}
	}
	r.Formats = append(r.Formats, Format{a, code})
}
