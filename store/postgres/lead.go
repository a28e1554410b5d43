package postgres

import (
	"context"
	"crypto/rand"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cells/cells/store"
)

// The lead is a lease, and not a lock, which the server would hand on the moment that it lost a
// connection, before the holder knew. Each side counts on its own clock: the leader from when it
// sent its last beat, and the others from when they first saw that.
const (
	termAfterBeat  = heartbeat + patience
	takeoverAfter  = termAfterBeat + 1500*time.Millisecond
	candidatePause = 200 * time.Millisecond
)

// A lease is one candidate's view of the row in cells_leads.
type lease struct {
	conn         *pgx.Conn
	name, holder string
	beat         int64
	sent         time.Time // when this candidate sent that beat
}

func (b *backend) Lead(ctx context.Context, serve func(term context.Context)) error {
	conn, err := b.take(ctx)
	if err != nil {
		return err
	}
	defer hangUp(conn)
	l := &lease{conn: conn, name: b.name, holder: rand.Text()}
	if err := l.await(ctx); err != nil {
		return b.explain(err, store.ErrDisconnected)
	}
	defer l.resign(context.WithoutCancel(ctx))

	term, end := context.WithCancel(ctx)
	var keeper sync.WaitGroup
	defer keeper.Wait()
	defer end()
	keeper.Go(func() { l.keep(term, end) })
	serve(term)
	return nil
}

// await takes the lease once it is free, or its beat has stopped.
func (l *lease) await(ctx context.Context) error {
	var since time.Time
	for {
		var free bool
		var beat int64
		var batch pgx.Batch
		batch.Queue(`SELECT coalesce(holder, '') = '', coalesce(beat, 0) FROM (SELECT) one LEFT JOIN cells_leads ON name = $1`, l.name).
			QueryRow(func(row pgx.Row) error { return row.Scan(&free, &beat) })
		if err := send(ctx, l.conn, &batch, patience); err != nil {
			return err
		}
		if since.IsZero() || beat != l.beat {
			l.beat, since = beat, time.Now()
		}
		if free || time.Since(since) >= takeoverAfter {
			won, err := l.renew(ctx)
			if won || err != nil {
				return err
			}
		}
		if !pause(ctx, candidatePause) {
			return ctx.Err()
		}
	}
}

// renew makes the next beat, if no other candidate has. It is not cut short with ctx, so that the connection is still there to resign.
func (l *lease) renew(ctx context.Context) (won bool, err error) {
	const statement = `WITH won AS (
		INSERT INTO cells_leads AS l VALUES ($1, $2, $3::bigint + 1)
		ON CONFLICT (name) DO UPDATE SET holder = excluded.holder, beat = excluded.beat WHERE l.beat = $3 RETURNING 1
	) SELECT EXISTS (SELECT FROM won)`
	sent := time.Now()
	err = commit(context.WithoutCancel(ctx), l.conn, patience, statement, []any{l.name, l.holder, l.beat}, &won)
	if err != nil || !won {
		return false, err
	}
	l.beat, l.sent = l.beat+1, sent
	return true, nil
}

// keep beats until the term ends, and ends it if a beat fails or is late.
func (l *lease) keep(term context.Context, end func()) {
	defer end()
	alarm := time.AfterFunc(termAfterBeat-time.Since(l.sent), end)
	defer alarm.Stop()
	for pause(term, heartbeat) {
		won, _ := l.renew(term) // the next Lead meets any failure that lasts
		if !won {
			return
		}
		alarm.Reset(termAfterBeat - time.Since(l.sent))
	}
}

// resign spares the others their wait. If it fails, the lease runs out.
func (l *lease) resign(ctx context.Context) {
	var batch pgx.Batch
	batch.Queue(`UPDATE cells_leads SET holder = '', beat = beat + 1 WHERE name = $1 AND holder = $2`, l.name, l.holder)
	_ = send(ctx, l.conn, &batch, patience)
}

// pause reports whether the time has passed before ctx has ended.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
