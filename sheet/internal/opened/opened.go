// Package opened gives package xlsx what it needs of package sheet, and users do not.
package opened

import "github.com/cells/cells/sheet/internal/formula"

// Mark has a new *sheet.Book refuse an address such as Price2, which in Excel
// can only be a name, unless that is defined. Package sheet sets it.
var Mark func(book any)

// SetSpill is the Set of a *sheet.Sheet, for a formula that spilled so far when the file was saved.
var SetSpill func(sheet any, addr, input string, last formula.Size) error
