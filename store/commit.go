package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cells/cells"
)

// This file writes drafts to the backend, and then has them happen on this replica.

// A commit is some drafts, each made on the state that those before it leave, as one change.
type commit struct {
	Change
	drafts []*draft
	stored bool // it has been seen in the store
}

// commit stores drafts of which some write. If another replica gets in first, it leaves them unfinished.
func (db *DB) commit(ctx context.Context, drafts []*draft) {
	c := &commit{Change: db.changeOf(drafts), drafts: drafts}
	err := db.write(ctx, c)
	if c.stored || err == nil {
		return
	}
	first := slices.IndexFunc(drafts, (*draft).writes)
	shared := slices.ContainsFunc(drafts[first+1:], (*draft).writes)
	if shared && !passing(err) && ctx.Err() == nil && db.at.ID == c.After {
		db.commitEach(ctx, drafts)
		return
	}
	// One that writes nothing has a sure outcome only if those before it have, so it runs again.
	for _, d := range drafts {
		if d.writes() {
			d.finish(err)
		}
	}
}

// commitEach follows a shared write that the backend has refused, perhaps for the sake of just one draft.
func (db *DB) commitEach(ctx context.Context, drafts []*draft) {
	for from := 0; ; {
		next := slices.IndexFunc(drafts[from:], (*draft).writes)
		if next < 0 {
			return
		}
		end := from + next + 1
		db.commit(ctx, drafts[from:end])
		if last := drafts[end-1]; !last.stored || db.at.ID != last.storedAs {
			return
		}
		from = end
	}
}

// write stores a commit, unless another has got in first. Either way, it brings the replica up to date.
func (db *DB) write(ctx context.Context, c *commit) error {
	db.own = c
	defer func() { db.own = nil }()
	var head Mark
	var doubt error // why an earlier try may have been stored
	// It is safe to try again, as the change can follow only the one that it names.
	err := db.persist(ctx, func(ctx context.Context) (err error) {
		head, err = db.backend.Write(ctx, c.Change)
		if errors.Is(err, ErrUnknown) {
			doubt = err
		}
		return err
	})
	reloads := db.reloads
	switch {
	case err == nil && head.ID == c.ID:
		c.Revision = head.Revision
		db.apply(c.Change)
		return nil
	case err == nil:
		err = db.reach(ctx, head)
	}
	switch {
	case c.stored:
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

// markStored notes that the commit has been seen in the store.
func (c *commit) markStored() {
	c.stored = true
	for _, d := range c.drafts {
		d.stored, d.storedAs = d.refusal == nil, c.ID
	}
}

// finishUnplayed is for a commit whose state has come with all the rows.
func (c *commit) finishUnplayed() {
	c.markStored()
	for _, d := range c.drafts {
		d.finish(d.refusal)
	}
}

// playAll has each draft happen as a transaction of its own, and gives it its outcome.
func (db *DB) playAll(drafts []*draft) {
	for _, d := range drafts {
		switch {
		case d.refusal != nil:
			d.finish(d.refusal)
		case d.writes():
			d.finish(db.playStored(d))
		case !d.isOver():
			d.finish(db.play(d))
		}
	}
}

// playStored is play for a draft that is in the store, so that its rows must be taken whatever else fails.
func (db *DB) playStored(d *draft) error {
	if db.behind {
		return fmt.Errorf("%w: the update is stored, but this replica could not take one before it", cells.ErrAfterCommit)
	}
	played := db.play(d)
	if played == nil || errors.Is(played, cells.ErrAfterCommit) {
		return played
	}
	err := db.take(d.rows)
	if db.behind {
		return fmt.Errorf("%w: the update is stored, but this replica cannot take it: %w", cells.ErrAfterCommit, cmp.Or(err, played))
	}
	return errors.Join(err, fmt.Errorf("%w: the update is stored, but its events and its writes to other cells were dropped: %w", cells.ErrAfterCommit, played))
}
