// Package opened lets package xlsx tell package sheet that a book comes from a file.
package opened

// Mark has a new *sheet.Book refuse an address such as Price2, which in Excel
// can only be a name, unless that is defined. Package sheet sets it.
var Mark func(book any)
