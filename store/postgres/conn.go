package postgres

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/puddle/v2"

	"github.com/cells/cells/store"
)

//go:embed schema.sql
var schema string

// acquire gets a connection of the pool, to a database that has the tables.
func (b *backend) acquire(ctx context.Context) (*pgxpool.Conn, error) {
	soon, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	conn, err := b.pool.Acquire(soon)
	if err != nil {
		return nil, b.explain(fmt.Errorf("the pool gave no connection: %w", err), store.ErrDisconnected)
	}
	// Tables that go later are not made again, as that would get in the way of a restore.
	if b.found.Load() {
		return conn, nil
	}
	if err := makeTables(ctx, conn.Conn()); err != nil {
		giveBack(conn)
		return nil, b.explain(fmt.Errorf("making the tables: %w", err), store.ErrDisconnected)
	}
	b.found.Store(true)
	return conn, nil
}

// makeTables looks first, so that a role which may not create tables can use those that there are.
func makeTables(ctx context.Context, conn *pgx.Conn) error {
	ctx, cancel := context.WithTimeout(ctx, 4*patience)
	defer cancel()
	// Two that run CREATE TABLE IF NOT EXISTS at once would clash. The number is "cells" in ASCII.
	if _, err := conn.Exec(ctx, `BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(426970606707)`); err != nil {
		return err
	}
	var found bool
	err := conn.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_proc WHERE proname = 'cells_write' AND pg_function_is_visible(oid))`).Scan(&found)
	if err != nil {
		return err
	}
	if found {
		_, err = conn.Exec(ctx, `COMMIT`)
		return err
	}
	// The query fails if a table of one of our names was there already, and is another program's.
	_, err = conn.Exec(ctx, schema+`SELECT h.id, h.revision, r.slot, r.key, l.after, d.holder, d.beat
		FROM cells_heads h, cells_rows r, cells_log l, cells_leads d LIMIT 0; COMMIT`)
	return err
}

// borrow runs fn with a connection of the pool. If fn gets no answer, the error is of a kind.
func (b *backend) borrow(ctx context.Context, kind error, fn func(*pgx.Conn) error) error {
	conn, err := b.acquire(ctx)
	if err != nil {
		return err
	}
	defer giveBack(conn)
	return b.explain(fn(conn.Conn()), kind)
}

// giveBack keeps a broken connection from the pool, where it would hold a place for the 15 s that pgx gives it to close.
func giveBack(conn *pgxpool.Conn) {
	if conn.Conn().IsClosed() {
		hangUp(conn.Hijack())
		return
	}
	conn.Release()
}

// take gets a connection that the pool no longer counts, so that the smallest pool still has room. The caller hangs up.
func (b *backend) take(ctx context.Context) (*pgx.Conn, error) {
	conn, err := b.acquire(ctx)
	if err != nil {
		return nil, err
	}
	return conn.Hijack(), nil
}

func hangUp(conn *pgx.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), heartbeat)
	defer cancel()
	_ = conn.Close(ctx) // it is closed either way
}

// send runs a batch in one round trip, once its statements are prepared.
func send(ctx context.Context, conn *pgx.Conn, batch *pgx.Batch, limit time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	return conn.SendBatch(ctx, batch).Close()
}

// exec runs statements that have no arguments.
func exec(ctx context.Context, conn *pgx.Conn, statements string, limit time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	_, err := conn.Exec(ctx, statements)
	return err
}

const lockTimeout = "55P03"

// The codes, and classes of codes, of errors that may pass.
var passing = []string{
	"08", "40", "57", // the connection, a clash of transactions, a shutdown or a cancel
	"53300", lockTimeout, // too many connections, or another has the turn
	"25P03",          // idle in a transaction
	"42P01", "42883", // the tables or functions are gone, as in a restore
}

// explain names the store in an error of pgx. One that leaves the request without an answer is marked as a kind.
func (b *backend) explain(err, kind error) error {
	var refusal *pgconn.PgError
	switch {
	case err == nil:
		return nil
	case errors.Is(err, puddle.ErrClosedPool), errors.Is(err, store.ErrCompacted):
		return fmt.Errorf("postgres: %q: %w", b.name, err)
	case !errors.As(err, &refusal) || len(refusal.Code) != 5:
		return fmt.Errorf("%w: no answer for %q from PostgreSQL: %w", kind, b.name, err)
	}
	code, class := refusal.Code, refusal.Code[:2]
	// An error undoes the transaction, but a session can be ended just after its commit.
	ended := refusal.SeverityUnlocalized != "ERROR"
	switch {
	case ended && errors.Is(kind, store.ErrUnknown):
		return fmt.Errorf("%w: PostgreSQL ended the session of %q: %w", kind, b.name, err)
	case slices.Contains(passing, code), slices.Contains(passing, class):
		return fmt.Errorf("%w: PostgreSQL cannot serve %q for now: %w", store.ErrDisconnected, b.name, err)
	case class == "54":
		return fmt.Errorf("%w: PostgreSQL does not take so much in one change of %q; make several updates: %w", store.ErrTooLarge, b.name, err)
	case code == "42703", code == "42804": // a column is missing, or of another type
		return fmt.Errorf("%w: a table for %q is not ours; use another schema: %w", store.ErrFormat, b.name, err)
	}
	return fmt.Errorf("postgres: %q: %w", b.name, err)
}
