package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/goroutine"
	"github.com/cells/cells/internal/site"
)

// A DB keeps the state of one component in a [Backend]. Every call is safe from any goroutine.
type DB struct {
	name    string
	backend Backend
	options Options
	graph   *engine.Graph
	mirror  *mirror
	opened  site.Place // where Open was called

	life    context.Context // its cause says why it has ended
	end     context.CancelCauseFunc
	workers sync.WaitGroup
	closing func() error

	// One goroutine at a time has the turn, and with it the replica. It holds
	// the graph only now and then, and never while it waits for the backend.
	turn   chan struct{}
	holder atomic.Uintptr
	replica

	queue  queue
	leader leader

	news           chan struct{} // tells follow that a feed has something
	lost, rejected *cells.Value[error]
	status         sync.Mutex  // keeps the changes of lost in order
	offline        atomic.Bool // lost is not nil, for a caller that must not wait for the graph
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
		db.leader.leading.Set(false)
		return db.lost.TrySet(ErrClosed)
	}))
	return db.backend.Close()
}

// mayCall returns why the caller cannot wait for the turn, or nil.
func (db *DB) mayCall(ctx context.Context, call string) error {
	switch {
	case ctx == nil:
		return fmt.Errorf("store: %s of %s needs a context that is not nil", call, db.name)
	case db.graph.Held(), db.holder.Load() == uintptr(goroutine.Current()): // the second is an OnError handler
		return db.inTransaction(call)
	case db.life.Err() != nil, ctx.Err() != nil:
		return db.ended(ctx)
	}
	return nil
}

// inTurn calls fn with the turn, and a context that also ends with the DB. It adds the failures of actions to the result.
func (db *DB) inTurn(ctx context.Context, call string, fn func(context.Context) error) error {
	if err := db.mayCall(ctx, call); err != nil {
		return err
	}
	select {
	case db.turn <- struct{}{}:
	case <-ctx.Done():
		return db.ended(ctx)
	case <-db.life.Done():
		return db.ended(ctx)
	}
	db.holder.Store(uintptr(goroutine.Current()))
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
	late := errors.Join(db.late...)
	if err == nil {
		return late
	}
	db.report(late)
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) && db.life.Err() != nil {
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
