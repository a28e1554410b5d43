package file

import (
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"strings"
)

// A stream is a position in some XML. After a failure it sees no more input, so a
// reader comes to its end without a check at each step. It ignores namespaces, in
// which alone the strict form of the format differs from the usual one.
type stream struct {
	decoder *xml.Decoder
	input   *io.LimitedReader // to what one token may take
	open    []string          // the names of the elements that it is in
	err     error
}

func newStream(r io.Reader) *stream {
	input := &io.LimitedReader{R: asUTF8(r)}
	decoder := xml.NewDecoder(input)
	decoder.CharsetReader = alreadyDecoded
	return &stream{decoder: decoder, input: input}
}

type element struct {
	name  string
	attrs []xml.Attr
}

func (e element) attr(name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value
		}
	}
	return ""
}

func isTrue(s string) bool { return s == "1" || s == "true" }

// isIndex reports whether an attribute that counts from 1 points to anything. Its default is 0.
func isIndex(s string) bool { return s != "" && s != "0" }

func (s *stream) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// next returns a token, or nil after a failure.
func (s *stream) next() xml.Token {
	if s.err != nil {
		return nil
	}
	s.input.N = maxToken
	token, err := s.decoder.RawToken()
	switch {
	case s.input.N == 0:
		s.fail(errors.New("a tag or a text is longer than 1 MiB"))
	case errors.Is(err, io.EOF):
		s.fail(io.ErrUnexpectedEOF)
	case err != nil:
		s.fail(err)
	}
	switch t := token.(type) {
	case xml.StartElement:
		if s.open = append(s.open, t.Name.Local); len(s.open) > maxDepth {
			s.fail(errors.New("its elements are nested too deeply"))
		}
	case xml.EndElement:
		if last := len(s.open) - 1; last >= 0 && s.open[last] == t.Name.Local {
			s.open = s.open[:last]
		} else {
			s.fail(errors.New("its tags do not match"))
		}
	}
	return token
}

// root reads the first element's start.
func (s *stream) root() (element, bool) {
	for e := range s.children() {
		return e, true
	}
	return element{}, false
}

// children yields each child of the element that has just started, and skips what the loop leaves unread.
func (s *stream) children() iter.Seq[element] {
	return func(yield func(element) bool) {
		for depth := len(s.open); s.err == nil && len(s.open) >= depth; {
			start, ok := s.next().(xml.StartElement)
			if ok && len(s.open) == depth+1 && !yield(element{start.Name.Local, start.Attr}) {
				return
			}
		}
	}
}

// text reads the rest of the element that has just started, and returns its text.
func (s *stream) text() string {
	var text strings.Builder
	for depth := len(s.open); s.err == nil && len(s.open) >= depth; {
		if data, ok := s.next().(xml.CharData); ok {
			text.Write(data)
		}
	}
	return text.String()
}

// drain reads to the end of the input, where a zip file checks its sum.
func (s *stream) drain() {
	if s.err == nil {
		_, s.err = io.Copy(io.Discard, s.input.R)
	}
}
