package file

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

func (a *archive) workbook() (*Workbook, error) {
	main, err := a.mainPart()
	if err != nil {
		return nil, err
	}
	links, err := a.links(main)
	if err != nil {
		return nil, err
	}
	outline, err := a.outline(main)
	if err != nil {
		return nil, err
	}
	w := settings(outline)
	texts, err := a.sharedStrings(targetOf(links, "sharedStrings"))
	if err != nil {
		return nil, err
	}
	byID := make(map[string]link)
	for _, l := range links {
		byID[l.id] = l
	}
	var tabs []*Sheet // with charts, which count in the scope of a name
	for _, tab := range outline.WorkBook.Sheets.Sheet {
		s, l := &Sheet{Name: unescape(tab.Name)}, byID[tab.ID]
		tabs = append(tabs, s)
		isModule := tab.ID == "" // Excel lists an old macro module as a sheet with no part
		if isModule || l.kind == "chartsheet" || l.kind == "dialogsheet" {
			continue
		}
		if err := a.worksheet(s, l.target, texts, w.Dates1904); err != nil {
			return nil, fmt.Errorf("sheet %.40q: %w", s.Name, err)
		}
		w.Sheets = append(w.Sheets, s)
	}
	if len(w.Sheets) == 0 {
		return nil, errors.New("the workbook has no worksheets")
	}
	w.addNames(outline, tabs)
	return w, nil
}

// outline has excelize open the workbook without its sheets, styles and the like,
// all of which it would hold in memory.
func (a *archive) outline(main string) (*excelize.File, error) {
	var slim bytes.Buffer
	zipper := zip.NewWriter(&slim)
	// Excelize finds a part only by its exact name, so each gets the usual one.
	const usualLinks = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
		`<Relationship Id="main" Type="` + excelize.SourceRelationshipOfficeDocument + `" Target="xl/workbook.xml"/></Relationships>`
	book, err := a.whole(main)
	if err != nil {
		return nil, err
	}
	properties, err := a.whole("docprops/core.xml")
	if err != nil {
		return nil, err
	}
	for name, data := range map[string][]byte{"_rels/.rels": []byte(usualLinks), "xl/workbook.xml": book, "docProps/core.xml": properties} {
		w, err := zipper.CreateHeader(&zip.FileHeader{Name: name})
		if err != nil {
			return nil, err
		}
		if _, err := w.Write(data); err != nil {
			return nil, err
		}
	}
	if err := zipper.Close(); err != nil {
		return nil, err
	}
	// At this size it makes no temporary files, so there is nothing to close.
	f, err := excelize.OpenReader(&slim, excelize.Options{UnzipXMLSizeLimit: maxOutline})
	switch {
	case err != nil:
		return nil, damaged(main, err)
	case len(f.WorkBook.Sheets.Sheet) > maxSheets:
		return nil, tooLarge(maxSheets, "sheets")
	case f.WorkBook.DefinedNames != nil && len(f.WorkBook.DefinedNames.DefinedName) > maxNames:
		return nil, tooLarge(maxNames, "defined names")
	}
	return f, nil
}

// whole returns a part of the outline in UTF-8, or nil if it is missing.
func (a *archive) whole(name string) ([]byte, error) {
	part := a.parts[name]
	if part == nil {
		return nil, nil
	}
	if part.UncompressedSize64 > maxOutline {
		return nil, tooLarge(maxOutline, "in its list of sheets and names, or its properties")
	}
	r, err := part.Open()
	if err != nil {
		return nil, damaged(name, err)
	}
	data, err := io.ReadAll(asUTF8(r))
	if err != nil {
		err = damaged(name, err)
	}
	return declaration.ReplaceAll(data, nil), errors.Join(err, r.Close())
}

// settings returns a workbook with no sheets or names yet.
func settings(f *excelize.File) *Workbook {
	w := new(Workbook)
	if props := f.WorkBook.WorkbookPr; props != nil {
		w.Dates1904 = props.Date1904
	}
	if calc := f.WorkBook.CalcPr; calc != nil {
		w.PrecisionAsDisplayed = !valueOr(calc.FullPrecision, true)
		if calc.Iterate {
			w.Iterations, w.MaxChange = valueOr(calc.IterateCount, 100), valueOr(calc.IterateDelta, 0.001)
		}
	}
	if props, err := f.GetDocProps(); err == nil {
		w.Saved, _ = time.Parse(time.RFC3339, props.Modified) // a file need not say
	}
	return w
}

func valueOr[T any](p *T, otherwise T) T {
	if p == nil {
		return otherwise
	}
	return *p
}

// addNames does without GetDefinedName, which cannot tell the book from a sheet that is named Workbook.
func (w *Workbook) addNames(f *excelize.File, tabs []*Sheet) {
	if f.WorkBook.DefinedNames == nil {
		return
	}
	for _, d := range f.WorkBook.DefinedNames.DefinedName {
		name := Name{unescape(d.Name), formulaOf(d.Data)}
		switch tab := valueOr(d.LocalSheetID, -1); {
		case tab < 0:
			w.Names = append(w.Names, name)
		case tab < len(tabs):
			tabs[tab].Names = append(tabs[tab].Names, name)
		}
	}
}

// formulaOf returns a formula as it would be typed. Excel saves none with its "=", but other programs do.
func formulaOf(text string) string {
	return "=" + strings.TrimPrefix(unescape(strings.TrimSpace(text)), "=")
}
