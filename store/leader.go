package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/cells/cells"
)

// A leader is the part of a DB that knows whether it leads.
type leader struct {
	leading *cells.Value[bool]
	asked   chan struct{} // closed at the first call of Leading
	ask     func()
	verdict chan struct{} // tells that the verdict on the stored state may have changed
}

func (l *leader) init(db *DB, component cells.Scope) {
	_, alone := db.backend.(Exclusive)
	l.leading = cells.NewValue(component, alone, db.called("the lead of")...)
	l.asked, l.verdict = make(chan struct{}), make(chan struct{}, 1)
	l.ask = sync.OnceFunc(func() { close(l.asked) })
}

// Leading reports whether this replica is the one that leads. A rule or action that calls it follows it.
// Use it for work that one replica should do for all, such as sending the mails in an outbox.
//
// A replica stands for the lead from its first call. When it becomes true, the replica has every update that
// was confirmed before then. The lead passes on within seconds if the leader closes, dies, is cut off,
// or rejects the stored state. On a backend that is [Exclusive], it is true while the store is open.
//
// A process that has been paused, or whose graph is held for long, may wake and act before it learns that it
// no longer leads. So work that must never be done twice also needs a key by which its receiver can tell.
func (db *DB) Leading() bool {
	db.leader.ask()
	return db.leader.leading.Get()
}

// campaign stands for the lead, from when it is asked for until the DB ends.
func (db *DB) campaign() {
	select {
	case <-db.leader.asked:
	case <-db.life.Done():
		return
	}
	if _, alone := db.backend.(Exclusive); alone {
		return
	}
	coordinator, ok := db.backend.(Coordinator)
	if !ok {
		db.report(fmt.Errorf("store: no replica of %s can lead, as its backend, a %T, is neither a Coordinator nor Exclusive", db.name, db.backend))
		return
	}
	for reported := false; ; {
		var err error
		if db.Err() == nil {
			err = coordinator.Lead(db.life, db.serve)
		}
		if err != nil && !passing(err) && db.life.Err() == nil && !reported {
			db.report(fmt.Errorf("store: this replica of %s cannot stand for the lead: %w", db.name, err))
			reported = true
		}
		if !pause(db.life, lastPause/4) {
			return
		}
	}
}

// serve leads for one term.
func (db *DB) serve(term context.Context) {
	if err := db.catchUp(term); err != nil {
		return
	}
	db.report(db.leader.leading.TrySet(true))
	defer func() { db.report(db.leader.leading.TrySet(false)) }()
	for db.rejected.Get() == nil {
		select {
		case <-db.leader.verdict:
		case <-term.Done():
			return
		}
	}
}

// catchUp is Sync for a caller who has no use for the failures of actions.
func (db *DB) catchUp(ctx context.Context) error {
	err := db.Sync(ctx)
	if errors.Is(err, cells.ErrAfterCommit) {
		db.report(err)
		return ctx.Err()
	}
	return cmp.Or(err, ctx.Err())
}
