package spreadsheet

import (
	"embed"
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/cells/cells/inspect"
)

//go:embed page
var page embed.FS

type server struct {
	document Document
	model    *model
	grids    []*grid       // one for each sheet
	changed  chan struct{} // closed and replaced at each change, while the graph is held
}

func newHandler(m *model, d Document) http.Handler {
	srv, mux := &server{document: d, model: m, changed: make(chan struct{})}, http.NewServeMux()
	for _, s := range m.Book.Sheets() {
		srv.follow(s)
	}
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, page, "page/index.html") })
	mux.Handle("GET /page/", http.FileServerFS(page))
	mux.HandleFunc("GET /outline", srv.describe)
	mux.HandleFunc("GET /download", srv.download)
	mux.HandleFunc("GET /events", srv.stream)
	mux.Handle("GET /cells", srv.onGrid(srv.look))
	mux.Handle("PUT /cells/{addr}", srv.onGrid(srv.edit))
	mux.Handle("GET /area", srv.onArea(srv.copy))
	mux.Handle("PUT /area", srv.onArea(srv.fill))
	mux.Handle("DELETE /area", srv.onArea(srv.clear))
	mux.Handle("GET /jump", srv.onGrid(srv.jump))
	mux.Handle("GET /end", srv.onGrid(srv.end))
	mux.Handle("POST /undo", travel(m.undo))
	mux.Handle("POST /redo", travel(m.redo))
	return inspect.LocalOnly(confined(http.NewCrossOriginProtection().Handler(mux)))
}

// confined lets the page load only its own files, and lets no other page frame it.
func confined(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		next.ServeHTTP(w, r)
	})
}

// onGrid gives a handler the grid that the query names.
func (s *server) onGrid(handle func(http.ResponseWriter, *http.Request, *grid)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		i := number(r, "sheet")
		if i < 0 || i >= len(s.grids) {
			refuse(w, http.StatusNotFound, "there is no such sheet")
			return
		}
		handle(w, r, s.grids[i])
	}
}

// onArea gives a handler the grid and the area that the query names.
func (s *server) onArea(handle func(http.ResponseWriter, *http.Request, *grid, area)) http.HandlerFunc {
	return s.onGrid(func(w http.ResponseWriter, r *http.Request, g *grid) {
		a := areaIn(r)
		if !a.isValid() {
			refuseOutside(w)
			return
		}
		handle(w, r, g, a)
	})
}

// number returns a parameter of the query, or 0.
func number(r *http.Request, name string) int {
	n, _ := strconv.Atoi(r.URL.Query().Get(name))
	return n
}

func placeIn(r *http.Request) place { return place{number(r, "row"), number(r, "col")} }

func areaIn(r *http.Request) area {
	return area{number(r, "top"), number(r, "left"), number(r, "bottom"), number(r, "right")}
}

// A refusal says why a request was not met.
type refusal struct {
	Reason   string `json:"reason"`
	Position int    `json:"position"`       // of the fault in a formula, from 1; or else 0
	Cell     string `json:"cell,omitempty"` // that the formula was for
}

func refuse(w http.ResponseWriter, status int, reason string) {
	reply(w, status, refusal{Reason: reason})
}

func refuseOutside(w http.ResponseWriter) {
	refuse(w, http.StatusNotFound, "a sheet runs from A1 to "+place{maxRows, maxColumns}.String())
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the client has gone
}
