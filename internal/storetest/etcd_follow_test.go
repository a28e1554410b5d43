package storetest

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	clientv3 "go.etcd.io/etcd/client/v3"
	"go.etcd.io/etcd/client/v3/namespace"

	"github.com/cells/cells/store"
)

func TestEtcdRemovalsAtTheCompactedRevisionArrive(t *testing.T) {
	t.Parallel()
	w, a, b, admin := wiredPair(t)
	b.do(func() { b.Seats.Set(1, "ada"); b.Seats.Set(2, "bob") })
	eventually(t, func() bool { return a.Seats.Len() == 2 })
	w.set(cut)
	b.do(func() { b.Seats.Delete(1) })
	now, err := admin.Get(t.Context(), "any")
	require.NoError(t, err)
	_, err = admin.Compact(t.Context(), now.Header.Revision, clientv3.WithCompactPhysical())
	require.NoError(t, err)
	w.set(whole)
	assert.Equal(t, b.text(), a.text())
}

// A silentWatcher never gets an answer to the beginning of a watch.
type silentWatcher struct{ clientv3.Watcher }

func (silentWatcher) Watch(ctx context.Context, _ string, _ ...clientv3.OpOption) clientv3.WatchChan {
	<-ctx.Done()
	replies := make(chan clientv3.WatchResponse)
	close(replies)
	return replies
}

func TestEtcdAWatchThatCannotBeginIsReportedAndTheReplicaGetsThere(t *testing.T) {
	t.Parallel()
	p := newPrefix(t)
	client := connect(t, p.Endpoint)
	client.Watcher = silentWatcher{client.Watcher}
	a, b := open(t, backendOf(t, client, p.Prefix)), open(t, p.dial(t))
	b.do(b.count)
	eventually(t, func() bool { return errors.Is(a.db.Err(), store.ErrDisconnected) })
	eventually(t, func() bool { return a.Count.Get() == 1 })
}

// A switchedKV sends reads to another cluster, once it has one.
type switchedKV struct {
	clientv3.KV
	other atomic.Pointer[clientv3.Client]
}

func (kv *switchedKV) Get(ctx context.Context, key string, opts ...clientv3.OpOption) (*clientv3.GetResponse, error) {
	if other := kv.other.Load(); other != nil {
		return other.Get(ctx, key, opts...)
	}
	return kv.KV.Get(ctx, key, opts...)
}

func TestEtcdAnotherHistoryIsNoticedThoughItsRevisionIsHigher(t *testing.T) {
	t.Parallel()
	p, restored := newPrefix(t), connect(t, newPrefix(t).Endpoint)
	client := connect(t, p.Endpoint)
	kv := &switchedKV{KV: client.KV}
	client.KV = kv
	a := open(t, backendOf(t, client, p.Prefix))
	open(t, backendOf(t, restored, p.Prefix))
	a.do(a.count)
	for range 5 {
		_, err := restored.Put(t.Context(), "elsewhere", "")
		require.NoError(t, err)
	}
	kv.other.Store(restored)
	eventually(t, func() bool { return a.Count.Get() == 0 })
}

// fillSeats stores 100 kB in each update.
func fillSeats(r replica, updates int) {
	for range updates {
		r.do(func() {
			for range 10 {
				r.Seats.Set(r.Seats.Len(), strings.Repeat("x", 10_000))
			}
		})
	}
}

func TestEtcdRepliesAreKeptWithinWhatTheClientTakes(t *testing.T) {
	t.Parallel()
	p := newPrefix(t)
	b := open(t, p.dial(t))
	fillSeats(b, 5)
	client := connectWith(t, clientv3.Config{Endpoints: []string{p.Endpoint}, MaxCallSendMsgSize: 50_000, MaxCallRecvMsgSize: 50_000})
	a := open(t, backendOf(t, client, p.Prefix))
	assert.Equal(t, 50, a.Seats.Len())
	fillSeats(b, 1)
	assert.Equal(t, b.text(), a.text())
}

func TestEtcdAReplicaFarBehindOnASlowLinkGetsThere(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for requests to time out")
	}
	t.Parallel()
	w, a, b, _ := wiredPair(t)
	w.set(cut)
	for i := range 100 { // the history takes 100 s to send, and the state one
		b.do(func() { b.Seats.Set(1, strings.Repeat("x", 500_000+i)) })
	}
	w.rate.Store(500_000)
	w.set(whole)
	assert.Equal(t, b.text(), a.text())
}

func TestEtcdAClientWithANamespaceStaysInIt(t *testing.T) {
	t.Parallel()
	p := newPrefix(t)
	client := connect(t, p.Endpoint)
	client.KV, client.Watcher = namespace.NewKV(client.KV, "team/"), namespace.NewWatcher(client.Watcher, "team/")
	backend := backendOf(t, client, "hall")
	b := open(t, backendOf(t, connect(t, p.Endpoint), "team/hall"))
	at, _, err := backend.Load(t.Context())
	require.NoError(t, err)
	b.do(b.count)
	ctx, cancel := context.WithTimeout(t.Context(), long)
	defer cancel()
	var after string
	err = backend.Watch(ctx, at.Revision, func(c store.Change) { after = c.After; cancel() })
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, at.ID, after)
}
