package sheet

import (
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
)

// ErrAddress means that a text or a pair of numbers names no place.
var ErrAddress = errors.New("sheet: bad address")

// Addr returns the address of a row and a column, which count from 1: Addr(2, 3)
// is "C2". If they are out of range it returns a text that no method accepts.
func Addr(row, col int) string {
	if !inRange(row, col) {
		return fmt.Sprintf("row %d, column %d", row, col)
	}
	return formula.Addr(row, col)
}

// RowCol is the reverse of [Addr]. It takes any letter case, spaces and $ signs.
func RowCol(addr string) (row, col int, err error) {
	a, err := parsePlace(addr)
	return a.Top, a.Left, err
}

func inRange(row, col int) bool {
	return 1 <= row && row <= formula.MaxRow && 1 <= col && col <= formula.MaxCol
}

func parseArea(text string) (formula.Area, error) {
	a, err := formula.ParseArea(text)
	if err != nil {
		return formula.Area{}, fmt.Errorf("%w: %.40q; write it as B2, A1:C3, A:C, Other!B2, or a name that an earlier transaction or step of a Batch has defined", ErrAddress, text)
	}
	return a, nil
}

func parsePlace(addr string) (formula.Area, error) {
	a, err := formula.ParseArea(addr)
	if err != nil || a.Top != a.Bottom || a.Left != a.Right {
		return formula.Area{}, notOneCell(addr)
	}
	return a, nil
}

func notOneCell(addr string) error {
	return fmt.Errorf("%w: %.40q; write one cell, as B2 or Other!B2", ErrAddress, addr)
}

// A place is a column and a row in one number, which sorts by column first.
type place uint64

func placeOf(row, col int) place { return place(col)<<32 | place(row) }

func (p place) row() int       { return int(uint32(p)) }
func (p place) col() int       { return int(p >> 32) }
func (p place) String() string { return formula.Addr(p.row(), p.col()) }

// byRows returns a number that sorts by row first, as people read.
func (p place) byRows() uint64 { return uint64(p<<32 | p>>32) }

// An area is a rectangle, with its edges.
type area struct{ top, left, bottom, right int }

var everywhere = area{1, 1, formula.MaxRow, formula.MaxCol}

func areaOf(a formula.Area) area { return area{a.Top, a.Left, a.Bottom, a.Right} }

// in is the reverse of areaOf.
func (a area) in(sheet string) formula.Area {
	return formula.Area{Sheet: sheet, Top: a.top, Left: a.left, Bottom: a.bottom, Right: a.right}
}

func (p place) area() area { return area{p.row(), p.col(), p.row(), p.col()} }

// spread returns the area of some size that starts at p, cut off at the edges of the sheet.
func (p place) spread(size formula.Size) area {
	rows, cols := min(size.Rows-1, formula.MaxRow-p.row()), min(size.Cols-1, formula.MaxCol-p.col())
	return area{p.row(), p.col(), p.row() + rows, p.col() + cols}
}

func (a area) first() place { return placeOf(a.top, a.left) }

// overlap returns the places that a and b share, and whether there are any.
func (a area) overlap(b area) (area, bool) {
	both := area{max(a.top, b.top), max(a.left, b.left), min(a.bottom, b.bottom), min(a.right, b.right)}
	return both, both.top <= both.bottom && both.left <= both.right
}

// through returns the smallest area that holds a and b.
func (a area) through(b area) area {
	return area{min(a.top, b.top), min(a.left, b.left), max(a.bottom, b.bottom), max(a.right, b.right)}
}

// places yields those of a, row by row.
func (a area) places() iter.Seq[place] {
	return func(yield func(place) bool) {
		for row := range a.bottom - a.top + 1 {
			for col := a.left; col <= a.right; col++ {
				if !yield(placeOf(a.top+row, col)) {
					return
				}
			}
		}
	}
}

// count returns how many places there are.
func (a area) count() int64 { return int64(a.bottom-a.top+1) * int64(a.right-a.left+1) }

func (a area) contains(p place) bool {
	return a.top <= p.row() && p.row() <= a.bottom && a.left <= p.col() && p.col() <= a.right
}

func (a area) String() string {
	first, last := placeOf(a.top, a.left), placeOf(a.bottom, a.right)
	if first == last {
		return first.String()
	}
	return first.String() + ":" + last.String()
}

// qualify returns an address with its sheet's name, quoted if a formula would need that.
func qualify(sheet string, at place) string {
	addr := sheet + "!" + at.String()
	if a, err := formula.ParseArea(addr); err == nil && a.Sheet == sheet {
		return addr
	}
	return "'" + strings.ReplaceAll(sheet, "'", "''") + "'!" + at.String()
}
