package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/cells/cells"
)

// Update runs fn as a [cells.Graph.Batch], and returns nil once that is durable. Only then do
// actions and readers see it. The graph is free while the backend works.
//
// If another replica gets in first, fn runs again on the new state, until ctx ends. So
// it should do nothing but read and write cells. Updates from all replicas are linearizable,
// also those that fail or change nothing.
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
	return db.inTurn(ctx, "Update", func(ctx context.Context) error { return db.update(ctx, fn) })
}

func (db *DB) update(ctx context.Context, fn func() error) error {
	// A write into the void would end as unknown, and one on a rejected state would be built on an old one.
	current := db.offline.Load() || db.verdict != nil
	if current {
		if err := db.sync(ctx); err != nil {
			return err
		}
	}
	for ; ctx.Err() == nil; current = true {
		if err := db.persist(ctx, db.drain); err != nil {
			return err
		}
		if done, err := db.attempt(ctx, fn, current); done {
			return err
		}
	}
	return ctx.Err()
}

// attempt runs fn once. It reports false if another update has got in first. It is told whether the replica has been current during the call.
func (db *DB) attempt(ctx context.Context, fn func() error, current bool) (done bool, err error) {
	base, d := db.at, new(draft)
	defer func() {
		if !d.stored {
			db.discard(d)
		}
	}()
	err = db.rehearse(ctx, d, fn)
	if err == nil && len(d.Rows)+len(d.Clear) > 0 {
		err = db.write(ctx, d)
		return err != nil || d.stored, err
	}

	// Nothing is to be written, so the backend has not checked that fn saw a current state.
	if !current {
		if err := db.sync(ctx); err != nil {
			return true, err
		}
	}
	if db.at != base || err != nil {
		return db.at == base, err
	}
	return true, db.keepLate(db.play(d))
}

// write stores a draft, unless another update has got in first. Either way, it brings the replica up to date.
func (db *DB) write(ctx context.Context, d *draft) error {
	db.own = d
	defer func() { db.own = nil }()
	var head Mark
	var doubt error // why an earlier try may have been stored
	// It is safe to try again, as the change can follow only the one that it names.
	err := db.persist(ctx, func(ctx context.Context) (err error) {
		if head, err = db.backend.Write(ctx, d.Change); errors.Is(err, ErrUnknown) {
			doubt = err
		}
		return err
	})
	reloads := db.reloads
	switch {
	case err == nil && head.ID == d.ID:
		d.Revision = head.Revision
		if err := db.apply(d.Change); err != nil {
			db.late = append(db.late, fmt.Errorf("%w: the update is stored, but this replica cannot take it: %w", cells.ErrAfterCommit, err))
		}
		return nil
	case err == nil:
		err = db.reach(ctx, head)
	}
	switch {
	case d.stored:
		return nil
	case doubt == nil, errors.Is(err, ErrUnknown):
		return err
	case err != nil:
		return errors.Join(doubt, err)
	case db.reloads != reloads:
		return fmt.Errorf("%w; other updates have followed, and their history has been compacted", doubt)
	}
	return nil
}
