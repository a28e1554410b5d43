package access

// ShiftFormula returns a formula as it would be if it were copied some rows down
// and some columns to the right, or false if a reference would leave the sheet.
// Package sheet fills it in.
var ShiftFormula func(input string, rows, cols int) (string, bool)
