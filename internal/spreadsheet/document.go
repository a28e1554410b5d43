package spreadsheet

import (
	"bytes"
	"io"
	"mime"
	"net/http"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
)

// A Document is what a command serves.
type Document struct {
	Name    string                                 // of the file that is downloaded
	Open    func(cells.Scope) (*sheet.Book, error) // makes the book, which has at least one sheet
	Save    func(io.Writer, *sheet.Book) error     // writes the file that is downloaded
	Layouts []Layout                               // of the sheets, in their order; those past its end have the usual one
}

// A Layout is what a book does not know of how a sheet looks. Widths are in digits, as Excel's are.
type Layout struct {
	Hidden  bool      `json:"hidden"`
	Width   float64   `json:"width"` // of the columns that are not listed; 0 leaves it to the page
	Columns []Columns `json:"columns,omitempty"`
}

// Columns are some that are next to each other, and equally wide. A width of 0 hides them.
type Columns struct {
	First int     `json:"first"`
	Last  int     `json:"last"`
	Width float64 `json:"width"`
}

// An outline is what stays the same while a document is served.
type outline struct {
	Name   string         `json:"name"`
	Sheets []sheetOutline `json:"sheets"`
}

type sheetOutline struct {
	Name string `json:"name"`
	Layout
}

// describe sends the outline.
func (s *server) describe(w http.ResponseWriter, _ *http.Request) {
	o := outline{Name: s.document.Name, Sheets: make([]sheetOutline, len(s.grids))}
	for i, g := range s.grids {
		o.Sheets[i].Name = g.sheet.Name()
		if i < len(s.document.Layouts) {
			o.Sheets[i].Layout = s.document.Layouts[i]
		}
	}
	reply(w, http.StatusOK, o)
}

// download sends the book as a file, or else the reason why it cannot be one.
func (s *server) download(w http.ResponseWriter, _ *http.Request) {
	var file bytes.Buffer
	if err := s.document.Save(&file, s.model.Book); err != nil {
		refuse(w, http.StatusConflict, err.Error())
		return
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": s.document.Name}))
	w.Header().Set("Cache-Control", "no-store")
	_, _ = file.WriteTo(w) // the client has gone
}
