package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/cells/cells/inspect"
	"github.com/cells/cells/store"
)

const (
	maxName  = 100 // bytes
	patience = 10 * time.Second
)

type server struct {
	hall *hall
	db   *store.DB
}

func (s server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /seats", s.list)
	mux.HandleFunc("PUT /seats/{seat}", s.book)
	mux.HandleFunc("DELETE /seats/{seat}", func(w http.ResponseWriter, r *http.Request) {
		s.update(w, r, func(seat int) error {
			s.hall.Seats.Delete(seat)
			return nil
		})
	})
	return inspect.LocalOnly(mux)
}

// list reads this replica's own copy, so it answers even when the store does not.
func (s server) list(w http.ResponseWriter, _ *http.Request) {
	var data []byte
	var err error
	shown := struct {
		Seats json.Marshaler `json:"seats"`
		Free  json.Marshaler `json:"free"`
	}{s.hall.Seats, s.hall.Free}
	s.hall.Graph().View(func() { data, err = json.Marshal(shown) })
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, "%s\n", data)
}

// book gives a seat to the guest who is named in the body. It is safe to repeat.
func (s server) book(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxName))
	guest := strings.TrimSpace(string(body))
	if err != nil || guest == "" || !utf8.ValidString(guest) {
		http.Error(w, fmt.Sprintf("the body must be a name of up to %d bytes, in UTF-8", maxName), http.StatusBadRequest)
		return
	}
	s.update(w, r, func(seat int) error { return s.hall.book(seat, guest) })
}

func (s server) update(w http.ResponseWriter, r *http.Request, change func(seat int) error) {
	seat, err := strconv.Atoi(r.PathValue("seat"))
	if err != nil || seat < 1 || seat > seats {
		http.Error(w, fmt.Sprintf("the seats are 1 to %d", seats), http.StatusNotFound)
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	switch err := s.db.Update(ctx, func() error { return change(seat) }); {
	case err == nil:
		w.WriteHeader(http.StatusNoContent)
	case errors.Is(err, errTaken), errors.Is(err, errTooMany):
		http.Error(w, err.Error(), http.StatusConflict)
	default:
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
	}
}
