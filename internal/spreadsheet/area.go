package spreadsheet

import (
	"iter"

	"github.com/cells/cells/sheet"
)

// A place is a row and a column, which count from 1.
type place struct {
	Row int `json:"row"`
	Col int `json:"col"`
}

// placeOf is for an address that came from a sheet.
func placeOf(addr string) place {
	row, col, _ := sheet.RowCol(addr)
	return place{row, col}
}

func (p place) String() string { return sheet.Addr(p.Row, p.Col) }

func (p place) area() area { return area{p.Row, p.Col, p.Row, p.Col} }

// An area is a rectangle of cells, edges included.
type area struct {
	Top    int `json:"top"`
	Left   int `json:"left"`
	Bottom int `json:"bottom"`
	Right  int `json:"right"`
}

var everywhere = area{1, 1, maxRows, maxColumns}

func (a area) isValid() bool {
	return 1 <= a.Top && a.Top <= a.Bottom && a.Bottom <= maxRows && 1 <= a.Left && a.Left <= a.Right && a.Right <= maxColumns
}

func (a area) size() int64 { return int64(a.Bottom-a.Top+1) * int64(a.Right-a.Left+1) }

// places yields every place, row by row.
func (a area) places() iter.Seq[place] {
	return func(yield func(place) bool) {
		for row := a.Top; row <= a.Bottom; row++ {
			for col := a.Left; col <= a.Right; col++ {
				if !yield(place{row, col}) {
					return
				}
			}
		}
	}
}

// filled yields the address and value of each cell of s that has one, row by row.
func (a area) filled(s *sheet.Sheet) iter.Seq2[string, sheet.Value] {
	return s.Between(a.Top, a.Left, a.Bottom, a.Right).All()
}

// used yields the filled places, row by row, but for those with an empty text. Some files have one in every cell that has a colour.
func (a area) used(s *sheet.Sheet) iter.Seq[place] {
	return func(yield func(place) bool) {
		for addr, v := range a.filled(s) {
			isBlank := v == sheet.Text("") && !isFormula(s.Input(addr))
			if !isBlank && !yield(placeOf(addr)) {
				return
			}
		}
	}
}

// trimmed returns a without the empty rows at its bottom, and the empty columns at its right. One cell always stays.
func (a area) trimmed(s *sheet.Sheet) area {
	used := place{a.Top, a.Left}.area()
	for at := range a.used(s) {
		used.Bottom, used.Right = max(used.Bottom, at.Row), max(used.Right, at.Col)
	}
	return used
}
