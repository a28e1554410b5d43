package file

import (
	"fmt"
	"strings"

	"github.com/cells/cells/sheet"
)

// The last row and column of a worksheet.
const (
	MaxRow = 1 << 20
	MaxCol = 1 << 14
)

// An Area is a rectangle of cells, edges included.
type Area struct{ Top, Left, Bottom, Right int }

// Size returns the number of cells in a.
func (a Area) Size() uint64 { return uint64(a.Bottom-a.Top+1) * uint64(a.Right-a.Left+1) }

// String returns an address such as "B2" or "B2:C9".
func (a Area) String() string {
	if a.Size() == 1 {
		return sheet.Addr(a.Top, a.Left)
	}
	return sheet.Addr(a.Top, a.Left) + ":" + sheet.Addr(a.Bottom, a.Right)
}

func parseCell(addr string) (row, col int, err error) {
	row, col, err = sheet.RowCol(addr)
	if err != nil || row > MaxRow || col > MaxCol || strings.ContainsAny(addr, "!:") {
		return 0, 0, fmt.Errorf("%.40q is no cell of a worksheet", addr)
	}
	return row, col, nil
}

func parseArea(ref string) (Area, error) {
	first, last, isRange := strings.Cut(ref, ":")
	if !isRange {
		last = first
	}
	row1, col1, err := parseCell(first)
	if err != nil {
		return Area{}, err
	}
	row2, col2, err := parseCell(last)
	return Area{min(row1, row2), min(col1, col2), max(row1, row2), max(col1, col2)}, err
}

// FilledByFormulas returns the row and column of each cell in the area of a formula
// that fills many. A file stores those as if they were constants.
func (s *Sheet) FilledByFormulas() map[[2]int]bool {
	filled := make(map[[2]int]bool)
	for _, c := range s.Cells {
		if c.Area.Size() == 1 {
			continue
		}
		for row := c.Area.Top; row <= c.Area.Bottom; row++ {
			for col := c.Area.Left; col <= c.Area.Right; col++ {
				filled[[2]int{row, col}] = true
			}
		}
	}
	return filled
}
