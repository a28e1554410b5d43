package file

import (
	"errors"
	"fmt"
	"strings"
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
	w := &Workbook{Saved: a.saved()}
	outline, err := a.outline(main, w)
	if err != nil {
		return nil, err
	}
	texts, err := a.sharedStrings(targetOf(links, "sharedStrings"))
	if err != nil {
		return nil, err
	}
	byID := make(map[string]link)
	for _, l := range links {
		byID[l.id] = l
	}
	styles := a.styles(targetOf(links, "styles"))
	for _, tab := range outline.tabs {
		s, l := tab.Sheet, byID[tab.link]
		isModule := tab.link == "" // Excel lists an old macro module as a sheet with no part
		if isModule || l.kind == "chartsheet" || l.kind == "dialogsheet" {
			continue
		}
		if err := a.worksheet(s, l.target, texts, styles, w.Dates1904); err != nil {
			return nil, fmt.Errorf("sheet %.40q: %w", s.Name, err)
		}
		w.Sheets = append(w.Sheets, s)
	}
	if len(w.Sheets) == 0 {
		return nil, errors.New("the workbook has no worksheets")
	}
	w.addNames(outline)
	return w, nil
}

func (w *Workbook) addNames(o outline) {
	for _, n := range o.names {
		switch {
		case n.tab < 0:
			w.Names = append(w.Names, n.Name)
		case n.tab < len(o.tabs): // charts count too
			o.tabs[n.tab].Names = append(o.tabs[n.tab].Names, n.Name)
		}
	}
}

// formulaOf returns a formula as it would be typed. Excel saves none with its "=", but other programs do.
func formulaOf(text string) string {
	return "=" + strings.TrimPrefix(unescape(strings.TrimSpace(text)), "=")
}
