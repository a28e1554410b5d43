package etcd

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.etcd.io/etcd/api/v3/mvccpb"
	clientv3 "go.etcd.io/etcd/client/v3"
	"google.golang.org/grpc/metadata"

	"github.com/cells/cells/store"
)

// The client mends a broken watch in silence. So to know that the state may be old, it takes a
// question now and then: one every heartbeat, with so long for the answer.
const heartbeat, heartbeatPatience = time.Second, 2 * time.Second

// etcd sends a watch that is behind up to 1,000 revisions in one reply, however large. On a slow link that
// never arrives in time. So after this many watches that brought nothing, the replica loads the rows instead.
const fruitlessWatches = 2

// A watch is one call of Watch.
type watch struct {
	*backend
	reached atomic.Int64 // the revision up to which it has given the changes
	due     int64        // the revision of the last change, as of the last heartbeat
}

func (b *backend) Watch(ctx context.Context, after int64, fn func(store.Change)) error {
	w := &watch{backend: b}
	w.reached.Store(after)
	if err := w.check(ctx, patience); err != nil {
		return err
	}
	if b.fruitless.Load() >= fruitlessWatches && w.due > after {
		return fmt.Errorf("%w: the changes of %s after revision %d do not get through in time", store.ErrCompacted, b.root, after)
	}

	// The heartbeat runs apart, as even to begin a watch blocks while its member is silent.
	running, stop := context.WithCancelCause(clientv3.WithRequireLeader(ctx))
	var beating sync.WaitGroup
	beating.Go(func() { stop(w.beat(running)) })
	beating.Go(func() { b.keepLogin(running) })
	stop(w.receive(running, fn))
	beating.Wait()

	if ctx.Err() == nil && w.reached.Load() == after && w.due > after {
		b.fruitless.Add(1)
	}
	return context.Cause(running)
}

// receive gives the changes to fn, until the stream or ctx ends.
func (w *watch) receive(ctx context.Context, fn func(store.Change)) error {
	// The watches of a client share a stream, which stays at its member though that is silent, and keeps
	// the token that it began with. So this has its own watcher. If the caller has wrapped the client's,
	// as for a namespace, that must be used, and other metadata gets another stream from it.
	watcher := clientv3.NewWatcher(w.client)
	defer watcher.Close() //nolint:errcheck // it only repeats why the watch ended
	if reflect.TypeOf(watcher) != reflect.TypeOf(w.client.Watcher) {
		watcher, ctx = w.client.Watcher, metadata.AppendToOutgoingContext(ctx, "cells-watch", rand.Text())
	}

	// It does not ask for fragments. The client joins them before it gives any, and
	// the time that a server takes to cut them grows with the square of their events.
	for reply := range watcher.Watch(ctx, w.root, clientv3.WithPrefix(), clientv3.WithRev(w.reached.Load()+1)) {
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case reply.CompactRevision != 0:
			return fmt.Errorf("%w: etcd no longer has the revisions of %s after %d", store.ErrCompacted, w.root, w.reached.Load())
		case overflows(reply.Err()):
			return fmt.Errorf("%w: the changes of %s do not fit in a reply: %w", store.ErrCompacted, w.root, reply.Err())
		case reply.Err() != nil:
			return w.explain(reply.Err(), store.ErrDisconnected)
		}
		for events := reply.Events; len(events) > 0; {
			var c store.Change
			c, events = w.nextChange(events)
			if c.ID != "" {
				w.see(c.Mark)
			}
			w.reached.Store(c.Revision)
			fn(c)
		}
	}
	return w.explain(errors.New("the watch has ended"), store.ErrDisconnected)
}

// beat checks the head at each heartbeat, until that fails or the watch does not keep up with it.
func (w *watch) beat(ctx context.Context) error {
	for missed := 0; missed < int(patience/heartbeat); {
		before, due := w.reached.Load(), w.due
		if !pause(ctx, heartbeat) {
			return ctx.Err()
		}
		if err := w.check(ctx, heartbeatPatience); err != nil {
			return err
		}
		missed++
		if before >= due || w.reached.Load() > before {
			missed = 0
		}
	}
	return w.explain(errors.New("the watch has stalled"), store.ErrDisconnected)
}

// check reads the head, to learn what is due, and that etcd still has the history which this replica has seen.
func (w *watch) check(ctx context.Context, wait time.Duration) error {
	seen, reached := w.seen.Load(), w.reached.Load() // first, so that the answer cannot be older
	reply, err := w.getWithin(ctx, wait, w.head)
	if err != nil {
		return err
	}
	last, _ := w.markOf(reply.Kvs) // a Load will report a head that is not ours
	switch {
	case reply.Header.Revision < reached:
		return fmt.Errorf("%w: etcd has gone back to revision %d, from %d", store.ErrCompacted, reply.Header.Revision, reached)
	case seen != nil && last.ID != seen.ID && last.Revision <= seen.Revision:
		// A backup was restored, and writes to other keys have since raised the revision.
		return fmt.Errorf("%w: etcd no longer has the change %s of %s", store.ErrCompacted, seen.ID, w.root)
	}
	w.due = last.Revision
	return nil
}

// see notes a mark that the replica has got to.
func (b *backend) see(at store.Mark) store.Mark {
	b.seen.Store(&at)
	b.fruitless.Store(0)
	return at
}

// pause reports false if ctx ends first.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// nextChange takes the events of one revision, which etcd never splits. One that
// another program has made has no ID.
func (b *backend) nextChange(events []*clientv3.Event) (c store.Change, rest []*clientv3.Event) {
	c.Revision = events[0].Kv.ModRevision
	for ; len(events) > 0 && events[0].Kv.ModRevision == c.Revision; events = events[1:] {
		switch e := events[0]; {
		case string(e.Kv.Key) == b.head:
			h, _ := b.decodeHead(e.Kv) // the Load that follows will report it
			c.ID, c.After = h.ID, h.After
		case e.Type == mvccpb.DELETE:
			c.Rows = append(c.Rows, store.Row{Key: b.rowOf(e.Kv).Key})
		default:
			c.Rows = append(c.Rows, b.rowOf(e.Kv))
		}
	}
	slices.SortFunc(c.Rows, func(x, y store.Row) int { return strings.Compare(x.Key, y.Key) })
	return c, events
}
