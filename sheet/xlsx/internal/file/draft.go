package file

import (
	"archive/zip"
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// A Draft is a file that is being changed. Every part that is not changed is copied as it is.
// After a failure its methods do no harm, and [Draft.Bytes] reports it.
type Draft struct {
	Original *Workbook

	archive *archive
	main    string           // the part that describes the workbook
	opened  map[string]*part // by key
	added   []*part
	dropped []string
	err     error

	styles  map[restyle]string
	dynamic string // the cm attribute of a dynamic formula, once it is known
}

// A part is one of the archive, as XML that can be changed.
type part struct {
	name     string
	was      string // its text in the original, in UTF-8
	start    []byte // its first bytes there, which tell its encoding
	document *splice.Element
}

// Edit reads a workbook as [Read] does, and starts a draft of it.
func Edit(r io.Reader) (*Draft, error) {
	a, err := openArchive(r)
	if err != nil {
		return nil, err
	}
	w, err := a.workbook()
	if err != nil {
		return nil, err
	}
	a.unzipped.used = 0 // the parts are read once more
	d := newDraft(w, a)
	d.main, err = a.mainPart()
	return d, err
}

func newDraft(w *Workbook, a *archive) *Draft {
	return &Draft{Original: w, archive: a, opened: make(map[string]*part), styles: make(map[restyle]string)}
}

func (d *Draft) fail(err error) { d.err = cmp.Or(d.err, err) }

func (d *Draft) has(name string) bool {
	return d.opened[key(name)] != nil || d.archive.parts[key(name)] != nil
}

// root returns the root element of a part.
func (d *Draft) root(name string) *splice.Element {
	name = key(name)
	if d.opened[name] == nil {
		p, err := d.archive.open(name)
		if err != nil {
			d.fail(err)
			p = &part{document: splice.Document("<damaged/>")}
		}
		d.opened[name] = p
	}
	return d.opened[name].document.Children()[0]
}

func (d *Draft) add(name, xml string) {
	p := &part{name: name, document: splice.Document(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n" + xml)}
	d.opened[key(name)] = p
	d.added = append(d.added, p)
}

// Bytes returns the file as it now is.
func (d *Draft) Bytes() ([]byte, error) {
	var data bytes.Buffer
	zipper := zip.NewWriter(&data)
	for _, f := range d.archive.files {
		switch p := d.opened[key(f.Name)]; {
		case slices.Contains(d.dropped, key(f.Name)):
		case strings.HasSuffix(f.Name, "/"): // a folder, which Copy refuses if it is compressed
			_, err := zipper.CreateHeader(&zip.FileHeader{Name: f.Name})
			d.fail(err)
		case p != nil && d.archive.parts[key(f.Name)] == f:
			d.fail(p.write(zipper, f))
		default:
			d.fail(zipper.Copy(f))
		}
	}
	for _, p := range d.added {
		d.fail(p.write(zipper, nil))
	}
	d.fail(zipper.Close())
	return data.Bytes(), d.err
}
