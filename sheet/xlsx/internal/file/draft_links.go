package file

import (
	"fmt"
	"path"
	"slices"
	"strconv"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// This file adds and drops parts, each with its link and its content type.

const (
	typesPart = "[Content_Types].xml"
	typeStart = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	packages = "http://schemas.openxmlformats.org/package/2006/"
	noLinks  = `<Relationships xmlns="` + packages + `relationships"/>`

	usualSpace  = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	usualKinds  = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	strictSpace = "http://purl.oclc.org/ooxml/spreadsheetml/main"
	strictKinds = "http://purl.oclc.org/ooxml/officeDocument/relationships"
)

// Blank starts a draft of a workbook with no sheets.
func Blank() *Draft {
	d := newDraft(new(Workbook), new(archive))
	d.main = "xl/workbook.xml"
	d.add(typesPart, `<Types xmlns="`+packages+`content-types">`+
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`+
		`<Default Extension="xml" ContentType="application/xml"/>`+
		`<Override PartName="/xl/workbook.xml" ContentType="`+typeStart+`sheet.main+xml"/></Types>`)
	d.add(linksPart(""), `<Relationships xmlns="`+packages+`relationships">`+
		`<Relationship Id="rId1" Type="`+usualKinds+`/officeDocument" Target="xl/workbook.xml"/></Relationships>`)
	d.add(d.main, `<workbook xmlns="`+usualSpace+`" xmlns:r="`+usualKinds+`"><bookViews><workbookView/></bookViews><sheets/></workbook>`)
	d.add(linksPart(d.main), noLinks)
	d.styleSheet()
	return d
}

// namespaces returns that of a sheet's elements and that of the kinds of link. The strict form of the format has its own.
func (d *Draft) namespaces() (space, kinds string) {
	for _, l := range d.root(linksPart("")).Children() {
		if l.Get("Type") == strictKinds+"/officeDocument" {
			return strictSpace, strictKinds
		}
	}
	return usualSpace, usualKinds
}

// linked returns the workbook's first part of a kind, or "".
func (d *Draft) linked(kind string) string {
	for _, l := range d.root(linksPart(d.main)).Children() {
		if path.Base(l.Get("Type")) == kind {
			return resolve(d.main, l.Get("Target"))
		}
	}
	return ""
}

// addLinked adds a part that another links to, whose name is the stem with a number if it needs one. It returns that name, and the id of the link.
func (d *Draft) addLinked(from, kind, stem, root, content string) (name, id string) {
	target := stem + ".xml"
	for n := 1; d.has(resolve(from, target)) || target == stem+".xml" && path.Dir(stem) != "."; n++ {
		target = stem + strconv.Itoa(n) + ".xml"
	}
	name = resolve(from, target)
	space, kinds := d.namespaces()
	d.add(name, fmt.Sprintf(`<%s xmlns="%s">%s</%[1]s>`, root, space, content))

	if !d.has(linksPart(from)) {
		d.add(linksPart(from), noLinks)
	}
	links := d.root(linksPart(from))
	isTaken := func(l *splice.Element) bool { return l.Get("Id") == id }
	for n := len(links.Children()) + 1; id == "" || slices.ContainsFunc(links.Children(), isTaken); n++ {
		id = "rId" + strconv.Itoa(n)
	}
	links.Append(links.New("Relationship", "Id", id, "Type", kinds+"/"+kind, "Target", target))
	if d.has(typesPart) {
		types := d.root(typesPart)
		types.Append(types.New("Override", "PartName", "/"+name, "ContentType", typeStart+kind+"+xml"))
	}
	return name, id
}

// refer gives e the id of a link. It declares the prefix itself, as the part may have another.
func (d *Draft) refer(e *splice.Element, link string) *splice.Element {
	_, kinds := d.namespaces()
	e.Set("xmlns:r", kinds)
	e.Set("r:id", link)
	return e
}

// dropCalcChain drops the list of the cells that have formulas. Excel makes a new one, but takes a wrong one for damage.
func (d *Draft) dropCalcChain() {
	name := d.linked("calcChain")
	if name == "" {
		return
	}
	d.dropped = append(d.dropped, name)
	d.root(linksPart(d.main)).Remove(func(l *splice.Element) bool { return path.Base(l.Get("Type")) == "calcChain" })
	if d.has(typesPart) {
		d.root(typesPart).Remove(func(t *splice.Element) bool { return key(t.Get("PartName")) == name })
	}
}

// appendCounted adds to a list that says how long it is, and returns the new length.
func appendCounted(list, item *splice.Element) int {
	list.Append(item)
	n := len(list.All(item.Name()))
	list.Set("count", strconv.Itoa(n))
	return n
}

// number reads an attribute, whose default is 0.
func number(e *splice.Element, attr string) int {
	n, _ := strconv.Atoi(e.Get(attr))
	return n
}
