package file

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// asUTF8 decodes a part that is in UTF-16, which starts with a byte order mark or with "<".
func asUTF8(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(2)
	if err != nil { // a zip file's reader gives its error again
		return buffered
	}
	if utf16 := utf16Of(start); utf16 != nil {
		return utf16.NewDecoder().Reader(buffered)
	}
	return buffered
}

// utf16Of returns the encoding of a part that starts with these two bytes, or nil for UTF-8.
func utf16Of(start []byte) encoding.Encoding {
	switch string(start) {
	case "\xFF\xFE":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case "\xFE\xFF":
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case "<\x00":
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case "\x00<":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// alreadyDecoded lets what has been through asUTF8 still declare that it is in UTF-16.
func alreadyDecoded(charset string, r io.Reader) (io.Reader, error) {
	if !strings.HasPrefix(strings.ToUpper(charset), "UTF-16") {
		return nil, errors.New("a part must be in UTF-8 or UTF-16")
	}
	return r, nil
}
