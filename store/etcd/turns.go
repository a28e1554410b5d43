package etcd

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/cells/cells/store"
)

// This file makes the backend a Coordinator, with one queue for the turn to write and one for the lead.

var _ store.Coordinator = (*backend)(nil)

func (b *backend) Reserve(ctx context.Context) (release func(), err error) {
	if b.barred {
		return nil, fmt.Errorf("etcd: to reserve a turn, the login needs the keys that begin with %s", b.writers)
	}
	// The key is the same each time, as every Write goes over those that etcd has not yet compacted.
	turn, err := b.reachFront(ctx, b.writers, b.name)
	if err != nil {
		return nil, err
	}
	b.turn.Store(turn)
	return func() {
		b.turn.CompareAndSwap(turn, nil)
		turn.leave()
	}, nil
}

// guard returns the test that this replica may write: it has the turn, or nobody wants it.
func (b *backend) guard() []clientv3.Cmp {
	if turn := b.turn.Load(); turn != nil {
		return []clientv3.Cmp{clientv3.Compare(clientv3.LeaseValue(turn.key), "=", turn.lease)}
	}
	if b.barred {
		return nil
	}
	return []clientv3.Cmp{clientv3.Compare(clientv3.CreateRevision(b.writers), "=", 0).WithPrefix()}
}

// awaitWriters returns the head, once its ID is not the given one or nobody wants the turn.
func (b *backend) awaitWriters(ctx context.Context, id string) (at store.Mark, err error) {
	err = b.poll(ctx, func() (bool, error) {
		queue, err := b.get(ctx, b.writers, clientv3.WithPrefix(), clientv3.WithCountOnly())
		if err != nil {
			return false, err
		}
		at, err = b.Head(ctx)
		return queue.Count == 0 || at.ID != id, err
	})
	return at, err
}

func (b *backend) Lead(ctx context.Context, serve func(term context.Context)) error {
	lead, err := b.reachFront(ctx, b.leaders, rand.Text())
	if err != nil {
		if !errors.Is(err, store.ErrDisconnected) {
			pause(ctx, heartbeat) // the caller will ask again, and each try writes to etcd's log
		}
		return err
	}
	defer lead.leave()
	term, end := context.WithCancel(ctx)
	defer end()
	context.AfterFunc(lead.held, end)
	serve(term)
	return nil
}
