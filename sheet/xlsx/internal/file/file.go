// Package file reads what an .xlsx file says, as plain data, and changes it through a [Draft]. It computes nothing.
// Each part is read as a stream, so memory goes only to what is kept.
package file

import (
	"io"
	"time"

	"github.com/cells/cells/sheet"
)

// A Workbook is all of a file that bears on its values, and on how they are shown.
type Workbook struct {
	Sheets []*Sheet
	Names  []Name // those of the whole book
	Saved  time.Time

	Dates1904            bool
	Iterations           int // 0 if iterative calculation is off
	MaxChange            float64
	PrecisionAsDisplayed bool
}

// A Sheet is a worksheet.
type Sheet struct {
	Name     string
	part     string
	Names    []Name
	Cells    []Cell // those with a value or a formula
	Tables   []Table
	Hidden   []int // the rows, in order
	Filtered bool  // a filter may be what hid them

	Formats      []Format  // of all that is not General, and of what is General in a row or column that is not
	Columns      []Columns // those that the file describes, in its order
	DefaultWidth float64   // of the others
	TabHidden    bool      // the sheet itself is hidden
}

// A Format is the number format of some cells of a row, or else of whole rows or columns.
// That of a cell comes before that of its row, and that before its column's.
type Format struct {
	Area Area
	Code string
}

// Columns are some that are next to each other, and alike.
type Columns struct {
	First, Last int
	Width       float64 // in digits of the workbook's font, margins included; a digit is usually 7 pixels
	Hidden      bool
}

// A Table is a range whose columns have names.
type Table struct {
	Name            string
	Area            Area     // with its headers and totals; zero if the file does not describe it rightly
	Headers, Totals bool     // whether it has such a row
	Columns         []string // their names
}

// A Name is a defined name. Its formula starts with "=".
type Name struct{ Name, Formula string }

// A Cell is a constant, or a formula with the value that was stored for it.
type Cell struct {
	Row, Col int
	Role     Role
	Formula  string // with its "="; a shared one has been moved to this cell
	Area     Area   // the cell itself, or all that its formula fills
	Value    Value
}

// IsConstant reports whether c has no formula of its own.
func (c Cell) IsConstant() bool { return c.Role == Plain && c.Formula == "" }

func (c Cell) isEmpty() bool { return c.IsConstant() && c.Value.Kind == sheet.KindEmpty }

// A Role says how a cell's formula gives values.
type Role uint8

// The roles.
const (
	Plain     Role = iota // a constant, or a formula from before dynamic arrays
	Array                 // a formula that fills a fixed area
	Dynamic               // a formula that spills as far as it needs
	DataTable             // a what-if table, whose formula is made here
	Lost                  // a formula whose text is not in the file
)

// A Value is what a file stores in a cell.
type Value struct {
	Kind   sheet.Kind
	Rich   bool    // it stands in for a picture, a linked record or a newer error value
	Number float64 // for a boolean, 0 or 1
	Text   string  // for an error, its code
}

// Read reads a workbook, within the limits.
func Read(r io.Reader) (*Workbook, error) {
	a, err := openArchive(r)
	if err != nil {
		return nil, err
	}
	return a.workbook()
}
