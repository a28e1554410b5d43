package postgres

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/cells/cells/store"
)

// Reserve holds a lock that each Write shares, in a transaction that the server ends if it hears nothing for 4 s.
func (b *backend) Reserve(ctx context.Context) (release func(), err error) {
	conn, err := b.awaitTurn(ctx)
	if err != nil {
		return nil, err
	}
	b.reserved = true
	life := context.WithoutCancel(ctx)
	held, stop := context.WithCancel(life)
	var keeper sync.WaitGroup
	keeper.Go(func() {
		for pause(held, heartbeat) {
			if exec(life, conn, `SELECT`, patience) != nil {
				return
			}
		}
	})
	return sync.OnceFunc(func() {
		stop()
		keeper.Wait()
		b.reserved = false
		if exec(life, conn, `ROLLBACK`, patience) != nil {
			hangUp(conn)
			return
		}
		b.spare = conn
	}), nil
}

// awaitTurn returns a connection that has the lock.
func (b *backend) awaitTurn(ctx context.Context) (*pgx.Conn, error) {
	if conn := b.spare; conn != nil {
		b.spare = nil
		if b.lockTurn(ctx, conn) == nil {
			return conn, nil
		}
		hangUp(conn) // it may have died while it was idle
	}
	conn, err := b.take(ctx)
	if err != nil {
		return nil, err
	}
	if err := b.lockTurn(ctx, conn); err != nil {
		hangUp(conn)
		return nil, b.explain(err, store.ErrDisconnected)
	}
	return conn, nil
}

// lockTurn waits in the server's queue. It asks anew now and then, as a wait cannot be told from a dead link.
func (b *backend) lockTurn(ctx context.Context, conn *pgx.Conn) error {
	lock := fmt.Sprintf(`BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '4s';
		SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = %d; SELECT pg_advisory_xact_lock(%d)`, 2*patience.Milliseconds(), b.lock)
	for statements := lock; ; statements = `ROLLBACK; ` + lock {
		err := exec(ctx, conn, statements, 3*patience)
		var refusal *pgconn.PgError
		if !errors.As(err, &refusal) || refusal.Code != lockTimeout {
			return err
		}
	}
}
