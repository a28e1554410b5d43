package xlsx

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxFormula is the most bytes that the 8,192 characters of a formula can take.
const maxFormula = 8192 * utf8.UTFMax

// tokensOf cuts a formula into words, quoted texts and names, all between square brackets, and single characters.
func tokensOf(input string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := input; rest != ""; {
			n := tokenLength(rest)
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

func tokenLength(s string) int {
	switch first, size := utf8.DecodeRuneInString(s); {
	case first == '"' || first == '\'':
		return quotedLength(s)
	case first == '[':
		return bracketedLength(s)
	case inWord(first):
		return len(s) - len(strings.TrimLeftFunc(s, inWord))
	default:
		return size
	}
}

func inWord(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r == '_' || r == '.'
}

// quotedLength takes a doubled quote to stand for itself.
func quotedLength(s string) int {
	n := 0
	for n < len(s) && s[n] == s[0] {
		inner := strings.IndexByte(s[n+1:], s[0])
		if inner < 0 {
			return len(s)
		}
		n += inner + 2
	}
	return n
}

func bracketedLength(s string) int {
	for i, depth := 0, 0; i < len(s); i++ {
		switch s[i] {
		case '\'': // it escapes the next
			i++
		case '[':
			depth++
		case ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(s)
}

// arguments returns those of a call, given the tokens after its opening bracket. There is at least one.
func arguments(tokens []string) (args []string) {
	from, depth := 0, 0
	for i, token := range tokens {
		switch {
		case token == "(" || token == "{":
			depth++
		case depth > 0 && (token == ")" || token == "}"):
			depth--
		case depth == 0 && token == ",":
			args, from = append(args, strings.Join(tokens[from:i], "")), i+1
		case token == ")":
			return append(args, strings.Join(tokens[from:i], ""))
		}
	}
	return append(args, strings.Join(tokens[from:], ""))
}

func startsSpacedBracket(tokens []string) bool {
	for i, token := range tokens {
		if strings.TrimSpace(token) != "" {
			return i > 0 && token == "("
		}
	}
	return false
}

// bracketName puts a name or a cell, with its sheet, in brackets. In a file "Prices (B:B)" is an intersection, but typed it is a call.
func bracketName(tokens []string, i int) {
	first := i
	if i >= 2 && tokens[i-1] == "!" {
		first = i - 2
	}
	tokens[first] = "(" + tokens[first]
	tokens[i] += ")"
}
