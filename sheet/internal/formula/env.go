package formula

import (
	"iter"
	"time"
)

// An Env is all that a formula can read. A sheet's name is "" for the formula's own.
type Env interface {
	// Home returns where the formula is.
	Home() (sheet string, row, col int)
	// HasSheet reports whether there is a sheet of that name. The other methods are given no others.
	HasSheet(name string) bool
	Cell(sheet string, row, col int) Value
	// FormulaText returns the formula that was entered in a cell, or "". It computes nothing.
	FormulaText(sheet string, row, col int) string
	// Filled yields the cells of an area that are not empty, row by row. It reads each as it comes to it.
	Filled(Area) iter.Seq[Entry]
	// All is Filled for a caller that will take every cell. Formulas that do so can share the work.
	All(Area) iter.Seq[Entry]
	// LastRow returns the last row of an area that has anything entered or spilled, or 0.
	// It reads only the cells that may spill there.
	LastRow(Area) int
	// Spill returns all that the formula in a cell fills, or else an error.
	Spill(cell Area) (Area, Value)
	// Suppose returns the value that the first cell of an area would have, if some cells had other values.
	Suppose(given []Given, of Area) Value

	// Tally sums up an area at less cost than Filled, if it can. Only a dry run, which does
	// not know all the cells yet, gives one that is in a cycle: those of a real loop must each be read.
	Tally(Area) (Tally, bool)
	// Candidates is Filled for an area of one column, but may leave out any value
	// with another [Key] than v. It does so at less cost, if it can.
	Candidates(a Area, v Value) (iter.Seq[Entry], bool)

	// Name returns the definition of a name in upper case, as a sheet sees it.
	Name(sheet, name string) (Formula, bool)
	// HomeTable returns the table that the formula is in, or nil.
	HomeTable() *Table
	// Func returns the user's function with a name in upper case, or nil.
	Func(name string) func(args []Arg) Value
	Settings() Settings
	// Now returns the time on the book's clock, if it has one.
	Now() (time.Time, bool)
	// Seed returns the book's seed for random numbers, if it has one.
	Seed() (uint64, bool)
}

// An Entry is a value and its place.
type Entry struct {
	Row, Col int
	Value
}

// Settings are the options of a book that formulas depend on.
type Settings struct {
	Locale    *Locale // nil if it has none
	Dates1904 bool
}
