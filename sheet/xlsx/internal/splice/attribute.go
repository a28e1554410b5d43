package splice

import (
	"html"
	"strings"
)

var (
	textEscapes  = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	valueEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\n", "&#10;", "\t", "&#9;")
)

// find returns where an attribute is in the start tag, with the spaces before it, and its value
// as it is written. One that is missing is an empty stretch behind the last.
func (e *Element) find(name string) (from, to int, value string) {
	for from = 1 + len(e.fullName()); ; from = to {
		key, rest, _ := strings.Cut(e.start[from:], "=")
		quote := strings.IndexAny(rest, `"'`)
		if quote < 0 {
			return from, from, ""
		}
		value, rest, _ = strings.Cut(rest[quote+1:], rest[quote:quote+1])
		to = len(e.start) - len(rest)
		if strings.Trim(key, spaces) == name {
			return from, to, value
		}
	}
}

// Get returns the value of an attribute, or "".
func (e *Element) Get(name string) string {
	_, _, value := e.find(name)
	return html.UnescapeString(value)
}

// Set gives an attribute a value, or removes it if that is "".
func (e *Element) Set(name, value string) {
	from, to, _ := e.find(name)
	attr := ""
	if value != "" {
		attr = " " + name + `="` + valueEscapes.Replace(value) + `"`
	}
	e.start = e.start[:from] + attr + e.start[to:]
}
