// Package splice changes some elements of an XML document, and keeps every other byte.
//
// An element is held as pieces of the document's text, and is cut into children only when
// they are asked for. Names are compared without their prefixes. The XML must be well formed.
package splice

import (
	"slices"
	"strings"
)

// An Element is an XML element, or a whole document, whose one child is the root.
type Element struct {
	lead       string // the spaces, comments and text before it
	start, end string // its tags; <a/> has no end
	children   []*Element
	rest       string // what follows the children: until it is cut, all its content
	isCut      bool
}

// Document returns the element that holds a document.
func Document(xml string) *Element { return &Element{rest: xml} }

// Name returns the name of e, without its prefix.
func (e *Element) Name() string { return strings.TrimPrefix(e.fullName(), e.prefix()) }

func (e *Element) fullName() string {
	return e.start[1:strings.IndexAny(e.start, spaces+"/>")]
}

// prefix returns such as "x:", or "".
func (e *Element) prefix() string {
	name := e.fullName()
	return name[:strings.IndexByte(name, ':')+1]
}

// New returns an empty element in the namespace of e. It is not yet a child. The attributes are names and values in turn.
func (e *Element) New(name string, attrs ...string) *Element {
	made := &Element{start: "<" + e.prefix() + name + "/>"}
	for pair := range slices.Chunk(attrs, 2) {
		made.Set(pair[0], pair[1])
	}
	return made
}

// Clone returns a copy of e.
func (e *Element) Clone() *Element { return Document(e.String()).Children()[0] }

// Children returns the elements in e.
func (e *Element) Children() []*Element {
	if !e.isCut {
		e.children, e.rest = cut(e.rest)
		e.isCut = true
	}
	return e.children
}

// SetChildren replaces the elements in e.
func (e *Element) SetChildren(children []*Element) {
	e.Children()
	e.children = children
}

// All returns the children of that name.
func (e *Element) All(name string) (found []*Element) {
	for _, child := range e.Children() {
		if child.Name() == name {
			found = append(found, child)
		}
	}
	return found
}

// Child returns the first child of that name, or nil.
func (e *Element) Child(name string) *Element {
	for _, child := range e.Children() {
		if child.Name() == name {
			return child
		}
	}
	return nil
}

// Append makes child the last in e, and returns it.
func (e *Element) Append(child *Element) *Element {
	e.children = append(e.Children(), child)
	return child
}

// Insert puts child behind the last that has one of some names, or else first. It returns child.
func (e *Element) Insert(child *Element, behind ...string) *Element {
	at := 0
	for i, other := range e.Children() {
		if slices.Contains(behind, other.Name()) {
			at = i + 1
		}
	}
	e.children = slices.Insert(e.children, at, child)
	return child
}

// Ensure returns the child of that name. If there is none it inserts one, as [Element.Insert] does.
func (e *Element) Ensure(name string, behind ...string) *Element {
	if child := e.Child(name); child != nil {
		return child
	}
	return e.Insert(e.New(name), behind...)
}

// Remove takes out the children that match.
func (e *Element) Remove(matches func(*Element) bool) {
	e.children = slices.DeleteFunc(e.Children(), matches)
}

// SetText replaces all that is in e.
func (e *Element) SetText(text string) {
	e.children, e.rest, e.isCut = nil, textEscapes.Replace(text), false
}

// Compact makes the content of e one text again, to save memory. The children that it had are no longer its own.
func (e *Element) Compact() {
	var content strings.Builder
	e.writeContent(&content)
	e.children, e.rest, e.isCut = nil, content.String(), false
}

// String returns the XML of e, with the spaces and comments before it.
func (e *Element) String() string {
	var xml strings.Builder
	e.write(&xml)
	return xml.String()
}

func (e *Element) write(xml *strings.Builder) {
	start, end := e.start, e.end
	if strings.HasSuffix(start, "/>") && (len(e.children) > 0 || e.rest != "") {
		start, end = strings.TrimSuffix(start, "/>")+">", "</"+e.fullName()+">"
	}
	xml.WriteString(e.lead)
	xml.WriteString(start)
	e.writeContent(xml)
	xml.WriteString(end)
}

func (e *Element) writeContent(xml *strings.Builder) {
	for _, child := range e.children {
		child.write(xml)
	}
	xml.WriteString(e.rest)
}

// HasContent reports whether e holds more than spaces.
func (e *Element) HasContent() bool {
	return len(e.children) > 0 || strings.Trim(e.rest, spaces) != ""
}
