package formula

import (
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

var texts = table{
	"REGEXTEST": fn("tt|n", regexTest),
	"LEN":       fn("t", func(a args) Value { return NumberOf(float64(textLength(a.text(0)))) }),
	"EXACT":     fn("tt", func(a args) Value { return BoolOf(a.text(0) == a.text(1)) }),
	"CHAR":      ofOne(characterOf),
	"CODE":      fn("t", characterCode),
	"UNICHAR":   ofOne(unicodeCharacter),
	"UNICODE":   fn("t", unicodeOf),

	"UPPER":  ofText(strings.ToUpper),
	"LOWER":  ofText(strings.ToLower),
	"PROPER": ofText(capitalize),
	"TRIM":   ofText(squeezeSpaces),
	"CLEAN":  ofText(dropControls),

	"LEFT":       textEnd(func(all []rune, n int) []rune { return all[:n] }),
	"RIGHT":      textEnd(func(all []rune, n int) []rune { return all[len(all)-n:] }),
	"MID":        fn("tnn", middleText),
	"REPLACE":    fn("tnnt", replaceText),
	"SUBSTITUTE": fn("ttt|n", substitute),
	"FIND":       textFinder(func(sought, text string) int { return strings.Index(text, sought) }),
	"SEARCH":     textFinder(wildcardIndex),
	"TEXTBEFORE": textBeside(func(text []rune, m stretch) []rune { return text[:m.from] }),
	"TEXTAFTER":  textBeside(func(text []rune, m stretch) []rune { return text[m.to:] }),

	"REPT":        fn("tn", repeatText),
	"CONCAT":      fn("r*r", concat),
	"CONCATENATE": fn("t*t", concat),
	"TEXTJOIN":    fn("aba*a", joinTexts),
}

// maxText is Excel's limit. Without one, a few dozen cells that each double a text would fill memory.
const maxText = 32767

var textTooLong = ErrorOf(BadValue, "the text would be longer than 32,767 characters")

func boundedText(s string) Value {
	if len(s) > maxText && textLength(s) > maxText {
		return textTooLong
	}
	return TextOf(s)
}

// textLength counts as Excel does, in UTF-16: an emoji is two.
func textLength(s string) (n int) {
	for _, r := range s {
		n += utf16.RuneLen(r)
	}
	return n
}

func ofText(change func(string) string) *function {
	return fn("t", func(a args) Value { return TextOf(change(a.text(0))) })
}

func capitalize(s string) string {
	inWord := false
	return strings.Map(func(r rune) rune {
		change := unicode.ToUpper
		if inWord {
			change = unicode.ToLower
		}
		inWord = unicode.IsLetter(r)
		return change(r)
	}, s)
}

// squeezeSpaces leaves tabs, line breaks and no-break spaces alone.
func squeezeSpaces(s string) string {
	return strings.Join(strings.FieldsFunc(s, func(r rune) bool { return r == ' ' }), " ")
}

// dropControls drops only the first 32 characters of ASCII.
func dropControls(s string) string {
	return strings.Join(strings.FieldsFunc(s, func(r rune) bool { return r < ' ' }), "")
}

// windows1252 has the characters of that code page from 128 on, as far as they differ from Unicode's.
var windows1252 = []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")

func windowsCharacter(code int) rune {
	if i := code - 128; 0 <= i && i < len(windows1252) {
		return windows1252[i]
	}
	return rune(code)
}

func characterOf(code float64) Value {
	if code < 1 || code >= 256 {
		return ErrorOf(BadValue, "CHAR takes a code from 1 to 255")
	}
	return TextOf(string(windowsCharacter(int(code))))
}

func unicodeCharacter(code float64) Value {
	r := rune(count(code))
	switch {
	case r < 1 || r > unicode.MaxRune:
		return ErrorOf(BadValue, "UNICHAR takes a code from 1 to 1,114,111")
	case utf16.IsSurrogate(r) || unicode.Is(unicode.Noncharacter_Code_Point, r):
		return Unsupported(BadValue, fmt.Sprintf("%d is the code of no whole character", r))
	}
	return TextOf(string(r))
}

var emptyText = ErrorOf(BadValue, "the text is empty")

func unicodeOf(a args) Value {
	first, size := utf8.DecodeRuneInString(a.text(0))
	if size == 0 {
		return emptyText
	}
	return NumberOf(float64(first))
}

func characterCode(a args) Value {
	first, size := utf8.DecodeRuneInString(a.text(0))
	if size == 0 {
		return emptyText
	}
	for code := range 256 {
		if windowsCharacter(code) == first {
			return NumberOf(float64(code))
		}
	}
	return Unsupported(BadValue, fmt.Sprintf("the code of %q depends on the computer", first))
}

func repeatText(a args) Value {
	text, times := a.text(0), math.Trunc(a.number(1))
	switch {
	case a.number(1) < 0:
		return negativeCount
	case times*float64(textLength(text)) > maxText:
		return textTooLong
	}
	return TextOf(strings.Repeat(text, int(min(times, maxText))))
}

func concat(a args) Value {
	var text strings.Builder
	var failed Value
	a.each(0, a.len(), func(v Value, _ bool) {
		if v.Kind == Error && failed.Kind != Error {
			failed = v
		} else if text.Len() <= maxText*utf8.UTFMax {
			text.WriteString(v.String())
		}
	})
	if failed.Kind == Error {
		return failed
	}
	return boundedText(text.String())
}

// maxDelimiters bounds the time that TEXTJOIN can spend on those that are empty.
const maxDelimiters = 256

// A joiner puts its delimiters, in turn, between texts.
type joiner struct {
	strings.Builder
	delimiters []string // none if all are empty
	written    int      // how many delimiters
}

// put writes the text that is at some place in the list. Any that it passes over are empty.
func (j *joiner) put(place int, text string) {
	for ; j.written < place && len(j.delimiters) > 0 && !j.isFull(); j.written++ {
		j.WriteString(j.delimiters[j.written%len(j.delimiters)])
	}
	if !j.isFull() {
		j.WriteString(text)
	}
}

func (j *joiner) isFull() bool { return j.Len() > maxText*utf8.UTFMax }

func joinTexts(a args) Value {
	var j joiner
	var failed Value
	textOf := func(v Value) string {
		failed, _ = firstError(failed, v)
		return v.String()
	}
	rows, cols := a.grid(0).size()
	if rows > maxDelimiters/cols {
		return Unsupported(BadValue, fmt.Sprintf("more than %d delimiters are not supported", maxDelimiters))
	}
	delimiters := make([]string, rows*cols)
	for entry := range a.grid(0).filled() {
		if text := textOf(entry.Value); text != "" {
			j.delimiters, delimiters[entry.Row*cols+entry.Col] = delimiters, text
		}
	}
	skipEmpty, places := a.bool(1) || !a.given(1), 0
	for i := 2; i < a.len(); i++ {
		rows, cols = a.grid(i).size()
		for entry := range a.grid(i).filled() {
			if text := textOf(entry.Value); !skipEmpty {
				j.put(places+entry.Row*cols+entry.Col, text)
			} else if text != "" {
				j.put(places, text)
				places++
			}
		}
		if !skipEmpty {
			places = min(places+rows*cols, math.MaxInt/2) // so that it cannot overflow
		}
	}
	if failed.Kind == Error {
		return failed
	}
	j.put(places-1, "")
	return boundedText(j.String())
}
