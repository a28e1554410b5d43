package storetest

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/cells/cells/store"
)

func coordinatorOf(t *testing.T, client *clientv3.Client, prefix string) store.Coordinator {
	t.Helper()
	backend, ok := backendOf(t, client, prefix).(store.Coordinator)
	require.True(t, ok)
	t.Cleanup(func() { assert.NoError(t, backend.Close()) })
	return backend
}

func awaitKeys(t *testing.T, client *clientv3.Client, prefix string, n int) {
	t.Helper()
	eventually(t, func() bool {
		reply, err := client.Get(t.Context(), prefix, clientv3.WithPrefix())
		return err == nil && len(reply.Kvs) == n
	})
}

func TestEtcdAWriteWithNoRivalIsOneRequest(t *testing.T) {
	t.Parallel()
	p, requests := newPrefix(t), 0
	backend := backendOf(t, connectThrough(t, p.Endpoint, func(_ string, send func() error) error {
		requests++
		return send()
	}), p.Prefix)
	writeAfter(t, backend, "a", "")
	writeAfter(t, backend, "b", "a")
	assert.Equal(t, 2, requests)
}

func TestEtcdTurnsComeInOrderAndHoldOthersBack(t *testing.T) {
	t.Parallel()
	client := connect(t, newPrefix(t).Endpoint)
	first, other := coordinatorOf(t, client, "hall"), coordinatorOf(t, client, "hall")
	ctx, cancel := context.WithCancel(t.Context())
	release, err := first.Reserve(ctx)
	require.NoError(t, err)
	cancel()

	soon, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	_, err = other.Write(soon, store.Change{Mark: store.Mark{ID: "x"}})
	require.ErrorIs(t, err, store.ErrDisconnected)
	require.NotErrorIs(t, err, store.ErrUnknown)
	require.Equal(t, "a", writeAfter(t, first, "a", ""))

	var waiting sync.WaitGroup
	order := make(chan int, 3)
	for i := range 3 {
		backend := coordinatorOf(t, client, "hall")
		waiting.Go(func() {
			release, err := backend.Reserve(t.Context())
			if assert.NoError(t, err) {
				order <- i
				release()
			}
		})
		awaitKeys(t, client, "hall/cells.writer.", i+2)
	}
	awaitKeys(t, client, "hall/cells/", 1) // the head, and nothing that an earlier release would take for a row
	release()
	assert.Equal(t, "b", writeAfter(t, other, "b", "a"))
	waiting.Wait()
	require.Len(t, order, 3)
	assert.Equal(t, []int{0, 1, 2}, []int{<-order, <-order, <-order})
}

func TestEtcdAReserverThatIsCutOffFreesTheOthers(t *testing.T) {
	t.Parallel()
	p := newPrefix(t)
	w := newWire(t, p.Endpoint)
	backend := coordinatorOf(t, connect(t, w.endpoints...), p.Prefix)
	_, err := backend.Reserve(t.Context())
	require.NoError(t, err)
	w.set(cut)
	assert.Equal(t, "a", writeAfter(t, p.dial(t), "a", ""))
	w.set(whole)
	eventually(t, func() bool {
		_, err := backend.Head(t.Context())
		return err == nil
	})
	assert.Equal(t, "b", writeAfter(t, backend, "b", "a"), "it writes as any other")
}

func TestEtcdOneReplicaLeadsAndTheLeadPassesOn(t *testing.T) {
	t.Parallel()
	p := newPrefix(t)
	w, admin := newWire(t, p.Endpoint), connect(t, p.Endpoint)
	all := []replica{open(t, p.dial(t)), open(t, backendOf(t, connect(t, w.endpoints...), p.Prefix)), open(t, p.dial(t))}
	awaitKeys(t, admin, "hall/cells.leader.", 0)
	for i, r := range all {
		r.db.Leading()
		awaitKeys(t, admin, "hall/cells.leader.", i+1)
	}
	awaitLeader := func(want int) {
		require.Eventually(t, all[want].db.Leading, 15*time.Second, time.Millisecond)
		for i, r := range all {
			assert.Equal(t, i == want, r.db.Leading())
		}
	}
	awaitLeader(0)
	require.NoError(t, all[0].db.Close())
	awaitLeader(1)
	w.set(cut)
	awaitLeader(2)
	w.set(whole)
	awaitKeys(t, admin, "hall/cells.leader.", 2)
	require.NoError(t, all[2].db.Close())
	awaitLeader(1)
}

func TestEtcdALeaderThatIsSlowToStopIsWaitedFor(t *testing.T) {
	t.Parallel()
	client := connect(t, newPrefix(t).Endpoint)
	var serving, terms atomic.Int32
	var candidates sync.WaitGroup
	for range 3 {
		backend := coordinatorOf(t, client, "hall")
		ctx, cancel := context.WithCancel(t.Context())
		candidates.Go(func() {
			assert.NoError(t, backend.Lead(ctx, func(term context.Context) {
				assert.EqualValues(t, 1, serving.Add(1))
				cancel()
				<-term.Done()
				time.Sleep(300 * time.Millisecond)
				serving.Add(-1)
				terms.Add(1)
			}))
		})
	}
	candidates.Wait()
	assert.EqualValues(t, 3, terms.Load())
	awaitKeys(t, client, "hall/", 0)
}
