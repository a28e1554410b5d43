package inspect

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
)

var (
	//go:embed page/index.html
	html string
	//go:embed page/page.css
	style string
	//go:embed page/layout.js
	layoutScript string
	//go:embed page/camera.js
	cameraScript string
	//go:embed page/graph.js
	graphScript string
	//go:embed page/page.js
	pageScript string

	script = layoutScript + cameraScript + graphScript + pageScript
)

// Handler serves a live, read-only page of g, at whatever path it is mounted:
//
//	mux.Handle("/debug/cells", inspect.LocalOnly(inspect.Handler(g)))
//
// The page needs nothing from the network, and the graph is never held while a client
// is written to. It shows every value to whoever can reach it, whatever the Host, so
// put it behind [LocalOnly] or your own access control.
//
// The page explains what a [Recorder] of g has recorded. If there is none, it records
// by itself, from when it is opened until a minute after it was last in view.
func Handler(g *cells.Graph) http.Handler { return &handler{graph: access.Graph(g)} }

type handler struct {
	graph *engine.Graph

	// These are used only with the graph held.
	own  *Recorder // the last that the page started
	idle *time.Timer
}

const idleAfter = time.Minute

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	query := r.URL.Query()
	l := lens{internals: query.Get("internals") == "true"}
	switch {
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "inspect: the page is read-only", http.StatusMethodNotAllowed)
	case query.Has("search"):
		found, err := search(h.graph, l, query.Get("search"))
		reply(w, found, err)
	case query.Has("cell"):
		var v view
		err := h.graph.Freeze(func() { v = newView(h.graph, h.tape(), l, query.Get("cell"), query.Get("paused") == "true") })
		reply(w, v, err)
	default:
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Content-Security-Policy", fmt.Sprintf(
			"default-src 'none'; connect-src 'self'; img-src data:; style-src %s; script-src %s", hash(style), hash(script)))
		_, _ = io.WriteString(w, strings.NewReplacer("/*style*/", style, "/*script*/", script).Replace(html)) // the client has gone
	}
}

// tape returns the graph's tape, and starts one if it must.
func (h *handler) tape() *tape {
	if h.graph.Tracer() == nil {
		h.own = newRecorder(h.graph)
		h.graph.SetTracer(&h.own.tape)
		h.idle = time.AfterFunc(idleAfter, h.forget)
	} else if h.own != nil && h.graph.Tracer() == &h.own.tape {
		h.idle.Reset(idleAfter)
	}
	return h.graph.Tracer().(*tape)
}

func (h *handler) forget() {
	h.graph.Report(h.graph.Freeze(func() {
		if h.own != nil {
			h.own.Stop()
			h.own = nil
		}
	}))
}

func reply(w http.ResponseWriter, data any, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(data) // the client has gone
}

// hash lets the page's own script or style run, and no other. A browser takes it with Unix line ends.
func hash(source string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(source, "\r\n", "\n")))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
