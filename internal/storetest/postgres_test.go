package storetest

import (
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/pgtest"
	"github.com/cells/cells/store"
	"github.com/cells/cells/store/postgres"
)

func newDatabase(tb testing.TB) place {
	tb.Helper()
	return place{Postgres: pgtest.Start(tb).Address}
}

func poolAt(tb testing.TB, address string) *pgxpool.Pool {
	tb.Helper()
	pool, err := pgxpool.New(tb.Context(), pgtest.URL(address))
	require.NoError(tb, err)
	tb.Cleanup(pool.Close)
	return pool
}

// postgresAt returns a backend with a pool of its own, which it closes, as a server takes only a hundred connections.
func postgresAt(tb testing.TB, address string) store.Backend {
	tb.Helper()
	pool := poolAt(tb, address)
	backend, err := postgres.New(pool, "hall")
	require.NoError(tb, err)
	return pooled{backend.(store.Coordinator), pool}
}

type pooled struct {
	store.Coordinator
	pool *pgxpool.Pool
}

func (p pooled) Close() error {
	defer p.pool.Close()
	return p.Coordinator.Close()
}
