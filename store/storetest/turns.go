package storetest

import (
	"context"
	"fmt"
	"sync"

	"github.com/cells/cells/store"
)

// This file has the promises of a Coordinator.

func (t *trial) coordinators() (a, b store.Coordinator) {
	t.Helper()
	first, second := t.pair()
	a, ok := first.(store.Coordinator)
	if !ok {
		t.Skip("the backend is not a Coordinator")
	}
	return a, second.(store.Coordinator)
}

// reserve ends the context of Reserve, which must not end the reservation.
func (t *trial) reserve(c store.Coordinator) (release func()) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.ctx())
	defer cancel()
	release, err := c.Reserve(ctx)
	t.check("Reserve", err)
	return sync.OnceFunc(release)
}

func reservationHoldsOffWrites(t *trial) {
	a, b := t.coordinators()
	t.write(a, change("1", ""))
	release := t.reserve(a)
	defer release()
	ctx := t.ctx()
	var head store.Mark
	written := t.start(func() (err error) {
		head, err = persist(ctx, b, change("other", "1"))
		return err
	})
	never(t, "a Write was answered while another replica had the turn", written)
	t.write(a, change("2", "1"))
	release()
	t.check("Write", await(t, "a Write after the release", written))
	if head.ID != "2" {
		t.Fatalf("a Write that had waited gave the head %q; want that of the replica that had the turn", head.ID)
	}
	t.write(b, change("3", "2"))
}

func reservationsTakeTurns(t *trial) {
	a, b := t.coordinators()
	release := t.reserve(a)
	defer release()
	reserveAndRelease := func(ctx context.Context) error {
		release, err := b.Reserve(ctx)
		if err == nil {
			release()
		}
		return err
	}
	soon, cancel := context.WithTimeout(t.Context(), brief)
	defer cancel()
	if reserveAndRelease(soon) == nil {
		t.Fatalf("two replicas had the turn at once")
	}
	ctx := t.ctx()
	waiting := t.start(func() error { return reserveAndRelease(ctx) })
	never(t, "Reserve returned while another replica had the turn", waiting)
	release()
	t.check("Reserve", await(t, "the turn to pass on", waiting))
	t.write(a, change("1", "")) // so the wait that was given up has left nothing behind
}

// A candidate is a call of Lead.
type candidate struct {
	terms  chan context.Context
	resign chan struct{} // to close, for serve to return
	cancel func()
	result <-chan error
}

func (t *trial) stand(c store.Coordinator) candidate {
	ctx, cancel := context.WithCancel(t.Context())
	terms, resign := make(chan context.Context, 1), make(chan struct{})
	return candidate{terms, resign, cancel, t.start(func() error {
		return c.Lead(ctx, func(term context.Context) {
			terms <- term
			select {
			case <-resign:
			case <-t.Context().Done():
			}
		})
	})}
}

func oneLeads(t *trial) {
	a, b := t.coordinators()
	first := t.stand(a)
	term := await(t, "a leader", first.terms)
	second := t.stand(b)
	never(t, "two replicas led at once", second.terms)
	for i, c := range []store.Coordinator{a, b} { // the lead is not the turn to write
		t.write(c, change(fmt.Sprint(i+1), []string{"", "1"}[i]))
	}
	t.check("the term of a leader that nothing has disturbed", term.Err())

	first.cancel()
	await(t, "the term to end with the context of Lead", term.Done())
	never(t, "the lead passed on within a second, before serve had returned", second.terms)
	close(first.resign)
	await(t, "the lead to pass on", second.terms)
	_ = await(t, "Lead to return", first.result) // any error will do

	third := t.stand(a)
	never(t, "two replicas led at once", third.terms)
	third.cancel()
	if await(t, "a waiting Lead to end with its context", third.result) == nil {
		t.Fatalf("Lead returned nil, and had not called serve")
	}
	close(second.resign)
	await(t, "the lead to pass on when serve returns", t.stand(a).terms)
}
