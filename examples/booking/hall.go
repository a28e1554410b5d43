package main

import (
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

const seats, seatsEach = 100, 4

// A hall is the state that the replicas share, and what each computes from it.
type hall struct {
	cells.Component `json:"-"`

	Seats *collections.Map[int, string] `json:"seats"` // who has each; it is stored
	Free  *cells.Rule[int]              `json:"free"`

	// Outbox has the bookings that have yet to be confirmed, by a random ID. It is stored too.
	Outbox *collections.Map[string, booking] `json:"outbox"`
}

type booking struct {
	Seat  int    `json:"seat"`
	Guest string `json:"guest"`
}

var (
	errTaken   = errors.New("the seat is taken")
	errTooMany = fmt.Errorf("a guest may have %d seats at most", seatsEach)
)

func newHall(s cells.Scope) (*hall, error) {
	return cells.Build(s, func(h *hall) {
		h.Seats = collections.NewMap[int, string](h, nil)
		h.Outbox = collections.NewMap[string, booking](h, nil)
		h.Free = cells.NewRule(h, func() int { return seats - h.Seats.Len() })

		byGuest := collections.Index(h, h.Seats, func(_ int, guest string) []string { return []string{guest} })
		greedy := collections.Filter(h, h.Seats, func(_ int, guest string) bool {
			n := 0
			for range byGuest.Lookup(guest) {
				n++
			}
			return n > seatsEach
		})
		cells.NewConstraint(h, func() error {
			if greedy.Len() > 0 {
				return errTooMany
			}
			return nil
		}, cells.Named("fair shares"))
	})
}

// book is for an Update, which makes the look and the write one step on all replicas.
func (h *hall) book(seat int, guest string) error {
	owner, taken := h.Seats.Get(seat)
	switch {
	case !taken:
		h.Seats.Set(seat, guest)
		h.Outbox.Set(rand.Text(), booking{seat, guest})
	case owner != guest:
		return errTaken
	}
	return nil
}
