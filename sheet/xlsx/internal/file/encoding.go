package file

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
)

// asUTF8 decodes a part that is in UTF-16, which starts with a byte order mark or with "<".
func asUTF8(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(2)
	if err != nil { // a zip file's reader gives its error again
		return buffered
	}
	switch string(start) {
	case "\xFF\xFE", "<\x00":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(buffered)
	case "\xFE\xFF", "\x00<":
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(buffered)
	}
	return buffered
}

// alreadyDecoded lets what has been through asUTF8 still declare that it is in UTF-16.
func alreadyDecoded(encoding string, r io.Reader) (io.Reader, error) {
	if !strings.HasPrefix(strings.ToUpper(encoding), "UTF-16") {
		return nil, errors.New("a part must be in UTF-8 or UTF-16")
	}
	return r, nil
}
