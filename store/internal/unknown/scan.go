package unknown

import (
	"bytes"
	"encoding/json"
)

// This file takes valid JSON apart. Every row that is loaded passes through it, so it does not allocate.

// parts steps through the members of an object, or the items of an array. Any other JSON has none.
type parts struct {
	rest       []byte
	object     bool
	key, value []byte // the key has its quotes
}

func partsOf(text []byte) parts {
	text = skip(text)
	if !opens(text, '{') && !opens(text, '[') {
		return parts{}
	}
	return parts{rest: text[1:], object: text[0] == '{'}
}

func (p *parts) next() bool {
	p.rest = skip(p.rest)
	if len(p.rest) == 0 || p.rest[0] == '}' || p.rest[0] == ']' {
		return false
	}
	if p.object {
		p.key, p.rest = cut(p.rest)
	}
	p.value, p.rest = cut(skip(p.rest))
	return true
}

// name returns the text of the key.
func (p *parts) name() []byte {
	if bytes.IndexByte(p.key, '\\') < 0 {
		return bytes.Trim(p.key, `"`)
	}
	var name string
	_ = json.Unmarshal(p.key, &name) // it is valid
	return []byte(name)
}

// Member returns the value of the member of an object that has just that name, or nil.
func Member(object []byte, name string) (value []byte) {
	for p := partsOf(object); p.next(); {
		if string(p.name()) == name {
			value = p.value
		}
	}
	return value
}

func opens(text []byte, bracket byte) bool {
	text = skip(text)
	return len(text) > 0 && text[0] == bracket
}

func isGap(c byte) bool { return c <= ' ' || c == ',' || c == ':' }

// skip passes over what lies between values.
func skip(text []byte) []byte {
	for len(text) > 0 && isGap(text[0]) {
		text = text[1:]
	}
	return text
}

// cut splits text after the value that it begins with.
func cut(text []byte) (value, rest []byte) {
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case depth == 0 && (isGap(c) || c == '}' || c == ']'):
			return text[:i], text[i:]
		case c == '{', c == '[':
			depth++
		case c == '}', c == ']':
			depth--
		}
	}
	return text, nil
}
