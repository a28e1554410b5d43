package store

import (
	"context"
	"fmt"
	"slices"
)

// Update runs fn as a [cells.Graph.Batch], and returns nil once that is durable. Only then do
// actions and readers see it. The graph is free while the backend works.
//
// If another replica gets in first, fn runs again on the new state, until ctx ends. So
// it should do nothing but read and write cells. Updates from all replicas are linearizable,
// also those that fail or change nothing.
//
// Updates that are waiting go to the backend in one write, and their functions then run in turn on
// a goroutine of the store. Each sees those before it, and has its own outcome.
//
// An error means that nothing was stored, unless it matches [ErrUnknown] or
// [cells.ErrAfterCommit]. If fn panics, nothing is stored and the panic goes on.
//
// Inside another Update of db it joins that. In any other transaction, such as an action, it fails.
func (db *DB) Update(ctx context.Context, fn func() error) error {
	switch {
	case fn == nil:
		return fmt.Errorf("store: Update of %s needs a function that is not nil", db.name)
	case db.graph.Held() && db.mirror.pass != nil:
		return db.graph.Batch(fn)
	}
	if err := db.mayCall(ctx, "Update"); err != nil {
		return err
	}
	if r := db.queue.join(ctx, fn); r != nil {
		return db.await(r)
	}
	defer db.passOn()
	return db.inTurn(ctx, "Update", func(ctx context.Context) error { return db.update(ctx, fn) })
}

// update is for a caller who has the turn, and shares it with nobody.
func (db *DB) update(ctx context.Context, fn func() error) error {
	r := &request{ctx: ctx, fn: fn}
	db.updateAll(ctx, []*request{r})
	return r.err
}

// patience is how many races an update loses before it asks the other replicas to wait.
const patience = 3

// updateAll gives each request its outcome. ctx lasts as long as any of theirs.
func (db *DB) updateAll(ctx context.Context, requests []*request) {
	// A write into the void would end as unknown, and one on a rejected state would be built on an old one.
	current := db.offline.Load() || db.verdict != nil
	var err error
	if current {
		err = db.sync(ctx)
	}
	for races := 0; err == nil && len(requests) > 0; {
		if races == patience {
			defer db.reserve(ctx)()
			races++
		}
		err = db.ready(ctx)
		if err != nil {
			break
		}
		waiting := len(requests)
		db.attempt(ctx, requests, current)
		requests = slices.DeleteFunc(requests, (*request).isOver)
		if len(requests) == waiting {
			races++
		}
		current = true
	}
	for _, r := range requests {
		r.finish(err)
	}
}

// ready applies the changes that have come, and returns why no update can follow them, if so.
func (db *DB) ready(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return db.persist(ctx, db.drain)
}

// reserve has the other replicas wait until release is called, if the backend can do that.
// If it cannot, the update goes on racing, and meets any failure of the backend by itself.
func (db *DB) reserve(ctx context.Context) (release func()) {
	coordinator, ok := db.backend.(Coordinator)
	if !ok {
		return func() {}
	}
	release, err := coordinator.Reserve(ctx)
	if err != nil {
		return func() {}
	}
	_ = db.sync(ctx) // it only saves a race
	return release
}

// attempt runs the functions once. It leaves unfinished those that must run again, as on a state
// that was not the last. It is told whether the replica has been current during their calls.
func (db *DB) attempt(ctx context.Context, requests []*request, current bool) {
	base := db.at
	drafts := db.rehearse(ctx, requests)
	defer db.discard(drafts)
	if slices.ContainsFunc(drafts, (*draft).writes) {
		db.commit(ctx, drafts)
		return
	}

	// Nothing is to be written, so the backend has not checked that the functions saw a current state.
	if !current {
		if err := db.sync(ctx); err != nil {
			for _, d := range drafts {
				d.finish(err)
			}
			return
		}
	}
	if db.at == base {
		db.playAll(drafts)
	}
}
