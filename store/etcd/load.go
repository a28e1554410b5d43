package etcd

import (
	"context"
	"errors"
	"time"

	"go.etcd.io/etcd/api/v3/mvccpb"
	"go.etcd.io/etcd/api/v3/v3rpc/rpctypes"
	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/cells/cells/store"
)

// A pace is how much Load asks for in one page. etcd limits a reply
// only in rows, so their number comes from the size of those before.
type pace struct {
	rows  int
	bytes int // what a page should come to
	wait  time.Duration
}

var firstPace = pace{rows: 16, bytes: 2 << 20, wait: patience}

// fit sets the next page by one that has arrived.
func (p *pace) fit(page []*mvccpb.KeyValue) {
	const framing = 24 // about what etcd adds to each row
	size := 1
	for _, kv := range page {
		size += len(kv.Key) + len(kv.Value) + framing
	}
	p.rows = max(1, min(4*p.rows, p.bytes/(size/max(1, len(page))+1)))
}

// slow sets the next page by one that has not. A single row can only be given more time.
func (p *pace) slow() {
	if p.rows == 1 {
		p.wait = min(2*p.wait, time.Minute)
	}
	p.rows, p.bytes = max(1, p.rows/16), max(32<<10, p.bytes/4)
}

// Load gives the revision of the cluster, and not of the last change, as a watch from that may have been compacted.
func (b *backend) Load(ctx context.Context) (store.Mark, []store.Row, error) {
	reply, err := b.get(ctx, b.head)
	if err != nil {
		return store.Mark{}, nil, err
	}
	at, err := b.markOf(reply.Kvs)
	if err != nil {
		return store.Mark{}, nil, err
	}
	at.Revision = reply.Header.Revision

	var rows []store.Row
	for from, more := b.root, true; more; {
		page, err := b.page(ctx, from, at.Revision)
		if err != nil {
			return store.Mark{}, nil, err
		}
		for _, kv := range page.Kvs {
			if string(kv.Key) != b.head {
				rows = append(rows, b.rowOf(kv))
			}
		}
		if more = page.More; more {
			from = string(page.Kvs[len(page.Kvs)-1].Key) + "\x00"
		}
	}
	b.pace = firstPace // after a failure it stays, so that the next Load does not fail the same way
	return b.see(at), rows, nil
}

// page gets some rows from a key on. If they are too much for the link or the client, it asks for fewer.
func (b *backend) page(ctx context.Context, from string, revision int64) (*clientv3.GetResponse, error) {
	end := clientv3.WithRange(clientv3.GetPrefixRangeEnd(b.root))
	for {
		reply, err := b.getWithin(ctx, b.pace.wait, from, end, clientv3.WithLimit(int64(b.pace.rows)), clientv3.WithRev(revision))
		if err == nil {
			b.pace.fit(reply.Kvs)
			return reply, nil
		}
		gone := errors.Is(err, rpctypes.ErrCompacted) || errors.Is(err, rpctypes.ErrFutureRev)
		passing := errors.Is(err, store.ErrDisconnected) && !gone
		tooMany := overflows(err) && b.pace.rows > 1
		if !passing && !tooMany || !pause(ctx, firstPoll) {
			return nil, err
		}
		b.pace.slow()
		if _, err := b.Head(ctx); err != nil { // so the link is down, and not just slow
			return nil, err
		}
	}
}
