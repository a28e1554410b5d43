package opened

import "github.com/cells/cells/sheet/internal/formula"

// View runs fn with a *sheet.Book in one state, which no write changes meanwhile. Package sheet sets it.
var View func(book any, fn func())

// ContentsOf returns what has been entered in a *sheet.Sheet, and computes nothing. Package sheet sets it.
var ContentsOf func(sheet any) Contents

// Contents are what has been entered in a sheet.
type Contents struct {
	Cells      map[Place]Entry
	Formats    map[Place]string
	HasDefault bool // its empty cells read as something else
}

// A Place is a cell. For a format it may be a whole row, whose Col is 0, or a whole column, whose Row is 0.
type Place struct{ Row, Col int }

// An Entry is what has been entered in a cell.
type Entry struct {
	Formula  string // as it was typed, or "" if it is none
	Constant formula.Value
	IsFunc   bool
}
