// Package postgres keeps the state of a store in PostgreSQL, where replicas can share it.
//
//	pool, err := pgxpool.New(ctx, "postgres://127.0.0.1/shop")
//	backend, err := postgres.New(pool, "hall")
//	db, err := store.Open(ctx, backend, hall)
//
// Each write is one transaction and one round trip, and is on the server's disk when it is confirmed.
package postgres

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/cells/cells/store"
)

const (
	// A connection that is held is asked something at each heartbeat, and is lost if it is silent for the patience.
	heartbeat, patience = 500 * time.Millisecond, 2500 * time.Millisecond

	longestName = 512
)

type backend struct {
	pool    *pgxpool.Pool
	name    string
	lock    int64       // the advisory lock that is the turn to write
	channel string      // on which writers give notice
	found   atomic.Bool // the tables have been seen

	// These belong to the calls that come one at a time.
	extra    time.Duration // how much longer the next Write may take, as those before it ran out of time
	spare    *pgx.Conn     // for the next Reserve, or nil
	reserved bool
}

// New returns a backend for the store of a name, which is any text of up to 512 bytes. It is a [store.Coordinator].
// At its first use it makes its tables, if the pool's search path has none. All names share them.
//
// The pool stays the caller's, and closing the backend does not close it. A replica borrows one connection
// at a time, for one request. It also takes up to three out of the pool, which then no longer counts them:
// to follow changes, to wait for its turn, and to stand for the lead.
func New(pool *pgxpool.Pool, name string) (store.Backend, error) {
	if pool == nil {
		return nil, errors.New("postgres: New needs a pool that is not nil")
	}
	if name == "" || len(name) > longestName || !utf8.ValidString(name) || strings.ContainsRune(name, 0) {
		return nil, fmt.Errorf("postgres: the name %.60q must be 1 to %d bytes of UTF-8, with no zero byte", name, longestName)
	}
	sum := sha256.Sum256([]byte("cells/" + name))
	lock := int64(binary.BigEndian.Uint64(sum[:]) >> 1)
	return &backend{pool: pool, name: name, lock: lock, channel: fmt.Sprint("cells_", lock)}, nil
}

var errStandby = errors.New("the server is a standby, whose rows may be old")

// queueHead adds the reading of the head to a batch.
func (b *backend) queueHead(batch *pgx.Batch, head *store.Mark) {
	const query = `SELECT coalesce(id, ''), coalesce(revision, 0), pg_is_in_recovery() FROM (SELECT) one LEFT JOIN cells_heads ON name = $1`
	batch.Queue(query, b.name).QueryRow(func(row pgx.Row) error {
		var id []byte
		var standby bool
		if err := row.Scan(&id, &head.Revision, &standby); err != nil {
			return err
		}
		if standby {
			return errStandby
		}
		head.ID = string(id)
		return nil
	})
}

func (b *backend) Head(ctx context.Context) (head store.Mark, err error) {
	err = b.borrow(ctx, store.ErrDisconnected, func(conn *pgx.Conn) error {
		var batch pgx.Batch
		b.queueHead(&batch, &head)
		return send(ctx, conn, &batch, patience)
	})
	return head, err
}

func (b *backend) Load(ctx context.Context) (head store.Mark, rows []store.Row, err error) {
	query := `SELECT key, ` + inPieces("value") + ` FROM cells_rows WHERE name = $1`
	err = b.borrow(ctx, store.ErrDisconnected, func(conn *pgx.Conn) error {
		var key []byte
		head, err = b.stream(ctx, conn, 4*patience, query, []any{b.name}, []any{&key}, func(value []byte) error {
			rows = append(rows, store.Row{Key: string(key), Value: value})
			return nil
		})
		return err
	})
	if err != nil {
		return store.Mark{}, nil, err
	}
	slices.SortFunc(rows, byKey) // the server would send nothing until it had sorted them all
	return head, rows, nil
}

func byKey(x, y store.Row) int { return strings.Compare(x.Key, y.Key) }

func (b *backend) Close() error {
	if b.spare != nil {
		hangUp(b.spare)
		b.spare = nil
	}
	return nil
}
