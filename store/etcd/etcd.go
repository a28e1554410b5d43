// Package etcd keeps the state of a store in etcd, where replicas can share it.
//
//	client, err := clientv3.New(clientv3.Config{
//		Endpoints:            []string{"127.0.0.1:2379"},
//		DialKeepAliveTime:    10 * time.Second,
//		DialKeepAliveTimeout: 3 * time.Second,
//	})
//	backend, err := etcd.New(client, "hall")
//	db, err := store.Open(ctx, backend, hall)
//
// Without the keepalive, the client goes on sending requests to a member that has fallen silent.
// The servers must be etcd 3.4.23 or later.
//
// Each update is one transaction of etcd, so it must fit in a request: 1.5 MiB unless the servers allow more.
package etcd

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"go.etcd.io/etcd/api/v3/mvccpb"
	"go.etcd.io/etcd/api/v3/v3rpc/rpctypes"
	clientv3 "go.etcd.io/etcd/client/v3"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cells/cells/store"
)

// patience is how long a request may take, before it is made again.
const patience = 5 * time.Second

type backend struct {
	client *clientv3.Client
	root   string // how the keys of all its rows begin
	head   string // the key that every update writes, and compares

	life context.Context // ends at Close
	end  context.CancelFunc

	seen      atomic.Pointer[store.Mark] // the last that was loaded, written or watched; nil before any
	fruitless atomic.Int32               // watches in a row that failed to bring a change which was due
	pace      pace                       // of Load

	writers, leaders string                // how the keys of the two queues begin
	name             string                // of this replica, in the queue of writers
	turn             atomic.Pointer[place] // its reservation, or nil
	barred           bool                  // the login may not read the queue of writers
}

// New returns a backend that keeps its rows under the prefix and "/cells/". The client
// stays the caller's: its TLS and login are used, and closing the backend does not close it.
//
// The backend is a [store.Coordinator]. For that, the login also needs to read and write
// the keys that begin with the prefix and "/cells.". Without them it can still load and write rows.
func New(client *clientv3.Client, prefix string) (store.Backend, error) {
	if client == nil || prefix == "" {
		return nil, errors.New("etcd: New needs a client that is not nil, and a prefix that is not empty")
	}
	stem := strings.TrimSuffix(prefix, "/") + "/cells"
	b := &backend{
		client: client, root: stem + "/", head: stem + "/head", pace: firstPace,
		writers: stem + ".writer.", leaders: stem + ".leader.", name: rand.Text(),
	}
	b.life, b.end = context.WithCancel(context.Background())
	return b, nil
}

// A head is the value of the head key.
type head struct {
	ID    string `json:"id"`
	After string `json:"after"`
}

func (b *backend) decodeHead(kv *mvccpb.KeyValue) (h head, err error) {
	if json.Unmarshal(kv.Value, &h) != nil || h.ID == "" {
		return h, fmt.Errorf("%w: the key %s holds %.40q, which is not ours; use another prefix", store.ErrFormat, b.head, kv.Value)
	}
	return h, nil
}

// markOf is given the answer to a Get of the head key.
func (b *backend) markOf(kvs []*mvccpb.KeyValue) (store.Mark, error) {
	if len(kvs) == 0 {
		return store.Mark{}, nil
	}
	h, err := b.decodeHead(kvs[0])
	return store.Mark{ID: h.ID, Revision: kvs[0].ModRevision}, err
}

func (b *backend) usable() error {
	if b.client.Ctx().Err() != nil {
		return fmt.Errorf("etcd: %s: the client has been closed", b.root)
	}
	return nil
}

func (b *backend) get(ctx context.Context, key string, opts ...clientv3.OpOption) (*clientv3.GetResponse, error) {
	return b.getWithin(ctx, patience, key, opts...)
}

func (b *backend) getWithin(ctx context.Context, wait time.Duration, key string, opts ...clientv3.OpOption) (*clientv3.GetResponse, error) {
	if err := b.usable(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(clientv3.WithRequireLeader(ctx), wait)
	defer cancel()
	reply, err := b.client.Get(ctx, key, opts...)
	return reply, b.explain(err, store.ErrDisconnected)
}

func (b *backend) Head(ctx context.Context) (store.Mark, error) {
	reply, err := b.get(ctx, b.head)
	if err != nil {
		return store.Mark{}, err
	}
	return b.markOf(reply.Kvs)
}

func (b *backend) rowOf(kv *mvccpb.KeyValue) store.Row {
	return store.Row{Key: string(kv.Key[len(b.root):]), Value: append([]byte{}, kv.Value...)}
}

func (b *backend) Close() error {
	b.end()
	if turn := b.turn.Swap(nil); turn != nil {
		turn.leave()
	}
	return nil
}

// overflows reports whether a reply was larger than the client's MaxCallRecvMsgSize, or a request than what either side allows.
func overflows(err error) bool {
	return err != nil && strings.Contains(err.Error(), "larger than max")
}

// explain names the prefix in an error of the client. One that may pass is marked as a kind.
func (b *backend) explain(err, kind error) error {
	code := status.Code(err)
	if known := (rpctypes.EtcdError{}); errors.As(err, &known) {
		code = known.Code()
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, rpctypes.ErrRequestTooLarge), errors.Is(err, rpctypes.ErrTooManyOps),
		code == codes.ResourceExhausted && overflows(err):
		return fmt.Errorf("%w: etcd does not take so much in one transaction of %s; make several updates, or raise the limit: %w", store.ErrTooLarge, b.root, err)
	case errors.Is(err, rpctypes.ErrNoSpace), code == codes.PermissionDenied, code == codes.Unauthenticated, code == codes.InvalidArgument:
		return fmt.Errorf("etcd: %s: %w", b.root, err)
	}
	return fmt.Errorf("%w: no answer for %s from etcd at %s: %w", kind, b.root, strings.Join(b.client.Endpoints(), ", "), err)
}
