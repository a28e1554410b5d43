package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/fields"
	"github.com/cells/cells/internal/goroutine"
	"github.com/cells/cells/internal/state"
)

// A DB keeps the state of one component in a [Backend]. Every call is safe from any goroutine.
type DB struct {
	name    string
	backend Backend
	graph   *engine.Graph
	mirror  *mirror

	life    context.Context // its cause says why it has ended
	end     context.CancelCauseFunc
	workers sync.WaitGroup
	closing func() error

	// One goroutine at a time has the turn, and with it the replica. It holds
	// the graph only now and then, and never while it waits for the backend.
	turn   chan struct{}
	holder atomic.Uintptr
	replica

	news           chan struct{} // tells follow that a feed has something
	lost, rejected *cells.Value[error]
	status         sync.Mutex  // keeps the changes of lost in order
	offline        atomic.Bool // lost is not nil, for a caller that must not wait for the graph
}

// Open ties a struct that [cells.Build] has made to a backend. It loads what is stored, in one
// transaction, and stores the starting state of any field that the store lacks. It keeps
// trying a backend that cannot be reached, until ctx ends; ctx has no effect after that.
//
// If Open fails it closes the backend, and returns nil. But if the error matches
// [cells.ErrAfterCommit], only an action has failed, and the DB is open.
func Open(ctx context.Context, backend Backend, component cells.Scope) (*DB, error) {
	if backend == nil {
		return nil, errors.New("store: Open needs a backend that is not nil")
	}
	db, err := newDB(backend, component)
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	err = db.inTurn(ctx, "Open", func(ctx context.Context) error {
		if err := db.persist(ctx, db.reload); err != nil {
			return err
		}
		if err := db.update(ctx, func() error { return nil }); err != nil {
			return err
		}
		return db.keepLate(db.clearHistories())
	})
	if err != nil && !errors.Is(err, cells.ErrAfterCommit) {
		return nil, errors.Join(err, db.Close())
	}
	db.workers.Go(db.follow)
	return db, err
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
	db.life, db.end = context.WithCancelCause(context.Background())
	db.closing = sync.OnceValue(db.close)
	db.lost = cells.NewValue[error](component, nil, cells.Named("the connection of the store of "+db.name))
	db.rejected = cells.NewValue[error](component, nil, cells.Named("the verdict on the store of "+db.name))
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

func (db *DB) inTransaction(call string) error {
	return fmt.Errorf("store: %s of %s was called inside a transaction, and would hold the graph while it waits; call it from a goroutine of its own", call, db.name)
}

// Sync returns when this replica has applied every update that any replica had confirmed when it was called.
func (db *DB) Sync(ctx context.Context) error { return db.inTurn(ctx, "Sync", db.sync) }

// Err returns nil while this replica follows the store. Otherwise the error says why its state may be
// old: [ErrDisconnected], [ErrRejected], [ErrFormat] or [ErrClosed]. A rule or action that calls it follows it.
func (db *DB) Err() error { return cmp.Or(db.lost.Get(), db.rejected.Get()) }

// Close stops following the store, and closes the backend. Calls that are under way end
// first. The component keeps its state, and takes writes as it did before Open. Close is safe twice.
func (db *DB) Close() error {
	if db.graph.Held() || db.holder.Load() == uintptr(goroutine.Current()) {
		return db.inTransaction("Close")
	}
	return db.closing()
}

func (db *DB) close() error {
	db.end(ErrClosed)
	db.turn <- struct{}{} // for good
	db.workers.Wait()
	db.report(db.graph.Update(func() error {
		db.mirror.stop()
		return db.lost.TrySet(ErrClosed)
	}))
	return db.backend.Close()
}

// inTurn calls fn with the turn, and a context that also ends with the DB. It adds the failures of actions to the result.
func (db *DB) inTurn(ctx context.Context, call string, fn func(context.Context) error) error {
	me := uintptr(goroutine.Current())
	switch {
	case ctx == nil:
		return fmt.Errorf("store: %s of %s needs a context that is not nil", call, db.name)
	case db.graph.Held(), db.holder.Load() == me: // the second is an OnError handler
		return db.inTransaction(call)
	case db.life.Err() != nil, ctx.Err() != nil:
		return db.ended(ctx)
	}
	select {
	case db.turn <- struct{}{}:
	case <-ctx.Done():
		return db.ended(ctx)
	case <-db.life.Done():
		return db.ended(ctx)
	}
	db.holder.Store(me)
	ctx, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(db.life, cancel)
	defer func() {
		stop()
		cancel()
		db.late = nil
		db.holder.Store(0)
		<-db.turn
	}()
	err := fn(ctx)
	if late := errors.Join(db.late...); err == nil {
		return late
	} else if db.report(late); ctx.Err() != nil && errors.Is(err, ctx.Err()) && db.life.Err() != nil {
		return errors.Join(context.Cause(db.life), err)
	}
	return err
}

// ended says why a call cannot go on.
func (db *DB) ended(ctx context.Context) error {
	if db.life.Err() == nil && db.offline.Load() {
		return fmt.Errorf("%w: %w", ErrDisconnected, ctx.Err())
	}
	return cmp.Or(context.Cause(db.life), ctx.Err())
}

// connection says why the backend cannot be reached, or that it can.
func (db *DB) connection(lost error) {
	if lost != nil && !errors.Is(lost, ErrDisconnected) {
		lost = fmt.Errorf("%w: %w", ErrDisconnected, lost)
	}
	db.status.Lock()
	defer db.status.Unlock()
	if db.offline.Swap(lost != nil) != (lost != nil) {
		db.report(db.lost.TrySet(lost))
	}
}

// report is for a failure with no caller. The handler gets a goroutine of its own, so that it may call Close.
func (db *DB) report(err error) {
	if err != nil {
		go db.graph.Report(err)
	}
}
