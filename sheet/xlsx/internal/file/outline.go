package file

import (
	"strconv"
	"strings"
	"time"
)

// An outline is what the main part of a workbook lists.
type outline struct {
	tabs  []tab
	names []scopedName
}

// A tab is a sheet of any kind, with the ID of the link to its part.
type tab struct {
	*Sheet
	link string
}

// A scopedName has the index of the tab whose own name it is, or else a negative one.
type scopedName struct {
	Name
	tab int
}

// outline also gives w its settings.
func (a *archive) outline(main string, w *Workbook) (o outline, err error) {
	if a.parts[main].UncompressedSize64 > maxOutline {
		return o, tooLarge(maxOutline, "in its list of sheets and names")
	}
	err = a.parse(main, func(s *stream, _ element) (err error) {
		for e := range s.children() {
			switch e.name {
			case "workbookPr":
				w.Dates1904 = isTrue(e.attr("date1904"))
			case "calcPr":
				w.readCalculation(s, e)
			case "sheets":
				err = o.readTabs(s)
			case "definedNames":
				err = o.readNames(s)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	return o, err
}

func (w *Workbook) readCalculation(s *stream, e element) {
	w.PrecisionAsDisplayed = e.attr("fullPrecision") != "" && !isTrue(e.attr("fullPrecision"))
	if isTrue(e.attr("iterate")) {
		w.Iterations, w.MaxChange = int(s.number(e, "iterateCount", 100)), s.number(e, "iterateDelta", 0.001)
	}
}

// number returns the value of an attribute, or else its default.
func (s *stream) number(e element, name string, otherwise float64) float64 {
	text := strings.TrimSpace(e.attr(name))
	if text == "" {
		return otherwise
	}
	n, err := strconv.ParseFloat(text, 64)
	s.fail(err)
	return n
}

func (o *outline) readTabs(s *stream) error {
	for e := range s.children() {
		if e.name != "sheet" {
			continue
		}
		if len(o.tabs) == maxSheets {
			return tooLarge(maxSheets, "sheets")
		}
		state := e.attr("state")
		sheet := &Sheet{Name: unescape(e.attr("name")), TabHidden: state == "hidden" || state == "veryHidden"}
		o.tabs = append(o.tabs, tab{sheet, e.linkID()})
	}
	return nil
}

// linkID returns the attribute that is usually written r:id.
func (e element) linkID() string {
	for _, a := range e.attrs {
		if a.Name.Local == "id" && a.Name.Space != "" && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

func (o *outline) readNames(s *stream) error {
	for e := range s.children() {
		if e.name != "definedName" {
			continue
		}
		if len(o.names) == maxNames {
			return tooLarge(maxNames, "defined names")
		}
		name := Name{unescape(e.attr("name")), formulaOf(s.text())}
		o.names = append(o.names, scopedName{name, int(s.number(e, "localSheetId", -1))})
	}
	return nil
}

// saved returns when the file was last saved, or the zero time, as a file need not say.
func (a *archive) saved() (when time.Time) {
	err := a.parse("docprops/core.xml", func(s *stream, _ element) (err error) {
		for e := range s.children() {
			if e.name == "modified" {
				when, err = time.Parse(time.RFC3339, s.text())
			}
		}
		return err
	})
	if err != nil {
		return time.Time{}
	}
	return when
}
