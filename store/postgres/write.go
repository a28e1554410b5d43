package postgres

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cells/cells/store"
)

// largestChange leaves room in a message of the server, which holds 1 GiB, for bytes that are sent as hex.
const largestChange = 256 << 20

// The wait for a lock is short, as it holds a connection of the pool, which the replica that has the turn may need.
// The keepalives free the locks of a replica that is cut off between its statement and its COMMIT.
const writeSettings = `SELECT
	set_config('synchronous_commit', CASE current_setting('synchronous_commit') WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, true),
	set_config('lock_timeout', '500ms', true),
	set_config('tcp_keepalives_idle', '2', true), set_config('tcp_keepalives_interval', '1', true), set_config('tcp_keepalives_count', '3', true)`

// commit runs a statement in a durable transaction, whatever the settings of the session, and scans the row that it gives.
func commit(ctx context.Context, conn *pgx.Conn, limit time.Duration, statement string, args []any, targets ...any) error {
	var batch pgx.Batch
	batch.Queue(`BEGIN ISOLATION LEVEL READ COMMITTED`)
	batch.Queue(writeSettings)
	batch.Queue(statement, args...).QueryRow(func(row pgx.Row) error { return row.Scan(targets...) })
	batch.Queue(`COMMIT`)
	err := send(ctx, conn, &batch, limit)
	if err != nil && !conn.IsClosed() {
		_ = exec(ctx, conn, `ROLLBACK`, heartbeat) // or else the pool drops the connection
	}
	return err
}

func (b *backend) Write(ctx context.Context, c store.Change) (store.Mark, error) {
	var prefixes, keys, values [][]byte
	size := 0
	for _, prefix := range c.Clear {
		prefixes = append(prefixes, []byte(prefix))
		size += len(prefix)
	}
	for _, row := range c.Rows {
		keys, values = append(keys, []byte(row.Key)), append(values, row.Value)
		size += 8 + len(row.Key) + len(row.Value)
	}
	if size > largestChange {
		return store.Mark{}, fmt.Errorf("%w: a change of %q has %d bytes, and the limit on PostgreSQL is %d; make several updates", store.ErrTooLarge, b.name, size, largestChange)
	}
	turn := &b.lock
	if b.reserved {
		turn = nil
	}

	var id []byte
	var revision int64
	limit := patience + b.extra + time.Duration(size>>20)*time.Second
	err := b.borrow(ctx, store.ErrUnknown, func(conn *pgx.Conn) error {
		args := []any{b.name, turn, b.channel, []byte(c.ID), []byte(c.After), prefixes, keys, values}
		err := commit(ctx, conn, limit, `SELECT * FROM cells_write($1, $2, $3, $4, $5, $6, $7, $8)`, args, &id, &revision)
		// A change can need more time than its size tells, as when it clears a million rows.
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			b.extra += limit
		}
		return err
	})
	if err != nil {
		return store.Mark{}, err
	}
	b.extra = 0
	return store.Mark{ID: string(id), Revision: revision}, nil
}
