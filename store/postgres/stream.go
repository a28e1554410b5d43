package postgres

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cells/cells/store"
)

// Values come in pieces of this many bytes, so that a slow link can be told from a dead one.
const pieceSize = 16 << 10

// inPieces returns two columns of a query: the length of a value, and each piece of it in a row of its own.
func inPieces(column string) string {
	return fmt.Sprintf(`length(%[1]s), substr(%[1]s, generate_series(1, greatest(length(%[1]s), 1), %[2]d), %[2]d)`, column, pieceSize)
}

// Workers in parallel would mix the pieces of different values.
const streamSettings = `SELECT set_config('max_parallel_workers_per_gather', '0', true), set_config('statement_timeout', '0', true), set_config('jit', 'off', true)`

var errSilent = errors.New("the server is silent")

// stream runs a query that ends with the columns of inPieces, and returns the head as of the same moment. It scans the
// other columns into their targets, and calls fn with each whole value. It may take any time, but be silent only for so long.
func (b *backend) stream(ctx context.Context, conn *pgx.Conn, silence time.Duration, query string, args, targets []any, fn func([]byte) error) (head store.Mark, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	alarm := time.AfterFunc(silence, func() { cancel(errSilent) })
	defer alarm.Stop()

	var batch pgx.Batch
	batch.Queue(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY`)
	batch.Queue(streamSettings)
	b.queueHead(&batch, &head)
	batch.Queue(query, args...).Query(func(rows pgx.Rows) error {
		var length int
		var piece, value []byte
		_, err := pgx.ForEachRow(rows, append(targets, &length, &piece), func() error {
			alarm.Reset(silence)
			if value == nil {
				value = make([]byte, 0, length)
			}
			value = append(value, piece...)
			if len(value) < length {
				return nil
			}
			whole := value
			value = nil
			return fn(whole)
		})
		return err
	})
	batch.Queue(`COMMIT`)
	err = conn.SendBatch(ctx, &batch).Close()
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return head, err
}
