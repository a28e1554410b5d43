package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/state"
)

// This file keeps the component in step with the backend. All but follow need the turn.

type replica struct {
	at       Mark  // the last change that has been seen to
	verdict  error // why the component is not at that one, or nil
	behind   bool  // only all the rows can bring it there
	reloads  int
	digest   *digest // of the rows at that change
	unsigned bool    // they are trusted, but its ID does not agree with them, so the next commit must not be empty
	feed     *feed   // nil if there is none running

	own  *commit // that is being written, or nil
	late []error // the failures of actions in this turn
}

const (
	firstPause = 20 * time.Millisecond
	lastPause  = time.Second
)

// follow applies the updates of other replicas, until the DB ends.
func (db *DB) follow() {
	for {
		select {
		case <-db.news:
		case <-db.life.Done():
			return
		}
		err := db.inTurn(db.life, "follow", func(ctx context.Context) error {
			if !db.offline.Load() {
				return db.drain(ctx)
			}
			return db.sync(ctx)
		})
		switch {
		case errors.Is(err, cells.ErrAfterCommit):
			db.report(err)
		case err == nil, errors.Is(err, ErrRejected), errors.Is(err, ErrFormat): // Err shows it, until the next change
		case pause(db.life, lastPause/4):
			db.connection(err)
			signal(db.news)
		}
	}
}

func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// passing reports whether an error of a backend is worth another try.
func passing(err error) bool { return errors.Is(err, ErrDisconnected) || errors.Is(err, ErrUnknown) }

// persist calls try until it succeeds, fails for good, or ctx ends.
func (db *DB) persist(ctx context.Context, try func(context.Context) error) error {
	for wait := firstPause; ; wait = min(2*wait, lastPause) {
		err := try(ctx)
		if !passing(err) {
			return err
		}
		if pause(ctx, wait) {
			continue
		}
		if !errors.Is(err, ctx.Err()) {
			err = fmt.Errorf("%w: %w", err, ctx.Err())
		}
		return err
	}
}

func (db *DB) sync(ctx context.Context) error {
	var head Mark
	err := db.persist(ctx, func(ctx context.Context) (err error) {
		if head, err = db.backend.Head(ctx); errors.Is(err, ErrDisconnected) && ctx.Err() == nil {
			db.connection(err)
			signal(db.news)
		}
		return err
	})
	if err != nil {
		return err
	}
	if err = db.reach(ctx, head); db.feed != nil && ctx.Err() == nil {
		db.connection(nil)
	}
	return err
}

// reach brings the replica to a head that the backend has just given, or past it.
func (db *DB) reach(ctx context.Context, head Mark) error {
	if head.ID != db.at.ID && head.Revision <= db.at.Revision { // the backend has been emptied, or restored
		db.behind = true
	}
	for {
		err := db.persist(ctx, db.drain)
		if db.feed == nil || db.behind || db.at.Revision >= head.Revision {
			return err
		}
		select {
		case <-db.feed.news:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// drain applies the changes that have come, and sees that more can. It returns the verdict if there is no other failure.
func (db *DB) drain(ctx context.Context) error {
	var ended error
	if db.feed != nil {
		var changes []Change
		changes, ended = db.feed.take()
		for _, c := range changes {
			if c.Revision > db.at.Revision && !db.behind {
				db.apply(c)
			}
		}
	}
	if db.behind = db.behind || errors.Is(ended, ErrCompacted); ended != nil || db.behind {
		db.stopFeed()
	}
	if db.behind {
		if err := db.reload(ctx); db.behind {
			return err
		}
	} else if ended != nil {
		return ended
	}
	if db.feed == nil {
		db.startFeed()
	}
	return db.verdict
}

// apply takes the replica through a change that should be the next. If it cannot, the replica is behind.
func (db *DB) apply(c Change) {
	own := db.own != nil && db.own.ID == c.ID
	if c.After != db.at.ID || c.ID == "" || db.verdict != nil || !own && setsFormat(c) {
		db.fallBehind()
		return
	}
	db.digest.apply(c)
	if !db.digest.agrees(c.ID) {
		db.fallBehind()
		return
	}
	db.at, db.unsigned = c.Mark, false
	returned := false
	defer func() {
		if !returned { // an action has ended the goroutine, perhaps between two updates
			db.fallBehind()
		}
	}()
	if own {
		db.own.markStored()
		db.playAll(db.own.drafts)
	} else {
		db.takeAll(c)
	}
	returned = true
}

func (db *DB) takeAll(c Change) {
	for _, rows := range stepsOf(c) {
		if !db.behind {
			_ = db.keepLate(db.take(rows)) // the reload finds any other failure again
		}
	}
}

func setsFormat(c Change) bool {
	return slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Key == formatKey })
}

func (db *DB) fallBehind() {
	db.behind = true
	signal(db.news)
}

// take loads the rows of one update. If that fails, the component is as it was, and the replica is behind.
func (db *DB) take(rows []state.Row) error {
	err := db.remote(func(p *pass) error {
		_, err := p.load(rows)
		return err
	})
	if err != nil && !errors.Is(err, cells.ErrAfterCommit) {
		db.fallBehind()
	}
	return err
}

// reload takes the replica to the last change in one step. It is still behind only if the backend has failed.
func (db *DB) reload(ctx context.Context) error {
	at, rows, err := db.backend.Load(ctx)
	if err != nil {
		return err
	}
	db.digest = digestOf(rows)
	err = db.checkRows(at, rows)
	if err == nil {
		err = db.loadAll(rows)
	}
	db.at, db.verdict, db.behind = at, err, false
	db.reloads++
	db.report(db.rejected.TrySet(err))
	signal(db.leader.verdict)
	if db.own != nil && db.own.ID == at.ID {
		db.own.finishUnplayed()
	}
	return err
}

// checkRows returns why all the rows of the backend are not to be loaded, or nil.
func (db *DB) checkRows(at Mark, rows []Row) error {
	if err := db.checkFormat(at, rows); err != nil {
		return err
	}
	switch opening := db.reloads == 0; {
	case at.ID == "" && !opening && (db.at.ID != "" || db.verdict != nil):
		return fmt.Errorf("%w: the store of %s has been emptied", ErrRejected, db.name)
	case db.digest.agrees(at.ID):
	case db.options.TrustRows && (opening || db.unsigned):
		db.unsigned = true
	default:
		return db.damaged()
	}
	return nil
}

func (db *DB) damaged() error {
	return fmt.Errorf("%w: the rows of %s are not those that its last update left, so it is damaged or has been edited; "+
		"restore a backup, or after an edit by hand, open it once with Options.TrustRows", ErrFormat, db.name)
}

// loadWhole is given all the rows.
func (p *pass) loadWhole(rows []Row) error {
	p.forgetRows()
	_, err := p.load(stateRows(rows))
	if errors.Is(err, errPartial) { // what has no rows among all that there are is new
		return nil
	}
	return err
}

func (db *DB) loadAll(rows []Row) error {
	err := db.keepLate(db.remote(func(p *pass) error { return p.loadWhole(rows) }))
	if err != nil {
		return fmt.Errorf("%w by %s: %w", ErrRejected, db.name, err)
	}
	return nil
}

// batch runs fn as a Batch in which the state may change.
func (db *DB) batch(fn func(*pass) error) error {
	return db.graph.Batch(func() error {
		db.graph.OnBehalfOf(db.opened)
		return db.mirror.open(fn)
	})
}

// remote is batch for a load of what other replicas have written. It goes through each undo history, which may ignore it.
func (db *DB) remote(fn func(*pass) error) error {
	return db.batch(func(p *pass) error {
		load := func() error { return fn(p) }
		for _, f := range p.root.Others() {
			if history, ok := f.(interface{ Remote(load func() error) error }); ok {
				inner := load
				load = func() error { return history.Remote(inner) }
			}
		}
		return load()
	})
}

// keepLate sets aside a failure that came after the commit of a batch, and returns any other.
func (db *DB) keepLate(err error) error {
	if errors.Is(err, cells.ErrAfterCommit) {
		db.late = append(db.late, err)
		return nil
	}
	return err
}
