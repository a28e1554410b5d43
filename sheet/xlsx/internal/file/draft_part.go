package file

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// open reads a part whole, once it has seen that the XML is well formed.
func (a *archive) open(name string) (*part, error) {
	err := a.parse(name, func(s *stream, _ element) error {
		for range s.children() {
			continue
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	r, err := a.parts[name].Open()
	if err != nil {
		return nil, damaged(name, err)
	}
	data, err := io.ReadAll(r)
	if err := errors.Join(err, r.Close()); err != nil {
		return nil, damaged(name, err)
	}
	p := &part{name: a.parts[name].Name, start: bytes.Clone(data[:2])}
	if encoding := utf16Of(p.start); encoding != nil {
		if data, err = encoding.NewDecoder().Bytes(data); err != nil {
			return nil, damaged(name, err)
		}
	}
	p.was = string(data)
	p.document = splice.Document(p.was)
	if len(p.document.Children()) == 0 {
		return nil, damaged(name, errors.New("its tags do not match"))
	}
	return p, nil
}

// write puts p in a zip file, in the encoding that it had. The original is nil for a new part.
func (p *part) write(zipper *zip.Writer, original *zip.File) (err error) {
	xml := p.document.String()
	if xml == p.was {
		return zipper.Copy(original)
	}
	if encoding := utf16Of(p.start); encoding != nil {
		if xml, err = encoding.NewEncoder().String(xml); err != nil {
			return err
		}
	}
	date := time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC) // which Excel gives every part
	w, err := zipper.CreateHeader(&zip.FileHeader{Name: p.name, Method: zip.Deflate, Modified: date})
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, xml)
	return err
}
