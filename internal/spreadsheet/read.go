package spreadsheet

import "net/http"

// look sends a picture of the area that the query names, or else from its corner.
func (s *server) look(w http.ResponseWriter, r *http.Request, g *grid) {
	var p picture
	s.model.Graph().View(func() {
		window := areaIn(r)
		if !window.isValid() {
			window = g.windowAt(window.Top, window.Left)
		}
		p = g.picture(window, placeIn(r).area())
	})
	for _, g := range s.grids {
		p.Sheets = append(p.Sheets, g.sheet.Name())
	}
	reply(w, http.StatusOK, p)
}

// copy sends the clip of an area.
func (s *server) copy(w http.ResponseWriter, _ *http.Request, g *grid, a area) {
	var c clip
	var err error
	s.model.Graph().View(func() { c, err = copyOf(g.sheet, a) })
	if err != nil {
		refuse(w, http.StatusBadRequest, err.Error())
		return
	}
	reply(w, http.StatusOK, c)
}

// jump sends the place to which Ctrl and an arrow lead.
func (s *server) jump(w http.ResponseWriter, r *http.Request, g *grid) {
	at := placeIn(r)
	if !at.area().isValid() {
		refuseOutside(w)
		return
	}
	s.model.Graph().View(func() { at = g.jump(at, place{number(r, "down"), number(r, "across")}) })
	reply(w, http.StatusOK, at)
}

// end sends the place in the last row and the last column that are in use.
func (s *server) end(w http.ResponseWriter, _ *http.Request, g *grid) {
	used := everywhere.trimmed(g.sheet)
	reply(w, http.StatusOK, place{used.Bottom, used.Right})
}
