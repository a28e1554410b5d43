package postgres_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/pgtest"
	"github.com/cells/cells/store"
	"github.com/cells/cells/store/postgres"
	"github.com/cells/cells/store/storetest"
)

// A link is a pool whose connections can lose all replies, or all requests too.
type link struct {
	*pgxpool.Pool
	deaf, dumb atomic.Bool
	requests   atomic.Int64
}

type linkConn struct {
	net.Conn
	link *link
}

func (c linkConn) Write(data []byte) (int, error) {
	c.link.requests.Add(1)
	if c.link.dumb.Load() {
		return len(data), nil
	}
	return c.Conn.Write(data)
}

func (c linkConn) Read(data []byte) (int, error) {
	for {
		n, err := c.Conn.Read(data)
		if err != nil || !c.link.deaf.Load() {
			return n, err
		}
	}
}

// Close tells the server nothing either, if the link is dumb.
func (c linkConn) Close() error {
	if c.link.dumb.Load() {
		time.AfterFunc(time.Minute, func() { _ = c.Conn.Close() })
		return nil
	}
	return c.Conn.Close()
}

func connect(t *testing.T, s *pgtest.Server, options string) *link {
	t.Helper()
	config, err := pgxpool.ParseConfig(pgtest.URL(s.Address) + options)
	require.NoError(t, err)
	l := new(link)
	config.ConnConfig.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		return linkConn{conn, l}, err
	}
	l.Pool, err = pgxpool.NewWithConfig(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(l.Close)
	return l
}

func (l *link) open(t *testing.T, name string) store.Coordinator {
	t.Helper()
	b, err := postgres.New(l.Pool, name)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, b.Close()) })
	return b.(store.Coordinator)
}

func (l *link) exec(t *testing.T, statements string) {
	t.Helper()
	_, err := l.Exec(t.Context(), statements, pgx.QueryExecModeSimpleProtocol)
	require.NoError(t, err)
}

func change(id, after string, rows ...store.Row) store.Change {
	return store.Change{Mark: store.Mark{ID: id}, After: after, Rows: rows}
}

func write(t *testing.T, b store.Backend, c store.Change) {
	t.Helper()
	head, err := b.Write(t.Context(), c)
	require.NoError(t, err)
	require.Equal(t, c.ID, head.ID)
}

func watch(t *testing.T, b store.Backend, after int64) (<-chan store.Change, <-chan error) {
	t.Helper()
	changes, ended := make(chan store.Change, 2000), make(chan error, 1)
	go func() { ended <- b.Watch(t.Context(), after, func(c store.Change) { changes <- c }) }()
	return changes, ended
}

func next[T any](t *testing.T, c <-chan T) (v T) {
	t.Helper()
	select {
	case v = <-c:
	case <-time.After(30 * time.Second):
		t.Fatal("nothing came")
	}
	return v
}

func TestTheSuitePassesOnAnyPool(t *testing.T) {
	t.Parallel()
	s := pgtest.Start(t)
	for name, options := range map[string]string{
		"OneConnectionForAllReplicas": "&pool_max_conns=1",
		"SerializableAndUnprepared":   "&default_transaction_isolation=serializable&default_query_exec_mode=simple_protocol",
	} {
		t.Run(name, func(t *testing.T) {
			pool := connect(t, s, options).Pool
			storetest.Run(t, func(*testing.T) func() (store.Backend, error) {
				name := rand.Text()
				return func() (store.Backend, error) { return postgres.New(pool, name) }
			})
		})
	}
}

func TestReplicasThatStartTogetherMakeTheTablesOnce(t *testing.T) {
	t.Parallel()
	l := connect(t, pgtest.Start(t), "&pool_max_conns=8")
	var replicas sync.WaitGroup
	for range 8 {
		b := l.open(t, "hall")
		replicas.Go(func() {
			_, _, err := b.Load(t.Context())
			assert.NoError(t, err)
		})
	}
	replicas.Wait()
}

func TestNamesAreNamesAndLongKeysAreKeys(t *testing.T) {
	t.Parallel()
	l := connect(t, pgtest.Start(t), "")
	long := strings.Repeat("k", 600)
	for _, name := range []string{"hall", "Hall", `a'b"; $1 \ %`, strings.Repeat("é", 255) + "a", strings.Repeat("é", 255) + "b"} {
		b, kept := l.open(t, name), store.Row{Key: long + "b/1", Value: []byte(name)}
		write(t, b, change("1", "", store.Row{Key: long + "a/1", Value: []byte("x")}, kept))
		c := change("2", "1")
		c.Clear = []string{long + "a/"}
		write(t, b, c)
		_, rows, err := b.Load(t.Context())
		require.NoError(t, err)
		assert.Equal(t, []store.Row{kept}, rows)
	}
	for _, name := range []string{"", "a\x00", "\xff", long} {
		_, err := postgres.New(l.Pool, name)
		require.ErrorContains(t, err, "the name")
	}
	_, err := postgres.New(nil, "hall")
	require.ErrorContains(t, err, "pool")
}

func TestWhatCannotPassIsNotWorthAnotherTry(t *testing.T) {
	t.Parallel()
	s := pgtest.Start(t)
	l := connect(t, s, "")
	l.exec(t, `CREATE SCHEMA theirs; CREATE TABLE theirs.cells_heads (x int); CREATE ROLE guest LOGIN`)
	_, err := connect(t, s, "&search_path=theirs").open(t, "hall").Head(t.Context())
	require.ErrorIs(t, err, store.ErrFormat)

	b := l.open(t, "hall")
	write(t, b, change("1", ""))
	guest := connect(t, s, "&user=guest").open(t, "hall")
	_, err = guest.Head(t.Context())
	require.ErrorContains(t, err, "permission denied")
	require.NotErrorIs(t, err, store.ErrDisconnected)
	l.exec(t, `GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO guest`)
	write(t, guest, change("2", "1"))

	l.Close()
	_, err = b.Head(t.Context())
	require.ErrorContains(t, err, "closed pool")
	require.NotErrorIs(t, err, store.ErrDisconnected)
}

func TestAWriteIsOneRoundTripAndOutlivesACrash(t *testing.T) {
	t.Parallel()
	s := pgtest.Start(t)
	l := connect(t, s, "&synchronous_commit=off")
	b := l.open(t, "hall")
	write(t, b, change("0", ""))
	before := l.requests.Load()
	for n := range 20 {
		write(t, b, change(fmt.Sprint(n+1), fmt.Sprint(n), store.Row{Key: "k", Value: []byte("v")}))
	}
	assert.InDelta(t, 20, l.requests.Load()-before, 1, "the pool may ping")
	s.Crash()
	s.Restart(t)
	head, err := connect(t, s, "").open(t, "hall").Head(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "20", head.ID)
}

func TestALostReplyIsUnknownAndASilentLinkIsNoticed(t *testing.T) {
	t.Parallel()
	s := pgtest.Start(t)
	l, other := connect(t, s, ""), connect(t, s, "").open(t, "hall")
	b := l.open(t, "hall")
	changes, ended := watch(t, b, 0)
	write(t, other, change("1", ""))
	next(t, changes)
	write(t, b, change("2", "1"))
	l.deaf.Store(true)
	_, err := b.Write(t.Context(), change("3", "2"))
	require.ErrorIs(t, err, store.ErrUnknown)
	require.ErrorIs(t, next(t, ended), store.ErrDisconnected)
	l.deaf.Store(false)
	head, err := b.Head(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "3", head.ID)
}

func TestAWatchNeedsNoNoticeAndSeesARestore(t *testing.T) {
	t.Parallel()
	l := connect(t, pgtest.Start(t), "")
	for name, restore := range map[string]string{"earlier": `revision = 1, id = '1'`, "other": `id = 'x'`} {
		b := l.open(t, name)
		write(t, b, change("1", ""))
		changes, ended := watch(t, b, 0)
		next(t, changes)
		l.exec(t, `SELECT cells_write('`+name+`', NULL, 'unheard', '2', '1', NULL, NULL, NULL)`)
		assert.Equal(t, "2", next(t, changes).ID)
		l.exec(t, `UPDATE cells_heads SET `+restore)
		require.ErrorIs(t, next(t, ended), store.ErrCompacted)
	}
}

func TestTheLogIsTrimmedByCountAndByBytes(t *testing.T) {
	t.Parallel()
	l := connect(t, pgtest.Start(t), "")
	for _, c := range []struct{ changes, size, kept int }{{1088, 1, 1000}, {10, 8 << 20, 8}} {
		b, id := l.open(t, fmt.Sprint(c)), ""
		for n := range c.changes {
			write(t, b, change(fmt.Sprint(n), id, store.Row{Key: "k", Value: make([]byte, c.size)}))
			id = fmt.Sprint(n)
		}
		_, ended := watch(t, b, int64(c.changes-c.kept-1))
		require.ErrorIs(t, next(t, ended), store.ErrCompacted)
		changes, _ := watch(t, b, int64(c.changes-c.kept))
		for range c.kept {
			require.Len(t, next(t, changes).Rows[0].Value, c.size)
		}
	}
}

func TestTheTurnAndTheLeadLastUntilTheirHolderIsCutOff(t *testing.T) {
	t.Parallel()
	s := pgtest.Start(t)
	l := connect(t, s, "")
	a, b := l.open(t, "hall"), connect(t, s, "").open(t, "hall")
	terms := make(chan context.Context, 2)
	stand := func(c store.Coordinator) {
		_ = c.Lead(t.Context(), func(term context.Context) { terms <- term; <-term.Done() })
	}
	go stand(a)
	first := next(t, terms)
	go stand(b)
	release, err := a.Reserve(t.Context())
	require.NoError(t, err)
	defer release()

	time.Sleep(5 * time.Second) // longer than either lasts unless it is renewed
	require.NoError(t, first.Err())
	require.Empty(t, terms)
	_, err = b.Write(t.Context(), change("1", ""))
	require.ErrorIs(t, err, store.ErrDisconnected)
	require.NotErrorIs(t, err, store.ErrUnknown)

	l.dumb.Store(true)
	next(t, first.Done())
	time.Sleep(time.Second)
	require.Empty(t, terms)
	next(t, terms)
	again, err := b.Reserve(t.Context())
	require.NoError(t, err)
	again()
}
