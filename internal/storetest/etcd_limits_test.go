package storetest

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.etcd.io/etcd/api/v3/v3rpc/rpctypes"
	clientv3 "go.etcd.io/etcd/client/v3"
	"go.etcd.io/etcd/server/v3/embed"
	"google.golang.org/grpc"

	"github.com/cells/cells/store"
)

func cheapPasswords(config *embed.Config) { config.BcryptCost = 4 }

// etcdLogin turns logins on, and returns a client that has a right to the keys with a prefix.
func etcdLogin(t *testing.T, c *cluster, prefix string, right clientv3.PermissionType) *clientv3.Client {
	t.Helper()
	admin, ctx := connect(t, c.endpoints()...), t.Context()
	check := func(_ any, err error) { require.NoError(t, err) }
	for _, name := range []string{"root", "app"} {
		check(admin.UserAdd(ctx, name, "test"))
		check(admin.RoleAdd(ctx, name))
		check(admin.UserGrantRole(ctx, name, name))
	}
	check(admin.RoleGrantPermission(ctx, "app", prefix, clientv3.GetPrefixRangeEnd(prefix), right))
	check(admin.AuthEnable(ctx))
	return connectWith(t, clientv3.Config{Endpoints: c.endpoints(), Username: "app", Password: "test"})
}

const readAndWrite = clientv3.PermissionType(clientv3.PermReadWrite)

func TestEtcdALoginOutlivesItsTokens(t *testing.T) {
	t.Parallel()
	key := filepath.Join(t.TempDir(), "key")
	require.NoError(t, os.WriteFile(key, []byte("a key for this test alone"), 0o600))
	c := startCluster(t, 1, cheapPasswords, func(config *embed.Config) { config.AuthToken = "jwt,sign-method=HS256,ttl=4s,priv-key=" + key })
	client := etcdLogin(t, c, "halls/", readAndWrite)
	first := open(t, backendOf(t, client, "halls/1"))
	err := coordinatorOf(t, client, "halls/1").Lead(t.Context(), func(term context.Context) {
		time.Sleep(6 * time.Second) // more than a token lasts, and a lease
		assert.NoError(t, term.Err())
	})
	require.NoError(t, err)

	a, b := open(t, backendOf(t, client, "halls/2")), open(t, backendOf(t, client, "halls/2"))
	b.do(b.count)
	assert.Equal(t, b.text(), a.text())
	first.do(first.count)
}

func TestEtcdALoginForTheRowsAloneWritesButTakesNoTurns(t *testing.T) {
	t.Parallel()
	client := etcdLogin(t, startCluster(t, 1, cheapPasswords), "hall/cells/", readAndWrite)
	backend := coordinatorOf(t, client, "hall")
	a, b := open(t, backendOf(t, client, "hall")), open(t, backendOf(t, client, "hall"))
	tries := 0
	a.do(func() {
		if tries++; tries < 6 { // so it asks for a turn, in vain
			raced := make(chan error)
			go func() { raced <- b.try(long, b.count) }()
			assert.NoError(t, <-raced)
		}
		a.count()
	})
	assert.Equal(t, 6, a.Count.Get())
	_, err := backend.Reserve(t.Context())
	require.ErrorIs(t, err, rpctypes.ErrPermissionDenied)
	err = backend.Lead(t.Context(), func(context.Context) { t.Error("it leads") })
	require.ErrorIs(t, err, rpctypes.ErrPermissionDenied)
	require.ErrorContains(t, err, "hall/cells.leader.")
}

func requireRefusedAtAnySize(t *testing.T, r replica, cause error) {
	t.Helper()
	for _, n := range []int{1, 30, 40, 1000} {
		err := r.try(long, func() {
			for seat := range n {
				r.Seats.Set(seat, "ada")
			}
		})
		require.ErrorIs(t, err, cause, "%d rows", n)
		require.NotErrorIs(t, err, store.ErrUnknown)
	}
	assert.NotContains(t, r.text(), "ada")
}

func TestEtcdAReadOnlyLoginWritesNothingOfAnySize(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1, cheapPasswords)
	require.NoError(t, open(t, backendOf(t, connect(t, c.endpoints()...), "hall")).db.Close())
	client := etcdLogin(t, c, "hall/", clientv3.PermissionType(clientv3.PermRead))
	requireRefusedAtAnySize(t, open(t, backendOf(t, client, "hall")), rpctypes.ErrPermissionDenied)
}

func TestEtcdThatIsFullTakesNothingOfAnySize(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1, func(config *embed.Config) { config.QuotaBackendBytes = 1_000_000 })
	client := connect(t, c.endpoints()...)
	r := open(t, backendOf(t, client, "hall"))
	_, err := client.Put(t.Context(), "large", strings.Repeat("x", 1_100_000))
	require.ErrorIs(t, err, rpctypes.ErrNoSpace)
	requireRefusedAtAnySize(t, r, rpctypes.ErrNoSpace)
}

// connectThrough returns a client that hands each request, with its method, to a function.
func connectThrough(t *testing.T, endpoint string, through func(method string, send func() error) error) *clientv3.Client {
	t.Helper()
	intercept := func(ctx context.Context, method string, request, reply any, conn *grpc.ClientConn, invoke grpc.UnaryInvoker, opts ...grpc.CallOption) error {
		return through(method, func() error { return invoke(ctx, method, request, reply, conn, opts...) })
	}
	return connectWith(t, clientv3.Config{Endpoints: []string{endpoint}, DialOptions: []grpc.DialOption{grpc.WithChainUnaryInterceptor(intercept)}})
}

func writeAfter(t *testing.T, backend store.Backend, id, after string) (last string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), long)
	defer cancel()
	at, err := backend.Write(ctx, store.Change{Mark: store.Mark{ID: id}, After: after})
	require.NoError(t, err)
	return at.ID
}

func TestEtcdAWriteThatIsAppliedAndThenHasNoSpaceIsFoundOut(t *testing.T) {
	t.Parallel()
	p, meanwhile := newPrefix(t), func() {}
	other := p.dial(t)
	backend := backendOf(t, connectThrough(t, p.Endpoint, func(method string, send func() error) error {
		err := send()
		if err != nil || !strings.HasSuffix(method, "/Txn") {
			return err
		}
		meanwhile()
		return rpctypes.ErrGRPCNoSpace
	}), p.Prefix)
	assert.Equal(t, "a", writeAfter(t, backend, "a", ""))
	meanwhile = func() {
		writeAfter(t, other, "c", "b")
		writeAfter(t, other, "d", "c")
	}
	assert.Equal(t, "b", writeAfter(t, backend, "b", "a"), "though others have followed")
	assert.Equal(t, "d", writeAfter(t, backend, "x", "a"), "it lost")
	assert.Equal(t, "d", writeAfter(t, backend, "x", "never"))

	admin := connect(t, p.Endpoint)
	at, err := other.Head(t.Context())
	require.NoError(t, err)
	_, err = admin.Compact(t.Context(), at.Revision)
	require.NoError(t, err)
	_, err = backend.Write(t.Context(), store.Change{Mark: store.Mark{ID: "x"}, After: "a"})
	require.ErrorIs(t, err, store.ErrUnknown)
}
