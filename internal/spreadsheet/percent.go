package spreadsheet

import (
	"regexp"
	"strings"
)

var (
	plainNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)
	formatText  = regexp.MustCompile(`"[^"]*"|\[[^]]*]|[\\_*].`) // the parts of a format code in which % is only a character
)

// inputUnder returns what e enters in a cell of some format. As in Excel, a 5 that is typed over a percentage is 5%.
func (e entry) inputUnder(format string) string {
	if !e.TypedOver || !plainNumber.MatchString(e.Input) {
		return e.Input
	}
	if strings.Contains(formatText.ReplaceAllString(format, ""), "%") {
		return e.Input + "%"
	}
	return e.Input
}
