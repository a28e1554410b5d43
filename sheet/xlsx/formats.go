package xlsx

import (
	"fmt"
	"strings"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// setFormats must come after the cells, or a formula in a cell that is formatted as text would be entered as text.
func setFormats(s *sheet.Sheet, formats []file.Format) error {
	for _, f := range formats {
		if err := s.SetFormat(formatAddress(f.Area), f.Code); err != nil {
			return err
		}
	}
	return nil
}

// formatAddress names whole rows and columns as such, since those of a book are longer than a file's.
func formatAddress(a file.Area) string {
	column := func(col int) string { return strings.TrimSuffix(sheet.Addr(1, col), "1") }
	switch {
	case a.Top == 1 && a.Bottom == file.MaxRow:
		return column(a.Left) + ":" + column(a.Right)
	case a.Left == 1 && a.Right == file.MaxCol:
		return fmt.Sprintf("%d:%d", a.Top, a.Bottom)
	}
	return a.String()
}
