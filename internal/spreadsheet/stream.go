package spreadsheet

import (
	"io"
	"net/http"

	"github.com/cells/cells/sheet"
)

// follow adds a grid for a sheet. Its listener only takes notes, so a slow browser holds up nobody.
func (s *server) follow(of *sheet.Sheet) {
	g := newGrid(of, len(s.grids))
	s.grids = append(s.grids, g)
	of.OnChange(s.model, func(changes []sheet.Change) {
		for _, c := range changes {
			g.include(placeOf(c.Addr))
		}
		close(s.changed)
		s.changed = make(chan struct{})
	})
}

// stream sends an event at the start, and after every change; a slow browser gets fewer.
// The events say nothing more, so one stream serves all the tabs of a browser, whatever each shows.
func (s *server) stream(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	for {
		var changed <-chan struct{}
		s.model.Graph().View(func() { changed = s.changed })
		if _, err := io.WriteString(w, "data: changed\n\n"); err != nil || http.NewResponseController(w).Flush() != nil {
			return
		}
		select {
		case <-changed:
		case <-r.Context().Done():
			return
		}
	}
}
