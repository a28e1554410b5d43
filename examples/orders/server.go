package main

import (
	"encoding/json"
	"fmt"
	"log"
	"net/http"
)

const pageSize = 50

type page struct {
	Orders []order `json:"orders"`
	Total  int     `json:"total"`          // of all the pages
	Next   string  `json:"next,omitempty"` // the address of the next page
}

type account struct {
	Orders []order `json:"orders"`
	Cents  int     `json:"cents"`
}

func (s *shop) handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /orders", s.servePage)
	mux.HandleFunc("GET /customers/{name}", s.serveAccount)
	mux.HandleFunc("POST /orders", s.saveOrder)
	return mux
}

// servePage goes on from the last order of the page before, and not from its rank.
// So the writes between two requests make it neither skip nor repeat the other orders.
func (s *shop) servePage(w http.ResponseWriter, r *http.Request) {
	sorted, from := s.reads.Load().byAmount, 0
	if after := r.FormValue("after"); after != "" {
		var last order
		if _, err := fmt.Sscanf(after, "%d,%d", &last.Cents, &last.ID); err != nil {
			http.Error(w, fmt.Sprintf("after=%s is not of the form CENTS,ID", after), http.StatusBadRequest)
			return
		}
		from = sorted.Search(func(o order) bool { return largestFirst(o, last) > 0 })
	}
	p := page{Orders: []order{}, Total: sorted.Len()}
	for _, o := range sorted.From(from) {
		if len(p.Orders) == pageSize {
			last := p.Orders[pageSize-1]
			p.Next = fmt.Sprintf("/orders?after=%d,%d", last.Cents, last.ID)
			break
		}
		p.Orders = append(p.Orders, o)
	}
	reply(w, p)
}

// serveAccount reads two views. They come from one Load, so the total is that of the orders listed.
func (s *shop) serveAccount(w http.ResponseWriter, r *http.Request) {
	now, name := s.reads.Load(), r.PathValue("name")
	cents, ok := now.spent.Get(name)
	if !ok {
		http.NotFound(w, r)
		return
	}
	a := account{Cents: cents}
	for _, o := range now.byCustomer.Lookup(name) {
		a.Orders = append(a.Orders, o)
	}
	reply(w, a)
}

func (s *shop) saveOrder(w http.ResponseWriter, r *http.Request) {
	var o order
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<10)).Decode(&o); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	err := s.Graph().Update(func() error {
		s.Orders.Set(o.ID, o)
		return nil
	})
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	reply(w, o)
}

func reply(w http.ResponseWriter, body any) {
	w.Header().Set("Content-Type", "application/json")
	if err := json.NewEncoder(w).Encode(body); err != nil {
		log.Print(err)
	}
}
