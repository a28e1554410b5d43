package file

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// An archive is the zip file that holds the parts of a workbook.
type archive struct {
	files                 []*zip.File
	parts                 map[string]*zip.File // by key
	unzipped, cells, text quota
	blanks                quota
}

// key returns the same for all spellings of a part's name.
func key(name string) string {
	rooted := path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))
	return strings.ToLower(rooted[1:])
}

func openArchive(r io.Reader) (*archive, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot read the file: %w", err)
	case len(data) > maxBytes:
		return nil, tooLarge(maxBytes, "in its file")
	}
	zipped, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no part is written to disk
		return nil, notWorkbook(whyNoZip(data))
	}
	a := &archive{
		files:    zipped.File,
		parts:    make(map[string]*zip.File),
		unzipped: quota{limit: maxUnzipped, unit: "when unzipped"},
		cells:    quota{limit: maxCells, unit: "cells"},
		blanks:   quota{limit: maxBlanks},
		text:     quota{limit: maxText, unit: "of formulas and text"},
	}
	// Package zip holds each part to the size that it claims, so the claims can be judged at once.
	claimed := a.unzipped
	for _, part := range zipped.File {
		if err := claimed.take(part.UncompressedSize64); err != nil {
			return nil, err
		}
		a.parts[key(part.Name)] = part
	}
	return a, nil
}

func notWorkbook(why string) error { return errors.New("not an .xlsx workbook: " + why) }

func whyNoZip(data []byte) string {
	const compoundFile = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"
	const encryption = "E\x00n\x00c\x00r\x00y\x00p\x00t\x00i\x00o\x00n\x00I\x00n\x00f\x00o" // a stream's name, in UTF-16
	switch isCompound := bytes.HasPrefix(data, []byte(compoundFile)); {
	case len(data) == 0:
		return "the file is empty"
	case isCompound && bytes.Contains(data, []byte(encryption)):
		return "it is encrypted; save it without a password"
	case isCompound:
		return "it is in an old format, such as .xls; save it as .xlsx"
	case bytes.HasPrefix(data, []byte("PK")):
		return "it is a zip file that is cut short or damaged"
	}
	return "it is no zip file; if it is CSV or other text, save it as .xlsx"
}

// mainPart returns the name of the part that describes the workbook.
func (a *archive) mainPart() (string, error) {
	links, err := a.links("")
	if err != nil {
		return "", err
	}
	switch main := targetOf(links, "officeDocument"); {
	case main == "" && a.parts["mimetype"] != nil:
		return "", notWorkbook("it is an OpenDocument file, such as .ods; save it as .xlsx")
	case main == "":
		return "", notWorkbook("it is a zip file of something else")
	case path.Ext(main) == ".bin":
		return "", notWorkbook("it is a binary workbook, .xlsb; save it as .xlsx")
	default:
		return main, a.parse(main, func(_ *stream, root element) error {
			if root.name != "workbook" {
				return notWorkbook("it is another kind of document, such as .docx")
			}
			return nil
		})
	}
}

// A link is a relationship of one part to another.
type link struct{ id, kind, target string }

func linksPart(part string) string {
	dir, name := path.Split(part)
	return dir + "_rels/" + name + ".rels"
}

// links returns those of a part or, for "", of the archive.
func (a *archive) links(part string) (links []link, err error) {
	if a.parts[linksPart(part)] == nil {
		return nil, nil
	}
	err = a.parse(linksPart(part), func(s *stream, _ element) error {
		for e := range s.children() {
			if e.attr("Id") != "" && e.attr("TargetMode") != "External" {
				links = append(links, link{e.attr("Id"), path.Base(e.attr("Type")), resolve(part, e.attr("Target"))})
			}
		}
		return nil
	})
	return links, err
}

// resolve returns the key of what a link from a part leads to.
func resolve(part, target string) string {
	if path.IsAbs(target) {
		return key(target)
	}
	return key(path.Join(path.Dir(part), target))
}

// targetOf returns that of the first link of a kind, or "".
func targetOf(links []link, kind string) string {
	for _, l := range links {
		if l.kind == kind {
			return l.target
		}
	}
	return ""
}

// parse has read go through a part, from its root element.
func (a *archive) parse(name string, read func(s *stream, root element) error) error {
	part := a.parts[name]
	if part == nil {
		return damaged(name, errors.New("it is missing"))
	}
	// Many links may lead to one part, so each reading counts.
	if err := a.unzipped.take(part.UncompressedSize64); err != nil {
		return err
	}
	r, err := part.Open()
	if err != nil {
		return damaged(name, err)
	}
	s := newStream(r)
	if root, ok := s.root(); ok {
		err = read(s, root)
	}
	if err == nil {
		s.drain()
	}
	if s.err != nil {
		err = damaged(name, s.err)
	}
	return errors.Join(err, r.Close())
}

func damaged(part string, err error) error {
	return fmt.Errorf("the workbook is damaged: in the part %.80q: %w", part, err)
}
