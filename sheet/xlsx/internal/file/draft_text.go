package file

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// CheckText returns an error for text that is not UTF-8, or is longer than Excel allows in some place.
func CheckText(what, text string, limit int) error {
	switch {
	case !utf8.ValidString(text):
		return fmt.Errorf("%s is not valid UTF-8", what)
	case len(text) > limit && lengthOf(text) > limit:
		return fmt.Errorf("%s has %d characters, and Excel holds at most %d", what, lengthOf(text), limit)
	}
	return nil
}

// lengthOf counts as Excel does, to which an emoji is two characters.
func lengthOf(text string) int { return len(utf16.Encode([]rune(text))) }

// isUnwritable reports whether XML cannot hold r, or might not give it back.
func isUnwritable(r rune) bool { return r < ' ' || r == 0xFFFE || r == 0xFFFF }

var likeAnEscape = regexp.MustCompile(`_(x[[:xdigit:]]{4})`)

// escape is the reverse of unescape.
func escape(text string) string {
	var escaped strings.Builder
	for _, r := range likeAnEscape.ReplaceAllString(text, "_x005F_$1") {
		if isUnwritable(r) && r != '\n' && r != '\t' {
			fmt.Fprintf(&escaped, "_x%04X_", r)
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

func setText(e *splice.Element, text string) {
	e.SetText(escape(text))
	if text != strings.TrimSpace(text) || strings.ContainsAny(text, "\n\t") {
		e.Set("xml:space", "preserve")
	}
}

func setFormulaText(e *splice.Element, formula string) {
	e.SetText(escape(strings.TrimPrefix(formula, "=")))
}

// numberText returns the shortest text that reads back as n.
func numberText(n float64) string {
	if n == float64(int32(n)) {
		return strconv.Itoa(int(n))
	}
	return strconv.FormatFloat(n, 'G', -1, 64)
}
