package store

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/fields"
	"github.com/cells/cells/internal/site"
	"github.com/cells/cells/internal/state"
)

// Open ties a struct that [cells.Build] has made to a backend. It loads what is stored, in one
// transaction, and stores the starting state of any field that the store lacks. It keeps
// trying a backend that cannot be reached, until ctx ends; ctx has no effect after that.
//
// If Open fails it closes the backend, and returns nil. But if the error matches
// [cells.ErrAfterCommit], only an action has failed, and the DB is open.
func Open(ctx context.Context, backend Backend, component cells.Scope) (*DB, error) {
	return OpenWith(ctx, backend, component, Options{})
}

// Options are the settings of [OpenWith].
type Options struct {
	// TrustRows takes the rows as they are, though they are not those that the last update left.
	// Use it once, after you have edited them by hand. Never leave it on, as it lets damage pass.
	TrustRows bool

	// Migrations bring a store up to date. The version of the state is their number plus one, and the first
	// takes version 1 to 2. So add to the end, and never remove one. A new store starts at the latest version.
	Migrations []Migration
}

// OpenWith is [Open] with options. It first migrates a store of an earlier version, and refuses one of a later
// version with [ErrFormat]. If a migration fails or its result does not load, the error matches [ErrRejected].
func OpenWith(ctx context.Context, backend Backend, component cells.Scope, options Options) (*DB, error) {
	if backend == nil {
		return nil, errors.New("store: Open needs a backend that is not nil")
	}
	if i := slices.IndexFunc(options.Migrations, func(m Migration) bool { return m == nil }); i >= 0 {
		return nil, errors.Join(fmt.Errorf("store: the migration to version %d is nil", i+2), backend.Close())
	}
	db, err := newDB(backend, component)
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	db.options = options
	err = db.inTurn(ctx, "Open", func(ctx context.Context) error {
		for {
			err := db.start(ctx)
			if !errors.Is(err, errOutdated) {
				return err
			}
			if err := db.migrate(ctx); err != nil {
				return err
			}
		}
	})
	if err != nil && !errors.Is(err, cells.ErrAfterCommit) {
		return nil, errors.Join(err, db.Close())
	}
	db.workers.Go(db.follow)
	db.workers.Go(db.campaign)
	return db, err
}

// start loads the store, and adds what it lacks. Either may find it outdated, as an older program may fill an empty store first.
func (db *DB) start(ctx context.Context) error {
	if err := db.persist(ctx, db.reload); err != nil {
		return err
	}
	if err := db.keepLate(db.update(ctx, func() error { return nil })); err != nil {
		return err
	}
	return db.keepLate(db.clearHistories())
}

func newDB(backend Backend, component cells.Scope) (*DB, error) {
	if fields.IsNil(reflect.ValueOf(component)) || access.Built(component) == nil {
		return nil, errors.New("store: Open needs a struct that cells.Build has made: not nil, a Graph, a bare Component or a literal")
	}
	scope := access.Scope(component)
	db := &DB{name: scope.Name, backend: backend, graph: engine.GraphAt(scope), turn: make(chan struct{}, 1), news: make(chan struct{}, 1)}
	if db.graph.Held() {
		return nil, db.inTransaction("Open")
	}
	db.opened = site.Callers()
	db.life, db.end = context.WithCancelCause(context.Background())
	db.closing = sync.OnceValue(db.close)
	db.lost = cells.NewValue[error](component, nil, db.called("the connection of")...)
	db.rejected = cells.NewValue[error](component, nil, db.called("the verdict on")...)
	db.leader.init(db, component)
	disposed := fmt.Errorf("%w: %s has been disposed, so its store can only be closed", cells.ErrDisposed, db.name)
	return db, db.graph.Update(func() (err error) {
		if scope.Disposed() {
			return disposed
		}
		if db.mirror, err = newMirror(scope, access.Built(component)); err != nil {
			return fmt.Errorf("store: cannot open %s: %w", db.name, err)
		}
		engine.OnDispose(scope, func() { db.end(disposed) })
		return nil
	})
}

// called returns the options of a value that db keeps.
func (db *DB) called(what string) []cells.Option {
	return []cells.Option{cells.Named(what + " the store of " + db.name), cells.StandsFor("value", db.opened)}
}

// clearHistories keeps an undo from taking back the load, which would empty the store.
func (db *DB) clearHistories() (err error) {
	var others []state.Follower
	db.graph.View(func() { others = db.mirror.root.Others() })
	for _, f := range others {
		if history, ok := f.(interface{ Loaded() error }); ok {
			err = errors.Join(err, history.Loaded())
		}
	}
	return err
}
