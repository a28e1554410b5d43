package formula

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// Excel's patterns are PCRE2's. Go's lack some forms, which then do not compile, and read a few in another way.
var (
	// foreignSyntax finds \v, which is a class there; a{,3}; and what may be a back reference, and is octal here.
	foreignSyntax = regexp.MustCompile(`\\[v1-9]|\{[\d ]* [\d ,]*\}|\{[\d ]*, [\d ]*\}|\{,\d|\[\[:[<>]`)
	// asciiClass finds the classes that know only ASCII here.
	asciiClass = regexp.MustCompile(`\\[dDwWsSbB]|\[:`)
)

// regexTest is REGEXTEST(text, pattern, ignore case).
func regexTest(a args) Value {
	text, pattern, flags := a.text(0), a.text(1), ""
	switch a.numberOr(2, 0) {
	case 0:
	case 1:
		flags = "(?i)"
	default:
		return ErrorOf(BadValue, "the third argument of REGEXTEST is 0 or 1")
	}
	re, err := regexp.Compile(flags + pattern)
	if err != nil || mayDiffer(pattern, text) {
		return Unsupported(BadValue, fmt.Sprintf("the pattern %.40q is wrong, or is not supported for the text %.40q", pattern, text))
	}
	a.work += len(text) * len(pattern) / 8
	return BoolOf(re.MatchString(text))
}

// mayDiffer reports whether Excel could give another answer than Go.
func mayDiffer(pattern, text string) bool {
	isBeyondASCII := func(r rune) bool { return r > unicode.MaxASCII || r == '\v' }
	return foreignSyntax.MatchString(pattern) ||
		asciiClass.MatchString(pattern) && strings.ContainsFunc(text, isBeyondASCII) ||
		strings.ContainsAny(pattern, "$^") && strings.ContainsAny(text, "\r\n") // there, $ matches before a last line break
}
