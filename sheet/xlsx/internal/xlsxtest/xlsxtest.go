// Package xlsxtest makes workbooks for tests, from the XML that Excel would write.
package xlsxtest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

const kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

// A Book is a workbook. All but its names are XML.
type Book struct {
	Sheets   []Sheet
	Settings string // the children of the workbook element, but for its sheets
	Strings  string // the shared ones
	Styles   string // the children of the style sheet, if it has one
	Saved    string
}

// A Sheet is a tab of a Book.
type Sheet struct {
	Name    string
	Before  string // what comes before the rows
	Rows    string
	After   string // what follows the rows
	Table   string
	IsChart bool
}

// OfRows returns a book with one sheet, which is named S.
func OfRows(rows string) Book { return Book{Sheets: []Sheet{{Name: "S", Rows: rows}}} }

// Parts returns the parts of b, by name.
func (b Book) Parts() map[string]string {
	parts := map[string]string{
		"_rels/.rels":          links(link("main", "officeDocument", "xl/workbook.xml")),
		"xl/sharedStrings.xml": "<sst>" + b.Strings + "</sst>",
		"docProps/core.xml": `<coreProperties xmlns="http://schemas.openxmlformats.org/package/2006/metadata/core-properties">` +
			`<modified xmlns="http://purl.org/dc/terms/">` + b.Saved + `</modified></coreProperties>`,
	}
	var tabs, targets strings.Builder
	for i, s := range b.Sheets {
		name, kind := fmt.Sprintf("sheet%d.xml", i), "worksheet"
		if s.IsChart {
			kind = "chartsheet"
		}
		fmt.Fprintf(&tabs, `<sheet name="%s" r:id="%s"/>`, s.Name, name)
		targets.WriteString(link(name, kind, "worksheets/"+name))
		parts["xl/worksheets/"+name] = "<worksheet>" + s.Before + "<sheetData>" + s.Rows + "</sheetData>" + s.After + "</worksheet>"
		if s.Table != "" {
			parts["xl/worksheets/_rels/"+name+".rels"] = links(link("table", "table", "../tables/"+name))
			parts["xl/tables/"+name] = s.Table
		}
	}
	if b.Styles != "" {
		targets.WriteString(link("styles", "styles", "styles.xml"))
		parts["xl/styles.xml"] = "<styleSheet>" + b.Styles + "</styleSheet>"
	}
	parts["xl/_rels/workbook.xml.rels"] = links(targets.String() + link("strings", "sharedStrings", "/xl/sharedStrings.xml"))
	parts["xl/workbook.xml"] = `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="` + kinds + `">` +
		"<sheets>" + tabs.String() + "</sheets>" + b.Settings + "</workbook>"
	return parts
}

// Bytes returns the file for b.
func (b Book) Bytes() []byte { return Zip(b.Parts()) }

func link(id, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id=%q Type="%s/%s" Target=%q/>`, id, kinds, kind, target)
}

func links(all string) string {
	return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + all + "</Relationships>"
}

// Zip returns a zip file of some parts, which are not compressed.
func Zip(parts map[string]string) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err != nil {
			panic(err)
		}
		fmt.Fprint(part, parts[name])
	}
	if err := archive.Close(); err != nil {
		panic(err)
	}
	return data.Bytes()
}

// Unzip is the reverse of [Zip].
func Unzip(data []byte) map[string]string {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		panic(err)
	}
	parts := make(map[string]string)
	for _, f := range archive.File {
		r, err := f.Open()
		if err != nil {
			panic(err)
		}
		part, err := io.ReadAll(r)
		if err != nil {
			panic(err)
		}
		parts[f.Name] = string(part)
	}
	return parts
}
