package etcd

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"go.etcd.io/etcd/api/v3/etcdserverpb"
	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/cells/cells/store"
)

// A queue is the keys with some beginning, in the order in which they were made. Each has
// a lease, so it goes when its replica dies. They are beside the rows, where no replica watches.

const (
	leaseTime = 5 * time.Second
	// A place is in doubt this long after the last renewal that worked was sent, so well before etcd can drop it.
	trustTime = leaseTime - 1500*time.Millisecond

	renewEvery, leasePatience = 500 * time.Millisecond, time.Second

	firstPoll, lastPoll = time.Millisecond, 500 * time.Millisecond
)

var errPlaceLost = errors.New("a lease could not be kept")

// A place is a key in a queue.
type place struct {
	*backend
	key   string
	lease clientv3.LeaseID

	held  context.Context // ends once the place is in doubt, or left
	doubt context.CancelFunc
	leave func() // safe twice
}

// reachFront joins a queue, and waits until all that were there before have gone.
func (b *backend) reachFront(ctx context.Context, queue, name string) (*place, error) {
	p, err := b.newPlace(ctx, queue+name)
	if err != nil {
		return nil, err
	}
	err = p.wait(ctx, queue)
	if err != nil {
		p.leave()
		return nil, fmt.Errorf("in the queue %s: %w", queue, err)
	}
	return p, nil
}

// newPlace makes a key with a lease, and keeps that alive.
func (b *backend) newPlace(ctx context.Context, key string) (*place, error) {
	if err := b.usable(); err != nil {
		return nil, err
	}
	if b.life.Err() != nil {
		return nil, fmt.Errorf("%w: the backend of %s", store.ErrClosed, b.root)
	}
	ctx, cancel := context.WithTimeout(clientv3.WithRequireLeader(ctx), trustTime)
	defer cancel()
	asked := time.Now()
	grant, err := b.client.Grant(ctx, int64(leaseTime/time.Second))
	if err != nil {
		return nil, b.explain(err, store.ErrDisconnected)
	}
	p := &place{backend: b, key: key, lease: grant.ID}
	p.held, p.doubt = context.WithCancel(clientv3.WithRequireLeader(b.life))
	p.leave = sync.OnceFunc(p.revoke)
	_, err = b.client.Put(ctx, key, "", clientv3.WithLease(p.lease))
	if err != nil {
		p.leave()
		return nil, fmt.Errorf("making the key %s: %w", key, b.explain(err, store.ErrDisconnected))
	}
	go p.keep(asked)
	return p, nil
}

// wait returns nil once the place is the first in its queue.
func (p *place) wait(ctx context.Context, queue string) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(p.held, cancel)()
	err := p.poll(ctx, func() (bool, error) {
		first, err := p.getWithin(ctx, heartbeatPatience, queue, clientv3.WithFirstCreate()...)
		if errors.Is(err, store.ErrDisconnected) { // it keeps its place for as long as it keeps its lease
			return false, nil
		}
		return err == nil && p.isFirstOf(first), err
	})
	if p.held.Err() != nil {
		return p.explain(errPlaceLost, store.ErrDisconnected)
	}
	return err
}

func (p *place) isFirstOf(reply *clientv3.GetResponse) bool {
	return len(reply.Kvs) > 0 && clientv3.LeaseID(reply.Kvs[0].Lease) == p.lease
}

// poll asks until it is done, less often as time passes. A watch would be
// quicker, but needs a stream of its own, a login for that, and a heartbeat.
func (b *backend) poll(ctx context.Context, ask func() (done bool, err error)) error {
	for start := time.Now(); ; {
		done, err := ask()
		if done || err != nil {
			return err
		}
		if !pause(ctx, min(firstPoll+time.Since(start)/4, lastPoll)) {
			return fmt.Errorf("%w: another replica of %s still has the turn: %w", store.ErrDisconnected, b.root, ctx.Err())
		}
	}
}

// keep renews the lease while the place is held. It is told when the lease was asked for.
func (p *place) keep(asked time.Time) {
	expiry := time.AfterFunc(time.Until(asked.Add(trustTime)), p.doubt)
	defer expiry.Stop()
	for wait := renewEvery; pause(p.held, wait); wait = renewEvery / 10 {
		if errors.Is(p.renewOnOneStream(expiry), errPlaceLost) {
			p.doubt()
		}
	}
}

// renewOnOneStream puts off the expiry again and again, until an answer is late. The next stream may find a better member.
func (p *place) renewOnOneStream(expiry *time.Timer) error {
	ctx, cancel := context.WithCancel(p.held)
	defer cancel()
	late := time.AfterFunc(heartbeatPatience, cancel)
	defer late.Stop()
	renew, err := p.renewer(ctx)
	if err != nil {
		return err
	}
	for {
		asked := time.Now()
		late.Reset(leasePatience)
		if err := renew(); err != nil {
			return err
		}
		// A member that wrongly thinks that it leads the cluster renews leases too, but cannot answer this.
		own, err := p.get(ctx, p.key)
		if err != nil {
			return err
		}
		if !p.isFirstOf(own) {
			return errPlaceLost
		}
		late.Stop()
		expiry.Reset(time.Until(asked.Add(trustTime)))
		if !pause(ctx, renewEvery) {
			return ctx.Err()
		}
	}
}

// renewer returns a function that renews the lease once. The client's KeepAlive does
// not tell when it asked, and its KeepAliveOnce has etcd check the password each time.
func (p *place) renewer(ctx context.Context) (renew func() error, err error) {
	conn := p.client.ActiveConnection()
	if conn == nil { // the client is inside its server
		return func() error {
			_, err := p.client.KeepAliveOnce(ctx, p.lease)
			return err
		}, nil
	}
	stream, err := etcdserverpb.NewLeaseClient(conn).LeaseKeepAlive(ctx)
	return func() error {
		if err := stream.Send(&etcdserverpb.LeaseKeepAliveRequest{ID: int64(p.lease)}); err != nil {
			return err
		}
		reply, err := stream.Recv()
		if err == nil && reply.TTL <= 0 {
			return errPlaceLost
		}
		return err
	}, err
}

func (p *place) revoke() {
	p.doubt()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(p.held), leasePatience)
	defer cancel()
	_, _ = p.client.Revoke(ctx, p.lease) // if that fails, the lease runs out
}
